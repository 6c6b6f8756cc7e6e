"""Reads the date and the time of a bar or a trade, in the ways that exports write them."""

import re
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from app.setup.lists.cells import Conventions, day_of
from engine.model.times import DAY, HOUR, MINUTE, SECOND, date_of

_CLOCK = re.compile(
    r"(?:^|(?<=[ T,_]))(?P<hour>[0-9]{1,2})(?:[:h]|\.(?![0-9.]+ [0-9]))(?P<minute>[0-9]{2})"
    r"(?:[:.](?P<second>[0-9]{2})(?P<fraction>[.,:][0-9]{1,9})?)?"
    r" ?(?P<half>[ap]\.?m\.?(?![a-z]+/))?"
    r" ?(?P<zone>[a-z]{1,4}|[a-z]+/[a-z_/]+)?"
    r"(?: ?(?P<sign>[-+])(?P<hours>[01]?[0-9]):?(?P<minutes>[0-5][0-9])?)?$",
    re.IGNORECASE,
)
"""Matches a time of day at the end of a cell, with any time zone."""
_COMPACT_STAMP = re.compile(r"((?:19|20)[0-9]{6})[ T-]?([0-9]{2})([0-9]{2})([0-9]{2})?(Z?)")
_EPOCH = re.compile(r"(9[0-9]{8}|[1-4][0-9]{9})(?:[.,]?([0-9]{1,9}))?")
"""Matches the seconds since 1970, or the milliseconds, microseconds or nanoseconds."""
_SPREADSHEET_TIME = re.compile(r"(0|[1-7][0-9]{4})[.,]([0-9]{1,20})")
"""Matches a spreadsheet's date or time that has lost its format: days, and a fraction of one."""
_WEEKDAY = re.compile(
    r"(?i)^(mon|tue|wed|thu|fri|sat|sun|sen|sel|rab|kam|jum|sab|min)[a-z']*\.?,? "
)
_SHORT_YEAR = re.compile(r"^([0-9]{1,2}[-/. ]\w{1,9}[-/. ]|[A-Za-z]{3,9} [0-9]{1,2},? )([0-9]{2})$")
_LAST_SHORT_YEAR = 69
"""A year of two digits up to this one is in the 2000s, as in POSIX."""
_UTC = re.compile(r"(?i)\b(z|utc|gmt)\b(?! ?[-+])")


class Stamp(NamedTuple):
    """When a row says that it happened."""

    day: str = ""
    """The text of the date, which `date_in` reads once the file has shown its order."""
    clock: int | None = None
    """The milliseconds since midnight."""
    offset: int | None = None
    """The milliseconds by which the clock is ahead of UTC, if the row says."""


def stamp_in(text: str, *, time_expected: bool) -> Stamp:
    """Split a cell into its date, time and offset. Raises ValueError for a time that cannot be.

    With `time_expected`, 0930, 93000 and 09.30.15 are times of day.
    """
    text = " ".join(text[:80].split())
    if match := _COMPACT_STAMP.fullmatch(text):
        text = f"{match[1]} {match[2]}:{match[3]}:{match[4] or '00'}{match[5]}"
    elif match := _EPOCH.fullmatch(text):
        at = int(match[1]) * SECOND + _milliseconds(match[2])
        return Stamp(date_of(at).isoformat(), at % DAY, 0)
    elif match := _SPREADSHEET_TIME.fullmatch(text):
        clock = round(Decimal(f"0.{match[2]}") * (DAY // SECOND)) * SECOND
        return Stamp("" if match[1] == "0" else match[1], min(clock, DAY - 1))
    elif time_expected and re.fullmatch(r"0|[0-9]{3,6}", text):
        digits = text.zfill(6) if len(text) > 4 else f"{text:0>4}00"
        text = f"{digits[:2]}:{digits[2:4]}:{digits[4:]}"
    match = _CLOCK.search(text)
    if match is None or (match.start() == 0 and not time_expected and _SHORT_YEAR.match(text)):
        return Stamp(_full_date(text))
    return Stamp(_full_date(text[: match.start()].rstrip(" Tt,_")), _clock(match), _offset(match))


def names_utc(text: str) -> bool:
    """Whether a zone, or a heading such as "Gmt time", says that times are in UTC."""
    return bool(_UTC.search(text))


def date_in(text: str, day_first: bool) -> date | None:
    """The date in a stamp's text, or None if it is not one."""
    with suppress(ValueError):
        day = day_of(text, Conventions(day_first=day_first))
        return day if 1900 <= day.year < 2200 else None
    return None


@lru_cache(maxsize=64)
def _full_date(text: str) -> str:
    """A date's text without its weekday, and with all four digits of its year."""
    text = _WEEKDAY.sub("", text)
    if match := _SHORT_YEAR.match(text):
        return f"{match[1]}{20 if int(match[2]) <= _LAST_SHORT_YEAR else 19}{match[2]}"
    return text


def _clock(match: re.Match[str]) -> int:
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if hour > (12 if match["half"] else 23) or minute > 59 or second > 59:
        raise ValueError("it must have a time of day such as 09:30")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"][0] in "pP" else 0)
    fraction = _milliseconds((match["fraction"] or "")[1:])
    return hour * HOUR + minute * MINUTE + second * SECOND + fraction


def _offset(match: re.Match[str]) -> int | None:
    """The offset from UTC. A zone's name other than UTC's gives none, since many are ambiguous."""
    if match["sign"]:
        size = int(match["hours"]) * HOUR + int(match["minutes"] or 0) * MINUTE
        return -size if match["sign"] == "-" else size
    return 0 if names_utc(match["zone"] or "") else None


def _milliseconds(decimals: str | None) -> int:
    return int(f"{decimals or ''}000"[:3])
