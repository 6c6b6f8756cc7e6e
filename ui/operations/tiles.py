"""The board's tiles: one for each instrument, under the heading of its segment or sector."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPoint,
    QRect,
    QSize,
    Qt,
)
from PySide6.QtGui import QPainter, QPaintEvent, QRegion, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemView

from engine.model.listing import Listing
from engine.model.sessions import Session
from ui.kit.repainter import BandRepainter
from ui.kit.static_text import draw_text
from ui.kit.theme import theme
from ui.market import words
from ui.market.view import MarketView
from ui.operations.headroom import headroom
from ui.operations.tile_layout import Grouping, TileLayout, groups_of, lay_out
from ui.operations.tile_painting import lines_of, paint_tile
from ui.tables.model import Index
from ui.tables.table import Table

_TILES_AT_ONCE = 24
_Move = QAbstractItemView.CursorAction
_Hint = QAbstractItemView.ScrollHint


class Tiles(QAbstractItemView):
    """A second view of a table's rows, which shares the table's filter, order and selection."""

    def __init__(self, view: MarketView, table: Table[Listing]) -> None:
        super().__init__()
        self._view, self._table = view, table
        self._grouping = Grouping.SEGMENT
        self._layout: TileLayout | None = None
        """The tiles' places, which are worked out when they are next needed."""
        self.setObjectName("panel")
        self.setAccessibleName("Instruments")
        self.setModel(table.rows)
        self.setSelectionModel(table.selectionModel())
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setViewportMargins(5, 0, 0, 0)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # The selection is restored whenever rows change places, which must not scroll the board.
        self.setAutoScroll(False)
        self._repainter = BandRepainter(self.viewport(), self._band_height)
        table.rows.shifted.connect(self._discard_layout)
        theme.changed.connect(self._discard_layout)
        view.changed.connect(self._repainter.refresh)
        view.symbol_changed.connect(self.reveal_selected)

    @property
    def places(self) -> TileLayout:
        if self._layout is None:
            bar = self.verticalScrollBar()
            # The bar's width is always left free, so that its coming and going moves no tile.
            room = self.maximumViewportSize() - QSize(bar.sizeHint().width(), 0)
            groups = groups_of(self._table.rows.shown(), self._grouping, self._view.profile)
            self._layout = lay_out(groups, room)
            bar.setRange(0, max(self._layout.height - room.height(), 0))
            bar.setPageStep(room.height())
            bar.setSingleStep(theme.scaled(24))
        return self._layout

    def group_by(self, grouping: Grouping) -> None:
        self._grouping = grouping
        self._discard_layout()
        self.reveal_selected()

    def reveal_selected(self) -> None:
        number = self._table.rows.row_number(self._view.symbol)
        if number is not None and self.isVisible():
            self.scrollTo(self.model().index(number, 0))

    def painted_texts(self) -> Iterator[tuple[QRect, str, bool]]:
        """Yield the session's or the breakers' line of each tile in view, for the glossary."""
        for _, tile, listing in self._tiles_in(self.viewport().rect()):
            lines = lines_of(tile)
            line = lines.adjusted(0, 2 * lines.height() // 3, 0, 0)
            full, _, tone = words.state(listing)
            shows_breakers = tone == Session.CONTINUOUS and headroom(listing)
            yield line, "dynamic, static" if shows_breakers else full, True

    def visualRect(self, index: Index) -> QRect:
        return self.places.tiles.get(index.row(), QRect()).translated(0, -self.verticalOffset())

    def indexAt(self, point: QPoint) -> QModelIndex:
        under = (number for number, *_ in self._tiles_in(QRect(point, point)))
        return self.model().index(next(under, -1), 0)

    def scrollTo(self, index: Index, hint: _Hint = _Hint.EnsureVisible) -> None:
        """Scroll to a tile that is not wholly in view, and to any heading just above it."""
        tile, bar = self.visualRect(index), self.verticalScrollBar()
        if tile.isEmpty():
            return
        if tile.top() < 0:
            bar.setValue(bar.value() + tile.top() - tile.height() // 2)
        elif (below := tile.bottom() + 1 - self.viewport().height()) > 0:
            bar.setValue(bar.value() + below)

    def moveCursor(self, action: _Move, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Return the tile that a key leads to. Left and Right read on from line to line."""
        tiles = self.places.tiles
        order = list(tiles)
        current = self.currentIndex().row()
        if current not in tiles or action is _Move.MoveHome:
            return self.model().index(order[0] if order else -1, 0)
        here, place, page = tiles[current], order.index(current), self.viewport().height()
        drops = {_Move.MoveUp: -1, _Move.MoveDown: 1, _Move.MovePageUp: -page}
        if drop := (drops | {_Move.MovePageDown: page}).get(action):
            beyond = [n for n in order if (tiles[n].y() - here.y()) * drop > 0] or [current]
            number = min(
                beyond,
                key=lambda n: (abs(tiles[n].y() - here.y() - drop), abs(tiles[n].x() - here.x())),
            )
        else:
            steps = {_Move.MoveLeft: -1, _Move.MoveRight: 1, _Move.MoveEnd: len(order)}
            number = order[min(max(place + steps.get(action, 0), 0), len(order) - 1)]
        return self.model().index(number, 0)

    def setSelection(self, area: QRect, command: QItemSelectionModel.SelectionFlag) -> None:
        if (index := self.indexAt(area.center())).isValid():
            self.selectionModel().select(index, command)

    def visualRegionForSelection(self, selection: QItemSelection) -> QRegion:
        return QRegion(self.viewport().rect())

    def horizontalOffset(self) -> int:
        return 0

    def verticalOffset(self) -> int:
        return self.verticalScrollBar().value()

    def isIndexHidden(self, index: Index) -> bool:
        return False

    def dataChanged(self, first: Index, last: Index, roles: Sequence[int] = ()) -> None:
        """Do nothing, because every frame repaints the tiles for their countdowns anyway."""

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Enter, QEvent.Type.Leave, QEvent.Type.Hide):
            self._table.rows.hold(event.type() == QEvent.Type.Enter)
        return super().viewportEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._discard_layout()

    def showEvent(self, event: QShowEvent) -> None:
        self.reveal_selected()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.places.tiles:
            self._table.paint_empty(self.viewport())
            return
        selected = {self._table.rows.row_number(x.symbol) for x in self._table.selected()}
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for place, title in self.places.headings:
                heading = place.translated(0, -self.verticalOffset()).adjusted(4, 2, -4, 0)
                if heading.intersects(event.rect()):
                    fits = theme.width(title, small=True) <= heading.width()
                    code = title.partition("  ")[0]
                    draw_text(painter, heading, title if fits else code, "muted", small=True)
            for number, tile, listing in self._tiles_in(event.rect()):
                paint_tile(painter, tile, listing, self._view, selected=number in selected)

    def _tiles_in(self, area: QRect) -> Iterator[tuple[int, QRect, Listing]]:
        """Yield the row number, place and instrument of each tile that meets part of the view."""
        tiles, offset = self.places.tiles, self.verticalOffset()
        meets = area.translated(0, offset).intersects
        for number, tile in tiles.items():
            if meets(tile) and (listing := self._table.rows.row(number)):
                yield number, tile.translated(0, -offset), listing

    def _discard_layout(self) -> None:
        self._layout = None
        self.viewport().update()

    def _band_height(self) -> int:
        """Return the height of the band of tiles that is repainted at a time."""
        tile = next(iter(self.places.tiles.values()), self.viewport().rect())
        width = max(self.viewport().width(), 1)
        return -(-_TILES_AT_ONCE * tile.width() // width) * tile.height()
