"""Writing CSV and xlsx files in which a spreadsheet will never take text for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TextIO

from gateways.api.saving import refuse_own_file, save_bytes

# In some locales a spreadsheet splits cells at semicolons, so a formula could start after one.
_FORMULA = re.compile(r"""(^|;)(?= ?[-=+@"＝＋－＠])""")
_ESCAPED_FORMULA = re.compile(r"""(^|;)'(?= ?[-=+@"＝＋－＠])""")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MEASURED_ROWS = 200
"""A sheet's columns are made wide enough for this many of its rows."""


def escape_formula(text: str) -> str:
    """Puts text on one line, with an apostrophe before anything that could start a formula."""
    return _FORMULA.sub(r"\1'", " ".join(text.split()))


def unescape_formula(text: str) -> str:
    """Removes the apostrophes that `escape_formula` added."""
    return _ESCAPED_FORMULA.sub(r"\1", text)


def write_csv(file: TextIO, rows: Iterable[Sequence[object]]) -> None:
    """Writes rows, escaping each string. Other values are taken for numbers, and None is blank."""
    writer = csv.writer(file, lineterminator="\n")
    for row in rows:
        writer.writerow(escape_formula(cell) if isinstance(cell, str) else cell for cell in row)


def save_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Saves rows as UTF-8, with the byte-order mark by which Excel recognises that encoding.

    Raises OSError if the file cannot be written, or is named like one of Sandown's databases.
    """
    refuse_own_file(path)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        write_csv(file, rows)


def save_xlsx(path: Path, sheets: Mapping[str, Iterable[Sequence[object]]]) -> None:
    """Saves sheets by their titles. Each one's first row has headings, which stay in view.

    Strings are stored as text, numbers as numbers and dates as dates. Raises OSError as
    `save_csv` does.
    """
    # openpyxl is slow to import, and few runs need it.
    from openpyxl import Workbook

    refuse_own_file(path)
    workbook = Workbook(write_only=True)
    for title, rows in sheets.items():
        _fill_sheet(workbook.create_sheet(title), list(rows))
    workbook.save(file := io.BytesIO())
    save_bytes(path, file.getvalue())


def _fill_sheet(sheet: Any, rows: list[Sequence[object]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", text))
        cell.data_type = "s"
        # The quote prefix keeps the cell as text when someone edits it.
        cell.quotePrefix = bool(_FORMULA.match(text))
        return cell

    def stored(value: object) -> object:
        if isinstance(value, str) and not (value[:1].isalnum() and value.isprintable()):
            return text_cell(value)
        return value

    headings = [text_cell(str(title)) for title in rows[0]]
    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    for index, heading in enumerate(headings):
        heading.font, heading.alignment = bold, wrapped
        lengths = (_length(row[index]) for row in rows[1:_MEASURED_ROWS])
        width = max([min(len(heading.value) + 2, 16), *lengths])
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(width + 2, 100)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{len(rows)}"
    sheet.append(headings)
    for row in rows[1:]:
        sheet.append([stored(value) for value in row])


def _length(value: object) -> int:
    return 0 if value is None else len(str(value))
