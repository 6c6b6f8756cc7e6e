"""The chart's axes of prices, volumes and time."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from engine.model.prices import readable
from engine.model.times import DAY, MINUTE, Instant, clock_text, date_of
from gateways.api.bars import Interval
from ui.chart.columns import Columns
from ui.chart.panes import Pane, tag_height
from ui.chart.scene import Scene
from ui.kit.pdf import paper_font
from ui.kit.theme import theme

TimeTick = tuple[float, str]
"""A position on the time axis, and its text."""

MINUTE_STEPS = 1, 2, 5, 10, 15, 30, 60, 120, 240
_PRICE_GAP, _TIME_GAP = 30, 52
"""The fewest pixels between two ticks."""
_CLOSE_PRICE_GAP, _MIN_PRICES = 12, 2
"""Prices stand this close if the tags would otherwise leave fewer than this many to read."""
_GRID_ALPHA = 130


class Axis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str, pane: Pane) -> None:
        super().__init__(side, linkView=pane, maxTickLength=0)
        self.on_paper = False
        self.setZValue(-1_000)

    def restyle(self, theme_name: str) -> None:
        self.setPen(theme.colour("line", name=theme_name))
        self.setTextPen(theme.colour("muted", name=theme_name))
        self.setStyle(tickFont=theme.font(small=True), tickAlpha=_GRID_ALPHA)

    def paint(self, painter: QPainter, *arguments: object) -> None:
        """On paper the axis is drawn directly, as its cached picture has the screen's DPI."""
        if not self.on_paper:
            super().paint(painter, *arguments)
            return
        self.style["tickFont"] = paper_font(self.style["tickFont"].pixelSize())
        painter.setFont(self.style["tickFont"])
        if specs := self.generateDrawSpecs(painter):
            line, ticks, texts = specs
            # A tick with no length would be an empty path, which is an error in a PDF.
            self.drawPicture(painter, line, [x for x in ticks if x[1] != x[2]], texts)


class PriceAxis(Axis):
    def __init__(self, pane: Pane) -> None:
        super().__init__("right", pane)
        self._pane, self._tick = pane, 1
        self._price_text: Callable[[int], str] = readable
        self._covered: set[float] = set()
        self._close_for: object = None
        """The scale for which the ticks stand close. It is kept so that they do not flicker."""
        self.setGrid(_GRID_ALPHA)
        self.setStyle(tickTextOffset=6)

    def fit_to(self, scene: Scene) -> None:
        """Make room for every tag. The room allows for a decimal, so that it seldom changes."""
        highest = max((bar.high for bar in scene.bars), default=scene.price or 0)
        prices = [scene.ticks.nearest(highest * 11 // 10), *(edge.price for edge in scene.edges)]
        texts = [scene.price_text(price) for price in prices]
        texts += [level.text or scene.price_text(level.price) for level in scene.levels]
        longest = max((text if "." in text else f"{text}.0" for text in texts), key=len)
        width = theme.width(longest, bold=True, small=True) + theme.scaled(12)
        if (width := max(width, theme.scaled(46))) != self.fixedWidth:
            self.setWidth(width)
        self._price_text, self._tick = scene.price_text, scene.ticks.at(scene.price or highest)

    def keep_clear_of(self, labels: Sequence[QRectF]) -> None:
        """Leave out the text of each tick that a label covers, or that the pane's end cuts."""
        before = self._covered, self._close_for
        clear, self._covered = self._split_ticks(labels)
        if len(clear) < _MIN_PRICES:
            self._close_for = self._scale
            _, self._covered = self._split_ticks(labels)
        if (self._covered, self._close_for) != before:
            self.picture = None  # pyqtgraph redraws an axis whose cached picture is gone.
            self.update()

    @property
    def _scale(self) -> tuple[float, ...]:
        return *self.range, self.height()

    def _split_ticks(self, labels: Sequence[QRectF]) -> tuple[set[float], set[float]]:
        """Return the ticks whose text can be read, and the rest."""
        [(_, prices)] = self.tickValues(*self._scale)
        box, half, clear = self._pane.box, tag_height() / 2 - 2, set()
        for price in prices:
            text = QRectF(box.right(), self._pane.pixel_y(price) - half, self.width(), 2 * half)
            is_whole = box.top() <= text.top() and text.bottom() <= box.bottom()
            if is_whole and not any(map(text.intersects, labels)):
                clear.add(price)
        return clear, set(prices) - clear

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        gap = _CLOSE_PRICE_GAP if self._close_for == self._scale else _PRICE_GAP
        least = (high - low) * theme.scaled(gap) / max(size, 1)
        return [(round_number(max(least, self._tick)), 0)]

    def tickStrings(self, values: list[float], *_: float) -> list[str]:
        return ["" if x <= 0 or x in self._covered else self._price_text(round(x)) for x in values]


class VolumeAxis(Axis):
    def __init__(self, pane: Pane) -> None:
        super().__init__("right", pane)
        self.setStyle(tickTextOffset=6)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        """Return one round volume near the middle, if the pane has bars and is tall enough."""
        volume = round_number(high * 0.3)
        return [(volume, [volume] if high > 2 and size > 1.5 * tag_height() else [])]

    def tickStrings(self, values: list[float], *_: float) -> list[str]:
        return [_abbreviated(value) for value in values]


class TimeAxis(Axis):
    """The columns skip the nights, so the ticks are uneven, and are set for each scene."""

    def __init__(self, pane: Pane, *, with_text: bool) -> None:
        super().__init__("bottom", pane)
        self.marks: list[TimeTick] | None = None
        self.setGrid(_GRID_ALPHA)
        self.setStyle(showValues=with_text, tickTextOffset=3)

    def show_marks(self, marks: list[TimeTick]) -> None:
        if marks != self.marks:
            self.marks = marks
            self.setTicks([marks])


def time_marks(columns: Columns) -> list[TimeTick]:
    """Return the marks in view. Days or months are placed first, and the rest where they fit."""
    gap = theme.scaled(_TIME_GAP) / columns.width
    daily = columns.timeline.interval is Interval.ONE_DAY
    found = _date_marks(columns, gap) if daily else _clock_marks(columns, gap)
    placed: list[TimeTick] = []
    for _, position, text in sorted(found):
        if all(abs(position - other) >= gap * 0.8 for other, _ in placed):
            placed.append((position, text))
    return sorted(placed)


def column_title(scene: Scene, column: int) -> str:
    """Return a column's date and, unless it is a whole day, its time."""
    start = scene.timeline.start_of(column)
    day = date_of(start)
    daily = scene.timeline.interval is Interval.ONE_DAY
    return f"{day:%a} {day.day} {day:%b} {day.year if daily else clock_text(start, 'minutes')}"


def _starts(columns: Columns) -> Iterator[tuple[float, Instant, Instant]]:
    """Yield the middle and the start of each column in view, and the start of the one before."""
    start_of = columns.timeline.start_of
    before = start_of(columns.shown.start - 1)
    for column in columns.shown:
        start = start_of(column)
        yield column + 0.5, start, before
        before = start


def _clock_marks(columns: Columns, gap: float) -> Iterator[tuple[int, float, str]]:
    """Yield the rank, position and text of each day's start and each round time."""
    least = gap * columns.timeline.interval.length
    step = next((n * MINUTE for n in MINUTE_STEPS if n * MINUTE >= least), DAY)
    for position, start, before in _starts(columns):
        if start // DAY != before // DAY:
            day = date_of(start)
            yield 0, position, f"{day.day} {day:%b}"
        elif start // step != before // step:
            yield 1, position, clock_text(start, "minutes")


def _date_marks(columns: Columns, gap: float) -> Iterator[tuple[int, float, str]]:
    for position, start, before in _starts(columns):
        day, previous = date_of(start), date_of(before)
        if day.month != previous.month:
            yield 0, position, f"{day:%Y}" if day.month == 1 else f"{day:%b}"
        elif day.weekday() <= previous.weekday() or gap <= 1 or len(columns.shown) == 1:
            yield 1, position, f"{day.day} {day:%b}"


def round_number(least: float) -> int:
    """Return the first of 1, 2, 5, 10, 20 and so on that is at least `least`."""
    numbers = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return int(next(number for number in numbers if number >= least))


def _abbreviated(number: float) -> str:
    """Return a round number such as 500, 5k or 50m."""
    for unit, suffix in (10**9, "bn"), (10**6, "m"), (10**3, "k"):
        if number >= unit:
            return f"{number / unit:.0f}{suffix}"
    return f"{number:.0f}"
