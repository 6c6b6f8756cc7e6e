"""Reads a CSV file or an xlsx workbook into rows of cells, and finds the row of headings."""

import csv
import hashlib
import io
import re
import warnings
from collections.abc import Callable, Iterator
from datetime import datetime
from decimal import Decimal
from itertools import islice, repeat
from math import isfinite
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile

from app.setup.files import read_bytes, text_of
from gateways.api.errors import UserError

MAX_ROWS, MAX_COLUMNS, MAX_UNPACKED_BYTES = 20_000, 100, 20_000_000
MAX_CSV_COLUMNS = 500
TITLE_ROWS = 50
"""How many rows from the top are searched for the headings."""

Cell = str | Decimal | ValueError
"""Text, a workbook's number, or the error of a workbook's cell that has no usable value."""
Row = tuple[int, list[Cell]]
"""A row's number, as a spreadsheet shows it, and its cells."""
HeadingScore = Callable[[list[Cell]], int]
"""Scores how much a row looks like the headings. Zero means not at all."""

_FORMAT_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)|^(R)')
_ZIP_SIGNATURE, _XLS_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Amount(Decimal):
    """A workbook's number, with the text that its format shows beside it, such as R."""

    sign = ""


class Sheet(NamedTuple):
    rows: list[Row]
    """The row of headings and every later row that is not empty."""
    titles: list[str]
    """The rows above the headings."""
    separator: str
    """The character between a CSV file's cells. It is empty for a workbook."""
    digest: str
    """A hash of the file, which shows whether the file has changed since it was previewed."""


def read_sheet(path: Path, score: HeadingScore, max_rows: int = MAX_ROWS) -> Sheet:
    data = read_bytes(path)
    if data.startswith(_XLS_SIGNATURE):
        raise UserError(f"{path} is an xls workbook, or has a password. Save it as plain xlsx.")
    if data.startswith(_ZIP_SIGNATURE):
        table = _from_workbook(data, path, score, max_rows)
        delimiter = ""
    else:
        table, delimiter = _from_text(data, path, score, max_rows)
    if len(table) > max_rows:
        raise UserError(f"{path} has more than the {max_rows:,} rows that Sandown reads.")
    rows = [row for row in enumerate(table, 1) if any(cell != "" for cell in row[1])]
    first = [cells for _, cells in rows[:TITLE_ROWS]]
    scores = list(map(score, first))
    if not any(scores):
        # No heading is known, so take the widest row: headings are wider than a title.
        scores = [sum(cell != "" for cell in cells) for cells in first]
    heading_row = scores.index(max(scores)) if scores else 0
    titles = [" ".join(map(str, cells)) for cells in first[:heading_row]]
    return Sheet(rows[heading_row:], titles, delimiter, hashlib.sha256(data).hexdigest())


def cell_at(cells: list[Cell], index: int | None) -> Cell:
    """A row's cell in a column, which is empty if the row is short or there is no such column."""
    return cells[index] if index is not None and index < len(cells) else ""


def _from_text(
    data: bytes, path: Path, score: HeadingScore, max_rows: int
) -> tuple[list[list[Cell]], str]:
    """Read CSV with the separator that gives the best headings.

    Returns the rows and the separator.
    """
    text = text_of(data, path)
    lines = [line[:5_000] for line in re.split(r"[\r\n]+", text, maxsplit=TITLE_ROWS)[:TITLE_ROWS]]

    def fit(separator: str) -> tuple[int, int]:
        scores = (score([*line.split(separator)[:MAX_CSV_COLUMNS]]) for line in lines)
        return max(scores), sum(separator in line for line in lines)

    delimiter = max(",;\t|", key=fit)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    table: list[list[Cell]] = []
    try:
        for cells in islice(reader, max_rows + 1):
            table.append([_unwrapped(cell.strip()) for cell in cells[:MAX_CSV_COLUMNS]])
    except csv.Error as error:
        raise UserError(f"{path}, row {len(table) + 1}: {error}. Check its quotes.") from error
    return table, delimiter


def _unwrapped(cell: str) -> str:
    """Turn `="ABC"` into ABC.

    Some exports write text so, to make a spreadsheet show it unchanged.
    """
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell


def _from_workbook(data: bytes, path: Path, score: HeadingScore, max_rows: int) -> list[list[Cell]]:
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise UserError(f"{path} unpacks to more than {MAX_UNPACKED_BYTES:,} bytes.")
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            has_formulas = any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts)
        with warnings.catch_warnings(action="ignore"):
            sheets = _best_sheets(data, has_formulas, score, max_rows)
    except UserError:
        raise
    except Exception as error:
        # openpyxl lets through whatever its parsers raise.
        raise UserError(f"{path} is damaged, or is no xlsx workbook: {error}") from error
    if len(sheets) > 1:
        raise UserError(f"{path} has a list on each of {' and '.join(sheets)}. Keep one.")
    return next(iter(sheets.values()), [])


def _best_sheets(
    data: bytes, has_formulas: bool, score: HeadingScore, max_rows: int
) -> dict[str, list[list[Cell]]]:
    """Read the visible sheets with the best headings or, if none has any, the first."""
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None

    def rows_of(name: str) -> Iterator[list[Cell]]:
        typed = _cells(formulas[name]) if formulas else repeat(())
        for row, sources in zip(_cells(values[name]), typed, strict=False):
            yield [
                _cell(cell, index < len(sources) and sources[index].data_type == "f")
                for index, cell in enumerate(row)
            ]

    visible = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
    scores = {
        name: max(map(score, islice(rows_of(name), TITLE_ROWS)), default=0) for name in visible
    }
    best = max(scores.values(), default=0)
    chosen = [name for name in visible if scores[name] == best] if best else visible[:1]
    return {name: _trimmed(rows_of(name), max_rows) for name in chosen}


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    """A sheet's rows of cells, whatever size the sheet claims to be, since that is often wrong."""
    sheet.reset_dimensions()
    return (row[:MAX_COLUMNS] for row in sheet.iter_rows())


def _trimmed(rows: Iterator[list[Cell]], max_rows: int) -> list[list[Cell]]:
    """The first `max_rows` rows, and one more if any later row has a value.

    A sheet may be formatted far below its last value, and those empty rows do not make it too long.
    """
    kept = list(islice(rows, max_rows))
    return kept + list(islice((row for row in rows if any(cell != "" for cell in row)), 1))


def _cell(cell: Any, calculated: bool) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return ValueError(f"its formula gives {value}")
    if value is None and calculated and cell.data_type == "n":
        return ValueError("its formula has no stored value; open the workbook and save it again")
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool):
        return str(value).upper()
    if type(value) is float and not isfinite(value):
        return ValueError(f"it must be a number, not {value}")
    if type(value) in (int, float):
        # A spreadsheet shows 15 digits. The rest are the noise of binary fractions.
        percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        number = Amount(f"{value * (100 if percent else 1):.15g}")
        number.sign = " ".join(map("".join, _FORMAT_LITERAL.findall(cell.number_format)))
        return number
    return "" if value is None else str(value).strip()
