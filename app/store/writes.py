"""The SQL statements of a commit.

Every order waits for a commit, and SQLAlchemy takes several times as long over a statement as
SQLite does. So SQLAlchemy compiles these statements once, and they run on the plain `sqlite3`
cursor.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from sqlite3 import Cursor
from typing import NamedTuple

import msgspec
from sqlalchemy import ClauseElement, bindparam, delete, insert, update
from sqlalchemy.dialects import sqlite

from app.store.blocks import Block, StoredStep
from app.store.encoded_steps import PERMANENT
from app.store.lineage import Span, bookmarked
from app.store.schema import (
    audit,
    blocks,
    branches,
    days,
    marks,
    recent,
    records,
    snapshots,
    steps,
    summaries,
)
from app.store.snapshots import INCREMENTAL_FORMAT
from engine.model.times import Instant
from gateways.port import Record


class RewindPoint(NamedTuple):
    """The market as it was after step `seq`, at time `at`. With a name, it is a bookmark."""

    seq: int
    at: Instant
    day_from: int
    agents: bytes
    """The agents' packed records, which cannot be rebuilt from events."""
    name: str | None = None


class DaySummary(NamedTuple):
    """What a read model keeps of one finished day."""

    seq: int
    """The step that ended the day, or 0 for a day before the market's first."""
    day: date
    kind: str
    key: str
    data: bytes


def _sql(statement: ClauseElement) -> str:
    """Compile a statement. Its parameters follow the table's columns, then its conditions."""
    return str(statement.compile(dialect=sqlite.dialect()))


_ADD_STEP = _sql(insert(steps))
_DROP_CROWD_STEPS = _sql(
    delete(steps).where(steps.c.branch == 0, steps.c.seq.between(0, 0), steps.c.weight < 0)
)
_ADD_BLOCK = _sql(insert(blocks))
_ADD_AUDITED = _sql(insert(audit))
_ADD_REWIND_POINT = _sql(insert(marks))
_ADD_SNAPSHOT = _sql(insert(snapshots))
_ADD_DAY = _sql(insert(days))
_PUT_SUMMARY = _sql(insert(summaries).prefix_with("OR REPLACE"))
_ADD_RECENT = _sql(insert(recent))
_CLEAR_RECENT = _sql(delete(recent))
_PUT_RECORD = _sql(
    sqlite.insert(records).on_conflict_do_update(
        index_elements=["space", "key"], set_={"data": sqlite.insert(records).excluded.data}
    )
)
_DROP_RECORD = _sql(delete(records).filter_by(space=bindparam("in"), key=bindparam("with")))
_SAVE_CLOCK = _sql(update(branches).values(now=0, day_from=0).filter_by(branch=bindparam("of")))


def add_steps(db: Cursor, rows: Sequence[tuple[object, ...]], audited: list[bytes]) -> None:
    db.executemany(_ADD_STEP, rows)
    for entry in audited:
        db.execute(_ADD_AUDITED, (None, entry))


def add_crowd_steps(db: Cursor, branch: int, crowd_steps: Sequence[StoredStep]) -> None:
    db.executemany(_ADD_STEP, [(branch, *step) for step in crowd_steps])


def add_blocks(
    db: Cursor, branch: int, new_blocks: Iterable[Block], replaced: Sequence[StoredStep]
) -> None:
    """Add blocks, and delete the rows of the `replaced` steps, which the blocks hold too."""
    if replaced:
        db.execute(_DROP_CROWD_STEPS, (branch, replaced[0].seq, replaced[-1].seq, PERMANENT))
    db.executemany(_ADD_BLOCK, [(branch, *block) for block in new_blocks])


def append_to_recent(db: Cursor, now: Instant, changes: Sequence[Record]) -> None:
    db.execute(_ADD_RECENT, (None, now, msgspec.msgpack.encode(changes)))


def merge_records(db: Cursor, changes: Sequence[Record]) -> None:
    """Apply changes to `records`, and empty the recent log. `changes` must include the log's."""
    db.execute(_CLEAR_RECENT)
    latest = {(change.space, change.key): change.data for change in changes}.items()
    db.executemany(_PUT_RECORD, [(*name, data) for name, data in latest if data is not None])
    db.executemany(_DROP_RECORD, [name for name, data in latest if data is None])


def add_rewind_points(db: Cursor, branch: int, rewind_points: Sequence[RewindPoint]) -> None:
    db.executemany(_ADD_REWIND_POINT, [(None, branch, *point) for point in rewind_points])


def add_snapshot(db: Cursor, branch: int, seq: int, starts_day: bool, data: bytes) -> None:
    db.execute(_ADD_SNAPSHOT, (branch, seq, starts_day, INCREMENTAL_FORMAT, data))


def add_days(db: Cursor, branch: int, started: Sequence[tuple[int, date]]) -> None:
    db.executemany(_ADD_DAY, [(branch, seq, day.isoformat()) for seq, day in started])


def put_summaries(db: Cursor, lineage: Sequence[Span], rows: Sequence[DaySummary]) -> None:
    """File each summary under the branch of the lineage that holds its step."""
    for seq, day, kind, key, data in rows:
        branch = next(span.branch for span in lineage if seq <= span.until)
        db.execute(_PUT_SUMMARY, (kind, key, day.isoformat(), branch, seq, data))


def save_clock(db: Cursor, branch: int, now: Instant, day_from: int) -> None:
    db.execute(_SAVE_CLOCK, (now, day_from, branch))


def drop_earlier_rewind_points(db: Cursor, day_from: int) -> None:
    """Delete the rewind points of earlier days, except those that lead up to a bookmark."""
    old = marks.c.name.is_(None) & (marks.c.day_from != day_from)
    statement = delete(marks).where(old, ~bookmarked(marks.c.seq))
    whole = statement.compile(dialect=sqlite.dialect(), compile_kwargs={"literal_binds": True})
    db.execute(str(whole))
