"""A column says what a table shows of each row, how it sorts, and what it exports."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ui.tables.formats import COUNT, PRICE, Number, NumberFormat

R = TypeVar("R")
"""The type of a table's rows."""


def plain(_: object) -> str:
    """The tone of a column in the ordinary colour of text."""
    return "text"


def muted(_: object) -> str:
    """The tone of a column of lesser interest."""
    return "muted"


@dataclass(frozen=True)
class Column(Generic[R]):
    title: str
    sample: str
    """A typical text, whose width is the column's usual width."""
    text: Callable[[R], str]
    number: Callable[[R], int | None] | None = None
    """A column that has this function is aligned to the right, and sorts by it."""
    tone: Callable[[R], str] = plain
    """The name of the cell's colour in the theme."""
    value: Callable[[R], Number | None] | None = None
    """The number to export. A cell that has none exports its text."""
    unit: str = ""
    """The unit of `value`, such as "%", which an export puts in the column's title."""
    copied: Callable[[R], str] | None = None
    """The text for the clipboard and exports, in a column that adds to it or shortens it."""
    sort_by: Callable[[R], int] | None = None
    """The sort key of a column of text whose order is not alphabetical, such as times."""
    bold: bool = False
    chip: bool = False
    """Whether the text is drawn on a coloured pill."""
    flashes: bool = False
    """Whether a cell flashes when its number rises or falls."""
    stretches: bool = False
    """Whether the column takes the table's spare width."""
    no_elide: bool = False
    """Whether a long text widens the column, as a long number does, and is never cut short."""
    wraps: bool = False
    """Whether prose that is too long makes the rows taller, where the table has the height."""
    link: bool = False
    """Whether a click asks for an explanation of the row. A link is never exported."""
    export_only: bool = False
    """Whether tables hide the column, so that only their exports have it."""

    @property
    def may_elide(self) -> bool:
        """Whether the column holds prose, which may be cut short."""
        return not (self.number or self.no_elide or self.chip or self.link)

    def sort_key(self, row: R) -> tuple[bool, int | str]:
        key = (self.number or self.sort_by or self.text)(row)
        return (False, 0) if key is None else (True, key)

    def exported(self, row: R) -> Number | str:
        """Return what a CSV file holds for a cell: its value, or else its text."""
        value = self.value(row) if self.value else None
        return (self.copied or self.text)(row) if value is None else value


def why_link(text: str = "Why?") -> Column[Any]:
    """Make a column of links, each of which asks for an explanation of its row."""
    return Column(" ", text, lambda _: text, tone=lambda _: "accent", link=True)


def chip_column(title: str, sample: str, chip_of: Callable[[R], tuple[str, str]]) -> Column[R]:
    """Make a column of words on coloured pills. `chip_of` gives a row's text and its tone."""
    return Column(
        title, sample, lambda row: chip_of(row)[0], tone=lambda row: chip_of(row)[1], chip=True
    )


def number_column(
    title: str,
    sample: str,
    number_of: Callable[[R], int | None],
    format: NumberFormat = COUNT,
    tone: Callable[[R], str] = plain,
    *,
    flashes: bool = False,
) -> Column[R]:
    """Make a column of numbers. A row whose number is None has an empty cell."""

    def text(row: R) -> str:
        number = number_of(row)
        return "" if number is None else format.text(number)

    def value(row: R) -> Number | None:
        number = number_of(row)
        return None if number is None else format.value(number)

    return Column(title, sample, text, number_of, tone, value, format.unit, flashes=flashes)


def price_column(
    title: str,
    price_of: Callable[[R], int | None],
    tone: Callable[[R], str] = plain,
    *,
    flashes: bool = False,
) -> Column[R]:
    return number_column(title, "000,000", price_of, PRICE, tone, flashes=flashes)
