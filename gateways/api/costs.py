"""What a parent order has cost, and its review. Every cost is positive when it is worse.

A parent's *interval* runs from its entry until it ends, or until now. It counts every print on the
book, as the day's VWAP does: automatic trades, uncrossings, crosses and volume auctions, and the
parent's own. An auction's print counts whole. A cancelled trade does not count, a corrected one
counts as it now stands, and a trade off the book never counts.
"""

from enum import StrEnum, auto

from engine.model.breakers import Breach
from engine.model.parents import Benchmark, Parent
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.times import Instant
from engine.model.trades.trade import TradeType
from engine.model.value import Value
from gateways.api.bars import Bar

DOMINANT_PERCENT = 30
"""The share of the volume from which an order largely sets the VWAP that it is compared with."""


class Cost(Value):
    money: int
    """The cost as a size times a price, which is what `money_text` takes."""
    bp: float


class Costs(Value):
    """A parent order's figures so far. The parent itself has what is done and left."""

    parent: Parent
    market_volume: int
    """The shares that have traded in the interval."""
    interval_vwap: Price | None
    last: Price | None
    """The price of the interval's last print."""
    against_arrival: Cost | None
    """What the fills cost against the arrival price, or None until there is a fill."""
    against_vwap: Cost | None
    shortfall: Cost
    """The whole order's cost against arrival, with the shares that are left priced at `last`."""

    @property
    def participation(self) -> float | None:
        """The parent's percentage of the interval's volume, or None if nothing has traded."""
        return 100 * self.parent.filled / self.market_volume if self.market_volume else None

    @property
    def dominant(self) -> bool:
        return (self.participation or 0) >= DOMINANT_PERCENT


class Part(StrEnum):
    """A part of the shortfall."""

    SPREAD = auto()
    IMPACT = auto()
    TIMING = auto()
    UNDONE = auto()

    @property
    def caption(self) -> str:
        return "Left undone" if self is Part.UNDONE else self.capitalize()

    @property
    def method(self) -> str:
        """A statement of how the part is worked out."""
        return _METHODS[self]


_METHODS = {
    Part.SPREAD: (
        "Each fill's distance from the mid just before it, up to half the spread. A resting order "
        "earns it, and an auction has none."
    ),
    Part.IMPACT: (
        "What fills paid beyond the best price, and the order's share of each move in the mid, and "
        "of each widening of the spread, between one fill and the next. That share is the order's "
        "share of the volume in between, taking others to trade at least their usual volume."
    ),
    Part.TIMING: "The rest of the price's move from arrival to each fill: the market's own doing.",
    Part.UNDONE: "The shares not filled, times the move from arrival to the interval's last price.",
}


class Fill(Value):
    """One of a parent's trades, as it now stands."""

    at: Instant
    trade_id: int
    order_id: int
    type: TradeType
    price: Price
    size: int
    bid: Price | None
    """The best bid before a fill in continuous trading. `offer` is the best offer then."""
    offer: Price | None


class Interruption(Value):
    """A stretch of time in which an instrument was in a call, a halt or a break."""

    session: Session
    name: str
    start: Instant
    end: Instant
    breach: Breach | None
    tripped: bool
    """Whether a child of the parent tripped its breaker, or lay through the band and was met."""


class Finding(Value):
    """A titled paragraph of a client order's review, such as what cost most."""

    title: str
    text: str


class LaterVwap(Value):
    """The VWAP from a parent's entry to a time after it was filled, when it could have gone on."""

    until: Instant
    price: Price
    cost: Cost


class Review(Value):
    """How a parent order went. A finished day's reviews are stored, so add fields at the end."""

    costs: Costs
    as_of: Instant
    split: dict[Part, Cost]
    """The parts, whose money adds up exactly to the shortfall's."""
    children: list[int]
    fills: list[Fill]
    bars: list[Bar]
    """The one-minute bars of the interval, with a few before and after it."""
    running_vwap: list[tuple[Instant, Price]]
    """The interval's VWAP so far, at the end of each minute of it."""
    interruptions: list[Interruption]
    """The interruptions during `bars`."""
    later_vwap: LaterVwap | None
    verdict: str = ""
    findings: tuple[Finding, ...] = ()

    @property
    def judged_by_vwap(self) -> bool:
        """Whether the client's benchmark is VWAP, and VWAP is a fair test of this order.

        It is not if the order set that VWAP itself, tripped a breaker, or ended with shares left.
        """
        costs, parent = self.costs, self.costs.parent
        return (
            parent.benchmark is Benchmark.VWAP
            and costs.against_vwap is not None
            and not parent.unfinished
            and not (costs.dominant or any(one.tripped for one in self.interruptions))
        )

    @property
    def result(self) -> Cost:
        """The cost that the verdict gives: the one against VWAP, or else the shortfall.

        An order that has filled nothing, or has ended unfinished, is never credited with a gain.
        """
        costs = self.costs
        if costs.against_vwap and self.judged_by_vwap:
            return costs.against_vwap
        may_gain = costs.parent.filled and not costs.parent.unfinished
        return costs.shortfall if may_gain or costs.shortfall.money > 0 else Cost(0, 0)

    @property
    def largest(self) -> Part | None:
        """The part that cost most, or None if no part cost anything."""
        part = max(self.split, key=lambda part: self.split[part].money)
        return part if self.split[part].money > 0 else None


def bp_text(bp: float, *, signed: bool = True) -> str:
    """Formats basis points to one decimal place, as in "+12.3". Unsigned, it gives their size."""
    sign = "" if not (signed and round(bp, 1)) else "+" if bp > 0 else "−"
    return f"{sign}{abs(bp):,.1f}"
