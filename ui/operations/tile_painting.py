"""Painting one tile of the board.

A calm tile is plain and dim. A notable one has an outline, and an emergency is a solid block. A
large change also has an arrow, so that colour is never the only signal. A wide tile also has the
instrument's name, and a tall one its best prices and its trading.
"""

from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from engine.model.listing import Listing
from engine.model.prices import readable
from engine.model.sessions import CALLS, Session
from ui.kit.static_text import draw_text, prepared_text
from ui.kit.theme import theme
from ui.market import listings, words
from ui.market.view import MarketView
from ui.operations.attention import Attention, Level, attention
from ui.operations.facts import paint_facts, trading_facts
from ui.operations.headroom import headroom
from ui.operations.tile_layout import LINES_HEIGHT, has_facts

_GAP = 2
_CHANGE_WIDTH = 70
_WIDTH_FOR_CHANGE, _WIDTH_FOR_WORDS, _WIDTH_FOR_NAME = 145, 170, 225
_PRICES = 1
"""The index of the line that has the last and indicative prices."""
_Text = tuple[str, str]
"""A text and its tone."""


class TileLine(NamedTuple):
    left: _Text
    right: _Text = "", "muted"


def tile_lines(listing: Listing, graded: Attention, now: int, width: int = 0) -> list[TileLine]:
    """Return a tile's three lines: its symbol and change, its prices, and its state.

    A tile of little `width` has the breakers' initials, and one decimal place after an arrow.
    """
    change = listings.CHANGE.text(listing)
    change_tone = listings.CHANGE.tone(listing) if graded.level else "muted"
    if graded.arrow and width >= theme.scaled(_WIDTH_FOR_CHANGE):
        change = f"{graded.arrow} {change}"
    elif graded.arrow:
        tenths = (abs(listings.change_today(listing) or 0) + 5) // 10
        change = f"{graded.arrow}{tenths / 10:,.1f}%"
    today = listing.statistics
    last = readable(today.mark), ("text" if graded.level else "muted") if today.last else "faint"
    indicative = f"→ {readable(listing.indicative.price)}" if listing.indicative else ""
    return [
        TileLine((listing.symbol, "text"), (change, change_tone)),
        TileLine(last, (indicative, "accent")),
        _state_line(listing, now, in_words=width >= theme.scaled(_WIDTH_FOR_WORDS)),
    ]


def _state_line(listing: Listing, now: int, *, in_words: bool) -> TileLine:
    """Return the session and its countdown or, in continuous trading, the room left to move."""
    _, state, tone = words.state(listing)
    if tone != Session.CONTINUOUS:
        left = "No reports" if listing.reporting.halts else words.time_left(listing, now)
        return TileLine((state, tone), (left, "muted"))
    if listing.reporting.halts:
        return TileLine(("Reporting halted", "down"))
    if rooms := headroom(listing):
        breakers = ("Dynamic", "Static") if in_words else ("D", "S")
        dynamic, static = (
            (f"{name} {room.text}", "faint" if room.tone == "muted" else room.tone)
            for name, room in zip(breakers, rooms, strict=True)
        )
        return TileLine(dynamic, static)
    if limits := listing.price_limits:
        low, high = (
            (readable(edge), "warning" if edge == listing.statistics.last else "faint")
            for edge in (limits.low, limits.high)
        )
        return TileLine((f"Limits {low[0]}", low[1]) if in_words else low, high)
    return TileLine((state, "faint"))


def paint_tile(
    painter: QPainter, place: QRect, listing: Listing, view: MarketView, *, selected: bool
) -> None:
    graded = attention(listing, view.profile)
    is_solid = graded.level is Level.EMERGENCY
    tile = QRectF(place).adjusted(2, 2, -2, -2)
    painter.setPen(theme.colour(graded.tone) if graded.level else Qt.PenStyle.NoPen)
    # In a market-wide fall most instruments have moved, and tinting them would hide the rest.
    has_only_moved = graded.level is Level.NOTABLE and graded.tone == "warning"
    if graded.level and not has_only_moved:
        painter.setBrush(theme.colour(graded.tone, 255 if is_solid else 40))
    elif listing.session in CALLS:
        painter.setBrush(theme.colour(listing.session, 28))
    else:
        painter.setBrush(theme.colour("raised", 230))
    painter.drawRoundedRect(tile, 4, 4)
    if selected:
        painter.setPen(QPen(theme.colour("text"), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(tile.adjusted(-1, -1, 1, 1), 5, 5)
    area = lines_of(place)
    if has_facts(place.size()):
        facts = QRect(area.bottomLeft() + QPoint(0, 3), QPoint(area.right(), place.bottom() - 3))
        tone = "on_colour" if is_solid else ""
        painter.fillRect(facts.adjusted(0, 0, 0, 1 - facts.height()), theme.colour("muted", 60))
        paint_facts(painter, facts.adjusted(0, 2, 0, 0), trading_facts(listing, view.units), tone)
    area.setHeight(area.height() // 3)
    if place.width() >= theme.scaled(_WIDTH_FOR_NAME):
        _write_name(painter, area, listing, "on_colour" if is_solid else "muted")
    for number, line in enumerate(tile_lines(listing, graded, view.clock.now, place.width())):
        if not number:
            line = fitted_heading(line, area.width())
        elif number == _PRICES:
            line = fitted_prices(line, area.width(), is_bold=is_solid)
        shown = TileLine(*((text, "on_colour") for text, _ in line)) if is_solid else line
        is_bold = is_solid or (not number and bool(graded.arrow))
        _write(painter, area, shown, is_first=not number, is_bold=is_bold)
        area.translate(0, area.height())


def lines_of(place: QRect) -> QRect:
    """Return the part of a tile that holds its three lines."""
    if not has_facts(place.size()):
        return place.adjusted(6, 3, -5, -3)
    area = place.adjusted(10, 6, -10, 0)
    area.setHeight(theme.scaled(LINES_HEIGHT) - 6)
    return area


def _write_name(painter: QPainter, line: QRect, listing: Listing, tone: str) -> None:
    """Draw the instrument's name between its symbol and its change, if it fits there whole."""
    symbol, change = theme.width(f"{listing.symbol}  ", bold=True), theme.scaled(_CHANGE_WIDTH)
    room = line.adjusted(symbol, 0, -change, 0)
    if theme.width(name := listing.instrument.name, small=True) <= room.width():
        draw_text(painter, room, name, tone, small=True)


def fitted_heading(line: TileLine, width: int) -> TileLine:
    """Return the symbol and its change, or only the change's sign if the symbol would be cut."""
    symbol, (change, tone) = line
    room = width - prepared_text(change, width, True, True, theme.size)[1] - _GAP
    is_whole = prepared_text(symbol[0], room, True, True, theme.size)[3]
    return line if is_whole else TileLine(symbol, (change[:1], tone))


def fitted_prices(line: TileLine, width: int, *, is_bold: bool = False) -> TileLine:
    """Return the prices with a closer arrow, or else the indicative alone, so that none is cut."""
    last, (indicative, tone) = line
    for text in indicative, indicative.replace(" ", ""):
        room = width - prepared_text(text, width, is_bold, True, theme.size)[1] - _GAP
        if not text or prepared_text(last[0], room, is_bold, True, theme.size)[3]:
            return TileLine(last, (text, tone))
    return TileLine(("", last[1]), line.right)


def _write(
    painter: QPainter, area: QRect, line: TileLine, *, is_first: bool, is_bold: bool
) -> None:
    """Draw one line. If its two texts would meet, the left is drawn small, or is elided."""
    taken = prepared_text(line.right[0], area.width(), is_bold, True, theme.size)[1]
    beside = area.adjusted(0, 0, -taken - _GAP if taken else 0, 0)
    *_, is_whole = prepared_text(line.left[0], beside.width(), is_first, False, theme.size)
    draw_text(
        painter, beside, *line.left, bold=is_first or is_bold, small=not (is_first and is_whole)
    )
    draw_text(painter, area, *line.right, right=True, bold=is_bold, small=True)
