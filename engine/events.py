"""Everything that anyone learns about a market.

An event carries the whole new value of what it changed, so stored events rebuild the state
without any rule being run again.
"""

from datetime import date

from engine.auction.pricing import Uncrossing
from engine.book.book import Quote
from engine.book.breakers import Breach, References
from engine.book.orders import Expiry, Order, Status
from engine.operations.news import News
from engine.prices import Price
from engine.reference.firms import Member, Owner
from engine.refusals import Refusal
from engine.sessions.session import Cause, Phase, Slot
from engine.times import Instant
from engine.trades.positions import Position
from engine.trades.statistics import Statistics
from engine.trades.trade import Print, Trade
from engine.value import Value


class Timed(Value, tag=True):
    at: Instant


class DayStarted(Timed):
    day: date
    seed: int


class Admitted(Timed):
    member: Member


class Announced(Timed):
    news: News


class ActionRefused(Timed):
    refusal: Refusal


class Traded(Timed):
    """Names both firms, so it is for Market Operations alone."""

    symbol: str
    trade: Trade


class MarketData(Timed):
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


class ReferencesChanged(MarketData):
    references: References


class OrderEvent(Timed):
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


class MassCancelled(Timed):
    """The orders' own events follow."""

    owner: Owner
    client_id: str
    orders: int


class ChangeRejected(Timed):
    """An amendment or cancellation was refused. Another firm's order is never named."""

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
    | Traded
    | Scheduled
    | SessionChanged
    | QuoteChanged
    | IndicativeChanged
    | Printed
    | StatisticsChanged
    | ReferencesChanged
    | AnyOrderEvent
    | MassCancelled
    | ChangeRejected
)


def refusal_in(events: list[Event]) -> Refusal | None:
    """Why the command that gave these events was refused, if it was."""
    for event in events:
        if isinstance(event, OrderRejected | ChangeRejected | ActionRefused):
            return event.refusal
    return None
