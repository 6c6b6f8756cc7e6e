"""The chart widget: candles, breaker bands, calls, halts, news and the trader's own orders."""

from itertools import islice
from math import isfinite

import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseClickEvent
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.model.events import PrintRevised
from engine.model.orders import Place, Side
from engine.model.prices import CENT, readable
from engine.model.sessions import Session
from engine.model.times import DAY, HOUR, MINUTE, Instant
from ui.chart.axes import PriceAxis, PriceTag, TimeAxis
from ui.chart.layers import VOLUME_SHARE, Layers, Marker, Viewport
from ui.chart.series import BUCKETS, Series, as_revised, edges_of
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Choice, Label, column, frame, plain_tooltip, row
from ui.market import trade_words, words
from ui.market.news import concerns, is_market_wide
from ui.market.trader_view import TraderView
from ui.market.view import TapeReader

_SPANS = {20 * MINUTE: "20 min", 90 * MINUTE: "90 min", DAY: "Day"}
_FITS = {0: "Fit price", 2: "Dynamic", 4: "Static"}
"""The choices of price scale, by how many of the `Edges` each keeps in view."""
_REDRAW_MS = 200
_MAX_OWN_DRAWN = 200


class Chart(QWidget):
    """Charts the selected instrument. A click emits `price_picked` with the nearest valid price."""

    price_picked = Signal(object)

    def __init__(self, view: TraderView) -> None:
        super().__init__()
        self._view, self._reader = view, TapeReader(view)
        self.series = Series(view.listing)
        has_breakers = view.profile.has_breakers
        self.span = Choice(_SPANS, "quiet")
        self.fit = Choice(_FITS if has_breakers else {0: _FITS[0], 4: "Limits"}, "quiet")
        self.fit.set(2 if has_breakers else 0)
        self.axis = PriceAxis("right", maxTickLength=0)
        self._time_axis = TimeAxis("bottom", maxTickLength=0)
        self.plot = pg.PlotWidget(
            axisItems={"right": self.axis, "bottom": self._time_axis}, enableMenu=False
        )
        self._layers = Layers(self.plot)
        self._legend = [Label(role="note") for _ in range(3)]
        self._timer = QTimer(self, interval=_REDRAW_MS, singleShot=True)
        self._set_up_plot()
        legend = frame("panel", row(STRETCH, *self._legend, STRETCH))
        legend.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        tools = row(self.span, legend, self.fit, spacing=0)
        tools.setStretch(1, 1)
        self.setLayout(column(tools, self.plot, spacing=2))
        self._timer.timeout.connect(self.redraw)
        view.changed.connect(self._on_view_changed)
        for signal in self.span.chosen, self.fit.chosen:
            signal.connect(self.redraw)
        theme.changed.connect(self._restyle)
        self._restyle()

    def redraw(self) -> None:
        series = self.series
        now = self._view.clock.now
        bucket = BUCKETS[list(_SPANS).index(self.span.value)]
        start, end = self._time_range()
        candles = series.candles(bucket, start)
        indicatives = series.indicatives(start, bucket // 15)
        prices = [price for candle in candles for price in (candle.low, candle.high)]
        prices += [price for _, price in indicatives if isfinite(price)]
        viewport = Viewport(now // DAY * DAY, start, end, *self._price_range(prices))
        self.plot.setRange(
            xRange=(viewport.x(start), viewport.x(end)),
            yRange=(viewport.low, viewport.high),
            padding=0,
        )
        pixel = (viewport.high - viewport.low) / max(self.plot.height(), 1)
        shaded = [span for span in series.calls_and_halts(now) if span[1] > start]
        self._layers.draw_shading(viewport, shaded)
        self._layers.draw_captions(
            viewport, shaded, self._view.listing, self.plot.getViewBox().width()
        )
        self._layers.draw_indicative(viewport, indicatives)
        self._layers.draw_bands(viewport, series.bands(start, bucket // 3))
        self._layers.draw_candles(viewport, candles, bucket, pixel)
        self._layers.draw_levels(viewport, self._levels())
        self._layers.draw_markers(
            viewport, [marker for marker in self._markers(viewport) if marker.at >= start]
        )
        self.axis.set_tags(self._tags())
        self._update_legend(any(isfinite(price) for _, price in indicatives))

    def _update_legend(self, with_indicative: bool) -> None:
        dynamic, static, indicative = self._legend
        if bands := self._view.listing.bands() or self._view.listing.bands(Session.CONTINUOUS):
            dynamic.show_text(f"— {bands[0].percent}% dynamic", "dynamic_band")
            static.show_text(f"- - {bands[1].percent}% static", "static_band")
        elif limits := self._view.listing.price_limits:
            dynamic.show_text(f"- - {limits.percent}% price limits", "static_band")
        else:
            dynamic.show_text("No circuit breakers")
        indicative.show_text("— indicative" if with_indicative else "", "accent")
        room = self.width() - self.span.width() - self.fit.width() - 16
        for label, wanted in zip(self._legend, (True, bands, with_indicative), strict=True):
            room -= theme.width(label.text(), small=True) + 8 if wanted else 0
            label.setVisible(bool(wanted) and room >= 0)

    def _on_view_changed(self) -> None:
        """Adds the tape's new events to the series, and schedules a redraw.

        The series is rebuilt for another instrument's tape, or after a trade has been revised.
        """
        is_new_tape, events = self._reader.read()
        if is_new_tape or any(isinstance(event, PrintRevised) for event in events):
            self.series = Series(self._view.listing)
            events = as_revised(self._view.tape)
        for event in events:
            self.series.apply(event)
        if is_new_tape:
            self.redraw()
        elif self.isVisible() and not self._timer.isActive():
            self._timer.start()

    def _time_range(self) -> tuple[Instant, Instant]:
        slots = self._view.listing.slots
        now = self._view.clock.now
        if self.span.value < DAY:
            return now - self.span.value * 93 // 100, now + self.span.value * 7 // 100
        quiet = (Session.CLOSED, Session.START_OF_TRADING, Session.POST_CLOSE)
        busy = [slot for slot in slots if slot.session not in quiet]
        return (busy[0].start, busy[-1].end) if busy else (now - HOUR, now)

    def _price_range(self, prices: list[float]) -> tuple[float, float]:
        """Returns the lowest and highest price in view, with room below for the volume bars."""
        listing = self._view.listing
        prices += [edge for edge in edges_of(listing)[: self.fit.value] if isfinite(edge)]
        prices += [
            (listing.indicative.price if listing.indicative else listing.statistics.mark) / CENT
        ]
        low, high = min(prices), max(prices)
        spread = max(high - low, high / 200, 6 * listing.tick / CENT)
        middle = (low + high) / 2
        return middle - spread * (0.6 + VOLUME_SHARE), middle + spread * 0.66

    def _levels(self) -> list[tuple[Instant, float, str]]:
        """Returns the dotted lines: the previous close, and own orders' limit and stop prices."""
        listing = self._view.listing
        orders = list(self._view.open_orders[listing.symbol].values())
        levels = [
            (order.entered_at, order.price / CENT, str(order.side))
            for order in orders[-_MAX_OWN_DRAWN:]
            if order.price
        ]
        stops = [order for order in orders[-_MAX_OWN_DRAWN:] if order.place is Place.UNELECTED]
        levels += [
            (order.entered_at, (order.stop_price or 0) / CENT, "opening_auction") for order in stops
        ]
        return [(0, listing.statistics.previous_close / CENT, "faint"), *levels]

    def _markers(self, viewport: Viewport) -> list[Marker]:
        """Returns the markers for uncrossings, news and the firm's own fills."""
        view = self._view
        markers = [
            Marker(at, price, "d", "text", "Uncrossing") for at, price in self.series.uncrossings
        ]
        markers += [
            Marker(
                event.at,
                viewport.height(0.96),
                "star",
                "muted" if is_market_wide(event.news) else "accent",
                plain_tooltip(event.news.headline),
            )
            for event in view.news
            if is_market_wide(event.news) or concerns(event.news, view.symbol, view)
        ]
        newest_first = reversed(view.trades[view.symbol].values())
        own_fills = (trade for trade in newest_first if trade.on_book and trade.live)
        for trade in reversed(list(islice(own_fills, _MAX_OWN_DRAWN))):
            for side in trade.sides_of(view.member.firm):
                tip = f"{words.SIDES[side]} {trade_words.terms(trade, view.units)}"
                shape = "t1" if side is Side.BUY else "t"
                markers.append(Marker(trade.at, trade.price / CENT, shape, side, tip))
        return markers

    def _tags(self) -> tuple[PriceTag, ...]:
        """Returns the price axis's tags, the most important first."""
        listing = self._view.listing
        tags = []
        if listing.indicative:
            tags.append((listing.indicative.price, "accent", True))
        traded = listing.statistics.last is not None
        tags.append((listing.statistics.mark, "text" if traded else "muted", traded))
        for band in listing.bands():
            tags += [(edge, f"{band.kind}_band", False) for edge in band.edges(listing.ticks)]
        if limits := listing.price_limits:
            tags += [(edge, "static_band", False) for edge in (limits.low, limits.high)]
        return tuple(
            PriceTag(price / CENT, readable(price), tone, solid) for price, tone, solid in tags
        )

    def _set_up_plot(self) -> None:
        plot = self.plot
        plot.hideAxis("left")
        plot.showAxis("right")
        plot.hideButtons()
        plot.setMouseEnabled(x=False, y=False)
        plot.disableAutoRange()
        plot.showGrid(x=True, y=True, alpha=0.35)
        plot.setMinimumHeight(90)
        plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        plot.setAccessibleName("Price chart. A click puts its price on the ticket.")
        plot.scene().sigMouseClicked.connect(self._clicked)

    def _restyle(self) -> None:
        self.plot.setBackground(theme.colour("panel"))
        for axis in self.axis, self._time_axis:
            axis.setPen(theme.colour("line"))
            axis.setTextPen(theme.colour("muted"))
            axis.setStyle(tickFont=theme.font(small=True), tickTextOffset=5)
        self.redraw()

    def _clicked(self, click: MouseClickEvent) -> None:
        price = self.plot.getViewBox().mapSceneToView(click.scenePos()).y()
        if price > 0:
            self.price_picked.emit(self._view.listing.ticks.nearest(round(price * CENT)))
