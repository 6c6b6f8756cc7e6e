"""Splits a file's bars into days, and puts each day on the clock of one market day."""

from collections.abc import Iterator, Sequence
from datetime import UTC, tzinfo
from decimal import Decimal
from enum import Enum, auto
from itertools import accumulate, groupby, pairwise
from statistics import median_low
from typing import NamedTuple

from app.setup.paths.bars import Bar
from engine.model.sessions import AFTER_THE_CLOSE, CALLS, Session, Slot
from engine.model.times import DAY, HOUR, MINUTE, SECOND, Instant, instant, local

Point = tuple[Instant, Decimal]

_NIGHT = 4 * HOUR
"""The shortest time without a price that can separate two days."""
_LUNCH = 45 * MINUTE
"""The shortest time without a price that can be an exchange's midday break."""
_WITHIN_PERCENT = 98
"""How many of a day's rows must be within the market's hours for the day to keep its times."""


class Fit(Enum):
    """How a file's day is put on the market's clock."""

    DAILY = auto()
    KEPT = auto()
    CONVERTED = auto()
    STRETCHED = auto()
    MOVED = auto()


class MarketDay(NamedTuple):
    points: list[Point]
    fit: Fit
    whole: bool
    """Whether the file has most of a day, so that its last price is the day's close."""


class Hours:
    """The times at which an instrument trades on one market day."""

    def __init__(self, slots: Sequence[Slot]) -> None:
        sessions = {Session.CONTINUOUS, *CALLS, *AFTER_THE_CLOSE}
        self._active = [slot for slot in slots if slot.session in sessions] or list(slots[1:-1])
        continuous = [slot for slot in slots if slot.session is Session.CONTINUOUS]
        self._trading = continuous or self._active
        self.midnight = slots[0].start
        self.first_call = self._active[0].start
        self.length = sum(slot.end - slot.start for slot in self._trading)
        """The milliseconds of continuous trading."""

    def cover(self, clocks: Sequence[int]) -> bool:
        """Whether nearly all these times of day are in a trading session, or just after one."""
        spans = [
            range(slot.start - self.midnight, slot.end - self.midnight + MINUTE)
            for slot in self._active
        ]
        within = sum(any(clock in span for span in spans) for clock in clocks)
        return 100 * within >= _WITHIN_PERCENT * len(clocks)

    def place(self, points: Sequence[Point]) -> list[Point]:
        """Turn times that count continuous trading into market times.

        The price stands still during a break or a scheduled call.
        """
        placed: list[Point] = []
        slots = iter(self._trading)
        slot, passed = next(slots), 0
        for (earlier, before), (traded, price) in pairwise([points[0], *points]):
            while traded > (end := passed + slot.end - slot.start):
                paused = before + (price - before) * (end - earlier) / (traded - earlier)
                placed.append((slot.end, paused))
                slot, passed = next(slots), end
                placed.append((slot.start, paused))
            placed.append((slot.start + traded - passed, price))
        return placed


def days_of(bars: list[Bar], zone: tzinfo) -> list[list[Bar]]:
    """Group bars by trading day.

    A day ends at midnight, unless trading runs through it, as Sydney's does on a clock in UTC.
    """
    clocks = sorted({bar.at % DAY for bar in bars})
    gap, cut = max(
        ((later - earlier, later) for earlier, later in pairwise(clocks)), default=(0, 0)
    )
    if gap < _NIGHT or clocks[0] + DAY - clocks[-1] >= _NIGHT:
        cut = 0
    days = [list(day) for _, day in groupby(bars, lambda bar: (bar.at - cut) // DAY)]
    if len(days) < len(bars):
        return days
    # A daily bar that is stamped in UTC may be on the evening before its own date.
    return [[bar._replace(at=_in_zone(bar, zone)) if bar.offset == 0 else bar] for bar in bars]


def bar_length(days: list[list[Bar]]) -> int:
    """The usual time from one row to the next within a day, or 0 for daily bars."""
    gaps = [b.at - a.at for day in days for a, b in pairwise(day) if b.at > a.at]
    return median_low(gaps) if gaps else MINUTE * any(len(day) > 1 for day in days)


def daily_bar(bar: Bar, previous_close: Decimal, hours: Hours) -> MarketDay:
    """Spread a daily bar's prices evenly over the day. A close alone starts from the last one."""
    prices = bar.prices if len(bar.prices) > 1 else (previous_close, *bar.prices)
    steps = len(prices) - 1
    points = [(hours.length * i // steps, price) for i, price in enumerate(prices)]
    return MarketDay(hours.place(points), Fit.DAILY, whole=True)


def intraday(bars: list[Bar], length: int, hours: Hours, zone: tzinfo) -> MarketDay:
    """Put a day of bars or trades on the market's clock, at their own times if those will do."""
    points = list(_points(bars, length))
    elapsed = _without_lunch([at for at, _ in points])
    whole = 2 * elapsed[-1] > hours.length
    first = bars[0]
    shifts = [] if first.offset is None else [_in_zone(first, zone) - first.at]
    # A clock in UTC is seldom an exchange's own, so its times are not tried as they stand.
    for shift in shifts if first.offset == 0 else (*shifts, 0):
        midnight = (first.at + shift) // DAY * DAY - shift
        if hours.cover([bar.at - midnight for bar in bars]):
            last = hours.midnight + DAY - 2 * SECOND
            kept = [(min(hours.midnight + at - midnight, last), price) for at, price in points]
            return MarketDay(kept, Fit.CONVERTED if shift else Fit.KEPT, whole)
    span = elapsed[-1] if whole else hours.length
    times = (time * hours.length // span for time in elapsed)
    moved = [(at, price) for at, (_, price) in zip(times, points, strict=True)]
    return MarketDay(hours.place(moved), Fit.STRETCHED if whole else Fit.MOVED, whole)


def _in_zone(bar: Bar, zone: tzinfo) -> Instant:
    """The time of a bar that has an offset from UTC, on the clock of the market's time zone."""
    moment = local(bar.at - (bar.offset or 0)).replace(tzinfo=UTC).astimezone(zone)
    return instant(moment.date(), moment.time())


def _points(bars: list[Bar], length: int) -> Iterator[Point]:
    """Spread each bar's prices over its length, and trades that share a minute over that minute."""
    to_the_minute = all(bar.at % MINUTE == 0 for bar in bars)
    groups = [(at, list(group)) for at, group in groupby(bars, lambda bar: bar.at)]
    ends = [*(at for at, _ in groups[1:]), groups[-1][0] + DAY]
    for (at, group), end in zip(groups, ends, strict=True):
        prices = [price for bar in group for price in bar.prices]
        lasts = length if len(group) == 1 else MINUTE * to_the_minute
        span = max(min(lasts, end - at) - SECOND, 0)
        for index, price in enumerate(prices):
            yield at + span * index // max(len(prices) - 1, 1), price


def _without_lunch(times: list[Instant]) -> list[int]:
    """The milliseconds from the first time to each, if the day had no midday break."""
    gaps = [later - earlier for earlier, later in pairwise(times)]
    usual = median_low(gaps) if gaps else 0
    if gaps and max(gaps) >= max(_LUNCH, 2 * usual) and max(gaps) < _NIGHT:
        gaps[gaps.index(max(gaps))] = usual
    return list(accumulate(gaps, initial=0))
