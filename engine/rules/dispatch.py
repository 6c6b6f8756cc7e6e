"""The table of the rule that handles each command. A command with no rule is an error at import."""

from collections.abc import Callable
from typing import Any, get_args

from msgspec.structs import replace

from engine.model import commands, requests
from engine.model.actions import Action, OnBehalf
from engine.model.refusals import RefusedError
from engine.rules import parents

# Importing these modules registers their rules in ACTION_RULES.
from engine.rules.operations import (  # noqa: F401
    alerts,
    halts,
    incidents,
    instructor,
    members,
    notices,
    orders,
    suspensions,
    timetable,
    tolerances,
    trades,
)
from engine.rules.operations.audit import check_author_and_note
from engine.rules.operations.registry import ACTION_RULES, rule_for
from engine.rules.orders import amendments, cancels, crosses, entry
from engine.rules.orders.checks import refuse
from engine.rules.reporting import adverts, reports
from engine.rules.sessions import transitions
from engine.state.state import State

CommandRule = Callable[[State, Any], None]


def _rejecting(rule: CommandRule) -> CommandRule:
    """Wraps the rule of a request that names no order, so that a refusal reaches its sender."""

    def handle(state: State, request: requests.Request) -> None:
        try:
            rule(state, request)
        except RefusedError as error:
            cancels.reject_change(state, request, error.refusal, None)

    return handle


def _run_action(state: State, action: Action) -> None:
    """Makes the checks that every action shares, and then runs the action's own rule."""
    check_author_and_note(action)
    refuse(action.fault)
    ACTION_RULES[type(action)](state, action)


@rule_for(OnBehalf)
def _on_behalf(state: State, action: OnBehalf) -> None:
    request = replace(action.request, by_operations=True)
    RULES[type(request)](state, request)


RULES: dict[type, CommandRule] = {
    commands.Begin: lambda state, begin: transitions.start_day(state, begin.seed),
    commands.Advance: lambda state, advance: None,
    commands.Disconnect: cancels.disconnect,
    commands.NoteParent: parents.note,
    commands.ExpireParent: parents.expire,
    requests.NewOrder: entry.enter,
    requests.AmendOrder: amendments.amend,
    requests.CrossOrder: crosses.cross,
    requests.CancelOrder: cancels.cancel,
    requests.MassCancel: cancels.mass_cancel,
    requests.ReportTrade: _rejecting(reports.handle),
    requests.AnswerTrade: _rejecting(reports.handle),
    requests.RevokeTrade: _rejecting(reports.handle),
    requests.Advertise: _rejecting(adverts.advertise),
    requests.WithdrawAdvert: _rejecting(adverts.withdraw),
    requests.NewParent: _rejecting(parents.enter),
    requests.ChangeParent: _rejecting(parents.change),
    requests.CancelParent: _rejecting(parents.cancel),
    **dict.fromkeys(ACTION_RULES, _run_action),
}

if _missing := [kind.__name__ for kind in get_args(commands.Command) if kind not in RULES]:
    raise TypeError(f"These commands have no rule: {', '.join(_missing)}")
