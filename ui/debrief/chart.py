"""One instrument through a round: its price, its fair price, its sessions and the seats' fills."""

from collections.abc import Iterator, Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QResizeEvent

from engine.model.orders import Side
from engine.model.prices import CENT, Price, readable
from engine.model.sessions import Session
from engine.model.times import MINUTE, SECOND, Instant, clock_text
from gateways.api.scores import RoundTape, SeatFill
from ui.chart.axes import MINUTE_STEPS, Axis, round_number
from ui.chart.label_item import LabelItem, Look, PlacedLabel, label_width
from ui.chart.panes import Pane, tag_height
from ui.chart.scene import Steps
from ui.kit.theme import theme

_SYMBOLS = {Side.BUY: "t1", Side.SELL: "t"}
_SMALLEST_FILL, _LARGEST_FILL = 7, 16
_FILL_COLUMNS, _FILL_ROWS = 160, 90
"""Fills of one side that share a cell of this grid are drawn as one, of their joint size."""
_PRICE_GAP, _TIME_GAP = 40, 70
"""The fewest pixels between two ticks, before the zoom."""
_MIN_SHARE_OF_PRICE = 0.004


class RoundScene(NamedTuple):
    """All that the chart shows."""

    tape: RoundTape
    start: Instant
    end: Instant
    until: Instant
    """The time up to which the round is drawn. The scales always suit the whole round."""
    seat: str = ""
    """The seat whose fills stand out, or empty for every seat's to be drawn alike."""
    moments: Sequence[Instant] = ()
    """The times of the turning points, which are numbered from 1."""
    current: int | None = None
    """The index of the turning point that the replay is at."""


class RoundChart(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    shown: RoundScene | None = None

    def __init__(self) -> None:
        super().__init__()
        self._zoom = 1.0
        self.pane = Pane()
        self.pane.setEnabled(False)
        self._price_axis, self._time_axis = Axis("right", self.pane), Axis("bottom", self.pane)
        self.ci.setContentsMargins(0, 0, 0, 0)
        self.ci.setSpacing(0)
        self.ci.addItem(self.pane, 0, 0)
        self.ci.addItem(self._price_axis, 0, 1)
        self.ci.addItem(self._time_axis, 1, 0)
        self.shades = pg.BarGraphItem(x0=[], x1=[], y0=[], y1=[], pen=pg.mkPen(None))
        self._rules = pg.PlotCurveItem(connect="pairs")
        self._cursor = pg.PlotCurveItem()
        self.price, self.fair_price = pg.PlotCurveItem(), pg.PlotCurveItem(antialias=True)
        self.fills = pg.ScatterPlotItem(antialias=True)
        self.picked_fills = pg.ScatterPlotItem(antialias=True)
        behind = self.shades, self._rules, self._cursor, self.fills
        for z, item in enumerate((*behind, self.price, self.fair_price, self.picked_fills)):
            item.setZValue(z)
            self.pane.addItem(item, ignoreBounds=True)
        self.labels = LabelItem()
        self.labels.setZValue(1)
        self.scene().addItem(self.labels)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(240, 140)
        self.setAccessibleName("The price, the fair price and the seats' fills")

    def show_scene(self, scene: RoundScene, zoom: float) -> None:
        """Draws a scene, with its text and lines at `zoom` times their usual size."""
        self.shown, self._zoom = scene, zoom
        self._redraw()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._redraw()

    def _redraw(self) -> None:
        if (scene := self.shown) is None:
            return
        self.setBackground(theme.colour("panel"))
        self._set_scales(scene)
        self._draw_shades(scene)
        self._draw_moments(scene)
        self._draw_prices(scene)
        others = [fill for fill in scene.tape.fills if fill.seat != scene.seat]
        picked = [fill for fill in scene.tape.fills if fill.seat == scene.seat]
        self._draw_fills(scene, self.fills, others, 55 if scene.seat else 215, "panel")
        self._draw_fills(scene, self.picked_fills, picked, 255, "text")
        self.labels.setScale(self._zoom)
        self.labels.show_labels([*self._session_names(scene), *self._numbers(scene)])

    def _set_scales(self, scene: RoundScene) -> None:
        tape, zoom = scene.tape, self._zoom
        prices = [price for _, price in (*tape.prices, *tape.fair_prices)]
        prices += [fill.price for fill in tape.fills]
        low, high = min(prices, default=CENT), max(prices, default=CENT)
        margin = max(high - low, high * _MIN_SHARE_OF_PRICE) * 0.12
        self._low, self._high = low - margin, high + margin
        font = QFont(theme.font())
        font.setPixelSize(round((theme.size - 1) * zoom))
        for axis in self._price_axis, self._time_axis:
            axis.restyle("")
            axis.setStyle(tickFont=font, tickTextOffset=5)
        self._price_axis.setGrid(130)
        self._price_axis.setWidth((theme.width(readable(high // CENT * CENT)) + 18) * zoom)
        self._time_axis.setHeight((tag_height() + 6) * zoom)
        self.ci.layout.activate()
        length = max(scene.end - scene.start, SECOND)
        times = -length * 0.02, length * 1.02
        self.pane.setRange(xRange=times, yRange=(self._low, self._high), padding=0)
        least = (self._high - self._low) * _PRICE_GAP * zoom / max(self.pane.height(), 1)
        step = round_number(max(least, CENT))
        first = max(int(self._low // step) + 1, 1) * step
        self._price_axis.setTicks([[(x, readable(x)) for x in range(first, int(self._high), step)]])
        least = length * _TIME_GAP * zoom / max(self.pane.width(), 1)
        step = MINUTE * next((n for n in MINUTE_STEPS if n * MINUTE >= least), MINUTE_STEPS[-1])
        minutes = range(scene.start + -scene.start % step, scene.end + 1, step)
        self._time_axis.setTicks([[(x - scene.start, clock_text(x, "minutes")) for x in minutes]])

    def _draw_shades(self, scene: RoundScene) -> None:
        spans = list(_interruptions(scene))
        self.shades.setVisible(bool(spans))
        if spans:
            self.shades.setOpts(
                x0=[left for left, _, _ in spans],
                x1=[right for _, right, _ in spans],
                y0=[self._low] * len(spans),
                y1=[self._high] * len(spans),
                brushes=[theme.colour(session, 40) for _, _, session in spans],
            )

    def _draw_moments(self, scene: RoundScene) -> None:
        xs = [at - scene.start for at in _passed_moments(scene)]
        ends = [self._low, self._high]
        self._rules.setPen(pg.mkPen(theme.colour("faint"), style=Qt.PenStyle.DotLine))
        self._rules.setData(np.repeat(xs, 2), np.array(ends * len(xs)), connect="pairs")
        self._cursor.setVisible(scene.current is not None)
        if scene.current is not None:
            self._cursor.setPen(pg.mkPen(theme.colour("accent"), width=round(1.5 * self._zoom)))
            self._cursor.setData([xs[-1]] * 2, ends)

    def _draw_prices(self, scene: RoundScene) -> None:
        width, tape = round(1.4 * self._zoom), scene.tape
        self.price.setPen(pg.mkPen(theme.colour("text"), width=width))
        self.fair_price.setPen(
            pg.mkPen(theme.colour("vwap"), width=width + 1, style=Qt.PenStyle.DashLine)
        )
        for item, prices in (self.price, tape.prices), (self.fair_price, tape.fair_prices):
            item.setData(*np.array(self._stairs(scene, prices), dtype=float).reshape(-1, 2).T)

    def _stairs(
        self, scene: RoundScene, prices: Sequence[tuple[Instant, Price]]
    ) -> list[tuple[int, Price]]:
        """Returns both ends of each step, with at most one step to a pixel."""
        resolution = max(round((scene.end - scene.start) / max(self.pane.width(), 1)), 1)
        steps = Steps(prices).until(scene.until).between(scene.start, scene.until + 1, resolution)
        ends = [at for at, _ in steps[1:]] + [scene.until]
        return [
            (max(at - scene.start, 0), price)
            for (start, price), end in zip(steps, ends, strict=False)
            for at in (start, end)
            if price
        ]

    def _draw_fills(
        self,
        scene: RoundScene,
        item: pg.ScatterPlotItem,
        fills: list[SeatFill],
        alpha: int,
        outline: str,
    ) -> None:
        """Draws a triangle for each fill, whose area grows with the fill's size."""
        width = max(scene.end - scene.start, 1) / _FILL_COLUMNS
        height = (self._high - self._low) / _FILL_ROWS
        cells: dict[tuple[float, float, Side], list[SeatFill]] = {}
        for fill in fills:
            if fill.at <= scene.until:
                cell = fill.at // width, fill.price // height, fill.side
                cells.setdefault(cell, []).append(fill)
        sizes = [sum(fill.size for fill in cell) for cell in cells.values()]
        largest = max((fill.size for fill in fills), default=1)
        growth = [sqrt(min(size / largest, 1)) * (_LARGEST_FILL - _SMALLEST_FILL) for size in sizes]
        firsts = [cell[0] for cell in cells.values()]
        brushes = {side: pg.mkBrush(theme.colour(side, alpha)) for side in Side}
        item.setData(
            x=[max(fill.at - scene.start, 0) for fill in firsts],
            y=[fill.price for fill in firsts],
            symbol=[_SYMBOLS[fill.side] for fill in firsts],
            brush=[brushes[fill.side] for fill in firsts],
            pen=pg.mkPen(theme.colour(outline, alpha)),
            size=[round((_SMALLEST_FILL + more) * self._zoom) for more in growth],
        )

    def _label_x(self, position: float) -> float:
        """Converts a position on the time axis to the labels' pixels, which are zoomed."""
        return self.pane.pixel_x(position) / self._zoom

    def _session_names(self, scene: RoundScene) -> Iterator[PlacedLabel]:
        """Yields each shade's name at the pane's foot, on a higher line if that one is taken."""
        box, height, taken = self.pane.box, tag_height(), list[QRectF]()
        for left, _, session in _interruptions(scene):
            name = scene.tape.session_names.get(session) or session.replace("_", " ").capitalize()
            width = label_width(name)
            x = min(self._label_x(left), box.right() / self._zoom - width)
            foot = box.bottom() / self._zoom - 2
            places = (QRectF(x, foot - line * (height + 1), width, height) for line in (1, 2))
            if rect := next((x for x in places if not any(map(x.intersects, taken))), None):
                taken.append(rect)
                yield PlacedLabel(rect, name, session)

    def _numbers(self, scene: RoundScene) -> Iterator[PlacedLabel]:
        """Yields the turning points' numbers, latest first, without any that would be covered."""
        taken: list[QRectF] = []
        for index, at in reversed(list(enumerate(_passed_moments(scene)))):
            width = label_width(text := str(index + 1))
            left, height = max(self._label_x(at - scene.start) - width / 2, 0), tag_height()
            places = (QRectF(left, 2 + line * (height + 1), width, height) for line in range(3))
            if rect := next((x for x in places if not any(map(x.intersects, taken))), None):
                taken.append(rect)
                look = Look.SOLID if index == scene.current else Look.TINTED
                yield PlacedLabel(rect, text, "accent", look)


def _passed_moments(scene: RoundScene) -> Sequence[Instant]:
    return scene.moments if scene.current is None else scene.moments[: scene.current + 1]


def _interruptions(scene: RoundScene) -> Iterator[tuple[int, int, Session]]:
    """Yields the two positions and the session of each period outside continuous trading."""
    sessions = scene.tape.sessions
    ends = [at for at, _ in sessions[1:]] + [scene.end]
    for (start, session), end in zip(sessions, ends, strict=False):
        left, right = max(start, scene.start), min(end, scene.until)
        if session is not Session.CONTINUOUS and left < end and left <= right:
            yield left - scene.start, right - scene.start, session
