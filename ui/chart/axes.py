"""The marks on the chart's axes, and where each goes."""

from collections.abc import Iterator
from itertools import count
from math import ceil, floor
from typing import NamedTuple

from PySide6.QtCore import QRectF

from engine.model.prices import Price
from engine.model.times import DAY, MINUTE, Instant, clock_text, date_of
from gateways.api.bars import Interval
from ui.chart.scene import Scene
from ui.chart.viewport import Columns, Viewport, tag_height
from ui.kit.theme import theme

_MINUTE_STEPS = 1, 2, 5, 10, 15, 30, 60, 120, 240
_PRICE_GAP, _TIME_GAP = 30, 52
"""The fewest pixels between two marks."""


class TimeMark(NamedTuple):
    x: float
    text: str
    major: bool
    """Whether the mark begins a day or, among daily candles, a month."""


def price_marks(scene: Scene, viewport: Viewport) -> list[Price]:
    """Return the round prices in view, which are never closer than a tick."""
    pane = viewport.panes.prices
    low, high = viewport.price(pane.bottom()), viewport.price(pane.top())
    least = max(viewport.per_pixel * theme.scaled(_PRICE_GAP), scene.ticks.at(max(round(low), 0)))
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step: int = next(step for step in steps if step >= least)
    return [n * step for n in range(max(ceil(low / step), 1), floor(high / step) + 1)]


def time_marks(columns: Columns) -> list[TimeMark]:
    """Return the marks in view. Major marks are placed first, and the rest where there is room."""
    gap = theme.scaled(_TIME_GAP)
    daily = columns.timeline.interval is Interval.ONE_DAY
    found = _date_marks(columns, gap) if daily else _clock_marks(columns, gap)
    placed: list[TimeMark] = []
    for mark in sorted(found, key=lambda mark: not mark.major):
        if all(abs(mark.x - other.x) >= gap * 0.8 for other in placed):
            placed.append(mark)
    return sorted(placed)


def _starts(columns: Columns) -> Iterator[tuple[float, Instant, Instant]]:
    """Yield the x and the start of each column in view, and the start of the column before it."""
    start_of = columns.timeline.start_of
    before = start_of(columns.shown.start - 1)
    for column in columns.shown:
        start = start_of(column)
        yield columns.x(column + 0.5), start, before
        before = start


def _clock_marks(columns: Columns, gap: int) -> Iterator[TimeMark]:
    least = gap / columns.width * columns.timeline.interval.length
    step = next((n * MINUTE for n in _MINUTE_STEPS if n * MINUTE >= least), DAY)
    for x, start, before in _starts(columns):
        if start // DAY != before // DAY:
            day = date_of(start)
            yield TimeMark(x, f"{day.day} {day:%b}", True)
        elif start // step != before // step:
            yield TimeMark(x, clock_text(start, "minutes"), False)


def _date_marks(columns: Columns, gap: int) -> Iterator[TimeMark]:
    for x, start, before in _starts(columns):
        day, previous = date_of(start), date_of(before)
        if day.month != previous.month:
            yield TimeMark(x, f"{day:%Y}" if day.month == 1 else f"{day:%b}", True)
        elif day.weekday() <= previous.weekday() or columns.width >= gap or len(columns.shown) == 1:
            yield TimeMark(x, f"{day.day} {day:%b}", False)


def column_title(scene: Scene, column: int) -> str:
    """Return a column's date and, unless it is a whole day, its time."""
    start = scene.timeline.start_of(column)
    day = date_of(start)
    daily = scene.timeline.interval is Interval.ONE_DAY
    return f"{day:%a} {day.day} {day:%b} {day.year if daily else clock_text(start, 'minutes')}"


def price_tag_rect(viewport: Viewport, price: float) -> QRectF:
    axis = viewport.panes.price_axis
    return QRectF(axis.left() + 2, viewport.label_top(price), axis.width() - 2, tag_height())


def centred_on_time_axis(viewport: Viewport, x: float, width: float) -> QRectF:
    """Return a rectangle on the time axis that is centred on `x`, or as near as fits."""
    axis = viewport.panes.time_axis
    left = max(min(x - width / 2, viewport.panes.price_axis.right() - width), axis.left())
    return QRectF(round(left), axis.top() + 2, width, tag_height())
