"""How one tile of the map looks: its colour, and as much of its text as fits."""

from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QStaticText

from engine.model.listing import Listing
from engine.model.sessions import CALLS
from engine.model.times import Instant
from ui.kit.theme import theme
from ui.market import words
from ui.market.listings import change_today
from ui.market_desk.card import font_of, text_width

STEPS = (1, 50, 150, 300)
"""The least change that each shade stands for, in hundredths of a percent."""
_STRENGTHS = (0.0, 0.25, 0.45, 0.64, 1.0)
_LINE_HEIGHT = 1.22
_DETAIL = 0.72
"""The size of the lines under a large symbol, as a part of the symbol's size."""
_WIDEST_CHANGE, WIDEST_COUNTDOWN = "+0.00%", "00:00"
"""Text is sized for these, so that it keeps its size and place as the figures change."""

Lines = tuple[tuple[str, int], ...]


class Look(NamedTuple):
    """All that a tile shows. A tile is repainted only when its look changes."""

    shade: int
    """From -4 for the deepest fall to 4 for the highest rise."""
    lines: Lines
    """Each line's text and its size in pixels. A tile with room for none shows an arrow."""
    state: str = ""
    """The tone of the instrument's call or halt, if it is in one."""
    stands_out: bool = False
    """Whether the state fills the tile, as it does unless most of the market shares it."""
    is_turned: bool = False
    """Whether the text reads upwards, as it does on a tall tile that is too narrow for it."""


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


def state_colours(tone: str) -> tuple[QColor, QColor]:
    """Returns the colour of a call or halt, and of text on it.

    A halt is drawn in reverse, because its own red would be taken for a fall.
    """
    fill, ink = (tone, "on_colour") if tone in CALLS else ("text", "panel")
    return theme.colour(fill), theme.colour(ink)


def line_height(pixels: int) -> int:
    return round(pixels * _LINE_HEIGHT)


def draw_line(painter: QPainter, x: int, y: int, text: str, pixels: int, bold: bool) -> None:
    """Draws a line of text in the painter's pen, with its top left corner at a point."""
    painter.setFont(font_of(pixels, bold))
    painter.drawStaticText(x, y, _prepared(text, pixels, bold))


@lru_cache(8_192)
def _fitted_sizes(width: int, height: int, texts: tuple[str, ...], least: int) -> tuple[int, ...]:
    """Returns the sizes at which all the lines fit a tile, or none if `least` is too large."""
    roomy = min(3 * least, min(width, height) // 4, round((width * height) ** 0.5 / 5.5))
    for size in range(max(roomy, least), least - 1, -1):
        sizes = (size, *[max(round(size * _DETAIL), least)] * (len(texts) - 1))
        if sum(map(line_height, sizes)) - size // 5 < height and all(
            text_width(text, pixels, not number) <= width - 4
            for number, (text, pixels) in enumerate(zip(texts, sizes, strict=True))
        ):
            return sizes
    return ()


@lru_cache(256)
def heading_lines(title: str, width: int, largest: int) -> tuple[tuple[str, ...], int]:
    """Returns a sector's title in one line or two, and its size. It has no lines if none fit."""
    parts = title.split()
    splits = [(" ".join(parts[:n]), " ".join(parts[n:])) for n in range(len(parts) - 1, 0, -1)]
    for lines in [(title,), *splits] if parts else []:
        for size in range(largest, round(largest * 0.8) - 1, -1):
            if all(text_width(line, size, True) <= width for line in lines):
                return lines, size
    return (), largest


def look_of(tile: QRect, symbol: str, change: int | None, least: int) -> Look:
    """Returns the fullest look that fits. Each gives the direction in more than colour."""
    figure = words.NOTHING if change is None else words.percent(change)
    widest = max(_WIDEST_CHANGE, figure, key=len)
    arrow = "" if not change else "▲" if change > 0 else "▼"
    choices = (
        [(symbol, symbol), (figure, widest)],
        [(f"{symbol} {figure}", f"{symbol} {widest}")],
        [(symbol, symbol), (arrow, "▲")],
        [(f"{symbol}{arrow}", f"{symbol}▲")],
    )
    if lines := _first_that_fits(tile, least, *choices):
        return Look(shade_of(change), lines)
    # A turned arrow would point sideways, so a turned tile must have room for its figure.
    lines = _first_that_fits(tile.transposed(), least, choices[1])
    return Look(shade_of(change), lines, is_turned=bool(lines))


def state_lines(tile: QRect, listing: Listing, now: Instant, least: int) -> Lines:
    """Returns lines that give an instrument's call or halt and its countdown, if they fit."""
    name, state = (listing.symbol,) * 2, (words.state(listing).short,) * 2
    figure, left = words.percent(change_today(listing) or 0), words.time_left(listing, now)
    moved = figure, max(_WIDEST_CHANGE, figure, key=len)
    countdown = [(left, max(WIDEST_COUNTDOWN, left, key=len))] if left else []
    return _first_that_fits(
        tile, least, [name, moved, state, *countdown], [name, state, *countdown]
    )


def _first_that_fits(tile: QRect, least: int, *choices: list[tuple[str, str]]) -> Lines:
    """Each line of a choice has its text, and the text that it is sized for."""
    for choice in choices:
        texts, widest = zip(*choice, strict=True)
        if sizes := _fitted_sizes(tile.width(), tile.height(), widest, least):
            return tuple(zip(texts, sizes, strict=True))
    return ()


def text_place(tile: QRect, look: Look) -> QRect:
    """Returns the part of a tile that its lines take."""
    widths = (text_width(text, pixels, not n) for n, (text, pixels) in enumerate(look.lines))
    place = QRect(0, 0, max(widths, default=0), sum(line_height(x) for _, x in look.lines))
    place = place.transposed() if look.is_turned else place
    place.moveCenter(tile.center())
    return place


def paint_tile(painter: QPainter, tile: QRect, look: Look, least: int) -> None:
    """Paints a tile, leaving a line of the background on its right and below it."""
    face = tile.adjusted(0, 0, -1, -1)
    colour, ink = state_colours(look.state) if look.stands_out else shade_colours(look.shade)
    painter.fillRect(face, colour)
    if look.state:
        bar = max(min(least // 3, face.height() // 12), 1)
        painter.fillRect(face.x(), face.y(), face.width(), bar, theme.colour(look.state))
    painter.setPen(ink)
    if look.is_turned:
        painter.save()
        painter.translate(face.bottomLeft())
        painter.rotate(-90)
        _paint_lines(painter, QRect(0, 0, face.height(), face.width()), look.lines)
        painter.restore()
    else:
        _paint_lines(painter, face, look.lines)
    if look.shade and not look.lines:
        size = min(least * 0.6, face.width() - 2, face.height() - 2)
        top = QPointF(face.x() + face.width() / 2, face.y() + (face.height() - size) / 2)
        _paint_arrow(painter, top, size, look.shade > 0, ink)


def _paint_lines(painter: QPainter, face: QRect, lines: Lines) -> None:
    y = face.y() + (face.height() - sum(line_height(pixels) for _, pixels in lines)) // 2
    for number, (text, pixels) in enumerate(lines):
        x = face.x() + (face.width() - text_width(text, pixels, not number)) // 2
        draw_line(painter, x, y, text, pixels, not number)
        y += line_height(pixels)


def _paint_arrow(painter: QPainter, top: QPointF, size: float, rises: bool, ink: QColor) -> None:
    tip, base = (0, size) if rises else (size, 0)
    corners = [top + QPointF(x, y) for x, y in ((0, tip), (-size / 2, base), (size / 2, base))]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.drawPolygon(corners)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
