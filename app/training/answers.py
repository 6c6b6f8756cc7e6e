"""Reading a learner's typed answer, and deciding whether it is right."""

import re
import unicodedata
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from engine.model.listing import Listing
from engine.model.prices import CENT
from engine.model.reference.profile import Profile

_MAX_ROUNDING_ERROR = Fraction(1, 100)
"""The furthest that a rounded answer may be from the right one, as a fraction of it."""
_SHOWN_PRECISION = Fraction(1, CENT)
"""The coach shows numbers to three decimal places, so a smaller difference is ignored."""

_TYPED_NUMBER = re.compile(r"([+-]?) ?([^\d.,+-]*?) ?([\d.,' ]*\d) ?(\D*)")
"""A sign, a unit before the digits, the digits, and a unit after them."""
_MULTIPLES = {"k": 10**3, "thousand": 10**3, "m": 10**6, "million": 10**6}
_UNITS = {
    *("", "%", "percent", "per cent", "bp", "bps", "basis point", "x", "time"),
    *("share", "order", "trade", "extension", "tick", "second", "minute"),
}


class Verdict(NamedTuple):
    given: str
    """The learner's answer, as it was understood."""
    right: bool


def numbers_in(typed: str, profile: Profile, lot: int) -> list[Fraction]:
    """Return every number that the text can mean, the likeliest first, or [] if it is no number.

    10.231 is ten thousand in Jakarta and ten in London, and R102.31 is 10,231 cents. The readings
    are too far apart for a wrong answer to pass as a right one, so any of them may be right.
    """
    text = " ".join(unicodedata.normalize("NFKC", typed).casefold().split())
    match = _TYPED_NUMBER.fullmatch(text.replace("−", "-").replace("’", "'").removesuffix("."))
    if match is None:
        return []
    sign, before, digits, after = match.groups()
    readings = _number(digits, thousands=",", point="."), _number(digits, thousands=".", point=",")
    numbers = [number for number in readings if number is not None]
    first, _, rest = after.partition(" ")
    if first in _MULTIPLES:
        numbers = [number * _MULTIPLES[first] for number in numbers]
        after = rest
    if before and after:
        return []
    scales = _scales(before or after, profile, lot)
    return [number * scale * (-1 if sign == "-" else 1) for scale in scales for number in numbers]


def _number(digits: str, thousands: str, point: str) -> Fraction | None:
    """Read the digits with these two separators. Returns None if they do not fit."""
    whole, _, fraction = digits.partition(point)
    if re.fullmatch(rf"[1-9]\d{{0,2}}([{thousands}' ]\d{{3}})+", whole):
        whole = re.sub(r"\D", "", whole)
    if not (whole + fraction).isdecimal():
        return None
    return Fraction(int(whole + fraction), 10 ** len(fraction))


def _scales(unit: str, profile: Profile, lot: int) -> list[int]:
    """The multipliers that a unit can stand for, such as 100 for rand. An unknown unit has none."""
    units = profile.units
    spellings = {unit, unit.removesuffix("s"), unit.removesuffix(".")}
    if spellings & {profile.currency.casefold(), "rand"}:
        return [10**units.decimals, 1]
    if "lot" in spellings:
        return [lot, 1]
    market_units = {units.short.casefold(), units.name.casefold().removesuffix("s")}
    return [1] if spellings & (_UNITS | market_units) else []


def is_near(given: Fraction, right: Fraction, listing: Listing) -> bool:
    """Whether an answer is near enough, for a question that states no tolerance of its own.

    The right answer may be rounded either way, by up to 1%. A breaker or a price limit that the
    chart draws on the next tick is right too.
    """
    if abs(given - right) < _SHOWN_PRECISION:
        return True
    if right in _exact_prices(listing):
        return False
    price = round(right * CENT)
    on_tick = listing.ticks.floor(price), listing.ticks.ceiling(price)
    if price > 0 and given * CENT in on_tick and given * CENT in _drawn_lines(listing):
        return True
    steps = (Fraction(1, 10**places) for places in range(3))
    roundings = {rounding(right / step) * step for step in steps for rounding in (floor, ceil)}
    return given in roundings and abs(given - right) <= abs(right) * _MAX_ROUNDING_ERROR


def _exact_prices(listing: Listing) -> list[Fraction]:
    """The mid and the last price. A learner must give these exactly, even on half a tick."""
    bid, offer = (top.price if top else None for top in (listing.quote.bid, listing.quote.offer))
    mids = [Fraction(bid + offer, 2 * CENT)] if bid and offer else []
    return [*mids, Fraction(listing.statistics.last or 0, CENT)]


def _drawn_lines(listing: Listing) -> list[int]:
    """The prices at which the chart draws the breakers and the price limits."""
    limits = listing.price_limits
    edges = [edge for band in listing.bands() for edge in band.edges(listing.ticks)]
    return edges + ([limits.low, limits.high] if limits else [])


def same_words(typed: str, right: str) -> bool:
    """Whether two texts match, but for case, underscores, a last full stop and a time's `:00`."""

    def plain(text: str) -> str:
        words = " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())
        return re.sub(r"\A0?(\d+)[:h](\d\d)(?::00)?\Z", r"\1:\2", words.removesuffix("."))

    return plain(typed) == plain(right)


def is_on_screen(right: object, coach_text: str, listing: Listing) -> bool:
    """Whether the learner could copy the answer from the coach, quote, auction panel or chart."""
    if not isinstance(right, Fraction):
        return False
    today, quote = listing.statistics, listing.quote
    tops = [top for top in (quote.bid, quote.offer, listing.indicative) if top]
    prices = [today.mark, today.open, today.high, today.low, today.close or today.previous_close]
    prices += [*(top.price for top in tops), *_drawn_lines(listing)]
    numbers = [Fraction(price, CENT) for price in prices if price]
    numbers += [Fraction(top.size) for top in tops]
    numbers += [Fraction(band.percent) for band in listing.bands()]
    written = re.findall(r"(?<![\d:])\d+(?:,\d{3})*(?:\.\d+)?(?![\d:])", coach_text)
    numbers += [Fraction(text.replace(",", "")) for text in written]
    return any(is_near(number, right, listing) for number in numbers)
