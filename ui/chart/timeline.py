"""The chart's horizontal scale, which has one column for each candle and none for the nights."""

from bisect import bisect_right
from collections.abc import Sequence
from math import floor

from engine.model.times import Instant
from gateways.api.bars import Interval


class Timeline:
    """Converts between times and positions. Column `n` spans the positions from `n` to `n + 1`.

    Every interval from `start` to `end` has a column, whether or not it traded, so that a call or
    a halt has its true width. Those columns count from 0. Before them, only the `earlier` bars
    have columns, which count back from -1. So no position changes as more bars are loaded.
    """

    def __init__(
        self, interval: Interval, start: Instant, end: Instant, earlier: Sequence[Instant] = ()
    ) -> None:
        """`earlier` has the starts of the bars before `start`, oldest first."""
        self.interval = interval
        self._length = interval.length
        self._origin = start - start % self._length
        self._earlier = earlier
        self.first = -len(earlier)
        """The number of the first column. `last` is that of the column which holds `end`."""
        self.last = self.column(max(start, end))

    def position(self, at: Instant) -> float:
        if at >= self._origin or not self._earlier:
            return (at - self._origin) / self._length
        index = max(bisect_right(self._earlier, at) - 1, 0)
        return self.first + index + min((at - self._earlier[index]) / self._length, 1)

    def column(self, at: Instant) -> int:
        return floor(self.position(at))

    def start_of(self, column: int) -> Instant:
        """Return the time at which a column starts. Columns beyond either end are evenly spaced."""
        if column >= 0 or not self._earlier:
            return self._origin + column * self._length
        index = column - self.first
        return self._earlier[max(index, 0)] + min(index, 0) * self._length
