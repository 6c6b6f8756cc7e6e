"""Changes that have committed, but are not yet filed in their tables.

To put a record in its place writes several pages, and every order waits for that. So a small commit
adds its changes as one row at the end of `recent`, and now and then a commit files them all.
"""

from collections.abc import Sequence

import msgspec
from sqlalchemy import Connection, select

from app.store.schema import recent
from engine.model.times import Instant
from gateways.port import Record

MAX_CHANGES = 1_000
MAX_STEPS = 8
"""A commit of more is large enough to file its own changes."""

_decode = msgspec.msgpack.Decoder(list[Record]).decode


class Recent:
    def __init__(self, db: Connection) -> None:
        rows = db.execute(select(recent).order_by(recent.c.id)).all()
        self.now: Instant | None = rows[-1].now if rows else None
        self.changes = [change for row in rows for change in _decode(row.changes)]
        self.rows = len(rows)

    def takes(self, steps: int, changes: Sequence[Record]) -> bool:
        return steps <= MAX_STEPS and self.rows + len(self.changes) + len(changes) < MAX_CHANGES

    def add(self, changes: Sequence[Record]) -> None:
        self.changes += changes
        self.rows += 1

    def clear(self) -> None:
        self.changes, self.rows = [], 0

    def over(self, space: str, filed: dict[str, bytes]) -> dict[str, bytes]:
        """A space's records as they now stand."""
        latest = filed | {each.key: each.data for each in self.changes if each.space == space}
        return {key: data for key, data in latest.items() if data is not None}
