"""Finds the stored steps of an order, a trade or a session, and lets the venue run meanwhile.

IDs and the clock only rise. So each snapshot's counters say between which two snapshots an order
or a trade was made, and only the steps between those are searched.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import contextmanager
from operator import attrgetter
from typing import NamedTuple

from app.store.database import JournalError
from app.store.encoded_steps import CROWD_QUOTE, CROWD_TRADE, PERMANENT
from app.store.journal import Journal
from app.store.past import NumberedEvents, StoredDay, step_batches, stored_days
from app.store.snapshots import Counters, read_counters, snapshot_seqs
from engine.model.events import AnyOrderEvent, Event, Traded, TradeEvent
from engine.model.times import Instant
from gateways.api.desk import UnansweredError
from gateways.views.replay.cascade import starts_session


class StoredEvent(NamedTuple):
    """An event, with the step that holds it."""

    step: NumberedEvents
    position: int

    @property
    def event(self) -> Event:
        return self.step.events[self.position]


class StepFinder:
    """Searches one branch. Each method raises UnansweredError if the journal cannot be read."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._lineage = journal.lineage
        self._counters: dict[int, Counters] = {}

    def days(self) -> list[StoredDay]:
        with self._answering():
            return stored_days(self._journal)

    async def steps(
        self, first: int, last: int, text: bytes, min_weight: int = CROWD_QUOTE
    ) -> AsyncIterator[NumberedEvents]:
        """Yield the steps from `first` to `last` inclusive whose stored events contain `text`."""
        with self._answering():
            for batch in step_batches(self._journal, first, last, min_weight, text):
                for step in batch:
                    yield step
                await asyncio.sleep(0)

    async def order_events(self, number: int) -> AsyncIterator[tuple[StoredEvent, AnyOrderEvent]]:
        """Yield an order's events. A crowd order's are left out for the days that are pruned."""
        if number <= 0:
            return
        journal = self._journal
        simulated = journal.market_config.definition.simulated
        days = self.days()
        whole_from = next(day.first_seq for day in days if day.whole)
        first, last = await self._between_snapshots(number, attrgetter("last_order"))
        text, weight, end = b'[%d,"' % number, CROWD_QUOTE, journal.last_seq
        # The search starts again whenever it learns where the order's next event can be.
        while True:
            scope = last, weight
            async for step in self.steps(first, last, text, weight):
                for position, event in enumerate(step.events):
                    if isinstance(event, AnyOrderEvent) and event.order.id == number:
                        order = event.order
                        of_crowd = order.owner.firm in simulated
                        if step.seq >= whole_from or not of_crowd:
                            yield StoredEvent(step, position), event
                        # Once an order has ended, only a revision of that day's fills can follow.
                        day_end = _day_of(days, step.seq).last_seq
                        last = end if order.live else day_end if order.filled else step.seq
                        weight = CROWD_QUOTE if of_crowd and order.live else PERMANENT
                if (last, weight) != scope:
                    first = step.seq + 1
                    break
            else:
                return

    async def trade(self, number: int) -> StoredEvent | None:
        """Find a trade, or the first trade of a print. A report that never matched is none."""
        if number <= 0:
            return None
        first, last = await self._between_snapshots(number, attrgetter("last_trade"))
        text = b'%d,"' % number

        def is_named(event: Event) -> bool:
            return isinstance(event, TradeEvent) and number in (
                event.trade.id,
                event.trade.print_id,
            )

        found = await self._first(first, last, text, is_named)
        if found is None or type(found.event) is Traded:
            return found
        # An off-book trade gets its ID as it is reported, which may be long before it matches.
        day_end = _day_of(self.days(), found.step.seq).last_seq
        return await self._first(
            found.step.seq, day_end, text, lambda x: type(x) is Traded and is_named(x)
        )

    async def session_start(self, symbol: str, at: Instant, last: int) -> StoredEvent | None:
        """Find the start of the session that was running at a time, and by the step `last`."""
        _, until = await self._between_snapshots(at + 1, attrgetter("now"))
        last = min(last, until)
        for first in reversed([0, *(seq for seq in self._snapshot_seqs() if seq < last)]):
            if last < self._journal.pruned_to:
                break
            found = None
            async for step in self.steps(first + 1, last, b"SessionChanged", CROWD_TRADE):
                for position, event in enumerate(step.events):
                    if event.at <= at and starts_session(event, symbol):
                        found = StoredEvent(step, position)
            if found:
                return found
            last = first
        return None

    async def _first(
        self, first: int, last: int, text: bytes, wanted: Callable[[Event], bool]
    ) -> StoredEvent | None:
        async for step in self.steps(first, last, text, CROWD_TRADE):
            for position, event in enumerate(step.events):
                if wanted(event):
                    return StoredEvent(step, position)
        return None

    async def _between_snapshots(
        self, value: int, counter: Callable[[Counters], int]
    ) -> tuple[int, int]:
        """Return the first and last of the steps in which a counter can have reached a value."""
        seqs, end = self._snapshot_seqs(), self._journal.last_seq
        low, high = 0, len(seqs)
        while low < high:
            middle = (low + high) // 2
            if counter(await self._counters_at(seqs[middle])) < value:
                low = middle + 1
            else:
                high = middle
        return seqs[low - 1] + 1 if low else 1, seqs[low] if low < len(seqs) else end

    def _snapshot_seqs(self) -> Sequence[int]:
        with self._answering(), self._journal.transaction("read") as db:
            return snapshot_seqs(db, self._lineage, 0)

    async def _counters_at(self, seq: int) -> Counters:
        if seq not in self._counters:
            with self._answering(), self._journal.transaction("read") as db:
                self._counters[seq] = read_counters(db, self._lineage, seq)
            await asyncio.sleep(0)
        return self._counters[seq]

    @contextmanager
    def _answering(self) -> Iterator[None]:
        if self._journal.lineage != self._lineage:
            raise UnansweredError("The market has been rewound. Ask again.")
        try:
            yield
        except JournalError as error:
            raise UnansweredError(str(error)) from error


def _day_of(days: list[StoredDay], seq: int) -> StoredDay:
    return next(day for day in reversed(days) if day.first_seq <= seq)
