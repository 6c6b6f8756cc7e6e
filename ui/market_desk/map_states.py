"""Which instruments are in a call or a halt, and how the map marks them."""

from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import islice
from typing import NamedTuple

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter, QPen

from engine.model.listing import Listing
from engine.model.sessions import CALLS, HELD, UNSCHEDULED_CALLS, Session
from engine.model.times import Instant
from ui.kit.theme import theme
from ui.market import words
from ui.market_desk.card import text_width
from ui.market_desk.map_tiles import WIDEST_COUNTDOWN, draw_line, line_height, state_colours

MAX_FLAGS = 12
"""How many small tiles get a flag. More would hide the map, so the legend counts the rest."""
_PLACES_TRIED = 42
_TIMETABLED_CALLS = CALLS - UNSCHEDULED_CALLS


class StateCount(NamedTuple):
    """The instruments that are in one kind of call or halt."""

    label: words.StateLabel
    instruments: int
    time_left: str
    """The countdown, if all share it. A general state or a timetabled call has its commonest."""
    is_general: bool
    """Whether most of the market is in this state, so that no tile should stand out for it."""

    def needs_flag(self, listing: Listing) -> bool:
        """Whether a small tile gets a flag, because the legend's countdown will not do for it."""
        if listing.session in _TIMETABLED_CALLS and not listing.suspensions:
            return bool(listing.phase.extensions)
        return not (self.instruments > MAX_FLAGS and self.time_left)


class Flag(NamedTuple):
    """A label that gives the state of a tile which is too small to hold it."""

    tile: QRect
    place: QRect
    text: str
    tone: str


def is_interrupted(listing: Listing) -> bool:
    return listing.session in CALLS or listing.session in HELD or bool(listing.suspensions)


def count_states(
    interrupted: Iterable[Listing], total: int, now: Instant
) -> dict[words.StateLabel, StateCount]:
    """Counts the instruments in each call or halt, out of a `total`. The commonest is first."""
    by_end: dict[words.StateLabel, dict[Instant, list[Listing]]] = {}
    for listing in interrupted:
        end = words.resumes_at(listing) or listing.phase.ends_at
        by_end.setdefault(words.state(listing), {}).setdefault(end, []).append(listing)
    states = []
    for label, ends in by_end.items():
        count = sum(map(len, ends.values()))
        is_general = count > max(total / 2, 1) and label.tone != Session.VOLATILITY_AUCTION
        usual = max(ends.values(), key=len)[0]
        is_counted_down = is_general or label.tone in _TIMETABLED_CALLS or len(ends) == 1
        left = words.time_left(usual, now) if is_counted_down else ""
        states.append(StateCount(label, count, left, is_general))
    return {x.label: x for x in sorted(states, key=lambda x: (-x.instruments, x.label))}


def place_flags(
    listings: Collection[Listing],
    tiles: Mapping[str, QRect],
    now: Instant,
    size: int,
    find_place: Callable[[QRect, QRect, list[QRect]], QRect],
) -> list[Flag]:
    """Gives the latest of these instruments a flag each, near its tile and clear of the others.

    `find_place` is given a flag's size, its tile, and the places that are taken.
    """
    latest = sorted(listings, key=lambda one: (one.phase.started_at, one.symbol))[-MAX_FLAGS:]
    taken = [tiles[listing.symbol] for listing in latest]
    flags = []
    for listing in latest:
        tile, label = tiles[listing.symbol], words.state(listing)
        name, left = f"{listing.symbol}  {label.short}", words.time_left(listing, now)
        text = f"{name}  {left}".strip()
        widest = f"{name}  {max(WIDEST_COUNTDOWN, left, key=len)}" if left else name
        place = QRect(0, 0, text_width(widest, size, True) + size, line_height(size) + size // 2)
        place = find_place(place, tile, taken)
        taken.append(place)
        flags.append(Flag(tile, place, text, label.tone))
    return flags


def free_place(
    flag: QRect, tile: QRect, taken: list[QRect], area: QRect, texts: list[QRect]
) -> QRect:
    """Returns a free place above or below a tile: of the nearest, the one over fewest `texts`."""
    gap, middle, width = flag.height() // 4, tile.center().x(), flag.width()
    lefts = middle - width // 2, middle - width + 2 * gap, middle - 2 * gap
    xs = [max(min(x, area.right() - width), area.left()) for x in lefts]
    places = (
        flag.translated(x, y)
        for away in range(gap, area.height(), 2 * gap)
        for y in (tile.top() - flag.height() - away, tile.bottom() + away)
        for x in xs
    )
    free = (one for one in places if area.contains(one) and not any(map(one.intersects, taken)))
    return min(
        islice(free, _PLACES_TRIED),
        key=lambda place: sum(map(place.intersects, texts)),
        default=flag.translated(xs[0], min(tile.top(), area.bottom() - flag.height())),
    )


def paint_flags(painter: QPainter, flags: list[Flag], size: int) -> None:
    """Paints the lines from the tiles first, so that none crosses a flag."""
    for flag in flags:
        x, is_below = flag.tile.center().x(), flag.place.y() > flag.tile.y()
        painter.setPen(QPen(state_colours(flag.tone)[0], 2))
        start = flag.tile.bottom() if is_below else flag.tile.top()
        painter.drawLine(x, start, x, flag.place.center().y())
    for flag in flags:
        place, (fill, ink) = flag.place, state_colours(flag.tone)
        painter.fillRect(place.adjusted(-1, -1, 1, 1), theme.colour("panel"))
        painter.fillRect(place, fill)
        painter.setPen(ink)
        draw_line(painter, place.x() + size // 2, place.y() + size // 4, flag.text, size, True)
