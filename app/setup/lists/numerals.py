"""Reads numbers as different countries write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from decimal import Decimal

_OTHER_MARK = {".": ",", ",": "."}
_SPACES = r"\s'’"
_FORMS = {
    mark: re.compile(
        rf"\+?([0-9]{{1,15}}|[1-9][0-9]{{0,2}}([{other}{_SPACES}][0-9]{{3}}){{1,4}})"
        rf"([{mark}][0-9]{{1,20}})?([eE][+-]?[0-9]{{1,2}})?"
    )
    for mark, other in _OTHER_MARK.items()
}
"""The pattern of a number, for each decimal mark."""


def readings(text: str) -> dict[str, Decimal]:
    """The number that the text means with each decimal mark.

    A mark that cannot apply is left out.
    """
    return {
        mark: Decimal(re.sub(f"[{_OTHER_MARK[mark]}{_SPACES}]", "", text).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(text)
    }


def is_whole(number: Decimal) -> bool:
    """Whether a number has no fraction. `number % 1` would raise for a number such as 1e99."""
    return number == int(number)


def decimal_mark(cells: Iterable[tuple[str, bool]], usual: str | None) -> str | None:
    """The decimal mark that a file's numbers show, or None if they show neither or both.

    Each cell comes with whether it has to be whole. A number such as 4,512 that has to be whole can
    confirm the `usual` mark, but never overturn it: 102.500 in a file of commas is more likely a
    price in the wrong unit.
    """
    shown: set[str] = set()
    for text, whole in cells:
        by_mark = readings(text)
        if whole and len(by_mark) == 2 and usual and not is_whole(by_mark[_OTHER_MARK[usual]]):
            shown.add(usual)
        if len(by_mark) == 1:
            shown |= by_mark.keys()
    return shown.pop() if len(shown) == 1 else None


def number_in(text: str, mark: str | None) -> Decimal | None:
    """The number in a text, or None if it is not a number.

    Raises ValueError for 10.000 or 10,000 when the mark is unknown, since each means ten in some
    countries.
    """
    if re.fullmatch(r"[1-9][.,][0-9]{5}E\+(0[6-9]|[1-9][0-9])", text):
        raise ValueError("it must have all its digits, which a spreadsheet has rounded to six")
    by_mark = readings(text)
    if len(set(by_mark.values())) < 2:
        return next(iter(by_mark.values()), None)
    if mark is None:
        raise ValueError("it must be clearly thousands or decimals, as in 10000 or 10.0000")
    return by_mark[mark]
