"""All that a chart shows, as plain values. A *tone* is the name of a colour of the theme."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from operator import attrgetter
from typing import NamedTuple

from engine.model.orders import Order
from engine.model.prices import CENT, Price, readable
from engine.model.ticks import Ticks
from engine.model.times import Instant
from gateways.api.bars import Bar
from ui.chart.timeline import Timeline

Step = tuple[Instant, Price | None]


class Steps:
    """A price through time. Each holds until the next, and None means that there is no price."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._times: list[Instant] = []
        self._prices: list[Price | None] = []
        for at, price in steps:
            self.add(at, price)

    @property
    def latest(self) -> Price | None:
        return self._prices[-1] if self._prices else None

    def add(self, at: Instant, price: Price | None) -> None:
        if price != self.latest:
            self._times.append(at)
            self._prices.append(price)

    def before(self, at: Instant) -> Price | None:
        """Return the price that was in force just before a time."""
        index = bisect_left(self._times, at)
        return self._prices[index - 1] if index else None

    def until(self, at: Instant) -> "Steps":
        """Return the steps up to a time, inclusive."""
        count, earlier = bisect_right(self._times, at), Steps()
        earlier._times, earlier._prices = self._times[:count], self._prices[:count]
        return earlier

    def between(self, start: Instant, end: Instant, resolution: int = 1) -> list[Step]:
        """Return the steps in force from `start` to `end`, with only the last of each `resolution`.

        The cost depends on the number of steps that are returned, and not on the number skipped.
        """
        times = self._times
        index, stop = max(bisect_right(times, start) - 1, 0), bisect_left(times, end)
        steps = []
        while index < stop:
            at = times[index]
            index = bisect_left(times, at - at % resolution + resolution, index, stop)
            steps.append((at, self._prices[index - 1]))
        return steps


class Line(NamedTuple):
    steps: Steps
    tone: str
    name: str = ""
    """The name under which the crosshair's readout gives the line's price, if it does."""
    dashed: bool = False
    sloped: bool = False
    """Whether the line joins its price at the end of each column, and is not drawn as stairs."""
    fitted: bool = False
    """Whether the price scale keeps the line in view, from `fitted_since` onwards."""
    fitted_since: Instant = 0


class Level(NamedTuple):
    """One price, with a tag on the price axis."""

    price: Price
    tone: str
    name: str = ""
    """The caption of the level's line."""
    fitted: bool = False
    """Whether the price scale keeps the level in view however far it is from the candles."""
    solid: bool = False
    """Whether the tag is filled, and stays at the axis's end while the price is out of view."""
    ruled: bool = True
    """Whether a dotted line crosses the chart."""
    text: str = ""
    """The tag's text, if that is not the exact price."""


class BandEdge(NamedTuple):
    """The present edge of a breaker's band, or a daily price limit."""

    price: Price
    tone: str
    name: str
    width: Price
    """The distance from the band's reference price to the edge."""
    fitted: bool = False


class Shade(NamedTuple):
    """A period such as a call or a halt. One with no end runs to the right edge."""

    start: Instant
    end: Instant | None
    tone: str
    name: str


class Shape(Enum):
    UP = auto()
    DOWN = auto()
    DIAMOND = auto()
    STAR = auto()


class Marker(NamedTuple):
    """An event. One with no price is drawn at the foot of the price pane."""

    at: Instant
    price: Price | None
    shape: Shape
    tone: str
    text: str


class OrderLine(NamedTuple):
    """The limit price or the stop price of one of the user's orders."""

    order: Order
    price: Price
    text: str
    movable: bool


@dataclass(frozen=True)
class Scene:
    timeline: Timeline
    bars: Sequence[Bar]
    ticks: Ticks = field(default_factory=lambda: Ticks(CENT, {}))
    lot: int = 1
    """How many shares count as one in the volume pane."""
    price_text: Callable[[Price], str] = readable
    price: Price | None = None
    """The present price, from which the distance to each band is measured."""
    shades: Sequence[Shade] = ()
    lines: Sequence[Line] = ()
    levels: Sequence[Level] = ()
    """The most important come first, since a tag that would overlap an earlier one is left out."""
    edges: Sequence[BandEdge] = ()
    markers: Sequence[Marker] = ()
    orders: Sequence[OrderLine] = ()
    own_volumes: Mapping[Instant, int] = field(default_factory=dict)
    """The user's part of each bar's volume, by the bar's start. It is drawn in `own_tone`."""
    own_tone: str = "accent"
    note: str = ""
    """A sentence for the middle of the chart, such as why it has no candles."""
    revised: Collection[Price] = ()
    """The prices of trades in the candles that were later cancelled or corrected.

    The price scale leaves out any that is far from all other prices, and a label gives it.
    """

    def bars_between(self, start: Instant, end: Instant) -> Sequence[Bar]:
        """Return the bars that start from `start` until just before `end`."""
        first, stop = (bisect_left(self.bars, at, key=attrgetter("start")) for at in (start, end))
        return self.bars[first:stop]

    def size_text(self, shares: int) -> str:
        return f"{round(shares / self.lot):,}"


def bar_tone(bar: Bar) -> str:
    return "up" if bar.close >= bar.open else "down"
