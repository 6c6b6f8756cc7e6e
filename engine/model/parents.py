"""A parent order: a client's whole order, which its broker works by sending smaller child orders.

The engine only keeps each parent's record, and refuses any child that the record does not allow.
The broker's algorithms are in `app.broker`.
"""

from enum import StrEnum, auto

from engine.model.firms import Owner
from engine.model.orders import Capacity, Side
from engine.model.prices import Price
from engine.model.times import Instant
from engine.model.value import Value

MAX_PARENTS = 500
"""The most parent orders that one firm may enter in a day."""
MAX_LIVE_PARENTS = 50
MAX_INSTRUCTION = 200
"""The most characters in a client's instruction."""
MAX_PERCENT = 50
"""The largest share of the market's volume that an algorithm may aim for."""


class Algo(StrEnum):
    """How a parent order is worked."""

    MANUAL = auto()
    TWAP = auto()
    VWAP = auto()
    POV = auto()
    ICEBERG = auto()


class Benchmark(StrEnum):
    """The price against which the client judges the order."""

    VWAP = auto()
    ARRIVAL = auto()


class ParentStatus(StrEnum):
    WORKING = auto()
    PAUSED = auto()
    """The algorithm sends nothing. Children may still be sent by hand."""
    FILLED = auto()
    CANCELLED = auto()
    EXPIRED = auto()


class Tactic(Value):
    """An algorithm with its parameters."""

    algo: Algo = Algo.MANUAL
    percent: int | None = None
    """For `POV`, the share of the market's volume to take, counting the parent's own trades."""
    clip: int | None = None
    """For `ICEBERG`, the number of shares to show at a time."""
    at_close: bool = False
    """Whether the parent lasts through the closing auction, and an algorithm finishes there."""


class Parent(Value):
    id: int
    """Parents are numbered along with orders, so no order has a parent's number."""
    owner: Owner
    symbol: str
    side: Side
    size: int
    account: str
    capacity: Capacity
    limit: Price | None
    until: Instant
    """The end time. With `tactic.at_close`, the parent lasts until the closing call has ended."""
    benchmark: Benchmark
    tactic: Tactic
    instruction: str
    entered_at: Instant
    arrival: Price
    """The market's price when the parent was entered, from `arrival_price`."""
    after_trade: int
    """The parent's interval has the prints whose IDs are above this, up to `last_trade`."""
    status: ParentStatus = ParentStatus.WORKING
    activity: str = ""
    """A sentence on what the algorithm is doing, or what it is waiting for."""
    filled: int = 0
    turnover: int = 0
    """The sum of price times size over the children's fills."""
    open: int = 0
    """The number of shares that are open to trade in live children."""
    ended_at: Instant | None = None
    last_trade: int | None = None
    """The market's latest trade ID when the parent ended, or None while it is live."""

    @property
    def live(self) -> bool:
        return self.status in (ParentStatus.WORKING, ParentStatus.PAUSED)

    @property
    def is_running(self) -> bool:
        """Whether an algorithm is working the parent now."""
        return self.status is ParentStatus.WORKING and self.tactic.algo is not Algo.MANUAL

    @property
    def left(self) -> int:
        """The number of shares that have not been filled."""
        return self.size - self.filled

    @property
    def unfinished(self) -> bool:
        """Whether the parent has ended with shares left."""
        return bool(self.left) and not self.live

    @property
    def room(self) -> int:
        """The most shares that new children may add."""
        return self.left - self.open if self.live else 0

    @property
    def average(self) -> Price | None:
        return self.turnover // self.filled if self.filled else None

    def allows(self, price: Price | None) -> bool:
        """Whether a child with this limit, or with none, keeps within the parent's limit."""
        if self.limit is None:
            return True
        return price is not None and (self.limit - price) * self.side.sign >= 0
