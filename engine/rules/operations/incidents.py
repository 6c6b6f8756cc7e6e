"""Records a controller's incident reports and handover notes, which change nothing in trading."""

from engine.model.actions import MAX_ACCOUNT, LeaveHandoverNote, RecordReport
from engine.model.events import ReportRecorded
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import Scope
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import in_scope
from engine.state.state import State


@rule_for(RecordReport)
def record_report(state: State, command: RecordReport) -> None:
    symbol, account = command.symbol, command.account.strip()
    if symbol:
        in_scope(state, Scope.SYMBOL, symbol)
    if not 0 <= command.since <= command.until:
        raise RefusedError(Code.BAD_SIGNATURE, "The period ends before it starts.")
    if len(account) > MAX_ACCOUNT:
        raise RefusedError(
            Code.BAD_SIGNATURE, f"An account has {MAX_ACCOUNT:,} characters at most."
        )
    state.record(
        ReportRecorded(state.now, symbol, command.since, command.until, account, command.author)
    )


@rule_for(LeaveHandoverNote)
def leave_handover_note(state: State, command: LeaveHandoverNote) -> None:
    """Records no event, because the action's entry in the audit trail holds the note."""
