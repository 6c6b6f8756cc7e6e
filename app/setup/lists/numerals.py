"""Numbers as different countries write them."""

import re
from collections.abc import Iterable
from decimal import Decimal

_OTHER_MARK = {".": ",", ",": "."}
_SPACES = r"\s'’"
_FORMS = {
    mark: re.compile(
        rf"\+?([0-9]{{1,15}}|[1-9][0-9]{{0,2}}([{other}{_SPACES}][0-9]{{3}}){{1,4}})"
        rf"([{mark}][0-9]{{1,15}})?([eE][+-]?[0-9]{{1,2}})?"
    )
    for mark, other in _OTHER_MARK.items()
}


def readings(text: str) -> dict[str, Decimal]:
    """What it means, by each decimal mark with which it is a number."""
    return {
        mark: Decimal(re.sub(f"[{_OTHER_MARK[mark]}{_SPACES}]", "", text).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(text)
    }


def is_whole(number: Decimal) -> bool:
    """`number % 1` would raise for a number such as 1e99."""
    return number == int(number)


def decimal_mark(cells: Iterable[tuple[str, bool]], usual: str | None) -> str | None:
    """The one that a file's numbers show. Each comes with whether it has to be whole.

    That 4,512 has to be whole bears out the usual mark. It never overturns it: 102.500 in a
    file of commas is more likely a price in the wrong unit.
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
    """10.000 and 10,000 each mean ten in some countries, so neither is guessed at."""
    if re.fullmatch(r"[1-9][.,][0-9]{5}E\+(0[6-9]|[1-9][0-9])", text):
        raise ValueError("it must have all its digits, which a spreadsheet has rounded to six")
    by_mark = readings(text)
    if len(set(by_mark.values())) < 2:
        return next(iter(by_mark.values()), None)
    if mark is None:
        raise ValueError("it must be clearly thousands or decimals, as in 10000 or 10.0000")
    return by_mark[mark]
