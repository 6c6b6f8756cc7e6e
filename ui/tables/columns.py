"""What a table shows of each row."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from engine.model.prices import readable

R = TypeVar("R")


@dataclass(frozen=True)
class Column(Generic[R]):
    title: str
    sample: str
    """As wide as the column should be."""
    text: Callable[[R], str]
    number: Callable[[R], int | None] | None = None
    """A column of numbers aligns right, and sorts by this."""
    tone: Callable[[R], str] = lambda _: "text"
    sort_by: Callable[[R], int] | None = None
    """Sorts a column of text that is not in alphabetical order, such as times."""
    bold: bool = False
    chip: bool = False
    flashes: bool = False
    stretches: bool = False
    no_elide: bool = False
    """Like a number, its text widens the column and is never cut short."""
    link: bool = False
    """A click on it asks about the row. It holds no data."""
    figure: Callable[[R], str] | None = None
    """What is exported, if its text has words round its number."""

    def sort_key(self, row: R) -> tuple[bool, int | str]:
        value = (self.number or self.sort_by or self.text)(row)
        return (False, 0) if value is None else (True, value)


def why_link(text: str = "Why?") -> Column[Any]:
    return Column(" ", text, lambda _: text, tone=lambda _: "accent", link=True)


def muted(_: object) -> str:
    return "muted"


def number_column(
    title: str,
    sample: str,
    value: Callable[[R], int | None],
    form: Callable[[int], str] = "{:,}".format,
    tone: Callable[[R], str] = lambda _: "text",
    *,
    flashes: bool = False,
) -> Column[R]:
    def text(row: R) -> str:
        number = value(row)
        return "" if number is None else form(number)

    return Column(title, sample, text, value, tone, flashes=flashes)


def price_column(
    title: str,
    value: Callable[[R], int | None],
    tone: Callable[[R], str] = lambda _: "text",
    *,
    flashes: bool = False,
) -> Column[R]:
    return number_column(title, "000,000", value, readable, tone, flashes=flashes)
