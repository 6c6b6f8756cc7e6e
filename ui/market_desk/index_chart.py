"""The main index through the day, as a line over its previous close.

Until the day's first trade it shows the earlier days' closes. It shares the price chart's bars,
scene, scale and axes, but has no candles and cannot be panned.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil, nan
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent

from engine.model.indices import points_text
from engine.model.prices import CENT, Price, change_bp
from gateways.api.bars import Bar, Interval
from ui.chart.axes import Axis, TimeAxis, TimeTick, round_number, time_marks
from ui.chart.bar_loader import BarLoader
from ui.chart.columns import Columns
from ui.chart.live_scene import index_scene, midnight_of, timeline_of
from ui.chart.panes import Pane
from ui.chart.price_fit import PriceFit
from ui.chart.scene import Level, Scene
from ui.chart.timeline import Timeline
from ui.kit.theme import theme
from ui.market import words
from ui.market.view import MarketView
from ui.market_desk.card import MARGIN, SMALL, font_of, text_width, zoomed

_SPAN_STEP = 15
"""The time axis grows by this many minutes at a time, so that the line seldom has to move."""
_EARLIER_DAYS = 60
_NOTE_ROOM = 0.1
"""The part of the height that is added above the line for a note."""
_GRID_ALPHA = 130
_VALUE_GAP = 44
"""The fewest pixels between two values on the axis."""


_Point = tuple[float, float]


class IndexPlot(NamedTuple):
    """All that the chart draws. It is drawn again only when this changes."""

    points: Sequence[_Point]
    base: Price
    """The line is in the colour of a rise above this value, and of a fall below it."""
    positions: tuple[float, float]
    values: tuple[float, float]
    levels: Sequence[Level]
    times: list[TimeTick]
    note: str


class IndexChart(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    _built = False

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view, self._index, self._zoom = view, view.indices.main, 1.0
        self.shown: IndexPlot | None = None
        self.pane = Pane()
        self._value_axis = Axis("right", self.pane)
        self._time_axis = TimeAxis(self.pane, with_text=True)
        self._time_axis.setGrid(False)
        self._value_axis.setGrid(_GRID_ALPHA)
        self._curves = {tone: pg.PlotCurveItem(antialias=True) for tone in ("up", "down")}
        self._tip = pg.ScatterPlotItem(pen=None, antialias=True)
        self._note = pg.TextItem(anchor=(0, 0))
        self._rules: list[pg.InfiniteLine] = []
        for item in *self._curves.values(), self._tip, self._note:
            self.pane.addItem(item, ignoreBounds=True)
        self.ci.setSpacing(0)
        self.ci.addItem(self.pane, 0, 0)
        self.ci.addItem(self._value_axis, 0, 1)
        self.ci.addItem(self._time_axis, 1, 0)
        self.setAccessibleName("The main index through the day")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.start_afresh()
        self._built = True
        self._restyle()
        theme.changed.connect(self._restyle)

    def start_afresh(self) -> None:
        """Forget the bars, as a new day or a revised trade requires."""
        view, name = self._view, self._index.name
        midnight = midnight_of(view, view.listings[self._index.members[0]])
        self._today = BarLoader(view.desk, name, Interval.ONE_MINUTE, midnight)
        self._earlier = BarLoader(view.desk, name, Interval.ONE_DAY, midnight)
        self._fit, self._totals = PriceFit(), (-1, -1)
        for loader in self._today, self._earlier:
            loader.loaded.connect(self._on_loaded)

    def set_zoom(self, zoom: float) -> None:
        self._zoom = zoom
        self._restyle()

    def refresh(self) -> None:
        """Fetch any bars that have changed, and then draw."""
        if (totals := (self._index.turnover, self._index.value)) != self._totals:
            self._totals = totals
            self._today.mark_traded()
        if not self._today.fetch_changes():
            self.redraw()

    def redraw(self) -> None:
        if not self.isVisible() or not self._today.has_today:
            return
        if not self._today.bars and not self._earlier.bars and not self._earlier.has_oldest:
            self._earlier.fetch_changes()
            self._earlier.fetch_earlier()
        if (plot := self._plot()) != self.shown:
            self._draw(plot)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """Fit the plot to the new size. pyqtgraph also calls this while it builds the widget."""
        super().resizeEvent(event)
        if self._built:
            self.shown = None
            self.redraw()

    def _on_loaded(self) -> None:
        """Draw, and fetch any trades that came while the query ran."""
        self.redraw()
        if self.isVisible():
            self._today.fetch_changes()

    def _px(self, length: float) -> int:
        return zoomed(length, self._zoom)

    def _restyle(self) -> None:
        px = self._px
        font = font_of(px(SMALL))
        self.setBackground(theme.colour("panel"))
        self.ci.setContentsMargins(px(MARGIN), px(4), px(4), 0)
        for axis in self._value_axis, self._time_axis:
            axis.restyle("")
            axis.setStyle(tickFont=font, tickTextOffset=px(4))
        self._time_axis.setHeight(px(20))
        for tone, curve in self._curves.items():
            curve.setPen(pg.mkPen(theme.colour(tone), width=1.6 * self._zoom))
            curve.setBrush(theme.colour(tone, 38))
        self._note.setFont(font)
        self._note.setColor(theme.colour("muted"))
        self.shown = None
        self.redraw()

    def _plot(self) -> IndexPlot:
        view, index, bars = self._view, self._index, self._today.bars
        earlier = [x for x in self._earlier.bars if x.start < self._earlier.midnight]
        if not bars and len(earlier) > 1:
            return self._plot_of_days(earlier[-_EARLIER_DAYS:])
        hours = timeline_of(view, view.listings[index.members[0]], Interval.ONE_MINUTE, bars)
        end = hours.start_of(hours.last)
        timeline = Timeline(Interval.ONE_MINUTE, bars[0].start if bars else end, end)
        last = ceil((timeline.last + 1) / _SPAN_STEP) * _SPAN_STEP
        whole = Timeline(Interval.ONE_MINUTE, timeline.start_of(0), timeline.start_of(last))
        note = "" if bars else "The line begins with the first trade."
        scene = index_scene(view, index, timeline, bars)
        return self._plot_of(scene, whole, index.previous_close, note)

    def _plot_of_days(self, bars: Sequence[Bar]) -> IndexPlot:
        today = self._earlier.midnight
        timeline = Timeline(Interval.ONE_DAY, today, today, [bar.start for bar in bars])
        scene = index_scene(self._view, self._index, timeline, bars)
        scene = replace(scene, levels=[], edges=[])
        return self._plot_of(scene, timeline, bars[0].open, f"The last {len(bars)} trading days")

    def _plot_of(self, scene: Scene, whole: Timeline, base: Price, note: str) -> IndexPlot:
        """`whole` is the time axis, which may run past the present. The line starts at `base`."""
        left, span = whole.first, (whole.last + 1 - whole.first) * 1.02
        width = max(self.width() - self._px(60), 1) / self._zoom
        columns = Columns(whole, left, left + span, width / span)
        levels = [x._replace(fitted=x.fitted or x.price == base) for x in scene.levels]
        low, high = self._fit.fit(replace(scene, levels=levels, markers=()), columns)
        high += (high - low) * _NOTE_ROOM * bool(note)
        marks = time_marks(columns) if scene.bars else []
        return IndexPlot(
            _points(scene, base, max(round(2 / columns.width), 1)) if scene.bars else [],
            base,
            (left, left + span),
            (low, high),
            [_named(x, base) for x in scene.levels if x.name and low <= x.price <= high],
            [(at - 0.5, text) for at, text in marks if 0.07 < (at - left) / span < 0.93],
            note,
        )

    def _draw(self, plot: IndexPlot) -> None:
        before, self.shown = self.shown, plot
        if before is None or before._replace(points=()) != plot._replace(points=()):
            self._draw_frame(plot)
        for curve, sign in zip(self._curves.values(), (1, -1), strict=True):
            points = np.array(_on_one_side(plot.points, plot.base, sign), float).reshape(-1, 2)
            curve.setData(*points.T, connect="finite", fillLevel=float(plot.base))
        spots = [
            {"pos": (x, y), "brush": theme.colour(words.direction(round(y) - plot.base))}
            for x, y in plot.points[-1:]
        ]
        self._tip.setData(spots, size=self._px(7))

    def _draw_frame(self, plot: IndexPlot) -> None:
        """Draw all but the line's points, which change far more often."""
        px, (low, high) = self._px, plot.values
        self.pane.setRange(xRange=plot.positions, yRange=plot.values, padding=0)
        self._time_axis.show_marks(plot.times)
        least = (high - low) * px(_VALUE_GAP) / max(self.height() - px(24), 1)
        step = round_number(max(least, CENT // 100))
        values = range(ceil(low / step) * step, int(high), step)
        ticks = [(x, points_text(x).removesuffix("" if step % CENT else ".00")) for x in values]
        self._value_axis.setTicks([ticks])
        widest = max((text_width(text, px(SMALL), False) for _, text in ticks), default=0)
        self._value_axis.setWidth(widest + px(10))
        self._note.setText(plot.note)
        self._note.setPos(plot.positions[0], high)
        while self._rules:
            self.pane.removeItem(self._rules.pop())
        for level in plot.levels:
            pen = pg.mkPen(theme.colour(level.tone), style=Qt.PenStyle.DotLine)
            rule = pg.InfiniteLine(level.price, angle=0, pen=pen)
            if level.tone != "muted":
                label = pg.InfLineLabel(rule, level.name, position=0, anchors=[(0, 1), (0, 1)])
                label.setFont(font_of(px(SMALL)))
                label.setColor(theme.colour(level.tone))
            self._rules.append(rule)
            self.pane.addItem(rule, ignoreBounds=True)


def _named(level: Level, close: Price) -> Level:
    """Name a breaker's level by its fall, so that it is not taken for a halt that is under way."""
    fall = words.percent(change_bp(level.price, close))
    return level if level.price == close else level._replace(name=f"Breaker at {fall}")


def _points(scene: Scene, first: Price, stride: int) -> list[_Point]:
    """Return the value at the end of every `stride` columns. The last is the present value."""
    timeline, value = scene.timeline, first
    closes = {timeline.column(bar.start): bar.close for bar in scene.bars}
    points: list[_Point] = [(timeline.first, first)]
    for column in range(timeline.first, timeline.last):
        value = closes.get(column, value)
        if column % stride == 0:
            points.append((column + 1, value))
    return [*points, (timeline.last + 0.5, scene.price or value)]


def _on_one_side(points: Sequence[_Point], base: Price, sign: int) -> list[_Point]:
    """Return the parts of a line that are above `base`, or below it, with a NaN between parts."""
    parts: list[_Point] = []
    for (x0, y0), (x1, y1) in pairwise(points):
        before, after = (y0 - base) * sign, (y1 - base) * sign
        if max(before, after) <= 0 and not before == after == 0 < sign:
            continue
        crossing = (x0 + (x1 - x0) * before / (before - after or 1), base)
        start = (x0, y0) if before >= 0 else crossing
        if parts[-1:] != [start]:
            parts += [(nan, nan), start]
        parts.append((x1, y1) if after >= 0 else crossing)
    return parts[1:]
