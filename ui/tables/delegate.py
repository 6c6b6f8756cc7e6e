"""Paints cells straight from their rows, which is far quicker than asking the model for roles."""

from typing import Any

from PySide6.QtCore import QRect, QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from ui.kit.ink import write
from ui.kit.theme import theme
from ui.tables.model import Index, Rows

PADDING = 6
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_SELECTED = QStyle.StateFlag.State_Selected


class CellPainter(QStyledItemDelegate):
    outgrown = Signal(int, str)
    """A number is too wide for its column."""

    def __init__(self, rows: Rows[Any]) -> None:
        super().__init__(rows)
        self._rows = rows

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        rows, cell = self._rows, option.rect
        if (row := rows.row(index.row())) is None:
            return
        column = rows.columns[index.column()]
        if _SELECTED in option.state:
            painter.fillRect(cell, theme.colour("selection"))
        if column.flashes and (flash := rows.flashes.get((rows.key(row), index.column()))):
            painter.fillRect(
                cell.adjusted(1, 1, -1, -1), theme.colour("up" if flash[1] else "down", 45)
            )
        if not (text := column.text(row)):
            return
        tone, inner = (
            "faint" if rows.is_gone(row) else column.tone(row),
            cell.adjusted(PADDING, 0, -PADDING, 0),
        )
        if column.chip:
            paint_chip(painter, inner, text, tone)
            return
        whole = write(painter, inner, text, tone, right=bool(column.number), bold=column.bold)
        if (column.number or column.whole) and not whole:
            self.outgrown.emit(index.column(), text)


def paint_chip(painter: QPainter, within: QRect, text: str, tone: str) -> QRectF:
    """A word on a pill of its colour, at the left of a rectangle."""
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
