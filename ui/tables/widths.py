"""Shares a table's width among its columns, by the texts that they have shown."""

from collections.abc import Collection, Sequence
from typing import Generic

from ui.kit.theme import theme
from ui.tables.cells import PADDING, text_width
from ui.tables.columns import R
from ui.tables.model import TableModel

_LEAST_PROSE = 70
"""The width down to which a column of prose gives way, before the table scrolls sideways."""


class ColumnWidths(Generic[R]):
    """A column starts as wide as its sample, so that it stays still while its figures change.

    A longer text gets its room from the table's spare width, and then from any part of a sample's
    width that no text has used. Only prose is cut short, and only when both are used up.
    """

    def __init__(self, rows: TableModel[R]) -> None:
        self._rows = rows
        self.texts = ["" for _ in rows.columns]
        """The widest text that each column has shown."""

    def longest(self, index: int) -> int:
        """Return the width of the widest text that a column has shown."""
        text = self.texts[index]
        return text_width(self._rows.columns[index], text) if text else 0

    def record(self, index: int, text: str) -> bool:
        """Note that a column has shown a text, and return whether it is the widest so far."""
        if is_widest := text_width(self._rows.columns[index], text) > self.longest(index):
            self.texts[index] = text
        return is_widest

    def forget_prose(self) -> None:
        for index, column in enumerate(self._rows.columns):
            if column.may_elide:
                self.texts[index] = ""

    def share(self, room: int, hidden: Collection[str], optional: Sequence[str]) -> dict[int, int]:
        """Return the width of each column to show. The `optional` ones go until the rest fit."""
        columns = self._rows.columns
        widths = {n: self._usual(n) for n, x in enumerate(columns) if x.title not in hidden}
        for title in optional:
            if sum(widths.values()) > room:
                widths.pop([column.title for column in columns].index(title), None)
        needs = {n: self._padded(n, self.longest(n)) for n in widths}
        lacks = {n: need - widths[n] for n, need in needs.items() if need > widths[n]}
        unused = {n: widths[n] - need for n, need in needs.items() if need < widths[n]}
        if sum(widths.values()) <= room:
            unused = {n: width for n, width in unused.items() if not columns[n].number}
        prose = {
            n: max(min(widths[n], needs[n]) - self._padded(n, theme.scaled(_LEAST_PROSE)), 0)
            for n in widths
            if columns[n].stretches and columns[n].may_elide
        }
        growing = [index for index in widths if columns[index].stretches] or list(widths)
        _shrink(widths, room - sum(lacks.values()), unused)
        _shrink(widths, room, prose)
        _grow(widths, room, lacks)
        _grow(widths, room, dict.fromkeys(growing, room))
        return widths

    def whole(self, index: int) -> int:
        """Return the width in which a column would cut none of its texts short."""
        return max(self._usual(index), self._padded(index, self.longest(index)))

    def _usual(self, index: int) -> int:
        column = self._rows.columns[index]
        whole = 0 if column.may_elide else self.longest(index)
        return self._padded(index, max(text_width(column, column.sample), whole))

    def _padded(self, index: int, text: int) -> int:
        """Return the width of a column that holds its title, and a text of the given width."""
        return max(text, theme.width(self._rows.title(index), small=True) + 2) + 2 * PADDING + 1


def _shrink(widths: dict[int, int], total: int, limits: dict[int, int]) -> None:
    for index, pixels in _evenly(sum(widths.values()) - total, limits).items():
        widths[index] -= pixels


def _grow(widths: dict[int, int], total: int, limits: dict[int, int]) -> None:
    for index, pixels in _evenly(total - sum(widths.values()), limits).items():
        widths[index] += pixels


def _evenly(pixels: int, limits: dict[int, int]) -> dict[int, int]:
    """Share pixels equally among columns, with no column given more than its limit."""
    shares = {}
    for done, index in enumerate(sorted(limits, key=limits.__getitem__)):
        shares[index] = min(limits[index], max(pixels, 0) // (len(limits) - done))
        pixels -= shares[index]
    return shares
