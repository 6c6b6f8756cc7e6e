"""Painting cells directly from their rows, which is several times as fast as a delegate."""

from collections.abc import Iterator
from typing import Generic, NamedTuple

from PySide6.QtCore import QModelIndex, QRect, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QTableView

from ui.kit.static_text import prepared_text
from ui.kit.theme import theme
from ui.tables.columns import R
from ui.tables.model import TableModel

PADDING = 6
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class _VisibleRow(NamedTuple, Generic[R]):
    top: int
    row: R
    removed: bool


def paint_cells(
    painter: QPainter, view: QTableView, rows: TableModel[R], area: QRect
) -> list[tuple[int, str]]:
    """Paint the cells within `area`, and return each column and text that needs more width."""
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
    too_wide = []
    for index in range(len(rows.columns)):
        cell = QRect(view.columnViewportPosition(index), 0, view.columnWidth(index), height)
        if cell.width() and cell.left() <= area.right() and cell.right() >= area.left():
            _paint_flashes(painter, rows, index, cell, visible)
            too_wide += [
                (index, text) for text in _paint_column(painter, rows, index, cell, visible)
            ]
    return too_wide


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
            colour = theme.colour("up" if flash[1] else "down", 45)
            painter.fillRect(cell.adjusted(1, top + 1, -1, top - 1), colour)


def _paint_column(
    painter: QPainter, rows: TableModel[R], index: int, cell: QRect, visible: list[_VisibleRow[R]]
) -> Iterator[str]:
    """Paint one column, and yield each text that must not be cut short but does not fit."""
    column = rows.columns[index]
    pen = ""
    left = cell.left() + PADDING
    room = cell.width() - 2 * PADDING
    height = cell.height()
    painter.setFont(theme.font(bold=column.bold))
    for top, row, removed in visible:
        if not (text := column.text(row)):
            continue
        tone = "faint" if removed else column.tone(row)
        if column.chip:
            paint_chip(painter, QRect(left, top, room, height), text, tone)
            continue
        if tone != pen:
            painter.setPen(theme.colour(tone))
            pen = tone
        line, width, text_height, fits = prepared_text(text, room, column.bold, False, theme.size)
        at = left + room - width if column.number else left
        painter.drawStaticText(at, top + (height - text_height) // 2, line)
        if not fits and (column.number or column.no_elide):
            yield text


def paint_chip(painter: QPainter, within: QRect, text: str, tone: str) -> QRectF:
    """Paint a word on a coloured pill at the left of `within`, and return the pill's outline."""
    width = min(theme.width(text, bold=True, small=True) + 10, within.width() + PADDING)
    pill = QRectF(within.left() - 2, 0, width, theme.scaled(17))
    pill.moveTop(within.top() + (within.height() - pill.height()) // 2)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.colour(tone, 38))
    painter.drawRoundedRect(pill, 4, 4)
    painter.setFont(theme.font(bold=True, small=True))
    painter.setPen(theme.colour(tone))
    painter.drawText(pill.adjusted(5, 0, 0, 0), _LEFT, text)
    painter.restore()
    return pill
