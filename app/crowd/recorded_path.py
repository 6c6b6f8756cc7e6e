"""A price path from a user's file, which the crowd follows in one instrument."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

from msgspec import Struct

from engine.model.times import SECOND, Instant

PAR = 1_000_000
"""The level of the close before a path's first day. Levels are parts per million of that close."""


class RecordedPath(Struct, frozen=True, dict=True):
    """Levels at whole seconds of market time, joined by straight lines.

    The points are stored as differences, which are short in JSON.
    """

    source: str
    """The name of the file that the path was read from."""
    seconds: tuple[int, ...]
    """The first point's time in seconds, and then the seconds from each point to the next."""
    changes: tuple[int, ...]
    """The first point's level, and then the change from each point to the next."""

    @classmethod
    def through(cls, source: str, points: Sequence[tuple[Instant, int]]) -> "RecordedPath":
        """The path through these times and levels, which are in order of time."""
        seconds = _differences([at // SECOND for at, _ in points])
        return cls(source, seconds, _differences([level for _, level in points]))

    @cached_property
    def times(self) -> list[Instant]:
        return [seconds * SECOND for seconds in accumulate(self.seconds)]

    @cached_property
    def levels(self) -> list[int]:
        return list(accumulate(self.changes))

    def level_at(self, now: Instant) -> int | None:
        """The level at a market time, or None before the first point and after the last."""
        times, levels = self.times, self.levels
        if not times[0] <= now <= times[-1]:
            return None
        after = bisect_right(times, now)
        if after == len(times):
            return levels[-1]
        start, level = times[after - 1], levels[after - 1]
        return level + (levels[after] - level) * (now - start) // (times[after] - start)


def _differences(numbers: list[int]) -> tuple[int, ...]:
    return tuple(later - earlier for earlier, later in pairwise([0, *numbers]))
