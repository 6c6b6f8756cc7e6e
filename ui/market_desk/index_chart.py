"""The main index through the day, as a line over its previous close.

Until the day's first trade it shows the day before. It shares the price chart's bars, scene, scale
and axes, but has no candles and cannot be panned.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent

from engine.model.indices import points_text
from engine.model.prices import CENT, Price
from engine.model.times import DAY, MINUTE, date_of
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

_SPAN_STEP = 15 * MINUTE
"""The time axis grows by this much at a time, so that the line seldom has to move."""
_GRID_ALPHA = 130
_VALUE_GAP = 44
"""The fewest pixels between two values on the axis."""


class IndexPlot(NamedTuple):
    """All that the chart draws. It is drawn again only when this changes."""

    points: Sequence[tuple[float, Price]]
    tone: str
    base: float
    """The value to which the area under the line is filled."""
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
        self._curve = pg.PlotCurveItem(antialias=True)
        self._tip = pg.ScatterPlotItem(pen=None, antialias=True)
        self._note = pg.TextItem(anchor=(0, 0))
        self._rules: list[pg.InfiniteLine] = []
        for item in self._curve, self._tip, self._note:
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
        self._earlier = BarLoader(view.desk, name, Interval.FIVE_MINUTES, midnight)
        self._fit, self._totals = PriceFit(), (-1, -1)
        for loader in self._today, self._earlier:
            loader.loaded.connect(self.redraw)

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
        self._note.setFont(font)
        self._note.setColor(theme.colour("muted"))
        self.shown = None
        self.redraw()

    def _plot(self) -> IndexPlot:
        view, index, bars = self._view, self._index, self._today.bars
        if not bars and (earlier := _last_day(self._earlier.bars)):
            timeline = Timeline(Interval.FIVE_MINUTES, earlier[0].start, earlier[-1].start)
            scene = index_scene(view, index, timeline, earlier)
            day = date_of(earlier[0].start)
            return self._plot_of(scene, earlier[0].open, "muted", f"{day:%A} {day.day} {day:%B}")
        hours = timeline_of(view, view.listings[index.members[0]], Interval.ONE_MINUTE, bars)
        end = hours.start_of(hours.last)
        timeline = Timeline(Interval.ONE_MINUTE, bars[0].start if bars else end, end)
        tone = words.direction(index.value - index.previous_close)
        note = "" if bars else "The line begins with the first trade."
        return self._plot_of(
            index_scene(view, index, timeline, bars), index.previous_close, tone, note
        )

    def _plot_of(self, scene: Scene, first: Price, tone: str, note: str) -> IndexPlot:
        """`first` is the value from which the line starts."""
        timeline, close = scene.timeline, self._index.previous_close
        step = _SPAN_STEP // timeline.interval.length
        last = ceil((timeline.last + 1) / step) * step
        right, width = last * 1.02, max(self.width() - self._px(60), 1)
        whole = Timeline(timeline.interval, timeline.start_of(0), timeline.start_of(last))
        columns = Columns(whole, 0, right, width / right / self._zoom)
        levels = [x._replace(fitted=x.fitted or x.price == close) for x in scene.levels]
        low, high = self._fit.fit(replace(scene, levels=levels, markers=()), columns)
        points = _points(scene, first, max(round(2 / columns.width), 1)) if scene.bars else []
        return IndexPlot(
            points,
            tone,
            low if note else close,
            (0, right),
            (low, high),
            [x for x in scene.levels if x.name and low <= x.price <= high],
            [(at - 0.5, text) for at, text in time_marks(columns) if 0.05 < at / right < 0.95],
            note,
        )

    def _draw(self, plot: IndexPlot) -> None:
        before, self.shown = self.shown, plot
        if before is None or before._replace(points=()) != plot._replace(points=()):
            self._draw_frame(plot)
        xs, ys = [x for x, _ in plot.points], [float(y) for _, y in plot.points]
        self._curve.setData(xs, ys)
        self._tip.setData(xs[-1:], ys[-1:], size=self._px(7), brush=theme.colour(plot.tone))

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
        self._curve.setPen(pg.mkPen(theme.colour(plot.tone), width=1.6 * self._zoom))
        self._curve.setBrush(theme.colour(plot.tone, 34))
        self._curve.setFillLevel(plot.base)
        self._note.setText(plot.note)
        self._note.setPos(0, high)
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


def _last_day(bars: Sequence[Bar]) -> list[Bar]:
    return [bar for bar in bars if bar.start // DAY == bars[-1].start // DAY]


def _points(scene: Scene, first: Price, stride: int) -> list[tuple[float, Price]]:
    """Return the value at the end of every `stride` columns. The last is the present value."""
    timeline, value = scene.timeline, first
    closes = {timeline.column(bar.start): bar.close for bar in scene.bars}
    points: list[tuple[float, Price]] = [(0, first)]
    for column in range(timeline.last):
        value = closes.get(column, value)
        if column % stride == 0:
            points.append((column + 1, value))
    return [*points, (timeline.last + 1, scene.price or value)]
