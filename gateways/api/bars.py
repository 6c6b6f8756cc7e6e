"""A bar: the prices and the volume of an instrument or an index over one interval."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import groupby

from engine.model.prices import Price
from engine.model.times import DAY, HOUR, MINUTE, Instant
from engine.model.value import Value

MAX_BARS = 10_000
"""The most bars that one query returns."""


class Interval(StrEnum):
    ONE_MINUTE = "1m"
    FIVE_MINUTES = "5m"
    ONE_HOUR = "1h"
    ONE_DAY = "1d"

    @property
    def length(self) -> int:
        return _LENGTHS[self]


_LENGTHS = dict(zip(Interval, (MINUTE, 5 * MINUTE, HOUR, DAY), strict=True))


class Bar(Value):
    """An index's bar has its values for prices, and its members' total volume."""

    start: Instant
    open: Price
    high: Price
    low: Price
    close: Price
    volume: int


def merged(bars: Sequence[Bar], start: Instant) -> Bar:
    """Return the one bar that covers some consecutive bars."""
    return Bar(
        start,
        bars[0].open,
        max(bar.high for bar in bars),
        min(bar.low for bar in bars),
        bars[-1].close,
        sum(bar.volume for bar in bars),
    )


def resampled(minutes: Iterable[Bar], interval: Interval) -> list[Bar]:
    """Return longer bars, which start on the clock's multiples of the interval."""
    length = interval.length
    groups = groupby(minutes, key=lambda bar: bar.start // length * length)
    return [merged(list(bars), start) for start, bars in groups]
