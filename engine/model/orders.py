"""An order at one moment of its life. A change makes a new value, so events can share it."""

from datetime import date
from enum import StrEnum, auto
from functools import cached_property

from msgspec.structs import replace

from engine.model.firms import Owner
from engine.model.prices import Price
from engine.model.times import Instant
from engine.model.value import Value


class Side(StrEnum):
    BUY = auto()
    SELL = auto()

    @cached_property
    def opposite(self) -> "Side":
        return Side.SELL if self is Side.BUY else Side.BUY

    @cached_property
    def sign(self) -> int:
        return 1 if self is Side.BUY else -1


class OrderType(StrEnum):
    MARKET = auto()
    LIMIT = auto()
    STOP = auto()
    STOP_LIMIT = auto()
    PEGGED = auto()
    PEGGED_LIMIT = auto()


PLAIN = frozenset({OrderType.MARKET, OrderType.LIMIT})
PRICED = frozenset({OrderType.LIMIT, OrderType.STOP_LIMIT})
STOPS = frozenset({OrderType.STOP, OrderType.STOP_LIMIT})
PEGS = frozenset({OrderType.PEGGED, OrderType.PEGGED_LIMIT})


class Peg(StrEnum):
    MID = auto()
    PRIMARY = auto()
    """To the best price of the order's own side."""


class TimeInForce(StrEnum):
    DAY = "DAY"
    IOC = "IOC"
    FOK = "FOK"
    GTT = "GTT"
    GTD = "GTD"
    GTC = "GTC"
    OPG = "OPG"
    GFX = "GFX"
    GFA = "GFA"
    ATC = "ATC"
    CPX = "CPX"
    GDX = "GDX"
    SESSION = "SES"


IMMEDIATE = frozenset({TimeInForce.IOC, TimeInForce.FOK})
OVERNIGHT = frozenset({TimeInForce.GTD, TimeInForce.GTC})


class Place(StrEnum):
    """Where a live order is. The market sees the book alone."""

    BOOK = auto()
    PARKED = auto()
    UNELECTED = auto()
    HIDDEN = auto()
    EOD_CONTAINER = auto()
    CROSS = auto()
    """A side of a cross, for the moment before it trades."""


class Capacity(StrEnum):
    AGENCY = "A"
    PRINCIPAL = "P"


class Status(StrEnum):
    NEW = auto()
    PARTIALLY_FILLED = auto()
    FILLED = auto()
    CANCELLED = auto()
    EXPIRED = auto()
    REJECTED = auto()


LIVE = frozenset({Status.NEW, Status.PARTIALLY_FILLED})


class Expiry(StrEnum):
    """Why the exchange ended an order."""

    NO_LIQUIDITY = auto()
    IMMEDIATE = auto()
    NOT_IN_FULL = auto()
    BREAKER = auto()
    WOULD_BREACH = auto()
    UNCROSSING = auto()
    HALT = auto()
    END_OF_DAY = auto()
    TIME = auto()
    DATE = auto()
    DURATION = auto()
    SESSION_OVER = auto()
    WORSE_THAN_CLOSE = auto()
    BELOW_MRS = auto()
    CLOSING_CALL = auto()
    EHL_TIME = auto()
    EHL_SESSION = auto()
    DISCONNECT = auto()
    OUTSIDE_LIMITS = auto()


EXPIRY_TEXT = {
    Expiry.NO_LIQUIDITY: "The market order found nothing more to trade with.",
    Expiry.IMMEDIATE: "An IOC order keeps only what trades at once.",
    Expiry.NOT_IN_FULL: "The FOK order could not be filled in full.",
    Expiry.BREAKER: "The next fill would have breached a circuit breaker.",
    Expiry.WOULD_BREACH: "Filling the FOK order would have breached a circuit breaker.",
    Expiry.UNCROSSING: "The market order was not filled in the uncrossing.",
    Expiry.HALT: "A halt or pause removes market orders from a call.",
    Expiry.END_OF_DAY: "The trading day ended.",
    Expiry.TIME: "Its expiry time came.",
    Expiry.DATE: "Its expiry date came.",
    Expiry.DURATION: "It lasted as long as an order may.",
    Expiry.SESSION_OVER: "The one session that it was for is over.",
    Expiry.WORSE_THAN_CLOSE: "Its limit does not reach the closing price.",
    Expiry.BELOW_MRS: "What was left of the hidden order was below the minimum reserve size.",
    Expiry.CLOSING_CALL: "Pegged orders end at the closing call.",
    Expiry.DISCONNECT: "Its login was disconnected, and has cancel on disconnect.",
    Expiry.OUTSIDE_LIMITS: "Its price is outside the new day's price limits.",
    # Note D gives these two texts.
    Expiry.EHL_TIME: "EHL expiry time reached",
    Expiry.EHL_SESSION: "EHL not allowed during this session",
}


class Order(Value):
    id: int
    symbol: str
    side: Side
    type: OrderType
    tif: TimeInForce
    price: Price | None
    size: int
    owner: Owner
    account: str
    capacity: Capacity
    client_id: str
    secondary_id: str
    entered_at: Instant
    priority: int
    """Lower goes first at one price. It is the execution ID that gave the order its place."""
    status: Status
    filled: int = 0
    turnover: int = 0
    place: Place = Place.BOOK
    stop_price: Price | None = None
    """A stop's trigger, or a pegged limit order's hard limit."""
    peg: Peg | None = None
    min_size: int | None = None
    """MES: the least that a hidden order trades at one time."""
    expires_at: Instant | None = None
    expires_on: date | None = None
    exclude_hidden: bool = False
    """EHL: it trades with visible orders only."""
    eod_opt_in: bool = False
    cross_id: str = ""
    by_operations: bool = False
    """Market Operations entered it for the member."""
    first_size: int | None = None
    """The size at entry, once the size has changed. Read it as `entered_size`."""

    @property
    def entered_size(self) -> int:
        """The size at entry, whatever amendments and cancelled fills have since made of it."""
        return self.size if self.first_size is None else self.first_size

    @property
    def live(self) -> bool:
        return self.status in LIVE

    @property
    def leaves(self) -> int:
        return self.size - self.filled if self.status in LIVE else 0

    def resized(self, size: int) -> "Order":
        return replace(self, size=size, first_size=self.entered_size)

    def accepts(self, price: Price) -> bool:
        """Whether a fill at this price would be within the order's limit or hard limit."""
        limit = self.stop_price if self.peg else self.price
        if limit is None:
            return True
        return (limit - price) * self.side.sign >= 0
