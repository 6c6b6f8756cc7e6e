"""The items that the chart draws. Each `draw_` method replaces the data of one layer."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import Qt

from engine.model.descriptions.sessions import session_names
from engine.model.listing import Listing
from engine.model.sessions import Session
from engine.model.times import MINUTE, Instant
from ui.chart.series import Candle, Edges
from ui.kit.theme import theme

VOLUME_SHARE = 0.15
"""The share of the plot's height that the volume bars may fill."""
_MAX_CAPTIONS = 4

_Floats = NDArray[np.float64]
_Value = TypeVar("_Value", float, _Floats)
"""One number, or an array of numbers."""
_Item = TypeVar("_Item")


class Viewport(NamedTuple):
    """The range of times and prices that is in view."""

    midnight: Instant
    start: Instant
    end: Instant
    low: float
    high: float

    def x(self, at: _Value) -> _Value:
        """Converts a time to the plot's x coordinate, which is in minutes since midnight."""
        return (at - self.midnight) / MINUTE

    def stairs(self, times: Sequence[Instant]) -> _Floats:
        """Returns the x of each step's start and end. The last step runs to the right edge."""
        edges = np.maximum(np.array([*times, self.end], dtype=float), self.start)
        return np.repeat(self.x(edges), 2)[1:-1]

    def height(self, share: _Value) -> _Value:
        """Returns the price that lies this share of the way up the plot."""
        return self.low + share * (self.high - self.low)


class Marker(NamedTuple):
    at: Instant
    price: float
    symbol: str
    tone: str
    tip: str


class Layers:
    """The plot's items, which are added from back to front."""

    def __init__(self, plot: pg.PlotWidget) -> None:
        self._plot = plot
        self._shades = self._add_bars()
        self._volumes = self._add_bars()
        self._bands = [self._add_curve("finite") for _ in range(4)]
        self._wicks = {tone: self._add_curve("pairs") for tone in ("up", "down")}
        self._bodies = self._add_bars()
        self._indicative = self._add_curve("finite")
        self._captions = [self._add(pg.TextItem(anchor=(0, 0))) for _ in range(_MAX_CAPTIONS)]
        self._levels: dict[str, pg.PlotCurveItem] = {}
        self._markers = self._add(
            pg.ScatterPlotItem(hoverable=True, antialias=True, tip=lambda x, y, data: data)
        )

    def _add(self, item: _Item) -> _Item:
        self._plot.addItem(item, ignoreBounds=True)
        return item

    def _add_bars(self) -> pg.BarGraphItem:
        return self._add(pg.BarGraphItem(x0=[], x1=[], y0=[], y1=[], pen=pg.mkPen(None)))

    def _add_curve(self, connect: str) -> pg.PlotCurveItem:
        return self._add(pg.PlotCurveItem(connect=connect))

    def draw_shading(
        self, viewport: Viewport, shaded: Sequence[tuple[Instant, Instant, Session]]
    ) -> None:
        self._shades.setVisible(bool(shaded))
        if shaded:
            self._shades.setOpts(
                x0=[viewport.x(start) for start, _, _ in shaded],
                x1=[viewport.x(end) for _, end, _ in shaded],
                y0=viewport.low,
                y1=viewport.high,
                brushes=[pg.mkBrush(theme.colour(session, 26)) for _, _, session in shaded],
            )

    def draw_captions(
        self,
        viewport: Viewport,
        shaded: Sequence[tuple[Instant, Instant, Session]],
        listing: Listing,
        width: float,
    ) -> None:
        """Names the latest shaded spans that are wide enough, on a plot `width` pixels wide."""
        wide_enough = []
        for start, end, session in shaded:
            left = max(start, viewport.start)
            name = session_names(listing, session)[0]
            pixels = (end - left) / (viewport.end - viewport.start) * width
            if theme.width(name, small=True) + 8 < pixels:
                wide_enough.append((left, session, name))
        for caption in self._captions:
            caption.setVisible(bool(wide_enough))
            if wide_enough:
                start, session, name = wide_enough.pop()
                caption.setFont(theme.font(small=True))
                caption.setText(name, theme.colour(session))
                caption.setPos(viewport.x(start), viewport.high)

    def draw_bands(self, viewport: Viewport, steps: Sequence[tuple[Instant, Edges]]) -> None:
        xs = viewport.stairs([at for at, _ in steps])
        ys = np.repeat(np.array([edges for _, edges in steps]).reshape(-1, 4), 2, axis=0)
        for index, curve in enumerate(self._bands):
            curve.setVisible(bool(np.isfinite(ys[:, index]).any()))
            if curve.isVisible():
                static = index >= 2
                style = Qt.PenStyle.DashLine if static else Qt.PenStyle.SolidLine
                pen = pg.mkPen(
                    theme.colour("static_band" if static else "dynamic_band", 200), style=style
                )
                curve.setData(xs, ys[:, index], pen=pen, connect="finite")

    def draw_indicative(self, viewport: Viewport, steps: Sequence[tuple[Instant, float]]) -> None:
        ys = np.repeat(np.array([price for _, price in steps]), 2)
        self._indicative.setVisible(bool(np.isfinite(ys).any()))
        if self._indicative.isVisible():
            xs = viewport.stairs([at for at, _ in steps])
            pen = pg.mkPen(theme.colour("accent"))
            self._indicative.setData(xs, ys, pen=pen, connect="finite")

    def draw_candles(
        self, viewport: Viewport, candles: Sequence[Candle], bucket: int, pixel: float
    ) -> None:
        """Draws the candles and their volumes. `pixel` is the price range of one pixel's height."""
        for item in self._volumes, self._bodies, *self._wicks.values():
            item.setVisible(bool(candles))
        if not candles:
            return
        table = np.array(
            [(c.start, c.open, c.high, c.low, c.close, c.volume) for c in candles], dtype=float
        )
        starts, opens, highs, lows, closes, volumes = table.T
        xs = viewport.x(starts + bucket / 2)
        half = 0.36 * bucket / MINUTE
        rising = closes >= opens
        brushes = {tone: pg.mkBrush(theme.colour(tone)) for tone in self._wicks}
        middles = (opens + closes) / 2
        half_heights = np.maximum(abs(closes - opens), 1.5 * pixel) / 2
        self._bodies.setOpts(
            x0=xs - half,
            x1=xs + half,
            y0=middles - half_heights,
            y1=middles + half_heights,
            brushes=[brushes["up" if up else "down"] for up in rising],
        )
        # Bars grow with the square root of volume, so that an uncrossing does not dwarf the rest.
        tops = viewport.height(VOLUME_SHARE * np.sqrt(volumes / volumes.max()))
        self._volumes.setOpts(
            x0=xs - half, x1=xs + half, y0=viewport.low, y1=tops, brush=theme.colour("faint", 110)
        )
        for tone, chosen in ("up", rising), ("down", ~rising):
            ends = np.column_stack([lows[chosen], highs[chosen]]).ravel()
            self._wicks[tone].setData(
                np.repeat(xs[chosen], 2), ends, pen=pg.mkPen(theme.colour(tone)), connect="pairs"
            )

    def draw_levels(self, viewport: Viewport, levels: Sequence[tuple[Instant, float, str]]) -> None:
        """Draws dotted lines to the right edge. Each level is a start time, a price and a tone."""
        for tone in {*self._levels, *(tone for _, _, tone in levels)}:
            if tone not in self._levels:
                self._levels[tone] = self._add_curve("pairs")
            lines = [
                (max(since, viewport.start), price)
                for since, price, level_tone in levels
                if level_tone == tone
            ]
            xs = [viewport.x(at) for since, _ in lines for at in (since, viewport.end)]
            ys = [price for _, price in lines for _ in range(2)]
            pen = pg.mkPen(theme.colour(tone), style=Qt.PenStyle.DotLine)
            self._levels[tone].setData(np.array(xs), np.array(ys), pen=pen, connect="pairs")

    def draw_markers(self, viewport: Viewport, markers: Sequence[Marker]) -> None:
        brushes = {
            tone: pg.mkBrush(theme.colour(tone)) for tone in {marker.tone for marker in markers}
        }
        self._markers.setData(
            x=[viewport.x(marker.at) for marker in markers],
            y=[marker.price for marker in markers],
            symbol=[marker.symbol for marker in markers],
            brush=[brushes[marker.tone] for marker in markers],
            data=[marker.tip for marker in markers],
            pen=pg.mkPen(theme.colour("panel")),
            size=theme.scaled(11),
        )
