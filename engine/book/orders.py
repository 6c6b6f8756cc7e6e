"""An order at one moment of its life. A change makes a new value, so events can share it."""

from enum import StrEnum, auto

from engine.prices import Price
from engine.reference.firms import Owner
from engine.times import Instant
from engine.value import Value


class Side(StrEnum):
    BUY = auto()
    SELL = auto()

    @property
    def opposite(self) -> "Side":
        return Side.SELL if self is Side.BUY else Side.BUY

    @property
    def sign(self) -> int:
        return 1 if self is Side.BUY else -1


class OrderType(StrEnum):
    MARKET = auto()
    LIMIT = auto()


class TimeInForce(StrEnum):
    DAY = "DAY"
    IOC = "IOC"
    FOK = "FOK"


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


EXPIRY_TEXT = {
    Expiry.NO_LIQUIDITY: "The market order found nothing more to trade with.",
    Expiry.IMMEDIATE: "An IOC order keeps only what trades at once.",
    Expiry.NOT_IN_FULL: "The FOK order could not be filled in full.",
    Expiry.BREAKER: "The next fill would have breached a circuit breaker.",
    Expiry.WOULD_BREACH: "Filling the FOK order would have breached a circuit breaker.",
    Expiry.UNCROSSING: "The market order was not filled in the uncrossing.",
    Expiry.HALT: "A halt removes market orders from a call.",
    Expiry.END_OF_DAY: "The trading day ended.",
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

    @property
    def live(self) -> bool:
        return self.status in LIVE

    @property
    def leaves(self) -> int:
        return self.size - self.filled if self.status in LIVE else 0

    def accepts(self, price: Price) -> bool:
        """Whether a fill at this price would be within the order's limit."""
        if self.price is None:
            return True
        return price <= self.price if self.side is Side.BUY else price >= self.price
