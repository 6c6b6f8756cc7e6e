"""The commands of Market Operations and of the instructor, each with its audit wording.

An action's rule is the function in `engine.rules.operations` that is marked `@rule_for` its class.
The wording is stored in the journal, and lessons search the audit trail by its verbs.
"""

from abc import abstractmethod
from typing import TYPE_CHECKING, Literal

from engine.model.base_command import BaseCommand
from engine.model.descriptions.requests import describe_request
from engine.model.descriptions.terms import ids_text, limit_text, new_terms_text
from engine.model.firms import Member, Participant
from engine.model.ids import order_id, trade_id
from engine.model.operations.alert_reviews import CONCLUSION_TITLES, AlertStatus, Conclusion
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.halt_reasons import DEFAULT_HALT_REASON
from engine.model.operations.instructor import (
    SCENARIO_TITLES,
    CrowdVolatility,
    PausePoint,
    Scenario,
)
from engine.model.operations.logins import LOGIN_STEP_TITLES, LoginStep, Switch
from engine.model.operations.markers import Marker
from engine.model.operations.news import News
from engine.model.operations.tolerances import ToleranceOverride
from engine.model.orders import Side
from engine.model.prices import Price, readable
from engine.model.refusals import Refusal
from engine.model.requests import OnBehalfRequest
from engine.model.sessions import Scope, Session
from engine.model.times import Instant, clock_text, moment_text
from engine.model.trades.caps import Caps
from engine.model.unions import union_of_leaves
from engine.model.wording import count, listed

MAX_AUTHOR = 60
MAX_NOTE = 500
MAX_ACCOUNT = 4_000

Statistic = Literal["open", "high", "low", "close"]

_HALT_VERBS = {
    Session.HALT: "Halt",
    Session.HALT_AND_CLOSE: "Halt and close",
    Session.PAUSE: "Pause",
}
_REVIEW_VERBS = {
    None: "Annotate alert",
    AlertStatus.OPEN: "Reopen alert",
    AlertStatus.ACKNOWLEDGED: "Acknowledge alert",
    AlertStatus.CLOSED: "Close alert",
}
_NO_CALL = ", with no re-opening call"


class BaseAction(BaseCommand, kw_only=True):
    """The base of every action. An action that has an author is entered in the audit trail."""

    author: str = ""
    note: str = ""
    fault: Refusal | None = None
    """An error that a gateway found in the action. The engine refuses the action with it."""

    @abstractmethod
    def describe(self) -> tuple[str, str]:
        """Returns the verb and the target that the audit trail shows, such as ("Halt", "KRU")."""


class ScopedAction(BaseAction, kw_only=True):
    """The base of the actions that apply to one instrument, one segment or one market."""

    scope: Scope
    name: str
    """The symbol, or the name of the segment or market."""


class Stoppage(ScopedAction, kw_only=True):
    """The base of the actions that stop trading or reporting, and publish a reason."""

    reason: int = DEFAULT_HALT_REASON
    """A key of `HALT_REASONS`."""


class HaltTrading(Stoppage, kw_only=True):
    session: Session = Session.HALT
    """The session to enter: `HALT`, `PAUSE` or `HALT_AND_CLOSE`."""

    def describe(self) -> tuple[str, str]:
        return _HALT_VERBS[self.session], self.name


class ResumeTrading(ScopedAction, kw_only=True):
    """Lifts a halt or a pause."""

    skip_call: bool = False
    """Whether the scheduled session starts at once, with no auction call before it."""
    when: Instant | None = None
    """A later time of today for which to schedule the resumption. None means now."""

    def describe(self) -> tuple[str, str]:
        if self.when is not None:
            return "Schedule resumption", f"{self.name} at {clock_text(self.when)}"
        return "Resume", self.name + (_NO_CALL if self.skip_call else "")


class Suspend(Stoppage, kw_only=True):
    def describe(self) -> tuple[str, str]:
        return "Suspend", self.name


class Reinstate(ScopedAction, kw_only=True):
    """Lifts the suspension of an instrument, a segment or a market."""

    skip_call: bool = False
    """Whether trading restarts at once, with no re-opening auction call."""

    def describe(self) -> tuple[str, str]:
        return "Reinstate", self.name + (_NO_CALL if self.skip_call else "")


class HaltReporting(Stoppage, kw_only=True):
    def describe(self) -> tuple[str, str]:
        return "Halt reporting", self.name


class ResumeReporting(ScopedAction, kw_only=True):
    def describe(self) -> tuple[str, str]:
        return "Resume reporting", self.name


class MoveSessionEnd(ScopedAction, kw_only=True):
    seconds: int
    """How much later the session is to end. A negative number shortens the session."""
    close: bool = False
    """Whether to move the end of the day's last continuous trading, not of the present session."""

    def describe(self) -> tuple[str, str]:
        verb = "Extend" if self.seconds > 0 else "Shorten"
        session = "continuous trading" if self.close else "session"
        seconds = abs(self.seconds)
        length = count(seconds, "second") if seconds % 60 else count(seconds // 60, "minute")
        return f"{verb} {session}", f"{self.name} by {length}"


class CancelRange(ScopedAction, kw_only=True):
    """Cancels every live trade within these times and prices. Both ranges include their ends."""

    since: Instant
    until: Instant
    low: Price | None = None
    high: Price | None = None

    def describe(self) -> tuple[str, str]:
        target = f"{self.name} from {clock_text(self.since)} to {clock_text(self.until)}"
        if self.low is not None:
            target += f", at {readable(self.low)} or above"
        if self.high is not None:
            target += f", at {readable(self.high)} or below"
        return "Cancel trades", target


class CancelTrades(BaseAction, kw_only=True):
    ids: tuple[int, ...]

    def describe(self) -> tuple[str, str]:
        return "Cancel trades", ids_text([trade_id(number) for number in self.ids], "trade")


class CorrectTrade(BaseAction, kw_only=True):
    """Changes a trade's price, reduces its size, or both. A field left as None keeps its value."""

    trade_id: int
    price: Price | None = None
    size: int | None = None

    def describe(self) -> tuple[str, str]:
        terms = new_terms_text(self.size, self.price)
        return "Correct trade", f"{trade_id(self.trade_id)} to {terms}"


class AmendStatistic(BaseAction, kw_only=True):
    symbol: str
    statistic: Statistic
    price: Price

    def describe(self) -> tuple[str, str]:
        return f"Amend {self.statistic}", f"{self.symbol} to {readable(self.price)}"


class OnBehalf(BaseAction, kw_only=True):
    """Carries a member's request that Market Operations sends on the member's behalf."""

    request: OnBehalfRequest

    def describe(self) -> tuple[str, str]:
        return describe_request(self.request)


class RemoveOrders(BaseAction, kw_only=True):
    """Cancels the open orders that have these IDs."""

    ids: tuple[int, ...]

    def describe(self) -> tuple[str, str]:
        return "Cancel orders", ids_text([order_id(number) for number in self.ids], "order")


class RemoveAll(BaseAction, kw_only=True):
    """Cancels all open orders of a participant, or in a scope, or of a participant in a scope."""

    who: Participant | None = None
    scope: Scope | None = None
    name: str = ""

    def describe(self) -> tuple[str, str]:
        participant = self.who.title if self.who else ""
        return "Mass cancel", " in ".join(filter(None, (participant, self.name)))


class Admit(BaseAction, kw_only=True):
    """Adds a trader to the market, and its firm and trader group if they are new."""

    member: Member

    def describe(self) -> tuple[str, str]:
        return "Add participant", self.member.who.title


class SuspendMember(BaseAction, kw_only=True):
    who: Participant

    def describe(self) -> tuple[str, str]:
        return "Suspend", self.who.title


class ReinstateMember(BaseAction, kw_only=True):
    who: Participant

    def describe(self) -> tuple[str, str]:
        return "Reinstate", self.who.title


class SetTradingLimit(BaseAction, kw_only=True):
    firm: str
    limit: int | None
    """The new limit, or None to remove the limit."""
    opening: int | None = None
    """The new opening position, or None to keep the present one."""

    def describe(self) -> tuple[str, str]:
        target = f"{self.firm} to {limit_text(self.limit)}"
        if self.opening is not None:
            target += f", opening at {readable(self.opening)}"
        return "Set trading limit", target


class SetCaps(BaseAction, kw_only=True):
    """Sets the instructor's limits on the order value and the position of a trainee's firm."""

    firm: str
    caps: Caps

    def describe(self) -> tuple[str, str]:
        order = limit_text(self.caps.order_value)
        position = limit_text(self.caps.position)
        return "Set caps", f"{self.firm} to {order} for an order and {position} for a position"


class ManageLogin(BaseAction, kw_only=True):
    """Records a change to a login. The gateways hold the logins, and carry the change out."""

    comp_id: str
    step: LoginStep
    switch: Switch | None = None

    def describe(self) -> tuple[str, str]:
        switch = f"{self.switch.replace('_', ' ')} for " if self.switch else ""
        return LOGIN_STEP_TITLES[self.step], switch + self.comp_id


class SetFeedFaults(BaseAction, kw_only=True):
    faults: FeedFaults
    feeds: tuple[FeedName, ...]
    market: str | None = None
    """The market whose feeds are meant, or None for every market."""

    def describe(self) -> tuple[str, str]:
        feeds = " and ".join(feed.upper() for feed in self.feeds)
        return "Set feed", f"{self.market or 'all'} {feeds} to: {self.faults.summary}"


class Announce(BaseAction, kw_only=True):
    news: News

    def describe(self) -> tuple[str, str]:
        audience = self.news.login or self.news.firm or "the market"
        return "Announce", f"to {audience}: {self.news.headline}"


class ReviewAlerts(BaseAction, kw_only=True):
    """Acknowledges, closes or reopens some alerts, or only adds the action's `note` to them."""

    ids: tuple[int, ...]
    status: AlertStatus | None = None
    conclusion: Conclusion | None = None
    about: str = ""
    """The alerts in a few words, for the audit trail."""

    def describe(self) -> tuple[str, str]:
        target = ids_text([f"#{number}" for number in self.ids], "alert")
        finding = CONCLUSION_TITLES[self.conclusion].lower() if self.conclusion else ""
        return _REVIEW_VERBS[self.status], ", ".join(filter(None, (target, self.about, finding)))


class RecordReport(BaseAction, kw_only=True):
    """Records that an incident report has been written, with the controller's account."""

    symbol: str
    """The instrument that the report is about, or empty for the whole market."""
    since: Instant
    until: Instant
    account: str = ""

    def describe(self) -> tuple[str, str]:
        period = f"from {clock_text(self.since)} to {clock_text(self.until)}"
        return "Write report", f"on {self.symbol or 'the market'} {period}"


class LeaveHandoverNote(BaseAction, kw_only=True):
    """Leaves the action's `note` for the next shift. It replaces the last, even if it is empty."""

    def describe(self) -> tuple[str, str]:
        return "Leave handover note", "for the next shift"


class SetMarker(BaseAction, kw_only=True):
    symbol: str
    marker: Marker

    def describe(self) -> tuple[str, str]:
        marker = self.marker
        return "Set marker", f"{marker.code} on {self.symbol}, {marker.first} to {marker.last}"


class ClearMarker(BaseAction, kw_only=True):
    symbol: str
    code: str

    def describe(self) -> tuple[str, str]:
        return "Clear marker", f"{self.code} on {self.symbol}"


class StartScenario(BaseAction, tag="Direct", kw_only=True):
    scenario: Scenario

    def describe(self) -> tuple[str, str]:
        return SCENARIO_TITLES[self.scenario.kind], f"in {self.scenario.symbol}"


class ShockMarket(BaseAction, kw_only=True):
    """Publishes a story, on which the crowd moves every share, or those of one sector."""

    sector: str = ""
    """A sector's code or title, in any letter case, or empty for the whole market."""
    side: Side = Side.SELL
    """The direction of the move: `BUY` is up, and `SELL` is down."""
    percent: int = 5

    def describe(self) -> tuple[str, str]:
        way = "up" if self.side is Side.BUY else "down"
        if sector := self.sector.strip():
            return "Shock a sector", f"{sector} {way} {self.percent}%"
        return "Shock the market", f"all shares {way} {self.percent}%"


class SetInstructorSettings(BaseAction, tag="SetStage", kw_only=True):
    """Changes the `InstructorSettings`. A field left as None keeps its value."""

    revealed: bool | None = None
    volatility: CrowdVolatility | None = None
    pause_at: PausePoint | None = None

    def describe(self) -> tuple[str, str]:
        changes = []
        if self.revealed is not None:
            changes.append("depth revealed" if self.revealed else "depth hidden")
        if self.volatility:
            changes.append(f"a {self.volatility} crowd")
        if self.pause_at == PausePoint.NEVER:
            changes.append("no pause")
        elif self.pause_at:
            changes.append(f"a pause at the next {self.pause_at}")
        return "Set the stage", f"with {listed(changes) or 'no change'}"


class SetTolerances(BaseAction, kw_only=True):
    """Overrides a segment's breakers. What `override` leaves out stays as it is."""

    segment: str
    override: ToleranceOverride = ToleranceOverride()
    reset: bool = False
    """Whether to go back to the profile's values first."""

    def describe(self) -> tuple[str, str]:
        return "Set tolerances", f"of {self.segment} to {self.override.summary}"


class Branch(BaseAction, kw_only=True):
    """The first command after a rewind.

    The fields are the last IDs that any branch has used, so that no ID is given out twice.
    """

    last_order: int
    last_execution: int
    last_trade: int

    def describe(self) -> tuple[str, str]:
        return "Rewind", f"to {moment_text(self.at)}"


# `Action` means any of the actions above. The base class says that to mypy, but msgspec can decode
# only to a union.
if TYPE_CHECKING:
    Action = BaseAction
else:
    Action = union_of_leaves(BaseAction, implementing="describe")
