"""The recent log: changes to records that have committed, but are not yet in the table `records`.

Updating records in place writes several pages, and every order waits for that. So a small commit
appends its changes, with the clock, as one row of the table `recent`. A later commit merges all the
rows into their tables. Read records through `Journal.read_records`, which allows for the log.

Without the log, a FIX order waits about a tenth longer in `benchmarks.fix`. `test_journal.py`
checks that a journal reads the same with the log and without it.
"""

from collections.abc import Sequence

import msgspec
from sqlalchemy import Connection, select

from app.store.schema import recent
from engine.model.times import Instant
from gateways.port import Record

MAX_CHANGES = 1_000
"""The log is merged before its rows and their changes add up to this many."""
MAX_STEPS = 8
"""A commit of more steps than this is merged at once, because the log would save it little."""

_decode = msgspec.msgpack.Decoder(list[Record]).decode


class RecentLog:
    """A copy in memory of the table `recent`."""

    def __init__(self, db: Connection) -> None:
        rows = db.execute(select(recent).order_by(recent.c.id)).all()
        self.stored_clock: Instant | None = rows[-1].now if rows else None
        """The market time in the log's last row when it was read, or None if it was empty."""
        self.changes = [change for row in rows for change in _decode(row.changes)]
        self.row_count = len(rows)

    def has_room_for(self, step_count: int, changes: Sequence[Record]) -> bool:
        size = self.row_count + len(self.changes) + len(changes)
        return step_count <= MAX_STEPS and size < MAX_CHANGES

    def append(self, changes: Sequence[Record]) -> None:
        self.changes += changes
        self.row_count += 1

    def clear(self) -> None:
        self.changes = []
        self.row_count = 0

    def applied_to(self, space: str, merged: dict[str, bytes]) -> dict[str, bytes]:
        """Return a space's present records, given those that the table `records` holds for it."""
        logged = {change.key: change.data for change in self.changes if change.space == space}
        return {key: data for key, data in (merged | logged).items() if data is not None}
