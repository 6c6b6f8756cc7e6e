"""Painting cells directly from their rows, which is several times as fast as a delegate."""

from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple

from PySide6.QtCore import QModelIndex, QRect, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QTableView

from ui.kit.static_text import prepared_text, wrapped
from ui.kit.theme import theme
from ui.tables.columns import Column, R
from ui.tables.formats import with_minus
from ui.tables.model import TableModel

PADDING = 6
"""The pixels between a cell's text and each of its sides."""
_CHIP_MARGIN = 6
_LINE_HEIGHT = 16
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class _VisibleRow(NamedTuple, Generic[R]):
    top: int
    row: R
    removed: bool


def paint_cells(
    painter: QPainter,
    view: QTableView,
    rows: TableModel[R],
    area: QRect,
    record: Callable[[int, str], bool],
) -> bool:
    """Paint the cells within `area`, and return whether a new text needs a wider column.

    `record` is given each column's widest text, and returns whether that is its widest so far.
    """
    height = view.verticalHeader().defaultSectionSize()
    header = view.horizontalHeader()
    visible = []
    for number, top in _rows_within(view, area, height):
        if (row := rows.row(number)) is None:
            break
        visible.append(_VisibleRow(top, row, rows.is_removed(row)))
        if view.selectionModel().isSelected(rows.index(number, 0, QModelIndex())):
            right = header.length() - header.offset()
            painter.fillRect(0, top, right, height, theme.colour("selection"))
    outgrown = False
    for index in range(len(rows.columns)):
        cell = QRect(view.columnViewportPosition(index), 0, view.columnWidth(index), height)
        if cell.width() and cell.left() <= area.right() and cell.right() >= area.left():
            _paint_flashes(painter, rows, index, cell, visible)
            widest, is_cut = _paint_column(painter, rows.columns[index], cell, visible)
            outgrown |= record(index, widest) and is_cut
    return outgrown


def _rows_within(view: QTableView, area: QRect, height: int) -> Iterator[tuple[int, int]]:
    """Yield the number and the top edge of each row position within `area`."""
    if (first := view.rowAt(area.top())) >= 0:
        yield from enumerate(
            range(view.rowViewportPosition(first), area.bottom() + 1, height), first
        )


def _paint_flashes(
    painter: QPainter, rows: TableModel[R], index: int, cell: QRect, visible: list[_VisibleRow[R]]
) -> None:
    if not (rows.flashes and rows.columns[index].flashes):
        return
    for top, row, _ in visible:
        if flash := rows.flashes.get((rows.key(row), index)):
            colour = theme.wash("up" if flash[1] else "down")
            painter.fillRect(cell.adjusted(1, top + 1, -1, top - 1), colour)


def _paint_column(
    painter: QPainter, column: Column[R], cell: QRect, visible: list[_VisibleRow[R]]
) -> tuple[str, bool]:
    """Paint one column, and return its widest text and whether that needs more width."""
    pen, widest, most = "", "", 0
    left = cell.left() + PADDING
    room = cell.width() - 2 * PADDING
    height = cell.height()
    painter.setFont(theme.font(bold=column.bold))
    for top, row, removed in visible:
        if not (text := column.text(row)):
            continue
        if column.number:
            text = with_minus(text)
        tone = "faint" if removed else column.tone(row)
        if column.chip:
            paint_chip(painter, QRect(left, top, room, height), text, tone)
            width = text_width(column, text)
        else:
            if tone != pen:
                painter.setPen(theme.colour(tone))
                pen = tone
            line, width, tall, fits = prepared_text(text, room, column.bold, False, theme.size)
            if fits or not column.wraps:
                at = left + room - width if column.number else left
                painter.drawStaticText(at, top + (height - tall) // 2, line)
            else:
                _paint_lines(painter, QRect(left, top, room, height), column, text)
            if not fits:
                width = text_width(column, text)
        if width > most:
            widest, most = text, width
    return widest, most > room


def text_width(column: Column[R], text: str) -> int:
    if column.chip:
        return theme.width(text, bold=True, small=True) + _CHIP_MARGIN
    return theme.width(text, bold=column.bold)


def row_height(lines: int = 1) -> int:
    return theme.scaled(22 + _LINE_HEIGHT * (lines - 1))


def cell_lines(column: Column[R], text: str, room: int, height: int) -> tuple[str, ...]:
    """Return the lines of a text in a cell of the given room and height."""
    lines = 1 + round((height - row_height()) / theme.scaled(_LINE_HEIGHT)) if column.wraps else 1
    return wrapped(text, room, lines, column.bold, theme.size)


def _paint_lines(painter: QPainter, within: QRect, column: Column[R], text: str) -> None:
    lines = cell_lines(column, text, within.width(), within.height())
    step = theme.scaled(_LINE_HEIGHT)
    top = within.top() + (within.height() - step * len(lines)) // 2
    for number, words in enumerate(lines):
        line = prepared_text(words, within.width(), column.bold, False, theme.size)[0]
        painter.drawStaticText(within.left(), top + number * step, line)


def paint_chip(painter: QPainter, within: QRect, text: str, tone: str) -> QRectF:
    """Paint a word on a coloured pill at the left of `within`, and return the pill's outline."""
    width = min(theme.width(text, bold=True, small=True) + 10, within.width() + PADDING)
    pill = QRectF(within.left() - 2, 0, width, theme.scaled(17))
    pill.moveTop(within.top() + (within.height() - pill.height()) // 2)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.wash(tone))
    painter.drawRoundedRect(pill, 4, 4)
    painter.setFont(theme.font(bold=True, small=True))
    painter.setPen(theme.colour(tone))
    painter.drawText(pill.adjusted(5, 0, 0, 0), _LEFT, text)
    painter.restore()
    return pill
