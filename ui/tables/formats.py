"""How a column's integers are shown on the screen, and how they are exported."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from engine.model.prices import as_decimal, readable

Number = int | Decimal


@dataclass(frozen=True)
class NumberFormat:
    text: Callable[[int], str]
    """Returns the text that a cell shows."""
    value: Callable[[int], Number] = int
    """Returns the number to export, in the same unit as the text and with the same rounding."""
    unit: str = ""
    """A sign such as "%", which an export puts in the column's title."""


def with_minus(number: str) -> str:
    """Give a negative number the minus sign that the screen uses, in place of a hyphen."""
    return f"−{number[1:]}" if number[:1] == "-" else number


COUNT = NumberFormat("{:,}".format)
IDENTIFIER = NumberFormat(str)
PERCENT = NumberFormat("{}%".format, unit="%")
PRICE = NumberFormat(readable, as_decimal)
