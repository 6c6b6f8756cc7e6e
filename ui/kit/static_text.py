"""Writing a line of text quickly, for tables and tiles that have hundreds in a frame."""

from functools import lru_cache

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QStaticText

from ui.kit.theme import theme


def draw_text(
    painter: QPainter,
    within: QRect,
    text: str,
    tone: str,
    *,
    right: bool = False,
    bold: bool = False,
    small: bool = False,
) -> None:
    left, top, room, height = within.left(), within.top(), within.width(), within.height()
    line, width, tall, _ = prepared_text(text, room, bold, small, theme.size)
    painter.setFont(theme.font(bold=bold, small=small))
    painter.setPen(theme.colour(tone))
    painter.drawStaticText(left + (room - width) * right, top + (height - tall) // 2, line)


@lru_cache(8_192)
def prepared_text(
    text: str, room: int, bold: bool, small: bool, _size: int
) -> tuple[QStaticText, int, int, bool]:
    """With its width and height, and False if it had to be cut short."""
    metrics = QFontMetrics(theme.font(bold=bold, small=small))
    shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room + 1)
    line = QStaticText(shown)
    line.setTextFormat(Qt.TextFormat.PlainText)
    return line, metrics.horizontalAdvance(shown), metrics.height(), shown == text
