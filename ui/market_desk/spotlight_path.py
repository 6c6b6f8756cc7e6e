"""A plot of one instrument's price before and during its auction or halt."""

from bisect import bisect_left
from operator import attrgetter

import pyqtgraph as pg
from PySide6.QtCore import Qt

from engine.model.breakers import Breach
from engine.model.events import IndicativeChanged, Printed, SessionChanged
from engine.model.prices import Price, readable
from engine.model.times import MINUTE, SECOND, Instant, clock_text
from engine.model.trades.trade import ON_BOOK, TradeType
from gateways.api.history import TapeEvent
from ui.chart.scene import Steps
from ui.chart.tape_lines import as_revised
from ui.kit.theme import theme
from ui.market import words
from ui.market.selection import Selection
from ui.market.view import TapeReader
from ui.market_desk.card import SMALL, font_of, text_width, zoomed
from ui.market_desk.spotlight_story import Story

_BEFORE = 10 * MINUTE
_POINTS = 300
"""The most points in a line."""


class StoryPrices:
    """The prices of one story, from `_BEFORE` it began until it ends."""

    def __init__(self, story: Story, tape: list[TapeEvent], previous_close: Price) -> None:
        self._story = story
        self.start = story.started_at - _BEFORE
        self.traded, self.indicative = Steps(), Steps()
        self.breach: Breach | None = None
        self.uncrossing: Printed | None = None
        self.ends_at = story.started_at
        self.ended_at: Instant | None = None
        first = bisect_left(tape, self.start, key=attrgetter("at"))
        earlier = (tape[number] for number in range(first - 1, -1, -1))
        last = next(
            (x for x in earlier if isinstance(x, Printed) and x.print.type in ON_BOOK), None
        )
        self.traded.add(self.start, last.print.price if last else previous_close)
        self.read(as_revised(tape[first:]))

    def read(self, events: list[TapeEvent]) -> None:
        story = self._story
        for event in events:
            if self.ended_at is not None:
                return
            if isinstance(event, Printed) and event.print.type in ON_BOOK:
                if event.print.type is TradeType.UNCROSSING and event.at > story.started_at:
                    self.uncrossing = event
                else:
                    self.traded.add(event.at, event.print.price)
            elif isinstance(event, IndicativeChanged) and event.at >= story.started_at:
                self.indicative.add(event.at, event.indicative.price if event.indicative else None)
            elif isinstance(event, SessionChanged):
                phase = event.phase
                if (phase.session, phase.started_at) == (story.session, story.started_at):
                    self.breach = self.breach or phase.breach
                    self.ends_at = phase.ends_at if story.is_call else phase.halted_until or 0
                elif event.at > story.started_at:
                    self.ended_at = event.at


class PricePath(pg.PlotWidget):  # type: ignore[misc]
    """Plots the trades, the indicative price, the band's edge that was reached and the uncrossing.

    It is drawn again only when the market's second or the tape has changed.
    """

    def __init__(self, selection: Selection) -> None:
        super().__init__(enableMenu=False)
        self._selection, self._reader = selection, TapeReader(selection)
        self._story: Story | None = None
        self.prices: StoryPrices | None = None
        self._zoom = 1.0
        self._now = 0
        self.setAccessibleName("The price before and during the auction or halt")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setMinimumSize(160, 60)
        self.hideButtons()
        self.hideAxis("left")
        self.showAxis("right")
        self._period = pg.LinearRegionItem(movable=False, pen=pg.mkPen(None))
        self._traded = pg.PlotCurveItem(connect="finite", antialias=True)
        self._indicative = pg.PlotCurveItem(connect="finite", antialias=True)
        self._edge = pg.InfiniteLine(angle=0)
        self._edge_label = pg.TextItem()
        self._end = pg.ScatterPlotItem(pen=None)
        self._key = pg.TextItem(anchor=(1, 0))
        lines = self._edge, self._traded, self._indicative, self._end
        for item in self._period, *lines, self._edge_label, self._key:
            self.addItem(item, ignoreBounds=True)
        theme.changed.connect(self._restyle)

    def set_zoom(self, zoom: float) -> None:
        self._zoom = zoom
        self._restyle()

    def show_story(self, story: Story, now: Instant, *, revised: bool) -> None:
        reset, unread = self._reader.read()
        is_new = reset or revised or story != self._story
        if self.prices is None or is_new:
            self._story, self._now = story, now
            close = self._selection.listing.statistics.previous_close
            self.prices = StoryPrices(story, self._selection.tape, close)
            self._restyle()
        elif self.prices.ended_at is None and (unread or now - self._now >= SECOND):
            self._now = now
            self.prices.read(unread)
            self._draw(story, self.prices)

    @property
    def _text_size(self) -> int:
        return zoomed(SMALL + 1, self._zoom)

    def _restyle(self) -> None:
        self.setBackground(theme.colour("panel"))
        font, size = font_of(self._text_size), self._text_size
        self.getPlotItem().setContentsMargins(size, size // 2, 0, 0)
        for side in "bottom", "right":
            axis = self.getAxis(side)
            axis.setPen(theme.colour("line"))
            axis.setTextPen(theme.colour("muted"))
            axis.setStyle(tickFont=font, tickLength=0, tickTextOffset=size // 3)
        self.getAxis("bottom").setHeight(2 * size)
        if (story := self._story) and self.prices:
            width = max(round(2 * self._zoom), 2)
            self._period.setBrush(theme.colour(story.session, 28))
            self._traded.setPen(pg.mkPen(theme.colour("text"), width=width))
            self._indicative.setPen(pg.mkPen(theme.colour(story.session), width=width))
            self._end.setSize(5 * width)
            self._key.setColor(theme.colour(story.session))
            self._key.setText("Indicative price" if story.is_call else "No trading")
            for label in self._edge_label, self._key:
                label.setFont(font)
            self._draw(story, self.prices)

    def _draw(self, story: Story, prices: StoryPrices) -> None:
        now = prices.ended_at or self._now
        end = max(
            min(prices.ends_at, story.started_at + 3 * _BEFORE), now, story.started_at + MINUTE
        )
        end = (end // MINUTE + 1) * MINUTE
        shown = [
            *_plot(self._traded, prices.traded, prices.start, story.started_at),
            *_plot(self._indicative, prices.indicative, story.started_at, now),
        ]
        last = prices.uncrossing.print.price if prices.uncrossing else prices.indicative.latest
        self._end.setData([now] if last else [], [last] if last else [])
        self._end.setBrush(theme.colour("text" if prices.uncrossing else story.session))
        shown += [last] if last else []
        shown += self._draw_edge(prices)
        low, high = min(shown), max(shown)
        margin = max((high - low) * 0.25, high * 0.002)
        self._period.setRegion((story.started_at, end))
        self._key.setPos(end, high + margin)
        self.setRange(xRange=(prices.start, end), yRange=(low - margin, high + margin), padding=0)
        self._mark_axes(story, prices, end, low, high)

    def _draw_edge(self, prices: StoryPrices) -> list[Price]:
        """Draws the edge of the band that was reached, if one was, and returns its price."""
        for item in self._edge, self._edge_label:
            item.setVisible(prices.breach is not None)
        if not (breach := prices.breach):
            return []
        band = breach.band
        is_rise = breach.price > band.reference
        edge = band.edges(self._selection.listing.ticks)[is_rise]
        colour = theme.colour(f"{band.kind}_band")
        self._edge.setPen(pg.mkPen(colour, width=1, style=Qt.PenStyle.DashLine))
        self._edge.setPos(edge)
        self._edge_label.setColor(colour)
        self._edge_label.setText(words.breaker(breach).removeprefix("the "))
        self._edge_label.setAnchor((0, int(is_rise)))
        self._edge_label.setPos(prices.start, edge)
        return [edge]

    def _mark_axes(
        self, story: Story, prices: StoryPrices, end: Instant, low: Price, high: Price
    ) -> None:
        middle = self._selection.listing.ticks.nearest((low + high) // 2)
        marked = {low, high, middle} if high - low > high * 0.002 else {middle}
        self.getAxis("right").setTicks([[(price, readable(price)) for price in marked]])
        size = self._text_size
        self.getAxis("right").setWidth(text_width(readable(high), size, False) + 2 * size)
        step = 5 * MINUTE * (1 + (end - prices.start) // (30 * MINUTE))
        times = range((prices.start // step + 1) * step, end, step)
        self.getAxis("bottom").setTicks([[(at, clock_text(at, "minutes")) for at in times]])


def _plot(curve: pg.PlotCurveItem, steps: Steps, start: Instant, end: Instant) -> list[Price]:
    """Draws the steps between two times, with gaps where there is none, and returns the prices."""
    points = steps.between(start, end + 1, max((end - start) // _POINTS, 1))
    times = [*(max(at, start) for at, _ in points), end]
    xs = [times[number + side] for number in range(len(points)) for side in (0, 1)]
    curve.setData(xs, [price or float("nan") for _, price in points for _ in (0, 1)])
    return [price for _, price in points if price]
