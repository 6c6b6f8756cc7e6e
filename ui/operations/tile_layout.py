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
_LEAST_WIDTH, _GREATEST_WIDTH = 96, 480
_LEAST_HEIGHT, _GREATEST_PLAIN_HEIGHT = 48, 76
LINES_HEIGHT = 64
"""The height of a large tile's three lines, above its facts."""
_FEWEST_FACTS, _MOST_FACTS = 2, 6
_FACTS_WIDTH = 150
_FOOT = 8
_HEADING_HEIGHT = 17
_Line = list[tuple[str, list[int]]]
"""The runs of tiles on one line. Each has its heading, if it begins a group, and its rows."""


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
    """Return the layout with the largest tiles that fit, or else with the smallest that read.

    A group starts a new line unless it fits on the last. If the tiles would then scroll, and would
    not if each group ran on from the one before, the groups run on.
    """
    most_across = max(room.width() // theme.scaled(_LEAST_WIDTH), 1)
    least_height = theme.scaled(_LEAST_HEIGHT)
    count = sum(map(len, groups.values()))
    choices = [
        n for n in range(1, most_across + 1) if 0 < count * least_height <= n * room.height()
    ]
    for runs_on in False, True:
        fitting = []
        for across in reversed(choices):
            lines = _lines(groups, across, runs_on=runs_on)
            if (tile := _largest_tile(lines, across, room)).height() >= least_height:
                fitting.append((lines, tile))
        if fitting:
            return _place(*max(fitting, key=lambda x: _useful_area(x[1])))
    lines = _lines(groups, most_across, runs_on=False)
    return _place(lines, QSize(room.width() // most_across, least_height))


def _largest_tile(lines: list[_Line], across: int, room: QSize) -> QSize:
    """Return the size of the tiles that fill the room, as far as they have anything to show."""
    height = (room.height() - sum(map(_heading_height, lines))) // len(lines)
    width = min(room.width() // across, theme.scaled(_GREATEST_WIDTH))
    tile = QSize(width, min(height, _height_with(_MOST_FACTS)))
    plain = QSize(width, theme.scaled(_GREATEST_PLAIN_HEIGHT))
    return tile if has_facts(tile) else tile.boundedTo(plain)


def _useful_area(tile: QSize) -> int:
    """Return a tile's area, without the width that would only part its texts."""
    return min(tile.width(), 5 * tile.height() // 2) * tile.height()


def _lines(groups: dict[str, list[int]], across: int, *, runs_on: bool) -> list[_Line]:
    lines: list[_Line] = []
    free = 0
    for title, numbers in groups.items():
        heading, start = title, 0
        if len(numbers) > free and not runs_on:
            free = 0
        while start < len(numbers):
            if not free:
                lines.append([])
                free = across
            run = numbers[start : start + free]
            lines[-1].append((heading, run))
            heading, start, free = "", start + len(run), free - len(run)
        if len(numbers) > across and not runs_on:
            free = 0
    return lines


def _heading_height(line: _Line) -> int:
    return theme.scaled(_HEADING_HEIGHT) if any(title for title, _ in line) else 0


def _place(lines: list[_Line], tile: QSize) -> TileLayout:
    tiles, headings = {}, []
    top = 0
    for line in lines:
        left, above = 0, _heading_height(line)
        for title, numbers in line:
            if title:
                headings.append((QRect(left, top, len(numbers) * tile.width(), above), title))
            for number in numbers:
                tiles[number] = QRect(left, top + above, tile.width(), tile.height())
                left += tile.width()
        top += above + tile.height()
    return TileLayout(tiles, headings, top)
