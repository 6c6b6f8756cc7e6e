"""The commands of Market Operations and of the instructor."""

from typing import Literal

from engine.model.base_command import BaseCommand
from engine.model.firms import Member, Participant
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.halt_reasons import DEFAULT_HALT_REASON
from engine.model.operations.instructor import CrowdVolatility, PausePoint, Scenario
from engine.model.operations.logins import LoginStep, Switch
from engine.model.operations.markers import Marker
from engine.model.operations.news import News
from engine.model.prices import Price
from engine.model.refusals import Refusal
from engine.model.requests import OnBehalfRequest
from engine.model.sessions import Scope, Session
from engine.model.times import Instant
from engine.model.trades.caps import Caps

Statistic = Literal["open", "high", "low", "close"]


class BaseAction(BaseCommand, kw_only=True):
    """What Market Operations does. With an author, it goes into the audit trail."""

    author: str = ""
    note: str = ""
    fault: Refusal | None = None
    """What the gateways have against it. It is refused with this."""


class ScopedAction(BaseAction, kw_only=True):
    scope: Scope
    name: str


class HaltTrading(ScopedAction, kw_only=True):
    reason: int = DEFAULT_HALT_REASON
    session: Session = Session.HALT
    """Or a pause, or a halt and close."""


class ResumeTrading(ScopedAction, kw_only=True):
    skip_call: bool = False


class Suspend(ScopedAction, kw_only=True):
    reason: int = DEFAULT_HALT_REASON


class Reinstate(ScopedAction, kw_only=True):
    skip_call: bool = False


class HaltReporting(ScopedAction, kw_only=True):
    reason: int = DEFAULT_HALT_REASON


class ResumeReporting(ScopedAction, kw_only=True):
    pass


class MoveSessionEnd(ScopedAction, kw_only=True):
    seconds: int
    """Negative to shorten."""
    close: bool = False
    """It is the day's last continuous trading that is meant, and not the present session."""


class CancelRange(ScopedAction, kw_only=True):
    """Every live trade within these times and prices, ends included."""

    since: Instant
    until: Instant
    low: Price | None = None
    high: Price | None = None


class CancelTrades(BaseAction, kw_only=True):
    ids: tuple[int, ...]


class CorrectTrade(BaseAction, kw_only=True):
    trade_id: int
    price: Price | None = None
    size: int | None = None


class AmendStatistic(BaseAction, kw_only=True):
    symbol: str
    statistic: Statistic
    price: Price


class OnBehalf(BaseAction, kw_only=True):
    request: OnBehalfRequest


class RemoveOrders(BaseAction, kw_only=True):
    ids: tuple[int, ...]


class RemoveAll(BaseAction, kw_only=True):
    """A member's orders, or a scope's, or those in both."""

    who: Participant | None = None
    scope: Scope | None = None
    name: str = ""


class Admit(BaseAction, kw_only=True):
    member: Member


class SuspendMember(BaseAction, kw_only=True):
    who: Participant


class ReinstateMember(BaseAction, kw_only=True):
    who: Participant


class SetTradingLimit(BaseAction, kw_only=True):
    firm: str
    limit: int | None
    opening: int | None = None
    """If it is to change."""


class SetCaps(BaseAction, kw_only=True):
    firm: str
    caps: Caps


class ManageLogin(BaseAction, kw_only=True):
    comp_id: str
    step: LoginStep
    switch: Switch | None = None


class SetFeedFaults(BaseAction, kw_only=True):
    faults: FeedFaults
    feeds: tuple[FeedName, ...]
    market: str | None = None
    """Or every market."""


class Announce(BaseAction, kw_only=True):
    news: News


class SetMarker(BaseAction, kw_only=True):
    symbol: str
    marker: Marker


class ClearMarker(BaseAction, kw_only=True):
    symbol: str
    code: str


class StartScenario(BaseAction, tag="Direct", kw_only=True):
    scenario: Scenario


class SetInstructorSettings(BaseAction, tag="SetStage", kw_only=True):
    """What is left as None stays as it is."""

    revealed: bool | None = None
    volatility: CrowdVolatility | None = None
    pause_at: PausePoint | None = None


class Branch(BaseAction, kw_only=True):
    """The market has been rewound. These are the last IDs that any branch has used."""

    last_order: int
    last_execution: int
    last_trade: int


Action = (
    HaltTrading
    | ResumeTrading
    | Suspend
    | Reinstate
    | HaltReporting
    | ResumeReporting
    | MoveSessionEnd
    | CancelRange
    | CancelTrades
    | CorrectTrade
    | AmendStatistic
    | OnBehalf
    | RemoveOrders
    | RemoveAll
    | Admit
    | SuspendMember
    | ReinstateMember
    | SetTradingLimit
    | SetCaps
    | ManageLogin
    | SetFeedFaults
    | Announce
    | SetMarker
    | ClearMarker
    | StartScenario
    | SetInstructorSettings
    | Branch
)
