"""How one tile of the map looks: its colour, and as much of its text as fits."""

from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QStaticText

from ui.kit.theme import theme
from ui.market_desk.card import font_of, text_width

STEPS = (1, 50, 150, 300)
"""The least change that each shade stands for, in hundredths of a percent."""
_STRENGTHS = (0.0, 0.25, 0.45, 0.7, 1.0)
_LINE_HEIGHT = 1.22
_DETAIL = 0.72
"""The size of the lines under a large symbol, as a part of the symbol's size."""


class Look(NamedTuple):
    """All that a tile shows. A tile is repainted only when its look changes."""

    shade: int
    """From -4 for the deepest fall to 4 for the highest rise."""
    lines: tuple[tuple[str, int], ...]
    """Each line's text and its size in pixels. The first is bold."""
    arrow: bool = False
    """Whether an arrow gives the direction, because the change does not fit."""
    fill: str = ""
    """The tone of a call or halt that the instrument is in apart from most of the market."""
    edge: str = ""
    """The tone of a call or halt that most of the market is in."""


def shade_of(change: int | None) -> int:
    step = bisect_right(STEPS, abs(change or 0))
    return step if (change or 0) > 0 else -step


def shade_colours(shade: int) -> tuple[QColor, QColor]:
    """Returns a shade's colour, and the colour of text on it."""
    return _shade_colours(shade, theme.name)


@lru_cache
def _shade_colours(shade: int, _theme: str) -> tuple[QColor, QColor]:
    """The light theme's colours are the deeper, so both themes' tiles are mixed from them."""
    plain, deep = theme.colour("hover"), theme.colour("up" if shade > 0 else "down", name="light")
    strength = _STRENGTHS[abs(shade)]
    red, green, blue = (
        round(channel(plain) + (channel(deep) - channel(plain)) * strength)
        for channel in (QColor.red, QColor.green, QColor.blue)
    )
    is_dark = theme.name == "dark" or strength == 1
    return QColor(red, green, blue), theme.colour("on_colour" if is_dark else "text", name="light")


@lru_cache(8_192)
def _prepared(text: str, _pixels: int, _bold: bool) -> QStaticText:
    """A static text keeps its layout for one font, so the font is part of the cache's key."""
    line = QStaticText(text)
    line.setTextFormat(Qt.TextFormat.PlainText)
    return line


def line_height(pixels: int) -> int:
    return round(pixels * _LINE_HEIGHT)


def draw_line(painter: QPainter, x: int, y: int, text: str, pixels: int, bold: bool) -> None:
    """Draws a line of text in the painter's pen, with its top left corner at a point."""
    painter.setFont(font_of(pixels, bold))
    painter.drawStaticText(x, y, _prepared(text, pixels, bold))


@lru_cache(8_192)
def fitted_sizes(width: int, height: int, texts: tuple[str, ...], least: int) -> tuple[int, ...]:
    """Returns the sizes at which all the lines fit a tile, or none if `least` is too large."""
    roomy = min(3 * least, min(width, height) // 4, round((width * height) ** 0.5 / 5.5))
    for size in range(max(roomy, least), least - 1, -1):
        sizes = (size, *[max(round(size * _DETAIL), least)] * (len(texts) - 1))
        if sum(map(line_height, sizes)) <= height - 2 and all(
            text_width(text, pixels, not number) <= width - 4
            for number, (text, pixels) in enumerate(zip(texts, sizes, strict=True))
        ):
            return sizes
    return ()


def paint_tile(painter: QPainter, tile: QRect, look: Look, least: int) -> None:
    """Paints a tile, leaving a line of the background on its right and below it."""
    face = tile.adjusted(0, 0, -1, -1)
    colour, ink = shade_colours(look.shade)
    if look.fill:
        colour, ink = theme.colour(look.fill), theme.colour("on_colour")
    painter.fillRect(face, colour)
    if look.edge:
        bar = max(min(least // 3, face.height() // 12), 1)
        painter.fillRect(face.x(), face.y(), face.width(), bar, theme.colour(look.edge))
    painter.setPen(ink)
    used = sum(line_height(pixels) for _, pixels in look.lines)
    arrow = min(least * 0.6, face.width() - 3, face.height() - used - 3) if look.arrow else 0
    y = face.y() + (face.height() - used - round(arrow)) // 2
    for number, (text, pixels) in enumerate(look.lines):
        x = face.x() + (face.width() - text_width(text, pixels, not number)) // 2
        draw_line(painter, x, y, text, pixels, not number)
        y += line_height(pixels)
    if arrow > 0:
        _paint_arrow(painter, QPointF(face.x() + face.width() / 2, y), arrow, look.shade > 0, ink)


def _paint_arrow(painter: QPainter, top: QPointF, size: float, rises: bool, ink: QColor) -> None:
    tip, base = (0, size) if rises else (size, 0)
    corners = [top + QPointF(x, y) for x, y in ((0, tip), (-size / 2, base), (size / 2, base))]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.drawPolygon(corners)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
