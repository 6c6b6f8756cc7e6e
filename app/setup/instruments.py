"""Instrument lists."""

import io
import logging
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from app.setup.instrument_columns import COLUMNS, COUNTS, PRICES, column_named, value_of
from app.setup.numerals import decimal_mark
from app.setup.sheets import Cell, Row, read_sheet
from engine.prices import CENT, Price, price_text
from engine.reference.instruments import Instrument
from engine.reference.profile import Profile
from engine.reference.ticks import Ticks
from gateways.errors import UserError
from gateways.spreadsheet import write_csv

MOST_INSTRUMENTS = 5_000
REQUIRED = ("id", "symbol", "name", "segment", "previous_close")

Header = list[str | None]
"""A column with no heading is None, and one that is not read is empty."""

log = logging.getLogger(__name__)


class _CellError(Exception):
    def __init__(self, column: object, cause: object) -> None:
        super().__init__(f"column {column}: {cause}")


def read_instruments(
    path: Path, profile: Profile, warn: Callable[[str], object] = log.warning
) -> tuple[Instrument, ...]:
    """All of them, or else a UserError."""
    sheet = read_sheet(path, _count_headings)
    (_, headings), *rows = sheet.rows or [(0, [])]
    header = _header(path, headings, warn)
    if not 0 < len(rows) <= MOST_INSTRUMENTS:
        raise UserError(f"{path} lists {len(rows):,} instruments, not 1 to {MOST_INSTRUMENTS:,}.")
    mark = decimal_mark(_numerals(header, rows), sheet.usual_mark)
    found: list[Instrument] = []
    first_use: dict[tuple[str, object], int] = {}
    for number, cells in rows:
        try:
            found.append(instrument := _instrument(header, cells, mark))
            _check_fit(instrument, profile)
            for key in ("id", instrument.id), ("symbol", instrument.symbol):
                if first_use.setdefault(key, number) != number:
                    raise _CellError(key[0], f"{key[1]} is in row {first_use[key]} too")
        except _CellError as error:
            raise UserError(f"{path}, row {number}, {error}.") from error
    return tuple(found)


def as_csv(instruments: Iterable[Instrument]) -> str:
    def cell(instrument: Instrument, column: str) -> object:
        value = getattr(instrument, column)
        if column == "fco":
            return "yes" if value else "no"
        return _unambiguous(value) if value and column in PRICES else value

    rows = ([cell(each, column) for column in COLUMNS] for each in instruments)
    write_csv(out := io.StringIO(), [list(COLUMNS), *rows])
    return out.getvalue()


def _unambiguous(price: Price) -> str:
    return price_text(price) + "0" * (price % 10 != 0)


def _count_headings(cells: list[Cell]) -> int:
    return len(set(REQUIRED).intersection(map(column_named, cells)))


def _header(path: Path, headings: list[Cell], warn: Callable[[str], object]) -> Header:
    header = [None if each == "" else column_named(each) or "" for each in headings]
    if missing := [name for name in REQUIRED if name not in header]:
        raise UserError(f"{path} needs a row of headings, with {', '.join(missing)}.")
    for name, heading in zip(header, headings, strict=True):
        if name == "":
            warn(f"The column {str(heading)[:40]!r} of {path.name} is not one that Sandown reads.")
        elif name and header.count(name) > 1:
            raise UserError(f"{path} has the column {name} twice.")
    return header


def _numerals(header: Header, rows: list[Row]) -> Iterator[tuple[str, bool]]:
    """Each with whether it has to be whole, as a close does if its tick is 1."""
    for _, cells in rows:
        named = dict(zip(header, cells, strict=False))
        whole = COUNTS + ("previous_close",) * (str(named.get("tick", "")) in ("", "1"))
        for column in COUNTS + PRICES:
            if isinstance(cell := named.get(column), str) and not cell.isdecimal():
                yield cell, column in whole


def _instrument(header: Header, cells: list[Cell], mark: str | None) -> Instrument:
    values: dict[str, Any] = {}
    for index, cell in enumerate(cells):
        column = header[index] if index < len(header) else None
        if cell != "" and column is None:
            cause = f"{str(cell)[:40]!r} is under no heading (in CSV, quote a value with a comma)"
            raise _CellError(index + 1, cause)
        try:
            values |= {column: value_of(column, cell, mark)} if column and cell != "" else {}
        except ValueError as error:
            raise _CellError(column, error) from error
    if missing := [name for name in REQUIRED if name not in values]:
        raise _CellError(missing[0], "it is empty")
    return Instrument(**values)


def _check_fit(instrument: Instrument, profile: Profile) -> None:
    limits, close = profile.limits, instrument.previous_close
    if instrument.segment not in profile.segments:
        known = ", ".join(profile.segments)
        raise _CellError("segment", f"it must be one of {known}, not {instrument.segment[:40]!r}")
    if close > limits.price_cents * CENT:
        raise _CellError("previous_close", f"it may be {limits.price_cents:,} at most")
    if close % (
        tick := Ticks(instrument.tick, profile.segments[instrument.segment].ticks).at(close)
    ):
        cause = (
            f"it must be in {profile.units.name}, and a multiple of the tick, {price_text(tick)}"
        )
        raise _CellError("previous_close", cause)
    if instrument.lot > limits.order_size:
        raise _CellError("lot", f"it may be {limits.order_size:,} at most")
