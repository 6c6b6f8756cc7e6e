"""The map of the market: a tile for each instrument, sized by value and coloured by change."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, Signal
from PySide6.QtGui import (
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from engine.model.listing import Listing
from engine.model.prices import change_bp
from ui.kit.theme import theme
from ui.kit.widgets import column, is_enter, plain_tooltip
from ui.market import words
from ui.market.listings import change_today
from ui.market.view import Changes, MarketView
from ui.market_desk.card import SMALL, text_width, zoomed
from ui.market_desk.figures import describe_listing
from ui.market_desk.map_layout import Layout, groups_of, lay_out, neighbour
from ui.market_desk.map_legend import MapLegend
from ui.market_desk.map_states import (
    Flag,
    StateCount,
    count_states,
    free_place,
    is_interrupted,
    paint_flags,
    place_flags,
)
from ui.market_desk.map_tiles import (
    Look,
    draw_line,
    heading_lines,
    line_height,
    look_of,
    paint_tile,
    state_lines,
    text_place,
)

_DIRECTIONS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class MarketMap(QWidget):
    """The tiles, with their legend."""

    chosen = Signal(str)

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self.legend = MapLegend()
        self.tiles = MapTiles(view, self.legend)
        self.tiles.chosen.connect(self.chosen)
        self.setLayout(column(self.tiles, self.legend, spacing=5))
        self.setFocusProxy(self.tiles)

    def set_zoom(self, zoom: float) -> None:
        self.tiles.set_zoom(zoom)


class MapTiles(QWidget):
    """Keeps each tile's `Look`, and repaints a tile only when its look changes."""

    chosen = Signal(str)

    def __init__(self, view: MarketView, legend: MapLegend) -> None:
        super().__init__()
        self._view, self._legend = view, legend
        self.places = Layout({}, {})
        self.looks: dict[str, Look] = {}
        self.flags: list[Flag] = []
        self.current = view.symbol
        """The tile that the arrow keys move from, and that Enter chooses."""
        self._uses_keys = False
        """Whether to ring the current tile. A wall has the focus, and yet should show no ring."""
        self._zoom = 1.0
        self._interrupted: dict[str, Listing] = {}
        self._states: dict[words.StateLabel, StateCount] = {}
        self._too_small: set[str] = set()
        """The instruments that should stand out, and whose tiles cannot hold their countdowns."""
        self._sector_changes: dict[str, int] = {}
        self.setAccessibleName("Map of the market")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 120)
        view.changed.connect(self._follow)
        theme.changed.connect(self._lay_out)

    @property
    def _size(self) -> int:
        """The size of the headings, the flags and the legend, in pixels."""
        return zoomed(SMALL + 1, self._zoom)

    @property
    def _least(self) -> int:
        """The size of the smallest text on a tile."""
        return zoomed(SMALL - 1, self._zoom)

    def set_zoom(self, zoom: float) -> None:
        if zoom != self._zoom:
            self._zoom = zoom
            self._lay_out()

    def symbol_at(self, point: QPoint) -> str | None:
        """Returns the instrument whose flag, or else whose tile, is at a point."""
        point = next((x.tile.center() for x in self.flags if x.place.contains(point)), point)
        return next((x for x, tile in self.places.tiles.items() if tile.contains(point)), None)

    def showEvent(self, event: QShowEvent) -> None:
        self._lay_out()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            symbol = self.symbol_at(event.pos())
            text = plain_tooltip(describe_listing(self._view, symbol)) if symbol else ""
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        symbol = self.symbol_at(event.position().toPoint())
        if symbol and event.button() == Qt.MouseButton.LeftButton:
            self._move_to(symbol)
            self.chosen.emit(symbol)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _DIRECTIONS:
            self._uses_keys = True
            self._move_to(neighbour(self.places.tiles, self.current, *_DIRECTIONS[event.key()]))
            below = self.mapToGlobal(self.places.tiles[self.current].center())
            QToolTip.showText(
                below, plain_tooltip(describe_listing(self._view, self.current)), self
            )
        elif is_enter(event):
            self.chosen.emit(self.current)
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        reasons = Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason
        self._uses_keys = event.reason() in reasons
        self._move_to(self.current)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._move_to(self.current)

    def _move_to(self, symbol: str) -> None:
        for moved in self.current, symbol:
            self.update(self.places.tiles.get(moved, QRect()))
        self.current = symbol
        self.setAccessibleDescription(describe_listing(self._view, symbol))

    def _lay_out(self) -> None:
        if not self.isVisible():
            return
        view, size = self._view, self._size
        counted = any(x.instrument.shares and x.instrument.is_share for x in view.listings.values())
        self._legend.note = "Size is market value" if counted else "The list has no share counts"
        self._legend.set_text_size(self._least + 1)
        groups = groups_of(view.listings, view.indices)
        self.places = lay_out(groups, self.rect(), self._heading_height, size // 3)
        self.flags = []
        self.update()
        self._refresh(view.listings)

    def _follow(self, changes: Changes) -> None:
        if changes.reset:
            self._lay_out()
        elif self.isVisible():
            self._refresh(changes.symbols)

    def _refresh(self, symbols: Iterable[str]) -> None:
        """Works out the looks of some tiles again, and of any whose countdown has moved."""
        stale, listings = set(symbols), self._view.listings
        for symbol in stale:
            if is_interrupted(listings[symbol]):
                self._interrupted[symbol] = listings[symbol]
            else:
                self._interrupted.pop(symbol, None)
        if self._states or self._interrupted:
            stale |= self._recount_states()
        for symbol in stale:
            look = self._look_of(listings[symbol])
            if look != self.looks.get(symbol):
                self.looks[symbol] = look
                self.update(self.places.tiles[symbol])
        self._refresh_flags()
        self._refresh_headings()

    def _recount_states(self) -> set[str]:
        """Updates the legend, and returns the tiles whose countdown or marking may have changed."""
        view, before = self._view, self._states
        self._states = count_states(self._interrupted.values(), len(view.listings), view.clock.now)
        self._legend.show_states(list(self._states.values()))
        was, now = ({x for x in each if each[x].is_general} for each in (before, self._states))
        if was != now:
            return set(self._interrupted)
        return {x for x in self._interrupted if x not in self.looks or self.looks[x].stands_out}

    def _look_of(self, listing: Listing) -> Look:
        """Returns a tile's look, and notes whether the instrument needs a flag."""
        symbol, tile = listing.symbol, self.places.tiles[listing.symbol]
        look = look_of(tile, symbol, change_today(listing), self._least)
        self._too_small.discard(symbol)
        if symbol not in self._interrupted:
            return look
        state = self._states[words.state(listing)]
        if state.is_general:
            return look._replace(state=state.label.tone)
        lines = state_lines(tile, listing, self._view.clock.now, self._least)
        if not lines and state.needs_flag(listing):
            self._too_small.add(symbol)
        look = Look(look.shade, lines) if lines else look
        return look._replace(state=state.label.tone, stands_out=True)

    def _refresh_flags(self) -> None:
        flagged = [self._view.listings[symbol] for symbol in self._too_small]
        now = self._view.clock.now
        flags = place_flags(flagged, self.places.tiles, now, self._size, self._flag_place)
        for flag in (*self.flags, *flags):
            if (flag in flags) != (flag in self.flags):
                self.update(flag.place.united(flag.tile).adjusted(-2, -2, 2, 2))
        self.flags = flags

    def _flag_place(self, flag: QRect, tile: QRect, taken: list[QRect]) -> QRect:
        """Leaves a flag where it is if it can, since finding a place looks at every tile's text."""
        for place in (x.place for x in self.flags if x.tile == tile):
            if place.size() == flag.size() and not any(map(place.intersects, taken)):
                return place
        tiles = self.places.tiles
        texts = [text_place(tiles[x], look) for x, look in self.looks.items() if look.lines]
        return free_place(flag, tile, taken, self.rect(), [*texts, *self.places.headings.values()])

    def _refresh_headings(self) -> None:
        for title, place in self.places.headings.items():
            if index := self._view.indices.get(title):
                change = change_bp(index.value, index.previous_close)
                if change != self._sector_changes.get(title):
                    self._sector_changes[title] = change
                    self.update(place)

    def paintEvent(self, event: QPaintEvent) -> None:
        region, least = event.region(), self._least
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), theme.colour("panel"))
            for title, place in self.places.headings.items():
                if region.intersects(place):
                    self._paint_heading(painter, place, title)
            for symbol, tile in self.places.tiles.items():
                if region.intersects(tile):
                    paint_tile(painter, tile, self.looks[symbol], least)
            if self.hasFocus() and self._uses_keys and self.places.tiles:
                painter.setBrush(Qt.BrushStyle.NoBrush)
                for inset, tone in (1, "text"), (3, "panel"):
                    painter.setPen(QPen(theme.colour(tone), 2))
                    ring = self.places.tiles[self.current]
                    painter.drawRect(ring.adjusted(inset, inset, -inset - 1, -inset - 1))
            paint_flags(painter, self.flags, self._size)

    def _heading_height(self, title: str, width: int) -> int:
        lines, size = heading_lines(title, width, self._size)
        return len(lines) * line_height(size) + size // 4 if lines else 0

    def _paint_heading(self, painter: QPainter, place: QRect, title: str) -> None:
        """Paints a sector's title, and its index's change if both fit."""
        lines, size = heading_lines(title, place.width(), self._size)
        painter.setPen(theme.colour("muted"))
        for number, line in enumerate(lines):
            y = place.y() + number * line_height(size)
            draw_line(painter, place.x(), y, line, size, True)
        if (change := self._sector_changes.get(title)) is not None:
            x, text = place.x() + text_width(line, size, True) + size // 2, words.percent(change)
            if x + text_width(text, size, False) <= place.right():
                painter.setPen(theme.colour(words.direction(change)))
                draw_line(painter, x, y, text, size, False)
