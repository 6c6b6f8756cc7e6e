"""Rows for a spreadsheet, in which text must stay text."""

import csv
import errno
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

# Where semicolons separate, a spreadsheet starts a new cell after each.
_FORMULA = re.compile(r"""(^|;)(?= ?[-=+@"＝＋－＠])""")
_DISARMED = re.compile(r"""(^|;)'(?= ?[-=+@"＝＋－＠])""")


def escape_formula(text: str) -> str:
    """On one line, and never a formula."""
    return _FORMULA.sub(r"\1'", " ".join(text.split()))


def unescape_formula(text: str) -> str:
    """Without what `inert` added."""
    return _DISARMED.sub(r"\1", text)


def write_csv(file: TextIO, rows: Iterable[Sequence[object]]) -> None:
    """Anything but a string is taken for a number, and None is left empty."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerows([escape_formula(x) if isinstance(x, str) else x for x in row] for row in rows)


def save_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """The byte-order mark tells Excel that it is UTF-8. Raises OSError."""
    if path.resolve().suffix.startswith((".sandown", ".sqlite")):
        raise PermissionError(errno.EPERM, "that is the name of one of Sandown's own files")
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        write_csv(file, rows)
