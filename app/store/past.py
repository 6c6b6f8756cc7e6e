"""Reads a branch's past: its days, and their retained events."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from app.store.encoded_steps import PERMANENT
from app.store.journal import Journal
from app.store.lineage import within
from app.store.schema import days, steps
from engine.model.events import DayStarted, Event

_BATCH_STEPS = 250


class StoredDay(NamedTuple):
    day: date
    first_seq: int
    """The step that started the day."""
    last_seq: int
    """The step that started the next day or, for today, the latest step."""
    whole: bool
    """Whether the day is too recent for any of its steps to have been pruned."""


def stored_days(journal: Journal) -> list[StoredDay]:
    """Return the branch's days, oldest first. The last is today, and weekends count."""
    query = select(days).where(within(days, journal.lineage)).order_by(days.c.day)
    with journal.transaction("read") as db:
        rows = db.execute(query).all()
    ends = [*(row.seq for row in rows), journal.last_seq][1:]
    return [
        StoredDay(date.fromisoformat(row.day), row.seq, end, row.seq >= journal.pruned_to)
        for row, end in zip(rows, ends, strict=True)
    ]


def day_events(journal: Journal, day: date, min_weight: int = PERMANENT) -> Iterator[list[Event]]:
    """Yield a day's retained events, from its `DayStarted` until the next, in small batches.

    A batch may be empty. No transaction is open between batches, so the venue may take turns.
    """
    stored = next((each for each in stored_days(journal) if each.day == day), None)
    if stored is None:
        return
    in_day = False
    for first in range(stored.first_seq, stored.last_seq + 1, _BATCH_STEPS):
        last = min(first + _BATCH_STEPS - 1, stored.last_seq)
        batch = []
        for event in journal.events(steps.c.seq.between(first, last), steps.c.weight >= min_weight):
            if type(event) is DayStarted:
                in_day = event.day == day
            if in_day:
                batch.append(event)
        yield batch
