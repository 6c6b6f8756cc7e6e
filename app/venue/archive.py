"""A market's finished days: what is stored as each one ends, and how it is read again.

To keep something of each day for good, yield it from `_summaries_of`. It is then written in the
day roll's commit, and follows rewinds and "Save market as".
"""

import asyncio
from collections.abc import Iterator
from datetime import date

from app.crowd.past_days import past_days
from app.store.encoded_steps import CROWD_TRADE, PERMANENT
from app.store.journal import Journal
from app.store.past import StoredDay, day_events, stored_days
from app.store.summaries import add_summaries, read_summaries, read_summary, summarised_days
from app.store.writes import DaySummary
from engine.model.events import DayStarted, Event
from engine.model.times import DAY, Instant, date_of
from gateways.api.costs import Review
from gateways.views.bars import SIMULATED_BARS, bar_summaries, pack_bars
from gateways.views.bars_today import TodayBars
from gateways.views.costs.review import REVIEW, pack_review, unpack_review
from gateways.views.history import History

_HAS_BARS = "bars"
"""The kind of an empty summary which says that a day's bars are stored, even if it has none."""


def apply_and_summarise(history: History, seq: int, events: list[Event]) -> list[DaySummary]:
    """Apply the events of step `seq`, and return the summaries of any day that they end."""
    summaries = []
    for event in events:
        if type(event) is DayStarted and (midnight := history.bars.midnight) is not None:
            day = date_of(midnight)
            kept = _summaries_of(history, midnight + DAY - 1)
            summaries += [DaySummary(seq, day, *summary) for summary in kept]
        history.apply([event])
    return summaries


def _summaries_of(history: History, day_end: Instant) -> Iterator[tuple[str, str, bytes]]:
    yield from _bar_summaries(history.bars, with_minutes=True)
    for number in history.costs.parents:
        yield REVIEW, str(number), pack_review(history.review(number, day_end))


def _bar_summaries(bars: TodayBars, *, with_minutes: bool) -> Iterator[tuple[str, str, bytes]]:
    yield _HAS_BARS, "", b""
    yield from bar_summaries(bars, with_minutes=with_minutes)


class Archive:
    """The `DayArchive` and the `BarArchive` of a journal's present branch."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def days(self) -> list[date]:
        """Return the finished days, oldest first."""
        return [stored.day for stored in stored_days(self._journal)[:-1]]

    def events(self, day: date, *, with_crowd_trades: bool) -> Iterator[list[Event]]:
        return day_events(self._journal, day, CROWD_TRADE if with_crowd_trades else PERMANENT)

    def summary(self, day: date, kind: str) -> bytes | None:
        return read_summary(self._journal, kind, "", day)

    def summaries(
        self, kind: str, key: str, first: date, last: date, limit: int
    ) -> list[tuple[date, bytes]]:
        return read_summaries(self._journal, kind, key, first, last, limit)

    def review(self, parent_id: int) -> Review | None:
        """Return the review of a finished day's parent order, or None if there is no such one."""
        found = read_summaries(self._journal, REVIEW, str(parent_id))
        return unpack_review(found[0][1]) if found else None

    def days_without_bars(self) -> list[StoredDay]:
        """Return the finished days of a release that kept no bars."""
        done = set(summarised_days(self._journal, _HAS_BARS, ""))
        return [stored for stored in stored_days(self._journal)[:-1] if stored.day not in done]

    async def add_bars(self, stored: StoredDay) -> None:
        """Store a finished day's bars, from its events.

        A day that has been pruned still has its closing statistics, so it gets only daily bars.
        """
        history = History(self._journal.market_config.definition)
        for events in self.events(stored.day, with_crowd_trades=True):
            history.apply(events)
            await asyncio.sleep(0)
        summaries = _bar_summaries(history.bars, with_minutes=history.bars.has_every_trade())
        add_summaries(
            self._journal, [DaySummary(stored.last_seq, stored.day, *each) for each in summaries]
        )

    def lacks_simulated_days(self) -> bool:
        config = self._journal.market_config
        first = config.definition.instruments[0].symbol
        return bool(config.past_days) and not summarised_days(self._journal, SIMULATED_BARS, first)

    def simulate_days(self) -> list[DaySummary]:
        """Make the daily bars from before the first day. Another thread may call this."""
        config = self._journal.market_config
        made = past_days(
            config.definition, config.seed, config.start, config.past_days, config.crowd
        )
        return [
            DaySummary(0, date_of(bars[-1].start), SIMULATED_BARS, name, pack_bars(bars))
            for name, bars in made.items()
        ]
