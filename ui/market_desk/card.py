"""The base of the overview's painted parts, whose text can grow for the wall.

A card describes itself as a list of `Text` and `Box` values. It compares each list with the last,
and repaints only the rectangles that differ.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QRect, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetrics,
    QHelpEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from ui.kit.theme import DEFAULT_SIZE, theme
from ui.kit.widgets import plain_tooltip

SMALL, BODY = DEFAULT_SIZE - 2, DEFAULT_SIZE
"""Text sizes in pixels, before the user's text size and the zoom are applied."""
MARGIN = 12


class Text(NamedTuple):
    """One line, centred vertically in its rectangle, and elided if it is too wide."""

    rect: QRect
    text: str
    tone: str = "text"
    size: int = BODY
    bold: bool = False
    right: bool = False


class Box(NamedTuple):
    rect: QRect
    tone: str
    alpha: int = 255


Drawn = Text | Box


def zoomed(length: float, zoom: float) -> int:
    """Convert a length at the default text size to the user's text size and a zoom."""
    return round(length * zoom * theme.size / DEFAULT_SIZE)


@lru_cache(256)
def font_of(pixels: int, bold: bool = False) -> QFont:
    """Return the theme's font at another size."""
    font = QFont(theme.font(bold=bold))
    font.setPixelSize(max(pixels, 1))
    return font


@lru_cache(4_096)
def text_width(text: str, pixels: int, bold: bool) -> int:
    return QFontMetrics(font_of(pixels, bold)).horizontalAdvance(text) + 1


class Card(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.zoom = 1.0
        self.drawn: list[Drawn] = []
        self.setAccessibleName(name)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        theme.changed.connect(self._restyle)

    def compose(self) -> Iterable[Drawn]:
        """Yield what the card shows at its present size, from back to front."""
        raise NotImplementedError

    def px(self, length: float) -> int:
        """Convert a length at the default text size to the card's own."""
        return zoomed(length, self.zoom)

    def width_of(self, text: str, size: int = BODY, *, bold: bool = False) -> int:
        return text_width(text, self.px(size), bold)

    def caption(self, line: QRect, title: str, note: str = "", tone: str = "muted") -> list[Text]:
        """Return a title as a panel has it, and a note on its right if there is room."""
        title = title.upper()
        used = self.width_of(title, SMALL, bold=True)
        rest = line.adjusted(used + self.px(8), 0, 0, 0)
        texts = [Text(line, title, "muted", SMALL, bold=True)]
        if note and self.width_of(note, SMALL) <= rest.width():
            texts.append(Text(rest, note, tone, SMALL, right=True))
        return texts

    def tip_at(self, point: QPoint) -> str:
        """Return the tooltip for a point, as plain text."""
        return ""

    def set_zoom(self, zoom: float) -> None:
        self.zoom = zoom
        self._restyle()

    def redraw(self) -> None:
        """Compose the card again, and repaint what has changed."""
        if not self.isVisible():
            return
        before, self.drawn = self.drawn, list(self.compose())
        if before != self.drawn:
            for item in set(before).symmetric_difference(self.drawn):
                self.update(item.rect)

    def painted_texts(self) -> list[tuple[QRect, str]]:
        """Return the place and the text of each line, for the glossary."""
        return [(item.rect, item.text) for item in self.drawn if isinstance(item, Text)]

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), plain_tooltip(self.tip_at(event.pos())), self)
            return True
        return super().event(event)

    def showEvent(self, event: QShowEvent) -> None:
        self.redraw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        region = event.region()
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), theme.colour("panel"))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for item in self.drawn:
                if not region.intersects(item.rect):
                    continue
                if isinstance(item, Text):
                    self._paint_text(painter, item)
                else:
                    self._paint_box(painter, item)

    def _paint_text(self, painter: QPainter, item: Text) -> None:
        text, room = item.text, item.rect.width()
        painter.setFont(font_of(self.px(item.size), item.bold))
        painter.setPen(theme.colour(item.tone))
        if self.width_of(text, item.size, bold=item.bold) > room:
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        side = Qt.AlignmentFlag.AlignRight if item.right else Qt.AlignmentFlag.AlignLeft
        painter.drawText(item.rect, side | Qt.AlignmentFlag.AlignVCenter, text)

    def _paint_box(self, painter: QPainter, item: Box) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(item.tone, item.alpha))
        radius = min(self.px(3), item.rect.height() // 2)
        painter.drawRoundedRect(item.rect, radius, radius)

    def _restyle(self) -> None:
        self.updateGeometry()
        self.redraw()
        self.update()
