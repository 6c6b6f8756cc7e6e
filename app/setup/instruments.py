"""Instrument lists, as CSV."""

import csv
import io
import logging
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from app.setup.files import read_text
from engine.prices import CENT, Price, price_text
from engine.reference.instruments import Instrument
from engine.reference.profile import Profile
from engine.reference.ticks import Ticks
from gateways.errors import UserError

MOST_INSTRUMENTS = 5_000
REQUIRED = ("id", "symbol", "name", "segment", "previous_close")

log = logging.getLogger(__name__)


def _number(text: str) -> Decimal:
    """10.000 and 10,000 each mean ten in some countries, so neither is guessed at."""
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text):
        raise ValueError("must be clearly thousands or decimals, as in 10000 or 10.0000")
    if re.fullmatch(r"[0-9]{1,3}([, \xa0\u202f][0-9]{3})+", text):
        text = re.sub(r"[^0-9]", "", text)
    plain = re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,15})?([eE][+-]?[0-9]{1,2})?", text)
    return Decimal(text if plain else 0)


def _whole(text: str) -> int:
    if not 0 < (number := _number(text)) < 10**10 or number % 1:
        raise ValueError("must be a whole number above zero, of up to 10 digits")
    return int(number)


def _shares(text: str) -> int:
    if not 0 < (number := _number(text)) < 10**12 or number % 1:
        raise ValueError("must be a whole number above zero, of up to 12 digits")
    return int(number)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text.replace("/", "-").removesuffix(" 00:00:00"))
    except ValueError:
        raise ValueError(
            "must be a date as YYYY-MM-DD, since day and month differ by country"
        ) from None


def _price(text: str) -> Price:
    if not 0 < (number := _number(text)) < 10**10 or number * CENT % 1:
        raise ValueError("must be a number above zero, with up to three decimal places")
    return int(number * CENT)


def _matching(pattern: str, rule: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"must be {rule}")
        return text

    return read


def _name(text: str) -> str:
    name = " ".join(text.split())
    if len(name) > 80 or re.search(r"[\x00-\x1f\x7f]", name):
        raise ValueError("must be up to 80 characters, with no control characters")
    return name


def _percentage(text: str) -> int:
    if not re.fullmatch(r"(100|[0-9]{1,2}) ?%?", text):
        raise ValueError("must be a whole percentage")
    return int(text.rstrip("% "))


def _flag(text: str) -> bool:
    if text.lower() not in ("yes", "y", "true", "1", "no", "n", "false", "0"):
        raise ValueError("must be yes or no")
    return text.lower() in ("yes", "y", "true", "1")


COLUMNS: dict[str, Callable[[str], Any]] = {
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
    "shares": _shares,
    "face_value": _price,
    "listed_on": _day,
}


def read_instruments(path: Path, profile: Profile) -> tuple[Instrument, ...]:
    rows = _rows(path)
    header = _header(path, rows)
    found: list[Instrument] = []
    first_use: dict[tuple[str, object], int] = {}
    for line, cells in rows:
        try:
            instrument = _instrument(header, cells, profile)
            for key in ("id", instrument.id), ("symbol", instrument.symbol):
                if first_use.setdefault(key, line) != line:
                    raise ValueError(f"{key[0]} {key[1]} is on line {first_use[key]} too")
        except ValueError as error:
            raise UserError(f"{path}, line {line}: {error}.") from error
        found.append(instrument)
    if not 0 < len(found) <= MOST_INSTRUMENTS:
        raise UserError(f"{path} lists {len(found):,} instruments, not 1 to {MOST_INSTRUMENTS:,}.")
    return tuple(found)


def as_csv(instruments: Iterable[Instrument]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(COLUMNS)
    for each in instruments:
        # A spreadsheet would run a name that starts like a formula.
        name = f"'{each.name}" if each.name.startswith(("=", "+", "-", "@")) else each.name
        close, tick = _unambiguous(each.previous_close), _unambiguous(each.tick)
        optional = [each.isin, tick, each.lot, each.mrs, each.adv, "yes" if each.fco else "no"]
        optional += [each.sub_type, each.days_traded, each.sector, each.shares]
        optional += [each.face_value and _unambiguous(each.face_value), str(each.listed_on or "")]
        writer.writerow([each.id, each.symbol, name, each.segment, close, *optional])
    return out.getvalue()


def _unambiguous(price: Price) -> str:
    return price_text(price) + "0" * (price % 10 != 0)


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    text = read_text(path)
    first = next((line for line in text.splitlines() if "symbol" in line.lower()), "")
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=max(",;\t|", key=first.count),
        skipinitialspace=True,
        strict=True,
    )
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells) and not cells[0].startswith("sep="):
                yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise UserError(f"{path}, line {reader.line_num}: {error}.") from error


def _header(path: Path, rows: Iterator[tuple[int, list[str]]]) -> list[str]:
    """The first row that names a column. Any above it are titles."""
    titled = ([cell.lower().replace(" ", "_") for cell in cells] for _, cells in rows)
    names = next((names for names in titled if COLUMNS.keys() & names), [])
    if missing := [name for name in REQUIRED if name not in names]:
        raise UserError(f"{path} needs a row of headings, with {', '.join(missing)}.")
    for name in filter(None, names):
        if name not in COLUMNS:
            log.warning("%s: the column %r is not one that Sandown reads.", path, name[:40])
        elif names.count(name) > 1:
            raise UserError(f"{path} has the column {name} twice.")
    return names


def _instrument(header: list[str], cells: list[str], profile: Profile) -> Instrument:
    values: dict[str, Any] = {}
    for index, cell in enumerate(cells):
        column = header[index] if index < len(header) else ""
        if cell and not column:
            raise ValueError(f"{cell[:40]!r} is under no column; quote a value that has a comma")
        try:
            values |= {column: COLUMNS[column](cell)} if cell and column in COLUMNS else {}
        except ValueError as error:
            raise ValueError(f"{column} {error}, not {cell[:40]!r}") from error
    if missing := [name for name in REQUIRED if name not in values]:
        raise ValueError(f"{missing[0]} is missing")
    instrument = Instrument(**values)
    _check_fit(instrument, profile)
    return instrument


def _check_fit(instrument: Instrument, profile: Profile) -> None:
    if instrument.segment not in profile.segments:
        known = ", ".join(profile.segments)
        raise ValueError(f"segment must be one of {known}, not {instrument.segment[:40]!r}")
    if instrument.previous_close > profile.limits.price_cents * CENT:
        raise ValueError(f"previous_close may be {profile.limits.price_cents:,} at most")
    ticks = Ticks(instrument.tick, profile.segments[instrument.segment].ticks)
    if instrument.previous_close % (tick := ticks.at(instrument.previous_close)):
        raise ValueError(
            f"previous_close must be in {profile.units.name}, "
            f"and a multiple of the tick, {price_text(tick)}"
        )
    if instrument.lot > profile.limits.order_size:
        raise ValueError(f"lot may be {profile.limits.order_size:,} at most")
