"""Finds a number such as 10,250 that has no quotes, and so has become two cells of a CSV row.

If the row was a cell short, it now has the right length, and 10 and 250 may be just what was
meant. So the row is refused only on evidence, and otherwise gets a warning.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from app.setup.lists.sheets import Cell, Row
from app.setup.lists.words import NO_VALUE

_HEAD = re.compile(r"[^0-9]{0,4}[1-9][0-9]{0,2}")
"""The part of a number before its first comma, perhaps after a currency sign."""
_TAIL = re.compile(r"([0-9]{3})(\.[0-9]+)?[^0-9]{0,4}")
"""The part of a number after its comma: three digits, and perhaps decimals and a unit."""


class Split(NamedTuple):
    row: int
    column: int
    number: str
    """The two cells, with the comma between them."""
    certain: bool
    """Whether there is evidence that the two cells are one number."""


def splits_in(
    rows: list[Row], column: int, width: int, fits: Callable[[Cell], bool | None]
) -> Iterator[Split]:
    """The rows in which the cells of `column` and the next could be one number.

    `width` is the number of headings. `fits` says whether a cell is right for the next column:
    True if it is just what is expected there, False if it cannot be there, and else None.
    """
    suspects = {number: cells for number, cells in rows if _could_join(cells[column : column + 2])}
    if not suspects:
        return
    others = [cells for number, cells in rows if number not in suspects]
    usual_width = max(map(len, others), default=width)
    next_column = {str(cell) for cells in others for cell in cells[column + 1 : column + 2]}
    next_column = {cell for cell in next_column if not NO_VALUE.fullmatch(cell)}
    only_words = bool(next_column) and not any(re.search(r"[0-9]", cell) for cell in next_column)
    has_padded_codes = any(re.fullmatch(r"0[0-9]{2}", cell) for cell in next_column)
    for number, cells in suspects.items():
        head, tail = map(str, cells[column : column + 2])
        fit = fits(tail)
        if fit or tail in next_column or (fit is None and _are_close(head, tail)):
            continue
        misplaced = fit is False or only_words or (tail[0] == "0" and not has_padded_codes)
        yield Split(number, column, f"{head},{tail}", certain=misplaced or len(cells) > usual_width)


def _could_join(pair: list[Cell]) -> bool:
    return len(pair) == 2 and bool(_HEAD.fullmatch(str(pair[0])) and _TAIL.fullmatch(str(pair[1])))


def _are_close(head: str, tail: str) -> bool:
    """Whether two cells are near enough to be two prices of one share, such as close and high."""
    first, second = int(re.sub(r"[^0-9]", "", head)), int(tail[:3])
    return 3 * abs(first - second) <= max(first, second)
