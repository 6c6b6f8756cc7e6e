"""What a seat in each role may do. The host refuses whatever is not listed here.

So a new desk method or command does not work from a class until it is added to a list below.
"""

from typing import NamedTuple

from engine.model import actions, requests
from engine.model.base_command import BaseCommand
from gateways.api import classroom
from gateways.api.classroom import SeatRole
from gateways.api.logins import LoginChange
from gateways.classroom.wire import Service

# Only the instructor's desk moves the clock. Any other answers `retime` with who keeps it.
_ANY_DESK = {
    "open",
    "tape",
    "bars",
    "why",
    "ladder",
    "review",
    "earlier_days",
    "look_up",
    "retime",
    "cancel_jump",
}
_TRADING_DESK = _ANY_DESK | {"send", "preview", "costs", "client_order"}
_CONTROL_DESK = _ANY_DESK | {
    "act",
    "audit",
    "cascade",
    "depth",
    "erroneous_trades",
    "find_orders",
    "find_trades",
    "handover",
    "incident",
    "locate",
    "logins",
    "member_activity",
    "order_history",
    "replay",
    "replay_days",
    "trades",
}
_TRAINEE_SERVICE = {"standings", "paper", "begin", "report", "hand_in", "dismiss_messages"}
_CASE_SEAT = {"task", "answer_tender", "debrief", "robot_kit"}
_INSTRUCTOR_SERVICE = {"roll", "holdings", "lessons", "cases", "rounds", "round_result", "change"}

_MEMBER_REQUESTS: set[type] = {
    requests.NewOrder,
    requests.AmendOrder,
    requests.CancelOrder,
    requests.MassCancel,
    requests.CrossOrder,
    requests.ReportTrade,
    requests.AnswerTrade,
    requests.RevokeTrade,
    requests.Advertise,
    requests.WithdrawAdvert,
    requests.NewParent,
    requests.ChangeParent,
    requests.CancelParent,
}
_OPERATIONS_ACTIONS: set[type] = {
    actions.HaltTrading,
    actions.ResumeTrading,
    actions.Suspend,
    actions.Reinstate,
    actions.HaltReporting,
    actions.ResumeReporting,
    actions.MoveSessionEnd,
    actions.CancelRange,
    actions.CancelTrades,
    actions.CorrectTrade,
    actions.AmendStatistic,
    actions.OnBehalf,
    actions.RemoveOrders,
    actions.RemoveAll,
    actions.Admit,
    actions.SuspendMember,
    actions.ReinstateMember,
    actions.SetTradingLimit,
    actions.Announce,
    actions.ReviewAlerts,
    actions.RecordReport,
    actions.LeaveHandoverNote,
    actions.SetMarker,
    actions.ClearMarker,
    # `Operator` refuses these two from anyone, and gives its own reason.
    actions.ManageLogin,
    actions.Branch,
}
_INSTRUCTOR_COMMANDS: set[type] = {
    actions.StartScenario,
    actions.ShockMarket,
    actions.SetInstructorSettings,
    actions.SetTolerances,
    actions.SetCaps,
    actions.SetFeedFaults,
    LoginChange,
    classroom.SetRole,
    classroom.Cap,
    classroom.Remove,
    classroom.Release,
    classroom.Rank,
    classroom.RunLesson,
    classroom.EndLesson,
    classroom.NewCode,
    classroom.EndClass,
    classroom.RunCase,
    classroom.StartRound,
    classroom.EndCase,
    classroom.LeaveRound,
    classroom.Freeze,
    classroom.SendMessage,
    classroom.Waive,
}


class Rights(NamedTuple):
    methods: dict[Service, set[str]]
    commands: set[type]
    """The commands that may be passed to those methods."""

    def may_call(self, service: Service, method: str) -> bool:
        return method in self.methods.get(service, ())

    def may_pass(self, argument: object) -> bool:
        """False if the argument is, or wraps, a command that is not listed."""
        if isinstance(argument, actions.OnBehalf) and not self.may_pass(argument.request):
            return False
        is_command = isinstance(argument, BaseCommand | LoginChange | classroom.BaseChange)
        return not is_command or type(argument) in self.commands


RIGHTS = {
    SeatRole.TRADER: Rights(
        {
            Service.TRADER: _TRADING_DESK,
            Service.TRAINEE: _TRAINEE_SERVICE,
            Service.CASE: _CASE_SEAT,
        },
        _MEMBER_REQUESTS,
    ),
    # An Operations seat has no `send`, so it makes a member's request only within `OnBehalf`.
    SeatRole.OPERATIONS: Rights(
        {
            Service.OPERATIONS: _CONTROL_DESK,
            Service.TRAINEE: _TRAINEE_SERVICE,
            Service.CASE: _CASE_SEAT,
        },
        _MEMBER_REQUESTS | _OPERATIONS_ACTIONS,
    ),
    SeatRole.INSTRUCTOR: Rights(
        {
            Service.TRADER: _TRADING_DESK,
            Service.OPERATIONS: _CONTROL_DESK,
            Service.CONNECTIONS: {"endpoints", "wire", "kit"},
            Service.REWINDER: {"rewind", "bookmark", "forget", "bookmarks"},
            Service.INSTRUCTOR: _INSTRUCTOR_SERVICE,
        },
        _MEMBER_REQUESTS | _OPERATIONS_ACTIONS | _INSTRUCTOR_COMMANDS,
    ),
}
