"""The picture that the user explores: its zoom, its cursor and its readout."""

from collections.abc import Mapping
from math import dist

import numpy as np
from pyqtgraph.GraphicsScene.mouseEvents import MouseClickEvent
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from engine.model.listing import Listing
from engine.model.times import clock_text
from gateways.api.replay import BookChange
from ui.chart.label_item import LabelItem
from ui.chart.panes import X, Y
from ui.kit.theme import theme
from ui.kit.widgets import is_enter
from ui.market.units import Units
from ui.replay import wording
from ui.replay.bubbles import Bubble
from ui.replay.picture import Picture
from ui.replay.player import Player
from ui.replay.recording import Moment, moment_of

_UPWARDS: dict[int, int] = {Qt.Key.Key_Down: -1, Qt.Key.Key_Up: 1}
_LEAST_TICKS = 4
_REACH = 2
"""How many pixels the pointer may miss a bubble or a brief order by."""


class PictureView(Picture):
    order_picked = Signal(int)
    trade_picked = Signal(int)
    read_out = Signal(str)
    """The cursor has moved. The signal carries what is under it, or "" if it has left."""

    def __init__(self, player: Player, listings: Mapping[str, Listing], units: Units) -> None:
        super().__init__(player.episode, listings[player.episode.recording.symbol], units)
        self._player, self._listings = player, listings
        self._pointer: QPointF | None = None
        self._keyed_price: int | None = None
        """The price that Up and Down have reached, which is read out at the moment."""
        self._cursor_tags = LabelItem()
        self._cursor_tags.setZValue(2)
        self.scene().addItem(self._cursor_tags)
        self.setMinimumSize(320, 160)
        self.setAccessibleName("Resting size by price and time")
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        self.scene().sigMouseClicked.connect(self._on_click)
        self.pane.sigRangeChangedManually.connect(self._on_moved)
        theme.changed.connect(self.restyle)

    def follow(self) -> None:
        """Show what the player has now."""
        episode = self._player.episode
        if episode.recording is not self.episode.recording:
            self.own_prices = self._keyed_price = None
        self.episode, self.listing = episode, self._listings[episode.recording.symbol]
        self.pane.pans_vertically = self.own_prices is not None
        self.redraw()
        self._show_cursor()

    def stretch_prices(self, factor: float) -> None:
        self.pane.stretch(Y, factor)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._pointer = event.position() if self.pane.box.contains(event.position()) else None
        self._keyed_price = None
        self._show_cursor()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._pointer = None
        self._show_cursor()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _UPWARDS:
            self._step_cursor(_UPWARDS[event.key()])
        elif is_enter(event) and self._keyed_price:
            for order in self._orders_at(self.episode.moment, self._keyed_price)[:1]:
                self.order_picked.emit(order.order)
        else:
            event.ignore()

    def _step_cursor(self, direction: int) -> None:
        """Move the cursor to the next row, up or down, that has orders at the moment."""
        book, grid, (low, high) = (
            self.episode.recording.book(self.episode.moment),
            self.grid,
            self.prices,
        )
        prices = [x.price for x in book.bids + book.offers if x.price and low <= x.price <= high]
        touch = (book.bids if direction > 0 else book.offers)[:1]
        start = self._keyed_price or next((x.price for x in touch if x.price), None)
        if start is None:
            start = round(low if direction > 0 else high) - direction * grid.row_height
        row = (start - grid.low) // grid.row_height
        beyond = [x for x in prices if ((x - grid.low) // grid.row_height - row) * direction > 0]
        self._pointer = None
        self._keyed_price = min(beyond, key=lambda x: x * direction, default=self._keyed_price)
        self._show_cursor()

    def _on_moved(self) -> None:
        (start, end), (low, high) = self.pane.viewRange()[X], self.pane.viewRange()[Y]
        moved = not np.allclose((low, high), self.prices, rtol=1e-9)
        if moved and _LEAST_TICKS * self._tick <= high - low <= 4 * high:
            self.own_prices = low, high
        self._drawn = None
        midnight = self.episode.recording.midnight
        self._player.set_period((midnight + start, midnight + end))

    def _on_click(self, click: MouseClickEvent) -> None:
        """A click goes to its time and picks what is there. A double click fits the prices."""
        point = QPointF(click.scenePos())
        if click.button() != Qt.MouseButton.LeftButton:
            return
        if click.double() and not self.pane.box.contains(point):
            self.own_prices = None
            self.follow()
        elif bubble := self._bubble_at(point):
            self._player.go_to(moment_of(bubble.largest))
            self.trade_picked.emit(bubble.largest.trade.id)
        elif self.pane.box.contains(point):
            moment, price = self._place_of(point)
            self._player.go_to(moment)
            for order in self._orders_at(moment, price)[:1]:
                self.order_picked.emit(order.order)

    def _place_of(self, point: QPointF) -> tuple[Moment, int]:
        """Return the moment and price under a point, drawn to an order too brief to point at."""
        recording, place = self.episode.recording, self.pane.mapSceneToView(point)
        at = min(recording.midnight + round(place.x()), recording.until)
        price = self.listing.ticks.nearest(max(round(place.y()), 0))
        rests, reach = recording.rests, _REACH * self._pixel_time
        near = rests.shown_between(at - reach, at + reach) & (rests.end - rests.start < 2 * reach)
        near &= self.grid.row_of(rests.price) == self.grid.row_of(np.array(price))
        if near.any():
            at = int(rests.start[near][rests.size[near].argmax()])
        return Moment(at), price

    def _orders_at(self, moment: Moment, price: int) -> list[BookChange]:
        """Return the orders in a price's row: the highlighted firm's, and then the largest."""
        book, height = self.episode.recording.book(moment), self.grid.row_height
        found = [
            x for x in book.bids + book.offers if x.price and x.price // height == price // height
        ]
        return sorted(found, key=lambda x: (x.firm != self.episode.highlight.firm, -x.leaves))

    def _bubble_at(self, point: QPointF) -> Bubble | None:
        place = self.pane.mapSceneToView(point)
        at = self.episode.recording.midnight + place.x()
        for bubble in reversed(self.bubbles):
            trade = bubble.largest.trade
            offset = (
                (trade.at - at) / self._pixel_time,
                (trade.price - place.y()) / self._pixel_price,
            )
            if dist(offset, (0, 0)) <= bubble.diameter / 2 + _REACH:
                return bubble
        return None

    def _show_cursor(self) -> None:
        symbol = self.episode.recording.symbol
        if self._pointer is not None and (bubble := self._bubble_at(self._pointer)):
            trade = bubble.largest.trade
            at, price, text = trade.at, trade.price, wording.trade_text(bubble.largest, self._units)
            if bubble.trades > 1:
                total = self._units.size_in_words(symbol, bubble.size)
                text += f"  ·  the largest of {bubble.trades:,} trades, of {total} in all"
        elif self._pointer is not None or self._keyed_price:
            keyed = self.episode.moment, self._keyed_price or 0
            moment, price = keyed if self._pointer is None else self._place_of(self._pointer)
            at = moment.at
            text = wording.level_text(self._orders_at(moment, price), price, symbol, self._units)
        else:
            self._cursor_tags.show_labels([])
            self.read_out.emit("")
            return
        self._cursor_tags.show_labels([self.price_tag(price, "muted"), self.time_tag(at, "muted")])
        self.read_out.emit(f"{clock_text(at, 'milliseconds')}   {text}")
