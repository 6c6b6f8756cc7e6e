"""The journal: one market's file, with every command and its events, snapshots, and records."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from itertools import chain, count, starmap
from pathlib import Path
from typing import Any

import msgspec
from sqlalchemy import (
    ColumnElement,
    Connection,
    Row,
    Select,
    delete,
    func,
    select,
    update,
)

from app.setup.market_config import MarketConfig
from app.store import writes
from app.store.checkpoints import Checkpointer
from app.store.database import JournalError, explained, failure, raw_of
from app.store.encoded_steps import CROWD_QUOTE, PERMANENT, EncodedStep, decode_events, decode_step
from app.store.lineage import bookmarked, lineage_of, within
from app.store.market_file import create_market, in_current_format, open_to_read, open_to_write
from app.store.recent import RecentLog
from app.store.schema import (
    audit,
    branches,
    market,
    migrate,
    records,
    snapshots,
    steps,
)
from app.store.writes import DaySummary, RewindPoint
from engine.exchange import RULES_VERSION, Exchange
from engine.model.events import Audited, Event
from engine.model.times import Instant
from engine.state.snapshot import Snapshot
from gateways.port import Record

_PRUNE_CHUNK = 2_000

_STEPS = select(steps.c.command, steps.c.events).order_by(steps.c.seq)


class Journal:
    """Reads and appends to the newest branch of a market. Steps are numbered from 1 by `seq`."""

    def __init__(self, path: Path | None, config: MarketConfig | None = None) -> None:
        """Open a market's file or, given a `config`, create one. With no path it is temporary.

        A stored file is only read, as of this moment, until `open_for_writing` is called.
        """
        self.path = path
        self._checkpointer: Checkpointer | None = None
        with explained("open", path):
            if config or path is None:
                assert config is not None
                self._use(create_market(path, config))
            else:
                self._use(in_current_format(open_to_read(path)))
        self._writable = config is not None
        try:
            if config:
                self._start_checkpoints()
            with self.transaction("open") as db:
                stored = db.scalars(select(market.c.charter)).one()
                self.market_config = msgspec.json.decode(stored, type=MarketConfig)
            self.move_to_newest_branch()
            self._check_today()
        except BaseException:
            self.close()
            raise

    def open_for_writing(self, *, full_durability: bool = False) -> None:
        """Start writing to the file, and upgrade an older format. The caller must hold its lock.

        A commit always survives a kill. With `full_durability` it also survives a power cut.
        """
        if self.path and not self._writable:
            self._db.close()
            with explained("write", self.path):
                self._use(open_to_write(self.path))
            self._start_checkpoints()
            self._writable = True
            with self.transaction("write") as db:
                migrate(db)
        self.raw.execute(f"PRAGMA synchronous = {'FULL' if full_durability else 'NORMAL'}")

    def _use(self, db: Connection) -> None:
        self._db = db
        self.raw = raw_of(db)
        self._cursor = self.raw.cursor()

    def _start_checkpoints(self) -> None:
        if self.path:
            with explained("write", self.path):
                self._checkpointer = Checkpointer(self.path, self.raw)

    def move_to_newest_branch(self) -> None:
        """Read where the newest branch ends, which is where the next commit will go."""
        with self.transaction("open") as db:
            row = db.execute(select(branches).order_by(branches.c.branch.desc()).limit(1)).one()
            self.branch: int = row.branch
            self.lineage = lineage_of(db, row.branch)
            last_step = select(func.max(steps.c.seq)).where(steps.c.branch == row.branch)
            last_snapshot = select(func.max(snapshots.c.seq)).where(within(snapshots, self.lineage))
            self.last_seq: int = db.scalar(last_step) or row.forked_at
            self.snapshot_seq: int = db.scalar(last_snapshot) or 0
            self._recent = RecentLog(db)
        self.now: Instant = self._recent.stored_clock or row.now
        self.day_from: int = row.day_from
        """The number of the step that started today."""
        self.pruned_to: int = row.whole_from
        """No step after this one has been pruned."""

    def merge_recent_log(self) -> None:
        """Bring the tables `records` and `branches` up to date, for a caller that uses them."""
        if self._recent.row_count:
            self.commit(self.now, [], [], {}, must_merge=True)

    def idle(self) -> None:
        """Let a checkpoint start or finish, in a turn that has nothing to commit."""
        if self._checkpointer:
            self._checkpointer.poll()

    def close(self) -> None:
        if checkpointer := self._checkpointer:
            self._checkpointer = None
            checkpointer.close()
        self._db.close()

    @contextmanager
    def transaction(self, verb: str) -> Iterator[Connection]:
        """Run a block in a transaction. A failure becomes a JournalError that says "Cannot `verb`".

        A journal that is only read stays in the one transaction that opened it.
        """
        begin = self._db.begin if self._writable else nullcontext
        with explained(verb, self.path), begin():
            yield self._db

    def commit(
        self,
        now: Instant,
        encoded_steps: Sequence[EncodedStep],
        changes: Sequence[Record],
        new_snapshots: Mapping[int, Snapshot],
        rewind_points: Sequence[RewindPoint] = (),
        summaries: Sequence[DaySummary] = (),
        *,
        must_merge: bool = False,
    ) -> None:
        """Write one turn's work in one transaction, or raise JournalError and write none of it.

        Each of `new_snapshots` is keyed by the number of the step that it follows.
        """
        branch, day_from = self.branch, self.day_from
        rows, audited, days_started = [], [], []
        for seq, step in enumerate(encoded_steps, self.last_seq + 1):
            rows.append((branch, seq, RULES_VERSION, step.weight, step.command, step.events))
            for day in step.days_started:
                days_started.append((seq, day))
                day_from = seq
            if step.audited:
                audited.append(step.audited)
        merges = (
            must_merge
            or day_from != self.day_from
            or bool(rewind_points or new_snapshots or summaries)
            or not self._recent.has_room_for(len(encoded_steps), changes)
        )
        appends = not merges and (bool(changes) or now != self.now)
        try:
            with self.raw:
                db = self._cursor
                db.execute("BEGIN")
                writes.add_steps(db, rows, audited)
                if appends:
                    writes.append_to_recent(db, now, changes)
                elif merges:
                    writes.merge_records(db, [*self._recent.changes, *changes])
                    writes.save_clock(db, branch, now, day_from)
                    writes.add_rewind_points(db, branch, rewind_points)
                    writes.add_days(db, branch, days_started)
                    writes.put_summaries(db, self.lineage, summaries)
                    self._add_snapshots(db, day_from, new_snapshots)
                # The cursor caches this statement, where `Connection.commit` parses it each time.
                db.execute("COMMIT")
        except sqlite3.Error as error:
            raise failure("write", self.path, error) from error
        self.now = now
        self.last_seq += len(encoded_steps)
        self.day_from = day_from
        self.snapshot_seq = max([self.snapshot_seq, *new_snapshots])
        if appends:
            self._recent.append(changes)
        elif merges:
            self._recent.clear()
        if self._checkpointer:
            self._checkpointer.committed(len(encoded_steps))

    def _add_snapshots(
        self, db: sqlite3.Cursor, day_from: int, new_snapshots: Mapping[int, Snapshot]
    ) -> None:
        if day_from != self.day_from:
            writes.drop_earlier_days(db, day_from)
        for seq in new_snapshots:
            if seq > self.snapshot_seq:
                writes.add_snapshot(db, self.branch, seq, seq == day_from, new_snapshots[seq])

    def load_exchange(self, unwritten: Sequence[EncodedStep] = ()) -> Exchange:
        """Rebuild the engine from the latest snapshot and the later events, running no rule.

        The steps in `unwritten`, which are not committed yet, are applied last.
        """
        with self.transaction("read") as db:
            own = within(snapshots, self.lineage) & (snapshots.c.seq == self.snapshot_seq)
            latest = db.execute(select(snapshots).where(own)).first()
            tail = self.rows(db, _STEPS.where(steps.c.seq > self.snapshot_seq))
            pending = ((step.command, step.events) for step in unwritten)
            return Exchange(
                self.market_config.definition,
                msgspec.json.decode(latest.data, type=Snapshot) if latest else None,
                starmap(decode_step, chain(tail, pending)),
            )

    def today(self) -> Iterator[Event]:
        """Yield today's events, without the steps in which the crowd only moved its orders."""
        return self.events((steps.c.seq >= self.day_from) & (steps.c.weight > CROWD_QUOTE))

    def events(self, *wanted: ColumnElement[bool]) -> Iterator[Event]:
        with self.transaction("read") as db:
            for row in self.rows(db, select(steps.c.events).where(*wanted).order_by(steps.c.seq)):
                yield from decode_events(row.events)

    def rows(self, db: Connection, query: Select[Any]) -> Iterator[Row[Any]]:
        """Yield the rows of this branch's steps that a query selects, oldest ancestor first."""
        for span in self.lineage:
            yield from db.execute(query.where(within(steps, [span])))

    def audit(self, limit: int | None = None) -> list[Audited]:
        """Return the audit trail, or its last `limit` entries, oldest first."""
        with self.transaction("read") as db:
            entries = db.scalars(select(audit.c.entry).order_by(audit.c.id.desc()).limit(limit))
            return [msgspec.json.decode(entry, type=Audited) for entry in entries][::-1]

    def read_records(self, space: str) -> dict[str, bytes]:
        with self.transaction("read") as db:
            rows = db.execute(select(records).where(records.c.space == space))
            return self._recent.applied_to(space, {row.key: row.data for row in rows})

    def spaces(self) -> set[str]:
        """Return the names of the spaces that hold records."""
        with self.transaction("read") as db:
            merged = db.scalars(select(records.c.space).distinct())
            return {*merged, *(change.space for change in self._recent.changes)}

    def prune(self, days: int) -> bool:
        """Delete one batch of the crowd's steps from before the last `days` days.

        Returns False when nothing is left to delete.
        """
        in_lineage = within(snapshots, self.lineage)
        day_starts = select(snapshots.c.seq).where(in_lineage, snapshots.c.starts_day)
        with self.transaction("write") as db:
            horizon = db.scalar(
                day_starts.order_by(snapshots.c.seq.desc()).offset(days - 1).limit(1)
            )
            upto = min(self.pruned_to + _PRUNE_CHUNK, horizon or 0, self.day_from - 1)
            if upto <= self.pruned_to:
                return False
            any_branch = steps.c.branch.in_(select(branches.c.branch))
            batch = any_branch & steps.c.seq.between(self.pruned_to + 1, upto) & ~bookmarked(steps)
            db.execute(delete(steps).where(batch, steps.c.weight < PERMANENT))
            db.execute(
                update(branches).where(branches.c.branch == self.branch), {"whole_from": upto}
            )
            db.execute(delete(snapshots).where(snapshots.c.seq < upto, ~bookmarked(snapshots)))
        self.pruned_to = upto
        return True

    def _check_today(self) -> None:
        """Raise JournalError if any of today's steps is missing."""
        first = max(self.day_from, 1)
        todays = within(steps, self.lineage) & steps.c.seq.between(first, self.last_seq)
        with self.transaction("open") as db:
            if db.scalar(select(func.count()).where(todays)) != self.last_seq + 1 - first:
                found = set(db.scalars(select(steps.c.seq).where(todays)))
                missing = next(seq for seq in count(first) if seq not in found)
                raise JournalError(f"{self.path} is damaged. Step {missing:,} is missing.")
