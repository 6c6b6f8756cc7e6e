"""Draws resting size by price and time, with the quotes and trades, on screen or on paper."""

from collections.abc import Iterator
from itertools import islice, zip_longest

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsRectItem

from engine.model.descriptions.sessions import session_names
from engine.model.listing import Listing
from engine.model.orders import Side
from engine.model.prices import readable
from engine.model.sessions import Session
from engine.model.times import SECOND, clock_text
from gateways.api.bars import Interval
from ui.chart.axes import PriceAxis, TimeAxis
from ui.chart.label_item import LabelItem, Look, PlacedLabel, label_width
from ui.chart.panes import Pane, tag_height
from ui.chart.scene import Scene
from ui.chart.timeline import Timeline
from ui.kit.theme import theme
from ui.market.units import Units
from ui.replay.bubbles import Bubble, BubbleItems, bubbles_of
from ui.replay.episode import Episode
from ui.replay.heat import FIRM_TONE, heat_image
from ui.replay.scales import PriceRange, fitted_prices, grid_for, round_times
from ui.replay.wording import life_text

MOMENT_TONE = "text"
_DEPTH_WIDTH = 64
_MAX_CAPTIONS, _CAPTIONS_TRIED = 3, 20
"""How many of the largest marked orders are captioned."""
_BUBBLES_HIDE_FROM = SECOND
"""Once a pixel spans this long, pulled size is drawn over the bubbles that would hide it."""
_VEIL_ALPHA = 45
"""How far what comes after the moment is dimmed."""


class Picture(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """x is milliseconds since the day's midnight, and y a `Price`."""

    _built = False

    def __init__(
        self, episode: Episode, listing: Listing, units: Units, theme_name: str = ""
    ) -> None:
        super().__init__()
        self.episode, self.listing = episode, listing
        self._units, self._theme_name = units, theme_name
        self.own_prices: PriceRange | None = None
        """The prices that the user has put in view, or None while they are fitted."""
        self.bubbles: list[Bubble] = []
        self._drawn: object = None
        self._captions: list[PlacedLabel] = []
        self.pane, self._depth = Pane(), Pane()
        self._depth.setMouseEnabled(False, False)
        self.price_axis = PriceAxis(self.pane)
        self.time_axis = TimeAxis(self.pane, with_text=True)
        self.image, self._pulled_image = (pg.ImageItem(axisOrder="row-major") for _ in range(2))
        self._quotes = {side: pg.PlotCurveItem() for side in Side}
        self._sessions: list[QGraphicsRectItem] = []
        self._outlines, self._veil = QGraphicsPathItem(), QGraphicsRectItem()
        self._moment_line = pg.InfiniteLine()
        self.bubble_items = BubbleItems(theme_name)
        self._depth_bars = {
            tone: pg.BarGraphItem(x0=[], y0=[], width=[], height=1) for tone in (*Side, FIRM_TONE)
        }
        self.labels = LabelItem(theme_name)
        self._arrange()
        self._built = True
        self.restyle()

    def restyle(self) -> None:
        self.setBackground(self._colour("panel"))
        for axis in self.price_axis, self.time_axis:
            axis.restyle(self._theme_name)
            axis.setGrid(False)
        self.time_axis.setHeight(tag_height() + 4)
        self.ci.layout.setColumnFixedWidth(1, theme.scaled(_DEPTH_WIDTH))
        self._outlines.setPen(pg.mkPen(self._colour("text"), width=1))
        self._veil.setPen(pg.mkPen(None))
        self._veil.setBrush(self._colour("panel", _VEIL_ALPHA))
        self._moment_line.setPen(pg.mkPen(self._colour(MOMENT_TONE, 200), width=1))
        self._depth.setBackgroundColor(self._colour("raised", 130))
        self._drawn = None
        self.redraw()

    def redraw(self) -> None:
        """Draw the moment, and whatever else has changed since the last drawing."""
        if not self.isVisible():
            return
        recording, _, period, highlight = self.episode
        state = recording, recording.rests.start.size, recording.until, period, highlight
        if (state, self.own_prices, self.size()) != self._drawn:
            self._drawn = state, self.own_prices, self.size()
            self._set_scales()
            self._draw_period()
        self._draw_moment()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """Fit the picture to the new size. pyqtgraph also calls this while it builds the widget."""
        super().resizeEvent(event)
        if self._built:
            self.redraw()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.redraw()

    def x_of(self, at: float) -> float:
        """Return a time's place in the widget, in pixels."""
        return self.pane.pixel_x(at - self.episode.recording.midnight)

    def _arrange(self) -> None:
        self.ci.setContentsMargins(0, 0, 0, 0)
        self.ci.setSpacing(0)
        for column, item in enumerate((self.pane, self._depth, self.price_axis)):
            self.ci.addItem(item, 0, column)
        self.ci.addItem(self.time_axis, 1, 0)
        self.ci.layout.setColumnStretchFactor(0, 100)
        under = self.image, self._veil, *self._quotes.values(), self._moment_line
        bubbles = self.bubble_items.discs, self.bubble_items.arrows
        for height, item in enumerate((*under, *bubbles, self._pulled_image, self._outlines)):
            item.setZValue(height)
            self.pane.addItem(item)
        for bars in self._depth_bars.values():
            self._depth.addItem(bars)
        self.labels.setZValue(1)
        self.scene().addItem(self.labels)

    def _set_scales(self) -> None:
        recording, _, period, _ = self.episode
        ticks, close = self.listing.ticks, self.listing.statistics.previous_close
        prices = self.own_prices or fitted_prices(self.episode, ticks, close)
        middle = max(round(sum(prices) / 2), 0)
        self._tick = ticks.at(middle)
        self.price_axis.fit_to(Scene(Timeline(Interval.ONE_DAY, 0, 0), (), ticks, price=middle))
        self.ci.layout.activate()
        times = [at - recording.midnight for at in period]
        self.pane.setRange(xRange=times, yRange=prices, padding=0)
        self._depth.setRange(xRange=(0, 1), yRange=prices, padding=0)
        self.prices = prices
        self.grid = grid_for(period, prices, self._tick, self.pane.width(), self.pane.height())
        self._pixel_time = (period[1] - period[0]) / self.grid.columns
        self._pixel_price = (prices[1] - prices[0]) / max(self.pane.height(), 1)

    def _draw_period(self) -> None:
        recording, _, (start, end), highlight = self.episode
        grid, origin = self.grid, recording.midnight
        cells = heat_image(recording, grid, highlight.firm, self._theme_name)
        height = grid.rows * grid.row_height
        for item, pixels in (self.image, cells[..., :3]), (self._pulled_image, cells):
            item.setImage(np.ascontiguousarray(pixels), autoLevels=False)
            item.setRect(QRectF(start - origin, self._row_bottom(0), end - start, height))
        self._pulled_image.setVisible(self._pixel_time > _BUBBLES_HIDE_FROM)
        for side in Side:
            self._draw_quote(side)
        self.bubbles = bubbles_of(self.episode, self._pixel_time, self._pixel_price)
        self.bubble_items.draw(self.bubbles, origin)
        self._captions = list(self._draw_sessions())
        self._draw_marked()

    def _draw_quote(self, side: Side) -> None:
        recording, _, (start, end), _ = self.episode
        last = min(end, recording.until)
        resolution = max(int(self._pixel_time), 1)
        steps = recording.best[side].between(int(start), int(last) + 1, resolution)
        edges = np.clip([*(at for at, _ in steps), last], start, None) - recording.midnight
        prices = np.array([price or np.nan for _, price in steps], float)
        pen = pg.mkPen(self._colour(side), width=1.5)
        x, y = np.repeat(edges, 2)[1:-1], np.repeat(prices, 2)
        self._quotes[side].setData(x, y, connect="finite", pen=pen)

    def _draw_sessions(self) -> Iterator[PlacedLabel]:
        """Put a strip along the top of each session but continuous trading, and yield its name."""
        recording, _, (start, end), _ = self.episode
        while self._sessions:
            self.pane.removeItem(self._sessions.pop())
        ends = (at for at, _ in recording.sessions[1:])
        for (since, session), until in zip_longest(recording.sessions, ends):
            since, until = max(since, start), min(until or recording.until, end)
            if session is Session.CONTINUOUS or since >= until:
                continue
            depth = (tag_height() + 2) * self._pixel_price
            left, top = since - recording.midnight, self.prices[1]
            strip = QGraphicsRectItem(left, top - depth, until - since, depth)
            strip.setPen(pg.mkPen(None))
            strip.setBrush(self._colour(session, 70))
            strip.setZValue(1)
            self.pane.addItem(strip)
            self._sessions.append(strip)
            room = self.x_of(until) - self.x_of(since)
            for name in [x for x in session_names(self.listing, session) if label_width(x) < room][
                :1
            ]:
                box = QRectF(self.x_of(since), 1, label_width(name), tag_height())
                yield PlacedLabel(box, name, "text", Look.PLAIN)

    def _draw_marked(self) -> None:
        """Outline each marked order where it rested, and caption the largest."""
        recording, _, (start, end), highlight = self.episode
        rests, grid, pixel = recording.rests, self.grid, self._pixel_time
        marked = np.isin(rests.order, list(highlight.orders)) & rests.shown_between(start, end)
        outlines = QPainterPath()
        boxes: list[tuple[int, QRectF]] = []
        for index in sorted(np.flatnonzero(marked), key=lambda index: -rests.size[index]):
            since = max(int(rests.start[index]), start) - pixel
            until = min(int(rests.end[index]), recording.until, end) + 2 * pixel
            bottom = self._row_bottom(int(grid.row_of(rests.price[index])))
            outline = QRectF(since - recording.midnight, bottom, until - since, grid.row_height)
            outlines.addRect(outline)
            boxes.append(
                (int(rests.order[index]), self.pane.mapViewToScene(outline).boundingRect())
            )
        self._outlines.setPath(outlines)
        self._captions += islice(self._order_captions(boxes), _MAX_CAPTIONS)

    def _order_captions(self, boxes: list[tuple[int, QRectF]]) -> Iterator[PlacedLabel]:
        """Yield a caption beside each order's outline, where it hides nothing that is marked."""
        recording = self.episode.recording
        taken = [box for _, box in boxes] + [label.rect for label in self._captions]
        for bubble in self.bubbles:
            if bubble.ring != "panel":
                trade, reach = bubble.largest.trade, bubble.diameter / 2
                x, y = self.x_of(trade.at), self.pane.pixel_y(trade.price)
                taken.append(QRectF(x - reach, y - reach, 2 * reach, 2 * reach))
        for order, outline in dict(boxes[:_CAPTIONS_TRIED]).items():
            text = life_text(recording.changes_of([order]), recording.symbol, self._units)
            width, top = label_width(text, bold=False), outline.center().y() - tag_height() / 2
            for left in outline.right() + 4, outline.left() - 4 - width:
                box = QRectF(left, top, width, tag_height())
                if self.pane.box.contains(box) and not any(map(box.intersects, taken)):
                    taken.append(box)
                    yield PlacedLabel(box, text, "text", Look.BACKED)
                    break

    def _draw_moment(self) -> None:
        recording, moment, (start, end), highlight = self.episode
        low, high = self.prices
        x = min(max(moment.at, start), end) - recording.midnight
        self._moment_line.setPos(moment.at - recording.midnight)
        self._veil.setRect(x, low, end - recording.midnight - x, high - low)
        book, grid = recording.book(moment), self.grid
        levels = {tone: np.zeros(grid.rows) for tone in self._depth_bars}
        for order in (*book.bids, *book.offers):
            if (
                order.price
                and 0 <= (row := (order.price - grid.low) // grid.row_height) < grid.rows
            ):
                levels[order.side][row] += order.leaves
                levels[FIRM_TONE][row] += order.leaves * (order.firm == highlight.firm)
        scale = 0.94 / max(1, *(sizes.max() for sizes in levels.values()))
        for tone, sizes in levels.items():
            rows = np.flatnonzero(sizes)
            self._depth_bars[tone].setOpts(
                x0=np.zeros(len(rows)),
                y0=self._row_bottom(0) + (rows + 0.08) * grid.row_height,
                width=np.maximum(sizes[rows] * scale, 0.03),
                height=grid.row_height * 0.84,
                pen=pg.mkPen(None),
                brush=self._colour(tone, 255 if tone == FIRM_TONE else 190),
            )
        tags: list[PlacedLabel] = []
        for side, orders in (Side.BUY, book.bids), (Side.SELL, book.offers):
            if price := next((order.price for order in orders if order.price), None):
                tags.append(self.price_tag(price, side))
        _part(tags)
        self.price_axis.keep_clear_of([x.rect.translated(-self._depth.width(), 0) for x in tags])
        time_tags = [self.time_tag(moment.at, MOMENT_TONE)] if start <= moment.at <= end else []
        self._mark_times(time_tags)
        self.labels.show_labels([*self._captions, *tags, *time_tags])

    def price_tag(self, price: int, tone: str) -> PlacedLabel:
        left = self._depth.box.right() + 2
        box = QRectF(left, self.pane.label_top(price), self.width() - left, tag_height())
        return PlacedLabel(box, readable(price), tone, Look.SOLID)

    def time_tag(self, at: int, tone: str) -> PlacedLabel:
        text = clock_text(at, "milliseconds")
        width = label_width(text)
        box = QRectF(max(self.x_of(at) - width / 2, 0), self.pane.height() + 2, width, tag_height())
        return PlacedLabel(box, text, tone, Look.SOLID)

    def _mark_times(self, tags: list[PlacedLabel]) -> None:
        """Mark round times on the axis, except where a tag would cut their text."""
        marks = []
        for at, text in round_times(self.episode.period, self.pane.width()):
            reach = label_width(text) / 2
            x = self.x_of(at)
            if not any(tag.rect.left() - reach < x < tag.rect.right() + reach for tag in tags):
                marks.append((float(at - self.episode.recording.midnight), text))
        self.time_axis.show_marks(marks)

    def _row_bottom(self, row: int) -> float:
        """Return the lower edge of a row, which is half a tick below its lowest price."""
        return self.grid.low + row * self.grid.row_height - self._tick / 2

    def _colour(self, tone: str, alpha: int = 255) -> QColor:
        return theme.colour(tone, alpha, self._theme_name)


def _part(tags: list[PlacedLabel]) -> None:
    """Move the bid's tag and the offer's apart if they overlap."""
    if len(tags) == 2 and tags[0].rect.intersects(tags[1].rect):
        upper, lower = sorted((tag.rect for tag in reversed(tags)), key=QRectF.top)
        overlap = upper.bottom() - lower.top() + 1
        upper.translate(0, -overlap / 2)
        lower.translate(0, overlap / 2)


def paint_picture(
    painter: QPainter,
    rect: QRectF,
    episode: Episode,
    listing: Listing,
    units: Units,
    theme_name: str,
) -> None:
    """Draw an episode's picture in a rectangle, as for a PDF. `legend_text` explains it."""
    picture = Picture(episode, listing, units, theme_name)
    picture.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    picture.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
    picture.resize(rect.size().toSize())
    picture.show()
    for item in picture.bubble_items.discs, picture.bubble_items.arrows:
        item.setExportMode(True, {"antialias": True})
    picture.price_axis.on_paper = picture.time_axis.on_paper = picture.labels.on_paper = True
    picture.scene().render(painter, rect, QRectF(picture.rect()))
    picture.hide()
    picture.deleteLater()
