"""Reads one cell of an instrument list as the value of a field.

`app/setup/ranges.py` has the range of each field.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from app.setup.lists.numerals import is_whole, number_in
from app.setup.lists.sheets import Cell
from app.setup.lists.words import BOARDS, MONTHS, NO_VALUE, SECTORS, letters
from app.setup.ranges import LIST
from engine.model.prices import CENT, Price
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile
from gateways.api.spreadsheet import unescape_formula

FIELDS: tuple[str, ...] = Instrument.__struct_fields__
COUNTS, PRICES = ("id", "lot", "mrs", "adv", "shares"), ("previous_close", "tick", "face_value")

_BY_LETTERS = {name.replace("_", ""): name for name in FIELDS}
_YES, _NO = ("yes", "y", "true", "1", "ya"), ("no", "n", "false", "0", "tidak")
_MULTIPLES = {"k": 10**3, "m": 10**6, "b": 10**9}
_NUMERIC_DATE = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
"""A spreadsheet shows a date that has lost its format as the number of days since this date."""
_SECTOR_CODE = re.compile(r"[A-Za-z0-9]{1,4}")
_TIME_OF_DAY = re.compile(r"[ T][0-9]{1,2}:[0-9]{2}.*")


class Conventions(NamedTuple):
    """How one file writes its numbers and dates, as far as its cells show."""

    decimal_mark: str | None = None
    """A point or a comma, or None if the file does not show which."""
    day_first: bool | None = None
    """Whether 02/03/2026 is in March, or None if the file does not show it."""
    scale: int = 1
    """What a price in the file is multiplied by, such as 100 from rand to cents."""


def field_with_name(heading: Cell) -> str | None:
    """The field whose own name is this heading, in any case and with any spacing."""
    return _BY_LETTERS.get(re.sub(r'[\s_"-]', "", str(heading)).lower())


def value_of(field: str, cell: Cell, conventions: Conventions) -> Any:
    """Read a cell as a field's value, and check its range. Raises ValueError with the cause."""
    if isinstance(cell, ValueError):
        raise cell
    allowed = LIST.get(field)
    try:
        value = _READERS.get(field, _text)(cell, conventions)
        if allowed and (value is None or not allowed.accepts(value)):
            raise ValueError(f"it must be {allowed.description}")
    except ValueError as error:
        raise ValueError(f"{error}, not {str(cell)[:40]!r}") from error
    return value


def segment_named(name: str, profile: Profile) -> str | None:
    """The code of the segment that has this code or name, in English or Indonesian."""

    def bare(text: str) -> str:
        return letters(re.sub(r"(?i)\b(board|papan)\b", "", text))

    if name in profile.segments:
        return name
    wanted = {bare(name), BOARDS.get(bare(name))} - {""}
    codes = (
        code
        for code, segment in profile.segments.items()
        if wanted & {bare(code), bare(segment.name)}
    )
    return next(codes, None)


def sector_named(name: str, profile: Profile) -> str:
    """The profile's code for a sector's title or well-known name. Any other name is kept."""
    letter = SECTORS.get(letters(name), "")
    return profile.index.code_of(name, letter if letter in profile.index.sectors else name)


def day_comes_first(cells: Iterable[Cell]) -> bool | None:
    """Whether a column's dates have the day first, as 14/07/2003 shows. None if none shows it."""
    dates = [match for cell in cells if (match := _NUMERIC_DATE.match(str(cell)))]
    day_first = any(int(match[1]) > 12 for match in dates)
    month_first = any(int(match[2]) > 12 for match in dates)
    return None if day_first == month_first else day_first


def number_of(cell: Cell, mark: str | None) -> Decimal | None:
    return cell if isinstance(cell, Decimal) else number_in(str(cell), mark)


def _text(cell: Cell, _: Conventions) -> str:
    return str(cell)


def _name(cell: Cell, _: Conventions) -> str:
    return unescape_formula(" ".join(str(cell).split()))


def _words(cell: Cell, conventions: Conventions) -> str | None:
    """Read a name, or None for what a list has in place of one, such as N/A."""
    return None if NO_VALUE.fullmatch(str(cell)) else _name(cell, conventions)


def _sector(cell: Cell, conventions: Conventions) -> str | None:
    return str(cell) if _SECTOR_CODE.fullmatch(str(cell)) else _words(cell, conventions)


def _gearing(cell: Cell, conventions: Conventions) -> int | None:
    """Read a gearing such as 5, -4 or 3.8x, to the nearest whole number."""
    sign, digits = re.findall(r"(?s)\A([-−]?)(.*?) ?[xX×]?\Z", str(cell))[0]
    number = number_in(digits, conventions.decimal_mark)
    return None if number is None else round(-number if sign else number)


def _whole(cell: Cell, conventions: Conventions) -> int | None:
    number = number_of(cell, conventions.decimal_mark)
    return int(number) if number is not None and is_whole(number) else None


def _volume(cell: Cell, conventions: Conventions) -> int | None:
    """Read an average volume, which need not be whole and may be shortened, as in 1.25M."""
    multiple = _MULTIPLES.get(str(cell)[-1].lower(), 1)
    number = number_of(str(cell)[:-1].strip() if multiple > 1 else cell, conventions.decimal_mark)
    return None if number is None else round(number * multiple)


def _price(cell: Cell, conventions: Conventions) -> Price | None:
    number = number_of(cell, conventions.decimal_mark)
    price = None if number is None else number * conventions.scale * CENT
    return int(price) if price is not None and is_whole(price) else None


def _percentage(cell: Cell, _: Conventions) -> int | None:
    match = re.fullmatch(r"([0-9]{1,3})([.,]0{1,2})?\s?%?", str(cell))
    return int(match[1]) if match else None


def _flag(cell: Cell, _: Conventions) -> bool:
    if str(cell).lower() not in _YES + _NO:
        raise ValueError("it must be yes or no")
    return str(cell).lower() in _YES


def day_of(cell: Cell, conventions: Conventions) -> date:
    """Read a date, and ignore any time after it. Raises ValueError."""
    text = _TIME_OF_DAY.sub("", str(cell)[:60])
    numbers = [int(digits) for digits in re.findall(r"[0-9]+", text)]
    month = MONTHS.get(re.sub(r"[^a-z]", "", text.lower())[:3])
    with suppress(ValueError, OverflowError):
        if re.fullmatch(r"[1-7][0-9]{4}", text):
            return _SPREADSHEET_EPOCH + timedelta(numbers[0])
        if month and len(numbers) == 2 and max(numbers) > 999:
            return date(max(numbers), month, min(numbers))
        if re.fullmatch(r"[0-9]{4}([-/.][0-9]{1,2}){2}", text):
            return date(numbers[0], numbers[1], numbers[2])
        if not _NUMERIC_DATE.fullmatch(text):
            return date.fromisoformat(text)
        first, second, year = numbers
        if conventions.day_first is not None or first == second:
            return date(year, second, first) if conventions.day_first else date(year, first, second)
    raise ValueError("it must be a date as YYYY-MM-DD, since day and month differ by country")


_READERS: dict[str, Callable[[Cell, Conventions], Any]] = {
    **dict.fromkeys(COUNTS, _whole),
    **dict.fromkeys(PRICES, _price),
    "adv": _volume,
    "name": _name,
    "sector": _sector,
    "underlying": _words,
    "gearing": _gearing,
    "fco": _flag,
    "days_traded": _percentage,
    "listed_on": day_of,
}
