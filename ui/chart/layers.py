"""The items in the panes that show a scene's data. An item is updated only if its data changes."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from math import nan
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPen

from gateways.api.bars import Bar
from ui.chart.columns import Columns
from ui.chart.panes import Pane, tag_height
from ui.chart.scene import Line, Scene, Shape, bar_tone
from ui.kit.theme import theme

_Box = tuple[float, float, float, float]
"""A rectangle's left, right, bottom and top."""
_Point = tuple[float, float]

_SYMBOLS = {Shape.UP: "t1", Shape.DOWN: "t", Shape.DIAMOND: "d", Shape.STAR: "star"}
_MAX_HALF_BODY = 20
_HOLLOW_ALPHA = 205
_MAX_TIMES_USUAL_VOLUME = 2.5
"""A volume bar is cut short at this multiple of the ninth decile, as an uncrossing's would be."""
_SHADES, _LEVELS, _BARS, _OVER_BARS, _LINES, _MARKERS = range(6)
"""The z values, from back to front."""


class Layers:
    def __init__(self, prices: Pane, volumes: Pane, theme_name: str) -> None:
        self._prices, self._volumes, self._theme_name = prices, volumes, theme_name
        self._items: dict[Hashable, Any] = {}
        self._data: dict[Hashable, object] = {}
        self._used: set[Hashable] = set()
        self.markers = pg.ScatterPlotItem(antialias=True)
        self.markers.setZValue(_MARKERS)
        prices.addItem(self.markers, ignoreBounds=True)
        self._spots: object = None

    def clear(self) -> None:
        """Remove the items, so that the next scene makes them again in the present theme."""
        for item in self._items.values():
            item.getViewBox().removeItem(item)
        self._items.clear()
        self._data.clear()
        self._spots = None

    def draw(self, scene: Scene, columns: Columns, pixel_ratio: float) -> None:
        """Draw a scene in panes whose ranges of time and price have been set."""
        self._scene, self._columns, self._used = scene, columns, set()
        self._low, self._high = self._prices.viewRange()[1]
        self._per_pixel = (self._high - self._low) / max(self._prices.height(), 1)
        bars = scene.bars_between(*columns.period)
        self._draw_bars(bars, pixel_ratio)
        self._draw_shades()
        self._draw_levels()
        for number, line in enumerate(scene.lines):
            points = self._slopes(line) if line.sloped else self._stairs(line)
            style = Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
            self._curve(number, points, line.tone, 230, style, _LINES, smooth=line.sloped)
        self._draw_markers()
        for key, item in self._items.items():
            item.setVisible(key in self._used)

    def _pen(self, tone: str, alpha: int, style: Qt.PenStyle) -> QPen:
        return QPen(pg.mkPen(theme.colour(tone, alpha, self._theme_name), style=style))

    def _changed_item(
        self, key: Hashable, pane: Pane, z: int, data: object, make: Callable[[], Any]
    ) -> Any:
        """Mark an item as in use, making it if need be. Return it if its data has changed."""
        if key not in self._items:
            self._items[key] = make()
            self._items[key].setZValue(z)
            pane.addItem(self._items[key], ignoreBounds=True)
        self._used.add(key)
        before, self._data[key] = self._data.get(key), data
        return None if before == data else self._items[key]

    def _boxes(self, pane: Pane, boxes: list[_Box], tone: str, alpha: int, z: int) -> None:
        brush = theme.colour(tone, alpha, self._theme_name)

        def make() -> pg.BarGraphItem:
            return pg.BarGraphItem(x0=[], x1=[], y0=[], y1=[], pen=pg.mkPen(None), brush=brush)

        key = pane is self._prices, tone, z
        if boxes and (item := self._changed_item(key, pane, z, boxes, make)):
            left, right, bottom, top = np.array(boxes).T
            item.setOpts(x0=left, x1=right, y0=bottom, y1=top)

    def _curve(
        self,
        name: Hashable,
        points: list[_Point],
        tone: str,
        alpha: int,
        style: Qt.PenStyle,
        z: int,
        *,
        smooth: bool = False,
    ) -> None:
        """Draw a line through some points, with a break at each NaN."""

        def make() -> pg.PlotCurveItem:
            return pg.PlotCurveItem(pen=self._pen(tone, alpha, style), antialias=smooth)

        key = name, tone, alpha, style, smooth
        if points and (item := self._changed_item(key, self._prices, z, points, make)):
            item.setData(*np.array(points, dtype=float).T, connect="finite")

    def _draw_bars(self, bars: Sequence[Bar], pixel_ratio: float) -> None:
        """Draw candles and volumes. Their widths are whole pixels, so that all look alike.

        A rising candle is hollow, so that it differs from a falling one in more than colour.
        """
        scene, width = self._scene, self._columns.width * pixel_ratio
        thin = max(round(pixel_ratio), 1)
        side = max(round(min(width * 0.36, _MAX_HALF_BODY * pixel_ratio) - thin * 0.7), 0)
        wick, body = thin / width, (2 * side + thin) / width
        full = _full_volume(bars) / scene.lot
        height = max(self._volumes.height(), 4)
        pixel = full / (height - 3)
        self._volumes.setYRange(0, pixel * height or 1, padding=0)
        candles: dict[str, list[_Box]] = {"up": [], "down": []}
        volumes: dict[str, list[_Box]] = {"up": [], "down": []}
        own: list[_Box] = []
        breaks: list[_Box] = []
        hollows: list[_Box] = []
        half = self._per_pixel * 0.7
        for bar in bars:
            middle, tone = scene.timeline.column(bar.start) + 0.5, bar_tone(bar)
            sides = middle - body / 2, middle + body / 2
            low, high = sorted((bar.open, bar.close))
            candles[tone] += (
                (middle - wick / 2, middle + wick / 2, bar.low, bar.high),
                (*sides, low - half, high + half),
            )
            if tone == "up" and side >= thin and high - low > 2 * half:
                hollows.append((sides[0] + wick, sides[1] - wick, low + half, high - half))
            if volume := bar.volume / scene.lot:
                volumes[tone].append((*sides, 0, min(max(volume, pixel), full)))
            if volume > full:
                breaks.append((*sides, full - 5 * pixel, full - 3 * pixel))
            if shares := scene.own_volumes.get(bar.start):
                own.append((*sides, 0, min(max(shares / scene.lot, pixel), full)))
        for tone in candles:
            self._boxes(self._prices, candles[tone], tone, 255, _BARS)
            self._boxes(self._volumes, volumes[tone], tone, 95, _BARS)
        self._boxes(self._prices, hollows, "panel", _HOLLOW_ALPHA, _OVER_BARS)
        self._boxes(self._volumes, own, scene.own_tone, 255, _OVER_BARS)
        self._boxes(self._volumes, breaks, "panel", 255, _LINES)

    def _draw_shades(self) -> None:
        columns, position = self._columns, self._scene.timeline.position
        spans: dict[str, list[tuple[float, float]]] = {}
        for shade in self._scene.shades:
            left = max(position(shade.start), columns.left, columns.timeline.first)
            right = columns.right if shade.end is None else min(position(shade.end), columns.right)
            if left < right:
                spans.setdefault(shade.tone, []).append((left, right))
        for pane in self._prices, self._volumes:
            low, high = pane.viewRange()[1]
            for tone, toned in spans.items():
                self._boxes(pane, [(*span, low, high) for span in toned], tone, 26, _SHADES)

    def _draw_levels(self) -> None:
        """Draw the levels' dotted lines, and a faint line for every order, labelled or not."""
        scene = self._scene
        ruled = [(x.tone, 110 if x.solid else 200, x.price) for x in scene.levels if x.ruled]
        ruled += {(str(line.order.side), 120, line.price): 0 for line in scene.orders}
        across = partial(zip, (self._columns.left, self._columns.right, self._columns.right))
        lines: dict[tuple[str, int], list[_Point]] = {}
        for tone, alpha, price in ruled:
            if self._low <= price <= self._high:
                lines.setdefault((tone, alpha), []).extend(across((price, price, nan)))
        for (tone, alpha), points in lines.items():
            self._curve("level", points, tone, alpha, Qt.PenStyle.DotLine, _LEVELS)

    def _slopes(self, line: Line) -> list[_Point]:
        """Return a point for each column, or for each few pixels."""
        timeline, shown = self._scene.timeline, self._columns.shown
        stride, last = max(round(3 / self._columns.width), 1), min(shown.stop, timeline.last)
        chosen = *range((shown.start - 1) // stride * stride, last, stride), last
        points = [(x + 0.5, line.steps.before(timeline.start_of(x + 1)) or nan) for x in chosen]
        return points if any(price is not nan for _, price in points) else []

    def _stairs(self, line: Line) -> list[_Point]:
        """Return the ends of each step, cut to the view. The last goes on to the right edge."""
        columns, position = self._columns, self._scene.timeline.position
        steps = line.steps.between(*columns.period, columns.resolution)
        prices = [price for _, price in steps if price]
        if not prices or min(prices) > self._high or max(prices) < self._low:
            return []
        xs = [max(position(at), columns.left) for at, _ in steps] + [columns.right]
        bottom, top = self._low - 2 * self._per_pixel, self._high + 2 * self._per_pixel
        points: list[_Point] = []
        for (_, price), left, right in zip(steps, xs, xs[1:], strict=False):
            y = min(max(price, bottom), top) if price else nan
            points += (left, y), (right, y)
        return points

    def _draw_markers(self) -> None:
        """Draw the markers, each in the middle of its column. Any that coincide are drawn once."""
        scene, (start, end) = self._scene, self._columns.period
        foot = self._low + tag_height() * (1.5 if scene.edges else 0.5) * self._per_pixel
        tones = {
            (scene.timeline.column(x.at) + 0.5, x.price or foot, _SYMBOLS[x.shape]): x.tone
            for x in scene.markers
            if start <= x.at < end
        }
        size = round(min(max(self._columns.width * 1.6, theme.scaled(7)), theme.scaled(11)))
        if (tones, size) == self._spots:
            return
        self._spots = tones, size
        colour = partial(theme.colour, name=self._theme_name)
        brushes = {tone: pg.mkBrush(colour(tone)) for tone in set(tones.values())}
        self.markers.setData(
            x=[x for x, _, _ in tones],
            y=[y for _, y, _ in tones],
            symbol=[symbol for _, _, symbol in tones],
            brush=[brushes[tone] for tone in tones.values()],
            pen=pg.mkPen(colour("panel")),
            size=[size * (1.4 if symbol == "star" else 1) for _, _, symbol in tones],
        )


def _full_volume(bars: Sequence[Bar]) -> float:
    """Return the volume that fills the pane's height."""
    volumes = sorted(bar.volume for bar in bars if bar.volume)
    if not volumes:
        return 0
    return min(volumes[-1], volumes[(len(volumes) - 1) * 9 // 10] * _MAX_TIMES_USUAL_VOLUME)
