"""The events: every fact that the engine reports about a market.

An event carries the whole new value of what it changed, so stored events rebuild the state without
any rule being run again. An event's class name is its tag in the journal, unless the class gives
another `tag`.
"""

from datetime import date
from enum import StrEnum, auto
from types import UnionType
from typing import get_args

from engine.model.auction import AuctionTable, Uncrossing
from engine.model.breakers import Breach, IndexFall, References
from engine.model.firms import Member, Owner, Participant
from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.instructor import InstructorSettings, Scenario
from engine.model.operations.logins import LoginStep, Switch
from engine.model.operations.markers import Marker
from engine.model.operations.news import News
from engine.model.operations.tolerances import ToleranceOverride
from engine.model.orders import Expiry, Order, Side, Status
from engine.model.parents import Parent
from engine.model.prices import Price
from engine.model.quotes import Quote
from engine.model.refusals import Refusal
from engine.model.sessions import Cause, Halt, Phase, Reporting, Session, Slot
from engine.model.times import Instant
from engine.model.trades.accounts import AccountPosition
from engine.model.trades.advert import Advert
from engine.model.trades.caps import Caps
from engine.model.trades.positions import Position
from engine.model.trades.statistics import Statistics
from engine.model.trades.trade import Print, Trade
from engine.model.value import Value


class BaseEvent(Value, tag=True):
    at: Instant


class DayStarted(BaseEvent):
    """A new day has begun. The day's random auction ends are derived from `seed`."""

    day: date
    seed: int


class Admitted(BaseEvent):
    """Market Operations has admitted a new trader."""

    member: Member


class Announced(BaseEvent):
    """The exchange has published an announcement."""

    news: News


class AlertsReviewed(BaseEvent):
    """A controller has changed the status of some alerts, or added a note to them."""

    ids: tuple[int, ...]
    status: AlertStatus | None
    conclusion: Conclusion | None
    note: str
    author: str


class ReportRecorded(BaseEvent):
    """A controller has written an incident report on an instrument or, with none, the market."""

    symbol: str
    since: Instant
    until: Instant
    account: str
    author: str


class ActionRefused(BaseEvent):
    """An action of Market Operations was refused."""

    refusal: Refusal


class Audited(BaseEvent):
    """An entry in the audit log: who took which action, why, and with what outcome."""

    author: str
    action: str
    target: str
    reason: str
    done: bool
    outcome: str
    touched: str
    """The symbols that the action affected, followed by the IDs of its trades and orders."""


class ParticipantSuspensionChanged(BaseEvent, tag="StandingChanged"):
    """A firm, trader group or trader has been suspended or reinstated."""

    who: Participant
    suspended: bool


class TradingLimitSet(BaseEvent):
    """Market Operations has set a firm's trading limit and its opening position."""

    firm: str
    limit: int | None
    opening: int


class CapsSet(BaseEvent):
    """An instructor has set a firm's caps."""

    firm: str
    caps: Caps


class Tripped(BaseEvent):
    """An order of this firm has tripped a circuit breaker. A `SessionChanged` follows."""

    firm: str


class MarketBreakerTripped(BaseEvent):
    """The main index has passed a level of the breaker. Each instrument's halt follows."""

    fall: IndexFall


class Advertised(BaseEvent):
    """An advertisement has been placed, amended, withdrawn or has expired."""

    advert: Advert


class LoginManaged(BaseEvent):
    """Market Operations has acted on a login. The gateways carry out the step."""

    comp_id: str
    step: LoginStep
    switch: Switch | None = None


class FeedFaultsSet(BaseEvent):
    """Market Operations has set the faults that the market data feed simulates."""

    faults: FeedFaults
    feeds: tuple[FeedName, ...]
    market: str | None


class ScenarioStarted(BaseEvent, tag="Cued"):
    """An instructor has started a scenario, which agents outside the engine carry out."""

    scenario: Scenario


class MarketShocked(BaseEvent):
    """An instructor has shocked the market or a sector. The crowd moves the prices."""

    sector: str
    """The name of the sector's index, or empty for the whole market."""
    side: Side
    """The direction of the move: `BUY` is up, and `SELL` is down."""
    percent: int


class StoryTold(BaseEvent):
    """A scenario has used one of the built-in stories, so the next of its kind uses another."""

    topic: str


class InstructorSettingsChanged(BaseEvent, tag="StageSet"):
    instructor_settings: InstructorSettings
    paused_by: str = ""
    """The symbol whose breaker or uncrossing has paused the clock, if that caused the change."""


class Branched(BaseEvent):
    """A rewind has started a new branch of the market, whose IDs continue from these numbers."""

    last_order: int
    last_execution: int
    last_trade: int


class Uncrossed(BaseEvent):
    """An auction call has ended, and the table shows how its price was found.

    The table reveals depth, so this event is not `MarketData`.
    """

    symbol: str
    session: Session
    auction_table: AuctionTable | None


class PositionChanged(BaseEvent):
    """A position has changed for a reason other than a fill, such as an off-book trade."""

    firm: str
    symbol: str
    position: Position


class PositionsCarried(BaseEvent):
    """A firm's positions by account in one instrument, as the day that is ending leaves them."""

    firm: str
    symbol: str
    positions: tuple[AccountPosition, ...]


class TradeEvent(BaseEvent):
    """The base of the events about a trade.

    The trade names both parties, so a member may be shown only what `Trade.seen_by` returns.
    """

    trade: Trade


class Traded(TradeEvent):
    """A trade has been made, on or off the book."""


class TradeStep(StrEnum):
    """What has just happened to a trade or a trade report."""

    REPORTED = auto()
    CONFIRMED = auto()
    CANCEL_ASKED = auto()
    DECLINED = auto()
    WITHDRAWN = auto()
    LAPSED = auto()
    CANCELLED = auto()
    CORRECTED = auto()


class TradeChanged(TradeEvent):
    """A trade report has been made or answered, or a trade has been revised."""

    step: TradeStep


class MarketData(BaseEvent):
    """The base of the public events, each of which is about one instrument."""

    symbol: str


class Scheduled(MarketData):
    """The instrument's timetable for today has been set or changed."""

    slots: tuple[Slot, ...]


class SessionChanged(MarketData):
    """The instrument has entered a session, or the end of its session has moved."""

    phase: Phase
    cause: Cause


class QuoteChanged(MarketData):
    """The best bid or offer has changed."""

    quote: Quote


class IndicativeChanged(MarketData):
    """The price or size at which the current auction call would uncross has changed."""

    indicative: Uncrossing | None


class Printed(MarketData):
    """A trade has been published to the market."""

    print: Print


class StatisticsChanged(MarketData):
    statistics: Statistics


class ClosePublished(StatisticsChanged):
    """The closing price has been set or changed."""


class PrintRevised(MarketData):
    """A published trade has been corrected or, if its size is now zero, cancelled."""

    print: Print


class ReportingChanged(MarketData):
    """Trade reporting in the instrument has opened, closed, halted or resumed."""

    reporting: Reporting


class SuspensionsChanged(MarketData):
    suspensions: tuple[Halt, ...]


class MarkersChanged(MarketData):
    markers: tuple[Marker, ...]


class TolerancesChanged(MarketData):
    """The instructor has overridden the segment's breakers. Each new day repeats the event."""

    override: ToleranceOverride | None


class ReferencesChanged(MarketData):
    """The circuit breakers' reference prices have moved."""

    references: References


class OrderEvent(BaseEvent):
    """The base of the events about one order. Only its firm and Market Operations may see them."""

    execution: int
    """The execution ID, which numbers the order events of the whole market."""
    order: Order


class OrderAccepted(OrderEvent):
    pass


class OrderRejected(OrderEvent):
    refusal: Refusal


class OrderAmended(OrderEvent):
    """An order has been amended. The event gives the client ID and login that it had before."""

    original_client_id: str
    former_login: str
    by_operations: bool = False


class OrderCancelled(OrderEvent):
    """An order has been cancelled. The event gives the client ID and login that it had before."""

    original_client_id: str
    former_login: str
    by_operations: bool = False


class OrderExpired(OrderEvent):
    """The exchange has ended an order, for the reason in `expiry`."""

    expiry: Expiry
    breach: Breach | None = None


class OrderFilled(OrderEvent):
    """An order has traded. `position` is its firm's position after the fill."""

    trade_id: int
    price: Price
    size: int
    position: Position


class FillRevised(OrderEvent):
    """One of an order's fills has been corrected or, if its size is now zero, cancelled."""

    trade_id: int
    price: Price
    size: int
    fill_execution: int
    """The execution ID of the original fill."""


class OrderRestated(OrderEvent):
    """An order's size has been reduced by the shares that were taken from one of its fills."""


class OrderElected(OrderEvent):
    """The last price has reached a stop order's stop price, so the order enters the book."""

    last_price: Price


class OrderInjected(OrderEvent):
    """A waiting order has entered the book or the EOD container, as its session has begun."""


class OrderParked(OrderEvent):
    """A GFA order has left the book to wait for the next auction call."""


class OrderRepriced(OrderEvent):
    """A CPX order's limit has been changed to the closing price."""


class OrderCarried(OrderEvent):
    """An open order has been carried over into a new day."""


class ParentEvent(BaseEvent):
    """The base of the events about one parent order. Of the members, only its firm may see them."""

    parent: Parent


class ParentChanged(ParentEvent):
    """A parent order has been entered, changed or ended, or its children have changed."""


class ParentFilled(ParentEvent):
    """A child order has traded. A later cancellation or correction comes as a `FillRevised`."""

    order_id: int
    trade_id: int
    price: Price
    size: int
    quote: Quote
    """The best bid and offer before the command, or the uncrossing, that made the trade."""


class MassCancelled(BaseEvent):
    """A mass cancel has been accepted. An `OrderCancelled` follows for each order."""

    owner: Owner
    client_id: str
    orders: int
    """The number of orders cancelled."""
    kept: tuple[tuple[Order, Refusal], ...] = ()
    """The orders that stay open because their sessions allow no cancellation, with reasons."""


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
    | AlertsReviewed
    | ReportRecorded
    | ActionRefused
    | Audited
    | ParticipantSuspensionChanged
    | TradingLimitSet
    | CapsSet
    | Tripped
    | MarketBreakerTripped
    | Advertised
    | LoginManaged
    | FeedFaultsSet
    | ScenarioStarted
    | MarketShocked
    | StoryTold
    | InstructorSettingsChanged
    | Branched
    | Uncrossed
    | PositionChanged
    | PositionsCarried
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
    | TolerancesChanged
    | ReferencesChanged
    | AnyOrderEvent
    | MassCancelled
    | ChangeRejected
    | ParentChanged
    | ParentFilled
)
"""Every concrete event. The journal can decode only the classes that are listed here."""


def event_types(*families: type | UnionType) -> frozenset[type]:
    """Return every event class that belongs to one of the given base classes or unions."""
    return frozenset(kind for kind in get_args(Event) if issubclass(kind, families))


EVERY_EVENT = event_types(BaseEvent)
ORDER_EVENTS = event_types(OrderEvent)


def refusal_in(events: list[Event]) -> Refusal | None:
    """Return the refusal among a command's events, or None if the command was accepted."""
    for event in events:
        if isinstance(event, (OrderRejected, ChangeRejected, ActionRefused)):
            return event.refusal
    return None
