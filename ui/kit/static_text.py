"""Draws single lines of text from a cache, for tables and tiles that paint hundreds a frame."""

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
    """Draws a line centred vertically in `within`, and elided if it is too wide."""
    left, top, room, height = within.left(), within.top(), within.width(), within.height()
    line, width, tall, _ = prepared_text(text, room, bold, small, theme.size)
    painter.setFont(theme.font(bold=bold, small=small))
    painter.setPen(theme.colour(tone))
    painter.drawStaticText(left + (room - width) * right, top + (height - tall) // 2, line)


@lru_cache(1_024)
def wrapped(text: str, room: int, lines: int, bold: bool, _size: int) -> tuple[str, ...]:
    """Breaks a text between words into at most `lines` lines. The last may be wider than `room`."""
    metrics = QFontMetrics(theme.font(bold=bold))
    broken: list[str] = []
    for word in text.split(" "):
        joined = f"{broken[-1]} {word}" if broken else ""
        if joined and (len(broken) == lines or metrics.horizontalAdvance(joined) <= room):
            broken[-1] = joined
        else:
            broken.append(word)
    return tuple(broken)


@lru_cache(8_192)
def prepared_text(
    text: str, room: int, bold: bool, small: bool, _size: int
) -> tuple[QStaticText, int, int, bool]:
    """Returns the text laid out to fit `room`, its width, its height, and whether it is whole.

    `_size` is the theme's text size, which is passed only to be part of the cache's key.
    """
    metrics = QFontMetrics(theme.font(bold=bold, small=small))
    shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room + 1)
    line = QStaticText(shown)
    line.setTextFormat(Qt.TextFormat.PlainText)
    return line, metrics.horizontalAdvance(shown), metrics.height(), shown == text
