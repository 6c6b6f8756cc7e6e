"""Everything that anyone learns about a market.

An event carries the whole new value of what it changed, so stored events rebuild the state
without any rule being run again.
"""

from datetime import date
from enum import StrEnum, auto
from types import UnionType
from typing import get_args

from engine.model.auction import AuctionTable, Uncrossing
from engine.model.breakers import Breach, References
from engine.model.firms import Member, Owner, Participant
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.instructor import InstructorSettings, Scenario
from engine.model.operations.logins import LoginStep, Switch
from engine.model.operations.markers import Marker
from engine.model.operations.news import News
from engine.model.orders import Expiry, Order, Status
from engine.model.prices import Price
from engine.model.quotes import Quote
from engine.model.refusals import Refusal
from engine.model.sessions import Cause, Halt, Phase, Reporting, Session, Slot
from engine.model.times import Instant
from engine.model.trades.advert import Advert
from engine.model.trades.caps import Caps
from engine.model.trades.positions import Position
from engine.model.trades.statistics import Statistics
from engine.model.trades.trade import Print, Trade
from engine.model.value import Value


class BaseEvent(Value, tag=True):
    at: Instant


class DayStarted(BaseEvent):
    day: date
    seed: int


class Admitted(BaseEvent):
    member: Member


class Announced(BaseEvent):
    news: News


class ActionRefused(BaseEvent):
    refusal: Refusal


class Audited(BaseEvent):
    author: str
    action: str
    target: str
    reason: str
    done: bool
    outcome: str
    touched: str
    """The symbols, then the IDs of the trades and orders."""


class ParticipantSuspensionChanged(BaseEvent, tag="StandingChanged"):
    who: Participant
    suspended: bool


class TradingLimitSet(BaseEvent):
    firm: str
    limit: int | None
    opening: int


class CapsSet(BaseEvent):
    firm: str
    caps: Caps


class Tripped(BaseEvent):
    """Whose order has breached a breaker. The change of session follows."""

    firm: str


class Advertised(BaseEvent):
    advert: Advert


class LoginManaged(BaseEvent):
    comp_id: str
    step: LoginStep
    switch: Switch | None = None


class FeedFaultsSet(BaseEvent):
    faults: FeedFaults
    feeds: tuple[FeedName, ...]
    market: str | None


class ScenarioStarted(BaseEvent, tag="Cued"):
    scenario: Scenario


class InstructorSettingsChanged(BaseEvent, tag="StageSet"):
    instructor_settings: InstructorSettings
    paused_by: str = ""
    """The instrument whose breaker or uncrossing the clock was to stop for."""


class Branched(BaseEvent):
    last_order: int
    last_execution: int
    last_trade: int


class Uncrossed(BaseEvent):
    """How a call's price was found. It holds depth, so it is no market data."""

    symbol: str
    session: Session
    auction_table: AuctionTable | None


class PositionChanged(BaseEvent):
    """Other than by a fill."""

    firm: str
    symbol: str
    position: Position


class TradeEvent(BaseEvent):
    """Names both parties, so a member may have it only as `Trade.seen_by` gives it."""

    trade: Trade


class Traded(TradeEvent):
    pass


class TradeStep(StrEnum):
    REPORTED = auto()
    CONFIRMED = auto()
    CANCEL_ASKED = auto()
    DECLINED = auto()
    WITHDRAWN = auto()
    LAPSED = auto()
    CANCELLED = auto()
    CORRECTED = auto()


class TradeChanged(TradeEvent):
    step: TradeStep


class MarketData(BaseEvent):
    """What the whole market may know about one instrument."""

    symbol: str


class Scheduled(MarketData):
    slots: tuple[Slot, ...]


class SessionChanged(MarketData):
    phase: Phase
    cause: Cause


class QuoteChanged(MarketData):
    quote: Quote


class IndicativeChanged(MarketData):
    indicative: Uncrossing | None


class Printed(MarketData):
    print: Print


class StatisticsChanged(MarketData):
    statistics: Statistics


class ClosePublished(StatisticsChanged):
    pass


class PrintRevised(MarketData):
    """With no size left, it is cancelled."""

    print: Print


class ReportingChanged(MarketData):
    reporting: Reporting


class SuspensionsChanged(MarketData):
    suspensions: tuple[Halt, ...]


class MarkersChanged(MarketData):
    markers: tuple[Marker, ...]


class ReferencesChanged(MarketData):
    references: References


class OrderEvent(BaseEvent):
    """What only the order's firm and Market Operations may know."""

    execution: int
    order: Order


class OrderAccepted(OrderEvent):
    pass


class OrderRejected(OrderEvent):
    refusal: Refusal


class OrderAmended(OrderEvent):
    original_client_id: str
    former_login: str
    by_operations: bool = False


class OrderCancelled(OrderEvent):
    original_client_id: str
    former_login: str
    by_operations: bool = False


class OrderExpired(OrderEvent):
    expiry: Expiry
    breach: Breach | None = None


class OrderFilled(OrderEvent):
    trade_id: int
    price: Price
    size: int
    position: Position


class FillRevised(OrderEvent):
    """With no size left, the fill is cancelled."""

    trade_id: int
    price: Price
    size: int
    fill_execution: int


class OrderRestated(OrderEvent):
    """It has lost the size that a fill lost."""


class OrderElected(OrderEvent):
    last_price: Price


class OrderInjected(OrderEvent):
    """Its session has come."""


class OrderParked(OrderEvent):
    """A GFA order waits for the next call."""


class OrderRepriced(OrderEvent):
    """A CPX order has been given the closing price."""


class OrderCarried(OrderEvent):
    """It is still open as a new day starts."""


class MassCancelled(BaseEvent):
    """The orders' own events follow."""

    owner: Owner
    client_id: str
    orders: int
    kept: tuple[tuple[Order, Refusal], ...] = ()
    """Those whose sessions allow no cancellation."""


class ChangeRejected(BaseEvent):
    """A request other than a new order was refused. Another firm's order is never named."""

    firm: str
    refusal: Refusal
    order_id: int | None
    status: Status


AnyOrderEvent = (
    OrderAccepted
    | OrderRejected
    | OrderAmended
    | OrderCancelled
    | OrderExpired
    | OrderFilled
    | FillRevised
    | OrderRestated
    | OrderElected
    | OrderInjected
    | OrderParked
    | OrderRepriced
    | OrderCarried
)
Event = (
    DayStarted
    | Admitted
    | Announced
    | ActionRefused
    | Audited
    | ParticipantSuspensionChanged
    | TradingLimitSet
    | CapsSet
    | Tripped
    | Advertised
    | LoginManaged
    | FeedFaultsSet
    | ScenarioStarted
    | InstructorSettingsChanged
    | Branched
    | Uncrossed
    | PositionChanged
    | Traded
    | TradeChanged
    | Scheduled
    | SessionChanged
    | QuoteChanged
    | IndicativeChanged
    | Printed
    | StatisticsChanged
    | ClosePublished
    | PrintRevised
    | ReportingChanged
    | SuspensionsChanged
    | MarkersChanged
    | ReferencesChanged
    | AnyOrderEvent
    | MassCancelled
    | ChangeRejected
)


def event_types(*families: type | UnionType) -> frozenset[type]:
    """For `type(event) in`, which costs far less than an `isinstance` that fails."""
    return frozenset(kind for kind in get_args(Event) if issubclass(kind, families))


EVERY_EVENT = event_types(BaseEvent)
ORDER_EVENTS = event_types(OrderEvent)


def refusal_in(events: list[Event]) -> Refusal | None:
    """Why the command that gave these events was refused, if it was."""
    for event in events:
        if isinstance(event, (OrderRejected, ChangeRejected, ActionRefused)):
            return event.refusal
    return None
