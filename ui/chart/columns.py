"""The columns of a timeline that are in view."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor

from engine.model.times import Instant
from ui.chart.timeline import Timeline


@dataclass(frozen=True)
class Columns:
    timeline: Timeline
    left: float
    """The position at the pane's left edge. `right` is that at its right edge."""
    right: float
    width: float
    """The width of one column, in pixels."""

    @cached_property
    def shown(self) -> range:
        """The timeline's columns that are at least partly in view."""
        first = max(floor(self.left), self.timeline.first)
        return range(first, min(ceil(self.right), self.timeline.last + 1))

    @property
    def period(self) -> tuple[Instant, Instant]:
        """The start and end of the columns in view."""
        start_of = self.timeline.start_of
        return start_of(self.shown.start), start_of(self.shown.stop)

    @property
    def resolution(self) -> int:
        """The time that two pixels span. A line need not show changes closer together."""
        return max(round(self.timeline.interval.length * 2 / self.width), 1)

    @property
    def shows_end(self) -> bool:
        return self.timeline.last in self.shown
