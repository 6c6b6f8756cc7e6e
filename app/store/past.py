"""Reads a branch's past in small batches: its days, and their retained steps and events.

No transaction is open between two batches, so the venue may take turns.
"""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from app.store.blocks import StoredStep, search_steps
from app.store.database import DamageError, explained, failure
from app.store.encoded_steps import CROWD_QUOTE, PERMANENT, decode_events
from app.store.journal import Journal
from app.store.lineage import within
from app.store.schema import days
from engine.model.events import DayStarted, Event

# The most steps that one batch holds, and the most that it passes over.
_BATCH_STEPS = 250
_BATCH_RANGE = 1_500


class StoredDay(NamedTuple):
    day: date
    first_seq: int
    """The step that started the day."""
    last_seq: int
    """The step that started the next day or, for today, the latest step."""
    whole: bool
    """Whether the day is too recent for any of its steps to have been pruned."""


class NumberedEvents(NamedTuple):
    seq: int
    events: list[Event]


def stored_days(journal: Journal) -> list[StoredDay]:
    """Return the branch's days, oldest first. The last is today. A weekend is part of Friday."""
    query = select(days).where(within(days, journal.lineage)).order_by(days.c.day)
    with journal.transaction("read") as db:
        rows = db.execute(query).all()
    ends = [*(row.seq for row in rows), journal.last_seq][1:]
    return [
        StoredDay(date.fromisoformat(row.day), row.seq, end, row.seq >= journal.pruned_to)
        for row, end in zip(rows, ends, strict=True)
    ]


def day_events(journal: Journal, day: date, min_weight: int = PERMANENT) -> Iterator[list[Event]]:
    """Yield a day's retained events, from its `DayStarted` until the next. A batch may be empty."""
    if stored := next((each for each in stored_days(journal) if each.day == day), None):
        for steps in step_batches(journal, stored.first_seq, stored.last_seq, min_weight):
            yield [event for step in steps for event in events_within(stored, step)]


def events_within(stored: StoredDay, step: NumberedEvents) -> list[Event]:
    """Return a day's part of one of its steps. The step that starts a day ends the day before."""
    if stored.first_seq < step.seq < stored.last_seq:
        return step.events
    kept, in_day = [], step.seq > stored.first_seq
    for event in step.events:
        if type(event) is DayStarted:
            in_day = event.day == stored.day
        if in_day:
            kept.append(event)
    return kept


def step_batches(
    journal: Journal, first: int, last: int, min_weight: int = CROWD_QUOTE, text: bytes = b""
) -> Iterator[list[NumberedEvents]]:
    """Yield the retained steps from `first` to `last` inclusive whose stored events contain `text`.

    Searching the stored JSON is many times quicker than decoding it. A batch may be empty. Raises
    JournalError after a rewind, and at a missing step if every step is asked for.
    """
    lineage = journal.lineage
    while first <= last:
        if journal.lineage != lineage:
            raise failure("read", journal.path, "the market has been rewound")
        end = min(first + _BATCH_RANGE - 1, last)
        with journal.transaction("read") as db:
            found, searched = search_steps(db, lineage, first, end, min_weight, text)
            if min_weight == CROWD_QUOTE and first >= journal.pruned_to and searched <= end - first:
                raise DamageError(f"a step from {first:,} to {end:,} is missing")
        yield from _decoded(journal, found)
        first = end + 1


def _decoded(journal: Journal, steps: list[StoredStep]) -> Iterator[list[NumberedEvents]]:
    """Yield the steps in at least one batch."""
    for start in range(0, len(steps) or 1, _BATCH_STEPS):
        with explained("read", journal.path):
            part = steps[start : start + _BATCH_STEPS]
            batch = [NumberedEvents(step.seq, decode_events(step.events)) for step in part]
        yield batch
