"""An order and its terms. An `Order` is immutable, so a change makes a new one for its event."""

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
        """1 for a buy and -1 for a sell, so that `price * sign` rises with aggressiveness."""
        return 1 if self is Side.BUY else -1


class OrderType(StrEnum):
    MARKET = auto()
    LIMIT = auto()
    STOP = auto()
    STOP_LIMIT = auto()
    PEGGED = auto()
    PEGGED_LIMIT = auto()


PLAIN = frozenset({OrderType.MARKET, OrderType.LIMIT})
"""The types that go straight into the book."""
PRICED = frozenset({OrderType.LIMIT, OrderType.STOP_LIMIT})
"""The types that have a limit price."""
STOPS = frozenset({OrderType.STOP, OrderType.STOP_LIMIT})
PEGS = frozenset({OrderType.PEGGED, OrderType.PEGGED_LIMIT})


class Peg(StrEnum):
    """The price that a pegged order follows."""

    MID = auto()
    PRIMARY = auto()
    """The best price on the order's own side of the book."""


class TimeInForce(StrEnum):
    """How long an order lasts, or which sessions it is for. `docs/rules.md` defines each."""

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
    """Where a live order is held. The market sees only the orders in `BOOK`."""

    BOOK = auto()
    PARKED = auto()
    """The order waits for the session that its time in force names."""
    UNELECTED = auto()
    """A stop order waits for the last price to reach its stop price."""
    HIDDEN = auto()
    """A pegged order can trade, but is not shown."""
    EOD_CONTAINER = auto()
    """The order waits for the end-of-day (EOD) volume auction to uncross."""
    CROSS = auto()
    """The order is one side of a cross, which trades as soon as both sides are accepted."""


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


# Python 3.11 is slow to look up a member through its enum class, so the members that the commonest
# commands need have names of their own. `benchmarks.engine` is 11% slower with no such names.
BUY = Side.BUY
BOOK = Place.BOOK
CROSS = Place.CROSS
NEW = Status.NEW
PARTIALLY_FILLED = Status.PARTIALLY_FILLED
FILLED = Status.FILLED
CANCELLED = Status.CANCELLED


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
    """The execution ID at which the order joined its queue. At one price, the lowest goes first."""
    status: Status
    filled: int = 0
    turnover: int = 0
    """The sum of price times size over the order's fills."""
    place: Place = Place.BOOK
    stop_price: Price | None = None
    """A stop order's trigger price, or a pegged limit order's hard limit."""
    peg: Peg | None = None
    min_size: int | None = None
    """The minimum execution size (MES): the fewest shares that a hidden order trades at once."""
    expires_at: Instant | None = None
    expires_on: date | None = None
    exclude_hidden: bool = False
    """Whether this is an exclude hidden limit (EHL) order, which trades only with visible orders.
    """
    eod_opt_in: bool = False
    """Whether the order also takes part in the end-of-day volume auction."""
    cross_id: str = ""
    by_operations: bool = False
    """Whether Market Operations entered the order on the member's behalf."""
    first_size: int | None = None
    """The size at entry, or None until the size changes. Read it through `entered_size`."""
    parent: int = 0
    """The ID of the parent order that this order is a child of, or 0."""

    @property
    def limit(self) -> Price | None:
        """The worst price at which the order may trade: its limit, or a peg's hard limit."""
        return self.stop_price if self.peg else self.price

    @property
    def algorithm(self) -> str:
        """The name of the broker's algorithm that works this order, or "" if it is worked by hand.

        An algorithm puts its name in the secondary client ID. A FIX login that amends the order
        takes it over.
        """
        return self.secondary_id if self.parent and not self.owner.login else ""

    @property
    def entered_size(self) -> int:
        """The order's size when it was entered, before any amendment or cancelled fill."""
        return self.size if self.first_size is None else self.first_size

    @property
    def live(self) -> bool:
        return self.status in LIVE

    @property
    def leaves(self) -> int:
        """The number of shares that are still open to trade."""
        return self.size - self.filled if self.status in LIVE else 0

    def resized(self, size: int) -> "Order":
        return replace(self, size=size, first_size=self.entered_size)

    def accepts(self, price: Price) -> bool:
        """Whether a fill at this price would be within the order's limit or hard limit."""
        limit = self.limit
        if limit is None:
            return True
        return (limit - price) * self.side.sign >= 0
