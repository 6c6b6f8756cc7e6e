"""Reads a branch's past: its days, their retained events, and the market at any moment of them."""

from bisect import bisect
from collections.abc import Generator, Iterator
from contextlib import closing
from datetime import date
from itertools import islice
from typing import NamedTuple

from sqlalchemy import Connection, select

from app.store.blocks import read_steps
from app.store.database import DamageError
from app.store.encoded_steps import PERMANENT, decode_events, decode_step
from app.store.journal import Journal
from app.store.lineage import within
from app.store.schema import days
from app.store.snapshots import read_snapshot, replayable_from, snapshot_seqs
from engine.exchange import Exchange, Step
from engine.model.events import DayStarted, Event
from engine.model.times import Instant, moment_text
from gateways.api.errors import UserError

# The most steps that one batch of `day_events` decodes, and the most that it passes over.
_BATCH_STEPS = 250
_BATCH_RANGE = 5_000


class StoredDay(NamedTuple):
    day: date
    first_seq: int
    """The step that started the day."""
    last_seq: int
    """The step that started the next day or, for today, the latest step."""
    whole: bool
    """Whether the day is too recent for any of its steps to have been pruned."""


class PastMarket(NamedTuple):
    seq: int
    """The last step that `exchange` has applied."""
    exchange: Exchange
    """A private copy of the engine, which later steps may be replayed on."""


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
    """Yield a day's retained events, from its `DayStarted` until the next, in small batches.

    A batch may be empty. No transaction is open between batches, so the venue may take turns.
    """
    stored = next((each for each in stored_days(journal) if each.day == day), None)
    if stored is None:
        return
    in_day = False
    lineage = journal.lineage
    first = stored.first_seq
    while first <= stored.last_seq:
        last = min(first + _BATCH_RANGE, stored.last_seq)
        batch = []
        with (
            journal.transaction("read") as db,
            closing(read_steps(db, lineage, first, last, min_weight)) as retained,
        ):
            steps = list(islice(retained, _BATCH_STEPS))
            for event in (event for step in steps for event in decode_events(step.events)):
                if type(event) is DayStarted:
                    in_day = event.day == day
                if in_day:
                    batch.append(event)
        first = (steps[-1].seq if len(steps) == _BATCH_STEPS else last) + 1
        yield batch


def market_at(journal: Journal, at: Instant) -> PastMarket:
    """Rebuild the market as it was after every committed step up to the time `at`, inclusive.

    No rule runs, and nothing is written. Raises UserError for a time that is not retained.
    """
    if at > journal.now:
        raise UserError(f"The market has not reached {moment_text(at)}.")
    lineage = journal.lineage
    with journal.transaction("read") as db:
        seqs = snapshot_seqs(db, lineage, replayable_from(db, lineage, journal.pruned_to))
        earlier = bisect(seqs, at, key=lambda seq: _time_of(db, journal, seq))
        if not earlier and (journal.pruned_to or at < _time_of(db, journal, 1)):
            oldest = moment_text(_time_of(db, journal, seqs[0] if journal.pruned_to else 1))
            raise UserError(f"This market's past is kept from {oldest} onwards.")
        seq = seqs[earlier - 1] if earlier else 0
        snapshot = read_snapshot(db, lineage, seq).snapshot if seq else None
        exchange = Exchange(journal.market_config.definition, snapshot)
        with closing(_unbroken_steps(db, journal, seq + 1, journal.last_seq)) as later:
            for command, events in later:
                if command.at > at:
                    break
                exchange.replay(command, events)
                seq += 1
    return PastMarket(seq, exchange)


def _time_of(db: Connection, journal: Journal, seq: int) -> Instant:
    [(command, _)] = _unbroken_steps(db, journal, seq, seq)
    return command.at


def _unbroken_steps(
    db: Connection, journal: Journal, first: int, last: int
) -> Generator[Step, None, None]:
    """Yield the steps from `first` to `last` inclusive, and raise DamageError at a missing one."""
    with closing(read_steps(db, journal.lineage, first, last)) as retained:
        for seq in range(first, last + 1):
            step = next(retained, None)
            if step is None or step.seq != seq:
                raise DamageError(f"step {seq:,} is missing")
            yield decode_step(step.command, step.events)
