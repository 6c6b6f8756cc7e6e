"""Prices. A price is an integer in thousandths of a cent, so half ticks and averages fit."""

import re
from decimal import Decimal
from functools import lru_cache

Price = int
CENT: Price = 1_000
BP = 10_000
"""The number of basis points in a whole."""

_GROUPED = re.compile(r"-?[0-9]{1,3}([, ][0-9]{3})+(\.[0-9]*)?")
_DECIMAL = re.compile(r"([+-]?)([0-9]{0,30})(?:\.([0-9]{0,30}))?")


@lru_cache(4_096)
def parse_price(text: str) -> Price:
    """Read a number of cents, such as `10250` or `100.5`."""
    match = _DECIMAL.fullmatch(text)
    if not match or not (match[2] or match[3]):
        raise ValueError(f"{text!r} is not a number of cents")
    fraction = (match[3] or "").rstrip("0")
    if len(fraction) > 3:
        raise ValueError(f"{text} has more than three decimal places")
    return int(match[1] + match[2] + fraction.ljust(3, "0"))


def read_number(typed: str) -> Price | None:
    """Read a number that a person has typed, as a `Price`. Return None if it is not clearly one.

    A comma or a space may only separate thousands, so "100,5" is never read as 1005. Text such as
    "6.200" is refused, because some countries separate thousands with a point.
    """
    text = typed.strip()
    if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{2}0", text):
        return None
    try:
        return parse_price(re.sub("[, ]", "", text) if _GROUPED.fullmatch(text) else text)
    except ValueError:
        return None


def price_text(price: Price, separator: str = "") -> str:
    """Format a price in cents, with only the decimal places that it needs."""
    whole, fraction = divmod(abs(price), CENT)
    text = f"{'-' if price < 0 else ''}{whole:{separator}}"
    return f"{text}.{fraction:03}".rstrip("0") if fraction else text


def readable(price: Price) -> str:
    """Format a price for people, with commas between thousands."""
    return price_text(price, ",")


def as_decimal(price: Price) -> Decimal:
    return Decimal(price_text(price))


def nearest_tick(total: int, count: int, tick: Price) -> Price:
    """Return the mean `total / count`, rounded to the nearest tick. Halves round up."""
    return (2 * total + count * tick) // (2 * count * tick) * tick


def change_bp(value: Price, base: Price) -> int:
    """Return the change from `base` to `value`, to the nearest basis point."""
    size = nearest_tick(abs(value - base) * BP, base, 1)
    return size if value >= base else -size
