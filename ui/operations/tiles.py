"""The board's tiles: one for each instrument, in the colour of its session."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QEvent, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from engine.model.listing import Listing
from engine.model.prices import readable
from engine.model.sessions import Session
from ui.kit.repainter import BandRepainter
from ui.kit.static_text import draw_text, prepared_text
from ui.kit.theme import theme
from ui.market import listings, words
from ui.market.view import MarketView
from ui.operations.headroom import headroom
from ui.tables.model import Index
from ui.tables.table import Table

_TILES_AT_ONCE = 24
_GAP = 2


class Tiles(QListView):
    """A second view of a table's rows, which shares the table's filter, order and selection."""

    def __init__(self, view: MarketView, table: Table[Listing]) -> None:
        super().__init__()
        self._table = table
        self.setAccessibleName("Instruments")
        self.setModel(table.rows)
        self.setSelectionModel(table.selectionModel())
        self.setItemDelegate(_TilePainter(self, view, table))
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        # A new width can change how many tiles fit in a row without changing their size.
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setUniformItemSizes(True)
        self.setViewportMargins(4, 4, 0, 0)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        table.rows.shifted.connect(self._fit)
        theme.changed.connect(self._fit)
        self._repainter = BandRepainter(self.viewport(), self._band_height)
        table.rows.shifted.connect(self.viewport().update)
        view.changed.connect(self._repainter.refresh)

    def dataChanged(self, first: Index, last: Index, roles: Sequence[int] = ()) -> None:
        """Do nothing, because every frame repaints the tiles for their countdowns anyway."""

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Enter, QEvent.Type.Leave, QEvent.Type.Hide):
            self._table.rows.hold(event.type() == QEvent.Type.Enter)
        return super().viewportEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.model().rowCount():
            self._table.paint_empty(self.viewport())

    def painted_texts(self) -> Iterator[tuple[QRect, str, bool]]:
        """Yield the session's line of each tile in view, and its breakers', for the glossary."""
        for number, listing in enumerate(self._table.rows.shown()):
            tile = self.visualRect(self.model().index(number, 0))
            if tile.intersects(self.viewport().rect()):
                third = tile.height() // 3
                yield tile.adjusted(0, third, 0, -third), words.state(listing).full, True
                if headroom(listing):
                    yield tile.adjusted(0, 2 * third, 0, 0), "dynamic, static", True

    def _band_height(self) -> int:
        """Return the height of the band of tiles that is repainted at a time."""
        tile = self.gridSize()
        width = max(self.viewport().width(), 1)
        return -(-_TILES_AT_ONCE * tile.width() // width) * max(tile.height(), theme.scaled(56))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """Size the tiles to fill the board, but never smaller than their text needs."""
        width, height = self.viewport().width() - 2, self.viewport().height()
        max_across = max(width // theme.scaled(108), 1)
        count = self.model().rowCount()
        sizes = [
            QSize(width // across, min(height // max(-(-count // across), 1), theme.scaled(80)))
            for across in range(max(width // theme.scaled(170), 1), max_across + 1)
        ]
        roomy = (size for size in sizes if 2.1 * size.height() >= size.width())
        size = next(roomy, sizes[-1]).expandedTo(QSize(1, theme.scaled(56)))
        if size != self.gridSize():
            self.setGridSize(size)


class _TilePainter(QStyledItemDelegate):
    def __init__(self, tiles: Tiles, view: MarketView, table: Table[Listing]) -> None:
        super().__init__(tiles)
        self._tiles = tiles
        self._view = view
        self._rows = table.rows

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return self._tiles.gridSize()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if (listing := self._rows.row(index.row())) is None:
            return
        _, state, tone = words.state(listing)
        tile = QRectF(option.rect).adjusted(2, 2, -2, -2)
        chosen = QStyle.StateFlag.State_Selected
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(theme.colour("text") if option.state & chosen else Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(tone, 24 if tone == Session.CONTINUOUS else 58))
        painter.drawRoundedRect(tile, 5, 5)
        line = option.rect.adjusted(7, 4, -6, 0)
        line.setHeight((option.rect.height() - 8) // 3)
        change = listings.CHANGE.text(listing), listings.CHANGE.tone(listing)
        _write(painter, line, (listing.symbol, "text"), change, bold=True)
        line.translate(0, line.height())
        left = words.time_left(listing, self._view.clock.now)
        _write(painter, line, (state, tone), (left, "muted"))
        line.translate(0, line.height())
        if listing.reporting.halts:
            _write(painter, line, ("Reporting halted", "down"), ("", "muted"))
        elif rooms := headroom(listing):
            dynamic, static = rooms
            _write(
                painter,
                line,
                (f"D {dynamic.text}", dynamic.tone),
                (f"S {static.text}", static.tone),
            )
        elif limits := listing.price_limits:
            low, high = (
                (readable(edge), "warning" if edge == listing.statistics.last else "muted")
                for edge in (limits.low, limits.high)
            )
            _write(painter, line, low, high)


def _write(
    painter: QPainter,
    line: QRect,
    left: tuple[str, str],
    right: tuple[str, str],
    bold: bool = False,
) -> None:
    """Draw one line of a tile. `left` and `right` are each a text and its tone.

    If the two would meet, the left text is drawn small, and if need be elided.
    """
    room = line.width()
    taken = prepared_text(right[0], room, False, True, theme.size)[1]
    beside = line.adjusted(0, 0, -taken - _GAP if taken else 0, 0)
    *_, is_whole = prepared_text(left[0], beside.width(), bold, False, theme.size)
    draw_text(painter, beside, *left, bold=bold, small=not (bold and is_whole))
    draw_text(painter, line, *right, right=True, small=True)
