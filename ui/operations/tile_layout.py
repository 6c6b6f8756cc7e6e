"""Where the board's tiles and the headings of their groups go."""

from collections.abc import Callable, Sequence
from enum import StrEnum, auto
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize

from engine.model.listing import Listing
from engine.model.reference.profile import Profile
from ui.kit.theme import theme
from ui.operations.facts import FACT_HEIGHT

_NO_SECTOR = "No sector"
_LEAST_WIDTH, _GREATEST_WIDTH = 96, 360
_LEAST_HEIGHT, _GREATEST_PLAIN_HEIGHT = 48, 76
LINES_HEIGHT = 64
"""The height of a large tile's three lines, above its facts."""
_FEWEST_FACTS, _MOST_FACTS = 2, 6
_FACTS_WIDTH = 150
_FOOT = 8
_HEADING_HEIGHT = 17


class Grouping(StrEnum):
    SEGMENT = auto()
    SECTOR = auto()
    NONE = auto()


class TileLayout(NamedTuple):
    tiles: dict[int, QRect]
    """Each tile's place by its row of the table, from the top left to the bottom right."""
    headings: list[tuple[QRect, str]]
    height: int


def groups_of(rows: Sequence[Listing], by: Grouping, profile: Profile) -> dict[str, list[int]]:
    """Return the row numbers under each heading. A group keeps the table's order."""
    places = {segment.name: place for place, segment in enumerate(profile.segments.values())}
    key_of: dict[Grouping, Callable[[Listing], tuple[int, str]]] = {
        Grouping.SEGMENT: lambda x: (
            places.get(x.segment.name, 0),
            f"{x.instrument.segment}  {x.segment.name}",
        ),
        Grouping.SECTOR: lambda x: (
            not x.instrument.sector,
            profile.index.title_of(x.instrument.sector) or _NO_SECTOR,
        ),
        Grouping.NONE: lambda _: (0, ""),
    }
    groups: dict[tuple[int, str], tuple[str, list[int]]] = {}
    for number, listing in enumerate(rows):
        place, title = key_of[by](listing)
        groups.setdefault((place, title.casefold()), (title, []))[1].append(number)
    return dict(groups[key] for key in sorted(groups))


def has_facts(tile: QSize) -> bool:
    """Whether a tile is large enough to list its instrument's figures under its three lines."""
    is_wide = tile.width() >= theme.scaled(_FACTS_WIDTH)
    return is_wide and tile.height() >= _height_with(_FEWEST_FACTS)


def _height_with(facts: int) -> int:
    return theme.scaled(LINES_HEIGHT) + facts * theme.scaled(FACT_HEIGHT) + _FOOT


def lay_out(groups: dict[str, list[int]], room: QSize) -> TileLayout:
    """Return the layout with the largest tiles that fit, or else with the smallest that read."""
    most_across = max(room.width() // theme.scaled(_LEAST_WIDTH), 1)
    least_height = theme.scaled(_LEAST_HEIGHT)
    count = sum(map(len, groups.values()))
    sizes = {
        across: _largest_tile(groups, across, room)
        for across in range(1, most_across + 1)
        if count and count // across * least_height <= room.height()
    }
    if fitting := [across for across, size in sizes.items() if size.height() >= least_height]:
        across = max(fitting, key=lambda x: _useful_area(sizes[x]))
        return _flow(groups, across, sizes[across])
    return _flow(groups, most_across, QSize(room.width() // most_across, least_height))


def _largest_tile(groups: dict[str, list[int]], across: int, room: QSize) -> QSize:
    """Return the size of the tiles that fill the room, as far as they have anything to show."""
    headings = _flow(groups, across, QSize(1, 0)).height
    lines = _flow(groups, across, QSize(1, 1)).height - headings
    width = min(room.width() // across, theme.scaled(_GREATEST_WIDTH))
    tile = QSize(width, min((room.height() - headings) // lines, _height_with(_MOST_FACTS)))
    plain = QSize(width, theme.scaled(_GREATEST_PLAIN_HEIGHT))
    return tile if has_facts(tile) else tile.boundedTo(plain)


def _useful_area(tile: QSize) -> int:
    """Return a tile's area, without the width that would only part its texts."""
    return min(tile.width(), 5 * tile.height() // 2) * tile.height()


def _flow(groups: dict[str, list[int]], across: int, tile: QSize) -> TileLayout:
    """Place the groups from the top. Small groups share a line if they fit on it whole."""
    tiles, headings = {}, []
    top = bottom = column = 0
    for title, numbers in groups.items():
        if column + len(numbers) > across:
            top, column = bottom, 0
        left, span = column * tile.width(), min(len(numbers), across)
        heading = QRect(left, top, span * tile.width(), theme.scaled(_HEADING_HEIGHT) * bool(title))
        headings.append((heading, title))
        for place, number in enumerate(numbers):
            line, step = divmod(place, across)
            y = top + heading.height() + line * tile.height()
            tiles[number] = QRect(left + step * tile.width(), y, tile.width(), tile.height())
            bottom = y + tile.height()
        column += span
    return TileLayout(tiles, headings, bottom)
