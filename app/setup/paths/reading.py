"""Reads a file of bars or trades as the path of one instrument, and describes the result."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.crowd.recorded_path import PAR, RecordedPath
from app.setup.lists.price_units import PriceUnits
from app.setup.paths.bars import Bar, BarReader, Bars
from app.setup.paths.columns import Table, read_table
from app.setup.paths.market_days import (
    Fit,
    Hours,
    MarketDay,
    Point,
    bar_length,
    daily_bar,
    days_of,
    intraday,
)
from engine.model.reference.calendar import next_trading_day, slots_of, trades_on
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile
from engine.model.times import DAY, SECOND, Instant, clock_text, date_of, instant
from engine.model.wording import count, listed
from gateways.api.errors import UserError
from gateways.api.lists import rows_text
from gateways.api.paths import PathPreview

MAX_DAYS = 250
MAX_POINTS = 20_000
MAX_MULTIPLE = 1_000
"""How many times above or below its start a path may go."""

_CHART_POINTS = 600
_FITS = {
    Fit.DAILY: "Each daily bar takes one market day.",
    Fit.KEPT: "The file's times of day are kept.",
    Fit.CONVERTED: "The file's times are converted to the market's time zone.",
    Fit.STRETCHED: "The file's hours are not the market's, so a day is fitted from open to close.",
    Fit.MOVED: "The file's hours are not the market's, so a short day starts at the open.",
}

Level = tuple[Instant, int]


class FirstDay(NamedTuple):
    """A new market's first day."""

    day: date
    chosen: bool
    """Whether the user chose the date, in which case a file that has that date starts from it."""


class PathReading(NamedTuple):
    path: RecordedPath
    preview: PathPreview


def read_path(file: Path, profile: Profile, instrument: Instrument, first: FirstDay) -> PathReading:
    """Read the path that an instrument will follow. Raises UserError."""
    units = PriceUnits(profile)
    table = read_table(file, instrument.symbol, units)
    read = BarReader(file, table, units).read()
    if sum(len(bar.prices) for bar in read.bars) < 2:
        raise UserError(f"{file} needs at least two prices.")
    zone = ZoneInfo(profile.timezone)
    days = days_of(read.bars, zone)
    length = bar_length(days)
    start = _first_played(days, first) if read.dated else 0
    base = days[start - 1][-1].close if start else days[0][0].previous
    if base is None:
        base = days[0][0].prices[0]
        # A first day that has only its close serves as the previous close.
        start = int(not length and len(days[0][0].prices) == 1)
    played = days[start : start + MAX_DAYS]

    placed: list[tuple[Hours, MarketDay]] = []
    close = base
    for bars, day in zip(played, _trading_days(profile, first.day), strict=False):
        hours = Hours(slots_of(profile, instrument, day))
        fitted = intraday(bars, length, hours, zone) if length else daily_bar(bars[0], close, hours)
        points = _thinned(fitted.points, MAX_POINTS // len(played))
        placed.append((hours, fitted._replace(points=points)))
        close = bars[-1].close
    levels = _levels(placed, base, instant(first.day))
    if not all(PAR // MAX_MULTIPLE <= level <= PAR * MAX_MULTIPLE for _, level in levels):
        raise UserError(f"{file} goes over {MAX_MULTIPLE:,} times above or below its first price.")
    path = RecordedPath.through(file.name[:200], levels)

    fitted_days = [day for _, day in placed]
    preview = PathPreview(
        symbol=instrument.symbol,
        summary=f"{_span(played, fitted_days, dated=read.dated)}. {_move(path.levels)}.",
        notes=tuple(_notes(table, read, fitted_days, days, start)),
        days=tuple(
            _sampled(path, day, max(_CHART_POINTS // len(placed), 4)) for day in fitted_days
        ),
    )
    return PathReading(path, preview)


def _first_played(days: list[list[Bar]], first: FirstDay) -> int:
    """The index of the file's first day on or after a chosen date within it, or else 0."""
    later = (index for index, day in enumerate(days) if _date(day) >= first.day)
    return next(later, 0) if first.chosen else 0


def _date(day: list[Bar]) -> date:
    return date_of(day[-1].at)


def _trading_days(profile: Profile, day: date) -> Iterator[date]:
    if trades_on(profile.calendar, day):
        yield day
    while True:
        yield (day := next_trading_day(profile.calendar, day))


def _levels(placed: list[tuple[Hours, MarketDay]], base: Decimal, start: Instant) -> list[Level]:
    """The path's points, one to a second.

    A day's first price is reached as its first call begins. Its last price holds until the next
    day, or to midnight if the last day is a whole one.
    """
    by_second = {start // SECOND: PAR}
    level = PAR
    for hours, day in placed:
        first_at, first_price = day.points[0]
        by_second[hours.midnight // SECOND] = level
        for at, price in (min(hours.first_call, first_at), first_price), *day.points:
            by_second[at // SECOND] = level = round(price * PAR / base)
    hours, day = placed[-1]
    if day.whole:
        by_second[(hours.midnight + DAY) // SECOND - 1] = level
    return [(second * SECOND, level) for second, level in sorted(by_second.items())]


def _thinned(points: list[Point], limit: int) -> list[Point]:
    """At most `limit` points: the first, lowest, highest and last of each short run."""
    if len(points) <= limit:
        return points
    run = -(-len(points) // (limit // 4))
    kept: set[int] = set()
    for start in range(0, len(points), run):
        indexes = range(start, min(start + run, len(points)))
        by_price = sorted(indexes, key=lambda index: points[index][1])
        kept.update((start, by_price[0], by_price[-1], indexes[-1]))
    return [points[index] for index in sorted(kept)]


def _sampled(path: RecordedPath, day: MarketDay, samples: int) -> tuple[float, ...]:
    """A day's levels at even times, but with its low and high in place of their neighbours."""
    start, end = day.points[0][0], day.points[-1][0]
    times = [start + (end - start) * index // (samples - 1) for index in range(samples)]
    for extreme in min, max:
        at, _ = extreme(day.points, key=lambda point: point[1])
        if start < at < end:
            times[min(bisect_left(times, at), samples - 2)] = at
    return tuple(_percent(path.level_at(at // SECOND * SECOND) or PAR) for at in times)


def _percent(level: int) -> float:
    return 100 * (level - PAR) / PAR


def _span(played: list[list[Bar]], fitted: list[MarketDay], *, dated: bool) -> str:
    """Text such as "2020-03-12, played from 09:00 to 16:50" or "5 days, 2020-03-09 to ..."."""
    if len(played) > 1:
        return f"{count(len(played), 'day')}, {_date(played[0])} to {_date(played[-1])}"
    start, end = (clock_text(fitted[0].points[index][0], "minutes") for index in (0, -1))
    return f"{_date(played[0]) if dated else 'One day'}, played from {start} to {end}"


def _move(levels: Sequence[int]) -> str:
    low, high, last = (f"{_percent(x):+,.1f}%" for x in (min(levels), max(levels), levels[-1]))
    return f"It ends at {last}, with a low of {low} and a high of {high}"


def _notes(
    table: Table, read: Bars, fitted: list[MarketDay], days: list[list[Bar]], start: int
) -> Iterator[str]:
    yield f"Sandown reads {listed([table.title(field) for field in table.columns])}."
    yield from (_FITS[fit] for fit in dict.fromkeys(day.fit for day in fitted))
    if start:
        yield f"The file's close of {_date(days[start - 1])} stands for the previous close."
    if start + len(fitted) < len(days):
        yield f"Only {MAX_DAYS} days are played. A market on one of the file's dates starts there."
    if read.skipped:
        yield f"There is no price in {rows_text(read.skipped, limit=8)}."
