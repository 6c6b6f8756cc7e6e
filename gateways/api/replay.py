"""One instrument's retained day, as Market Operations replays it, and the book at any moment of it.

A *step* is one command with all its events. A book is whole only between steps, because an incoming
order joins the book before it trades. The book *at* a time is the book after the last step of that
millisecond. Several steps can share a millisecond, as all do while the clock is paused, and only
their step numbers tell those apart.
"""

from collections.abc import Iterable
from datetime import date
from enum import StrEnum, auto
from typing import NamedTuple, Protocol

from engine.model.events import AnyOrderEvent
from engine.model.orders import OrderType, Place, Side
from engine.model.prices import Price
from engine.model.times import Instant
from engine.model.trades.trade import Trade
from engine.model.value import Value
from gateways.api.alerts import Alert
from gateways.api.history import TapeEvent
from gateways.api.why import Question

PAGE_ROWS = 2_500
"""A page of a day ends with the first step that brings its changes and its tape to this many."""
MAX_ORDER_EVENTS = 10_000
"""The most events in an order's history. A longer one keeps its first event and its latest."""
MAX_CASCADE_STEPS = 200
"""The most links in a cascade. A longer one keeps both its ends."""


class ChangeKind(StrEnum):
    ACCEPTED = auto()
    REJECTED = auto()
    AMENDED = auto()
    CANCELLED = auto()
    EXPIRED = auto()
    FILLED = auto()
    REVISED = auto()
    RESTATED = auto()
    ELECTED = auto()
    INJECTED = auto()
    PARKED = auto()
    REPRICED = auto()
    CARRIED = auto()


class BookChange(Value):
    """One event of one order, with the order's terms after it."""

    at: Instant
    order: int
    kind: ChangeKind
    side: Side
    firm: str
    price: Price | None
    """The limit price. A market order, a stop order and a pegged order have none."""
    leaves: int
    """The shares that are still open, which is 0 once the order has left the book."""
    place: Place
    priority: int
    step: int
    trade: int = 0
    """The trade of a fill, or of a fill's revision."""
    type: OrderType = OrderType.LIMIT
    stop_price: Price | None = None


class ReplayTrade(Value):
    """A trade as one step left it. One that is cancelled or corrected comes again, at that step."""

    trade: Trade
    aggressor: Side | None
    step: int


class ReplayDay(Value):
    """One page of an instrument's day. The day's first changes are the orders carried into it."""

    symbol: str
    day: date
    until: Instant
    """The last millisecond of a finished day or, for today, the market's time."""
    changes: list[BookChange]
    trades: list[ReplayTrade]
    tape: list[TapeEvent]
    alerts: list[Alert]
    """All the instrument's alerts of the day. Only a page with no `more` has them."""
    more: bool
    last_step: int = 0
    """The last step that has been read, which is the `after_step` of the next page."""


class Located(Value):
    """Where an order was entered, or a trade was made."""

    symbol: str
    at: Instant
    firm: str
    """The order's firm. For a trade, the aggressor's firm or else the buyer's."""
    step: int = 0


class CascadeStep(Value):
    """One link in a chain of causes, with the order or trade that it is about."""

    at: Instant
    text: str
    order: int = 0
    trade: int = 0
    symbol: str = ""


class ReplayDesk(Protocol):
    """Market Operations' queries about the past. Each raises UnansweredError if it cannot read."""

    async def replay_days(self) -> list[date]:
        """Returns the days that are retained whole, oldest first. The last is today."""

    async def replay(self, symbol: str, day: date, after_step: int = 0) -> ReplayDay:
        """Returns the page of an instrument's day that follows a step."""

    async def locate(self, order: int = 0, trade: int = 0) -> Located | None:
        """Finds an order or else a trade, which may be named by the ID of its print."""

    async def order_history(self, order_id: int) -> list[AnyOrderEvent]:
        """Returns an order's retained events, oldest first. An unknown order has none."""

    async def cascade(self, question: Question) -> list[CascadeStep]:
        """Returns the causes of an order's election, a trade or a breaker, latest first.

        The last link is what began it. The list is empty if there is nothing to follow.
        """


class PastBook(NamedTuple):
    """The latest change of each live order, in priority."""

    bids: list[BookChange]
    offers: list[BookChange]
    unseen: list[BookChange]
    """The parked, stop and hidden orders and the EOD container's, each place by itself."""


def book_after(changes: Iterable[BookChange]) -> PastBook:
    """Returns the book that changes leave. They start the day, or begin with an earlier book's."""
    latest = {change.order: change for change in changes}
    live = sorted((change for change in latest.values() if change.leaves), key=_rank)
    visible = [change for change in live if change.place is Place.BOOK]
    return PastBook(
        bids=[change for change in visible if change.side is Side.BUY],
        offers=[change for change in visible if change.side is Side.SELL],
        unseen=[change for change in live if change.place is not Place.BOOK],
    )


_PLACE_RANKS = {place: rank for rank, place in enumerate(Place)}


def _rank(change: BookChange) -> tuple[int, bool, int, int]:
    """Ranks by place, then market orders before the best price in the visible book, then time."""
    price = change.price if change.place is Place.BOOK else None
    by_price = -(price or 0) * change.side.sign
    return _PLACE_RANKS[change.place], price is not None, by_price, change.priority
