"""Writing CSV files in which a spreadsheet will never take text for a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

from gateways.api.saving import refuse_own_file

# In some locales a spreadsheet splits cells at semicolons, so a formula could start after one.
_FORMULA = re.compile(r"""(^|;)(?= ?[-=+@"＝＋－＠])""")
_ESCAPED_FORMULA = re.compile(r"""(^|;)'(?= ?[-=+@"＝＋－＠])""")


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
