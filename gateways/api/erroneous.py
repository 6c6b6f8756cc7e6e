"""The review of one instrument's trades for those that an error put far from a fair price."""

from enum import StrEnum, auto

from engine.model.events import Announced
from engine.model.orders import Order
from engine.model.prices import Price
from engine.model.times import Instant
from engine.model.trades.trade import Trade
from engine.model.value import Value

MAX_EXAMINED = 5_000
"""The most trades that are listed outside the range, and the most inside it."""


class ErroneousQuery(Value):
    """What to examine. The venue proposes whatever is left as None."""

    symbol: str
    since: Instant | None = None
    until: Instant | None = None
    reference: Price | None = None
    around: Instant | None = None
    """A moment that the proposed period must include, such as an alert's or a trade's."""


class ReferenceSource(StrEnum):
    BEFORE_ORDER = auto()
    """The last trade before the order that moved the price."""
    BEFORE_PERIOD = auto()
    """The last trade before the period, in which no single order moved the price."""
    OPENING_AUCTION = auto()
    PREVIOUS_CLOSE = auto()
    GIVEN = auto()


class ReferencePrice(Value):
    price: Price
    source: ReferenceSource
    text: str
    """Where the price came from, as a sentence."""
    trade_id: int = 0


class StandingRange(Value):
    """The no-cancellation range. A trade at `low`, at `high` or between them stands."""

    low: Price
    high: Price
    rule: str
    """How the range follows from the profile, such as "1.5%: 50% of the 3% dynamic breaker"."""

    def holds(self, price: Price) -> bool:
        return self.low <= price <= self.high


class ExaminedTrade(Value):
    trade: Trade
    distance_bp: int
    """How far the price is above the reference, in hundredths of a percent."""
    outside: bool
    before_cause: bool
    """Whether the trade came before the order that moved the price, and so is not its doing."""


class ErroneousTrades(Value):
    symbol: str
    since: Instant
    until: Instant
    reference: ReferencePrice
    proposed: ReferencePrice
    """The venue's own proposal, which is `reference` unless the query gave one."""
    range: StandingRange
    cause: Order | None
    """The order that moved the price, as it stands now, or None if no single order did."""
    mispriced: bool
    """Whether that order's limit was as far through the market as raises an alert."""
    news: Announced | None
    """The latest public News of the instrument shortly before the move, which may explain it."""
    trades: list[ExaminedTrade]
    """The period's live trades on the book, oldest first."""
    omitted: int
    """How many more trades the period has than `MAX_EXAMINED` lets `trades` hold."""

    @property
    def looks_erroneous(self) -> bool:
        """Whether one order moved the price, and is mispriced or has no News to explain it."""
        return self.cause is not None and (self.mispriced or self.news is None)
