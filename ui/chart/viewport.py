"""Where the chart's panes are, and which columns and prices they show."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor

from PySide6.QtCore import QRectF

from engine.model.times import Instant
from ui.chart.scene import Scene
from ui.chart.timeline import Timeline
from ui.kit.theme import theme

_VOLUME_SHARE = 0.19


def tag_height() -> int:
    """The height of a tag on an axis, and of a label in a pane."""
    return theme.scaled(16)


@dataclass(frozen=True)
class Panes:
    prices: QRectF
    volumes: QRectF
    price_axis: QRectF
    time_axis: QRectF

    @classmethod
    def within(cls, rect: QRectF, scene: Scene) -> "Panes":
        axis = _axis_width(scene)
        width, height = max(rect.width() - axis, 1), max(rect.height() - tag_height() - 2, 2)
        volumes = round(height * _VOLUME_SHARE)
        left, top = rect.left(), rect.top()
        return cls(
            QRectF(left, top, width, height - volumes),
            QRectF(left, top + height - volumes, width, volumes),
            QRectF(left + width, top, axis, height),
            QRectF(left, top + height, width, tag_height() + 2),
        )

    @property
    def both(self) -> QRectF:
        return self.prices.united(self.volumes)


def _axis_width(scene: Scene) -> int:
    """Return a width that fits every tag. It allows for a decimal, so that it seldom changes."""
    highest = max((bar.high for bar in scene.bars), default=0)
    prices = [scene.ticks.nearest(highest * 11 // 10), *(edge.price for edge in scene.edges)]
    texts = [scene.price_text(price) for price in prices]
    texts += [level.text or scene.price_text(level.price) for level in scene.levels]
    longest = max((text if "." in text else f"{text}.0" for text in texts), key=len, default="")
    width = theme.width(longest, bold=True, small=True)
    return max(width + theme.scaled(12), theme.scaled(46))


@dataclass(frozen=True)
class Columns:
    """The horizontal part of a viewport."""

    timeline: Timeline
    pane: QRectF
    right: float
    """The position at the pane's right edge."""
    width: float
    """The width of one column, in pixels."""

    @cached_property
    def left(self) -> float:
        return self.right - self.pane.width() / self.width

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

    @cached_property
    def _origin(self) -> float:
        return self.pane.right() - self.right * self.width

    def x(self, position: float) -> float:
        return self._origin + position * self.width

    def x_at(self, at: Instant) -> float:
        return self.x(self.timeline.position(at))

    def centre_at(self, at: Instant) -> float:
        """Return the x of the middle of the column that holds a time."""
        return self.x(self.timeline.column(at) + 0.5)

    def position(self, x: float) -> float:
        return (x - self._origin) / self.width


@dataclass(frozen=True)
class Viewport:
    """`low` and `high` lie inside the price pane by a margin, where labels are pinned."""

    panes: Panes
    columns: Columns
    low: float
    high: float

    @cached_property
    def _margin(self) -> float:
        return min(tag_height() + 3, self.panes.prices.height() / 5)

    @cached_property
    def _top(self) -> float:
        return self.panes.prices.top() + self._margin

    @cached_property
    def per_pixel(self) -> float:
        """The range of prices in one pixel's height."""
        return (self.high - self.low) / (self.panes.prices.height() - 2 * self._margin)

    def y(self, price: float) -> float:
        return self._top + (self.high - price) / self.per_pixel

    def price(self, y: float) -> float:
        return self.high - (y - self._top) * self.per_pixel

    def arrow(self, price: float) -> str:
        """Return the arrow that points to a price which is out of view, or "" if it is in view."""
        y, pane = self.y(price), self.panes.prices
        return "↑" if y < pane.top() else "↓" if y > pane.bottom() else ""

    def label_top(self, price: float) -> int:
        """Return the top of a label that is level with a price, or as near as the pane allows."""
        pane, height = self.panes.prices, tag_height()
        return round(min(max(self.y(price) - height / 2, pane.top()), pane.bottom() - height))
