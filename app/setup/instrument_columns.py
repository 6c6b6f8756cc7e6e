"""What each column of an instrument list may hold."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from app.setup.numerals import number_in
from app.setup.sheets import Cell
from engine.prices import CENT, Price
from gateways.spreadsheet import as_typed


def _whole(number: Decimal, digits: int = 10) -> int:
    if not 0 < number < 10**digits or number % 1:
        raise ValueError(f"it must be a whole number above zero, of up to {digits} digits")
    return int(number)


def _price(number: Decimal) -> Price:
    if not 0 < number < 10**10 or number * CENT % 1:
        raise ValueError("it must be a number above zero, with up to three decimal places")
    return int(number * CENT)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text.replace("/", "-").removesuffix(" 00:00:00"))
    except ValueError:
        raise ValueError(
            "it must be a date as YYYY-MM-DD, since day and month differ by country"
        ) from None


def _matching(pattern: str, rule: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"it must be {rule}")
        return text

    return read


def _name(text: str) -> str:
    name = as_typed(" ".join(text.split()))
    if len(name) > 80 or re.search(r"[\x00-\x1f\x7f]", name):
        raise ValueError("it must be up to 80 characters, with no control characters")
    return name


def _percentage(text: str) -> int:
    if not (found := re.fullmatch(r"(100|[0-9]{1,2})([.,]0{1,2})?\s?%?", text)):
        raise ValueError("it must be a whole percentage")
    return int(found[1])


def _flag(text: str) -> bool:
    if text.lower() not in ("yes", "y", "true", "1", "no", "n", "false", "0"):
        raise ValueError("it must be yes or no")
    return text.lower() in ("yes", "y", "true", "1")


COUNTS, PRICES = ("id", "lot", "mrs", "adv", "shares"), ("previous_close", "tick", "face_value")
COLUMNS: dict[str, Callable[[Any], Any]] = {
    "id": _whole,
    "symbol": _matching(r"[A-Za-z0-9][A-Za-z0-9._-]{0,11}", "up to 12 letters and digits"),
    "name": _name,
    "segment": str,
    "previous_close": _price,
    "isin": _matching(r"[A-Z]{2}[A-Z0-9]{9}[0-9]", "an ISIN of 12 characters"),
    "tick": _price,
    "lot": _whole,
    "mrs": _whole,
    "adv": _whole,
    "fco": _flag,
    "sub_type": _matching(r"[A-Z]{2,3}", "two or three capitals, such as ETF"),
    "days_traded": _percentage,
    "sector": _matching(r"[A-Za-z0-9]{1,4}", "up to four letters and digits"),
    "shares": lambda number: _whole(number, 12),
    "face_value": _price,
    "listed_on": _day,
}
_BY_LETTERS = {name.replace("_", ""): name for name in COLUMNS}


def column_named(heading: Cell) -> str | None:
    """In any case, and with any spacing."""
    return _BY_LETTERS.get(re.sub(r'[\s_"-]', "", str(heading)).lower())


def value_of(column: str, cell: Cell, mark: str | None) -> Any:
    """Raises ValueError. `mark` is the file's decimal mark, if that is known."""
    if isinstance(cell, ValueError):
        raise cell
    try:
        if column not in COUNTS + PRICES:
            return COLUMNS[column](str(cell))
        number = cell if isinstance(cell, Decimal) else number_in(cell, mark)
        return COLUMNS[column](number or Decimal(0))
    except ValueError as error:
        raise ValueError(f"{error}, not {str(cell)[:40]!r}") from error
