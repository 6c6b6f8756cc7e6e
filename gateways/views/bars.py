"""The bars of every day: today's from `TodayBars`, and earlier days' from their summaries.

As a day ends, each instrument and index leaves one summary with its daily bar, and another with
its one-minute bars. Only today's bars are kept in memory. Longer intervals are made from minutes.
"""

import zlib
from bisect import bisect_left
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import chain, islice
from operator import attrgetter
from typing import NamedTuple, Protocol

import msgspec

from engine.model.times import Instant, date_of
from gateways.api.bars import Bar, Interval, resampled
from gateways.api.errors import UserError
from gateways.views.bars_today import TodayBars

# The kinds of summary. The key of each is a symbol or an index's name.
DAY_BARS = "bars.1d"
MINUTE_BARS = "bars.1m"
SIMULATED_BARS = "bars.simulated"
"""All the daily bars from before the market's first day, filed under the last of those days."""

_DAYS_PER_READ = 50

_decode = msgspec.msgpack.Decoder(list[Bar]).decode


class BarArchive(Protocol):
    def summaries(
        self, kind: str, key: str, first: date, last: date, limit: int
    ) -> list[tuple[date, bytes]]:
        """Returns up to `limit` days' summaries from `first` to `last` inclusive, newest first."""


class BarQuery(NamedTuple):
    """Asks for the latest `limit` bars that start from `since` to `until`, both included."""

    name: str
    """An instrument's symbol, or an index's name."""
    interval: Interval
    since: Instant
    until: Instant
    limit: int


def pack_bars(bars: list[Bar]) -> bytes:
    return zlib.compress(msgspec.msgpack.encode(bars), 1)


def bar_summaries(today: TodayBars, *, with_minutes: bool) -> Iterator[tuple[str, str, bytes]]:
    """Yields the kind, key and data of each summary of a day that has ended."""
    for name in today.names():
        if bar := today.day(name):
            yield DAY_BARS, name, pack_bars([bar])
        if with_minutes and (minutes := today.minutes(name)):
            yield MINUTE_BARS, name, pack_bars(minutes)


def read_bars(today: TodayBars, archive: BarArchive, query: BarQuery) -> list[Bar]:
    """Returns the bars that a query asks for, oldest first. Raises UserError for damaged ones."""
    newest_first = chain.from_iterable(map(reversed, _by_day(today, archive, query)))
    wanted = (bar for bar in newest_first if query.since <= bar.start <= query.until)
    return list(islice(wanted, query.limit))[::-1]


def _by_day(today: TodayBars, archive: BarArchive, query: BarQuery) -> Iterator[list[Bar]]:
    """Yields each day's bars, starting with today's. A day is read only if it is reached."""
    name, interval = query.name, query.interval
    first, last = date_of(query.since), date_of(query.until)
    if interval is Interval.ONE_DAY:
        yield [bar] if (bar := today.day(name)) else []
    else:
        yield _from_minutes(today.minutes(name), query)
    # A live chart asks often for its newest bars, and that must not read the journal.
    if today.midnight is not None and query.since >= today.midnight:
        return
    if interval is Interval.ONE_DAY:
        yield from _stored(archive, DAY_BARS, name, first, last)
        yield from _stored(archive, SIMULATED_BARS, name, first, date.max)
    else:
        for minutes in _stored(archive, MINUTE_BARS, name, first, last):
            yield _from_minutes(minutes, query)


def _from_minutes(minutes: list[Bar], query: BarQuery) -> list[Bar]:
    """Returns a day's bars of the query's interval, leaving out those that start too early."""
    length = query.interval.length
    first_start = query.since + -query.since % length
    minutes = minutes[bisect_left(minutes, first_start, key=attrgetter("start")) :]
    return minutes if query.interval is Interval.ONE_MINUTE else resampled(minutes, query.interval)


def _stored(
    archive: BarArchive, kind: str, name: str, first: date, last: date
) -> Iterator[list[Bar]]:
    while found := archive.summaries(kind, name, first, last, _DAYS_PER_READ):
        for day, data in found:
            try:
                yield _decode(zlib.decompress(data))
            except (zlib.error, msgspec.DecodeError) as error:
                raise UserError(f"The stored bars of {name} on {day} are damaged.") from error
        last = found[-1][0] - timedelta(days=1)
