"""The chart's drawings, back to front. Each is given what is in view, and redraws from it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from engine.model.descriptions.sessions import session_names
from engine.model.listing import Listing
from engine.model.sessions import Session
from engine.model.times import MINUTE, Instant
from ui.chart.series import Candle, Edges
from ui.kit.theme import theme

VOLUME_SHARE = 0.15
_MAX_CAPTIONS = 4


class Viewport(NamedTuple):
    """What is in view."""

    midnight: Instant
    start: Instant
    end: Instant
    low: float
    high: float

    def x(self, at: Any) -> Any:
        return (at - self.midnight) / MINUTE

    def stairs(self, times: Sequence[Instant]) -> Any:
        """Where each step begins and ends. The last runs on to the right edge."""
        edges = np.maximum(np.array([*times, self.end], dtype=float), self.start)
        return np.repeat(self.x(edges), 2)[1:-1]

    def height(self, share: Any) -> Any:
        return self.low + share * (self.high - self.low)


class Marker(NamedTuple):
    at: Instant
    price: float
    symbol: str
    tone: str
    tip: str


class Layers:
    def __init__(self, plot: Any) -> None:
        def added(item: Any) -> Any:
            plot.addItem(item, ignoreBounds=True)
            return item

        def bars() -> Any:
            return added(pg.BarGraphItem(x0=[], x1=[], y0=[], y1=[], pen=pg.mkPen(None)))

        self._shades, self._volumes = bars(), bars()
        self._bands = [added(pg.PlotCurveItem(connect="finite")) for _ in range(4)]
        self._wicks = {tone: added(pg.PlotCurveItem(connect="pairs")) for tone in ("up", "down")}
        self._bodies = bars()
        self._indicative = added(pg.PlotCurveItem(connect="finite"))
        self._captions = [added(pg.TextItem(anchor=(0, 0))) for _ in range(_MAX_CAPTIONS)]
        self._levels: dict[str, Any] = {}
        self._new_level: Callable[[], Any] = lambda: added(pg.PlotCurveItem(connect="pairs"))
        self._marks = added(
            pg.ScatterPlotItem(hoverable=True, antialias=True, tip=lambda x, y, data: data)
        )

    def shade(self, frame: Viewport, pauses: Sequence[tuple[Instant, Instant, Session]]) -> None:
        self._shades.setVisible(bool(pauses))
        if pauses:
            self._shades.setOpts(
                x0=[frame.x(start) for start, _, _ in pauses],
                x1=[frame.x(end) for _, end, _ in pauses],
                y0=frame.low,
                y1=frame.high,
                brushes=[pg.mkBrush(theme.colour(session, 26)) for _, _, session in pauses],
            )

    def captions(
        self,
        frame: Viewport,
        pauses: Sequence[tuple[Instant, Instant, Session]],
        listing: Listing,
        width: float,
    ) -> None:
        """Name the latest shaded spans that have room for it, on a plot of this many pixels."""
        spans = [(max(start, frame.start), end, session) for start, end, session in pauses]
        roomy = [
            (start, session, name)
            for start, end, session in spans
            if theme.width(name := session_names(listing, session)[0], small=True) + 8
            < (end - start) / (frame.end - frame.start) * width
        ]
        for caption in self._captions:
            caption.setVisible(bool(roomy))
            if roomy:
                start, session, name = roomy.pop()
                caption.setFont(theme.font(small=True))
                caption.setText(name, theme.colour(session))
                caption.setPos(frame.x(start), frame.high)

    def bands(self, frame: Viewport, steps: Sequence[tuple[Instant, Edges]]) -> None:
        xs = frame.stairs([at for at, _ in steps])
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

    def indicative(self, frame: Viewport, steps: Sequence[tuple[Instant, float]]) -> None:
        ys = np.repeat(np.array([price for _, price in steps]), 2)
        self._indicative.setVisible(bool(np.isfinite(ys).any()))
        if self._indicative.isVisible():
            xs, pen = frame.stairs([at for at, _ in steps]), pg.mkPen(theme.colour("accent"))
            self._indicative.setData(xs, ys, pen=pen, connect="finite")

    def candles(
        self, frame: Viewport, candles: Sequence[Candle], bucket: int, pixel: float
    ) -> None:
        """`pixel` is the price that one pixel of height stands for."""
        for item in self._volumes, self._bodies, *self._wicks.values():
            item.setVisible(bool(candles))
        if not candles:
            return
        table = np.array(
            [(c.start, c.open, c.high, c.low, c.close, c.volume) for c in candles], dtype=float
        )
        starts, opens, highs, lows, closes, volumes = table.T
        xs, half, rising = frame.x(starts + bucket / 2), 0.36 * bucket / MINUTE, closes >= opens
        brushes = {tone: pg.mkBrush(theme.colour(tone)) for tone in self._wicks}
        middles, reach = (opens + closes) / 2, np.maximum(abs(closes - opens), 1.5 * pixel) / 2
        self._bodies.setOpts(
            x0=xs - half,
            x1=xs + half,
            y0=middles - reach,
            y1=middles + reach,
            brushes=[brushes["up" if up else "down"] for up in rising],
        )
        # Square roots, so that an uncrossing does not flatten the rest.
        tops = frame.height(VOLUME_SHARE * np.sqrt(volumes / volumes.max()))
        self._volumes.setOpts(
            x0=xs - half, x1=xs + half, y0=frame.low, y1=tops, brush=theme.colour("faint", 110)
        )
        for tone, chosen in ("up", rising), ("down", ~rising):
            ends = np.column_stack([lows[chosen], highs[chosen]]).ravel()
            self._wicks[tone].setData(
                np.repeat(xs[chosen], 2), ends, pen=pg.mkPen(theme.colour(tone)), connect="pairs"
            )

    def levels(self, frame: Viewport, levels: Sequence[tuple[Instant, float, str]]) -> None:
        """Dotted lines, each from a time to the right edge, at a price and in a tone."""
        for tone in {*self._levels, *(tone for _, _, tone in levels)}:
            if tone not in self._levels:
                self._levels[tone] = self._new_level()
            own = [(max(since, frame.start), price) for since, price, of in levels if of == tone]
            xs = [frame.x(at) for since, _ in own for at in (since, frame.end)]
            ys = [price for _, price in own for _ in range(2)]
            pen = pg.mkPen(theme.colour(tone), style=Qt.PenStyle.DotLine)
            self._levels[tone].setData(np.array(xs), np.array(ys), pen=pen, connect="pairs")

    def marks(self, frame: Viewport, marks: Sequence[Marker]) -> None:
        brushes = {tone: pg.mkBrush(theme.colour(tone)) for tone in {mark.tone for mark in marks}}
        self._marks.setData(
            x=[frame.x(mark.at) for mark in marks],
            y=[mark.price for mark in marks],
            symbol=[mark.symbol for mark in marks],
            brush=[brushes[mark.tone] for mark in marks],
            data=[mark.tip for mark in marks],
            pen=pg.mkPen(theme.colour("panel")),
            size=theme.scaled(11),
        )
