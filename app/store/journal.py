"""The journal: one market's file, with every command and its events, snapshots, and records."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from itertools import chain, count
from pathlib import Path

import msgspec
from sqlalchemy import Connection, delete, func, select, update

from app.setup.market_config import MarketConfig, stored_market_config
from app.store import writes
from app.store.blocks import StoredStep, count_steps, last_step, pack, packing_is_due, read_steps
from app.store.checkpoints import Checkpointer
from app.store.database import JournalError, explained, failure, raw_of
from app.store.encoded_steps import (
    CROWD_QUOTE,
    CROWD_TRADE,
    PERMANENT,
    EncodedStep,
    decode_events,
    decode_step,
)
from app.store.lineage import bookmarked, lineage_of, within
from app.store.market_file import create_market, in_current_format, open_to_read, open_to_write
from app.store.recent import RecentLog
from app.store.schema import (
    audit,
    blocks,
    branches,
    market,
    migrate,
    records,
    snapshots,
    steps,
)
from app.store.snapshots import NumberedSnapshot, encode_snapshot, read_snapshot
from app.store.writes import DaySummary, RewindPoint
from engine.exchange import RULES_VERSION, Exchange
from engine.model.events import Audited, Event
from engine.model.times import Instant
from engine.state.snapshot import Snapshot
from gateways.port import Record

_PRUNE_CHUNK = 2_000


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
                self.market_config = stored_market_config(stored)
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
            last_snapshot = select(func.max(snapshots.c.seq)).where(within(snapshots, self.lineage))
            self.last_seq: int = last_step(db, row.branch) or row.forked_at
            self.snapshot_seq: int = db.scalar(last_snapshot) or 0
            self._recent = RecentLog(db)
        self.now: Instant = self._recent.stored_clock or row.now
        self.day_from: int = row.day_from
        """The number of the step that started today."""
        self.pruned_to: int = row.whole_from
        """No step after this one has been pruned."""
        self._unpacked: list[StoredStep] = []
        """The crowd's steps that have been committed as rows, and wait to be packed."""
        self._latest_snapshot: NumberedSnapshot | None = None
        """The snapshot at `snapshot_seq`, once it has been written or loaded."""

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
        if self._db.closed:
            raise failure(verb, self.path, "the market has been closed")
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
        rows, crowd_steps, audited, days_started = [], [], [], []
        for seq, step in enumerate(encoded_steps, self.last_seq + 1):
            if step.weight < PERMANENT:
                stored = StoredStep(seq, RULES_VERSION, step.weight, step.command, step.events)
                crowd_steps.append(stored)
                continue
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
        packs = bool(days_started) or (
            bool(crowd_steps)
            and packing_is_due(len(self._unpacked), len(crowd_steps), member_waits=bool(rows))
        )
        latest_snapshot = self._latest_snapshot
        try:
            with self.raw:
                db = self._cursor
                db.execute("BEGIN")
                writes.add_steps(db, rows, audited)
                if packs:
                    packed = pack(self._unpacked + crowd_steps, [seq for seq, _ in days_started])
                    writes.add_blocks(db, branch, packed, self._unpacked)
                elif crowd_steps:
                    writes.add_crowd_steps(db, branch, crowd_steps)
                if appends:
                    writes.append_to_recent(db, now, changes)
                elif merges:
                    writes.merge_records(db, [*self._recent.changes, *changes])
                    writes.save_clock(db, branch, now, day_from)
                    writes.add_rewind_points(db, branch, rewind_points)
                    if days_started:
                        writes.add_days(db, branch, days_started)
                        writes.drop_earlier_rewind_points(db, day_from)
                    writes.put_summaries(db, self.lineage, summaries)
                    latest_snapshot = self._add_snapshots(db, day_from, new_snapshots)
                # The cursor caches this statement, where `Connection.commit` parses it each time.
                db.execute("COMMIT")
        except sqlite3.Error as error:
            raise failure("write", self.path, error) from error
        self.now = now
        self.last_seq += len(encoded_steps)
        self.day_from = day_from
        self.snapshot_seq = max([self.snapshot_seq, *new_snapshots])
        self._latest_snapshot = latest_snapshot
        if packs:
            self._unpacked = []
        else:
            self._unpacked += crowd_steps
        if appends:
            self._recent.append(changes)
        elif merges:
            self._recent.clear()
        if self._checkpointer:
            self._checkpointer.committed(len(encoded_steps), member_steps=len(rows))

    def _add_snapshots(
        self, db: sqlite3.Cursor, day_from: int, new_snapshots: Mapping[int, Snapshot]
    ) -> NumberedSnapshot | None:
        """Write the snapshots, and return the latest one."""
        latest = self._latest_snapshot
        for seq, snapshot in sorted(new_snapshots.items()):
            if seq > self.snapshot_seq:
                base = latest if latest and latest.seq >= day_from else None
                data = encode_snapshot(snapshot, base)
                writes.add_snapshot(db, self.branch, seq, seq == day_from, data)
                latest = NumberedSnapshot(seq, snapshot)
        return latest

    def load_exchange(self, unwritten: Sequence[EncodedStep] = ()) -> Exchange:
        """Rebuild the engine from the latest snapshot and the later events, running no rule.

        The steps in `unwritten`, which are not committed yet, are applied last.
        """
        with self.transaction("read") as db:
            if self.snapshot_seq:
                self._latest_snapshot = read_snapshot(db, self.lineage, self.snapshot_seq)
            tail = read_steps(db, self.lineage, self.snapshot_seq + 1, self.last_seq)
            later: list[Iterable[StoredStep | EncodedStep]] = [tail, unwritten]
            return Exchange(
                self.market_config.definition,
                self._latest_snapshot.snapshot if self._latest_snapshot else None,
                (decode_step(step.command, step.events) for step in chain(*later)),
            )

    def today(self) -> Iterator[Event]:
        """Yield today's events, without the steps in which the crowd only moved its orders."""
        return self.events(self.day_from, CROWD_TRADE)

    def events(self, first: int = 1, min_weight: int = CROWD_QUOTE) -> Iterator[Event]:
        """Yield the events of the retained steps, from step `first` onwards."""
        for events in self.steps_events(first, min_weight):
            yield from events

    def steps_events(self, first: int = 1, min_weight: int = CROWD_QUOTE) -> Iterator[list[Event]]:
        """Yield a list of events for each retained step, from step `first` onwards."""
        with self.transaction("read") as db:
            for step in read_steps(db, self.lineage, first, self.last_seq, min_weight):
                yield decode_events(step.events)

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
            self._delete_crowd_steps(db, self.pruned_to + 1, upto)
            db.execute(
                update(branches).where(branches.c.branch == self.branch), {"whole_from": upto}
            )
            db.execute(
                delete(snapshots).where(snapshots.c.seq < upto, ~bookmarked(snapshots.c.seq))
            )
        self.pruned_to = upto
        return True

    @staticmethod
    def _delete_crowd_steps(db: Connection, first: int, last: int) -> None:
        """Delete the crowd's steps in a range, in every branch, unless a bookmark needs them."""
        every_branch = select(branches.c.branch)
        rows = steps.c.branch.in_(every_branch) & steps.c.seq.between(first, last)
        db.execute(delete(steps).where(rows, steps.c.weight < PERMANENT, ~bookmarked(steps.c.seq)))
        packed = blocks.c.branch.in_(every_branch) & blocks.c.last_seq.between(first, last)
        db.execute(delete(blocks).where(packed, ~bookmarked(blocks.c.first_seq, blocks.c.last_seq)))

    def _check_today(self) -> None:
        """Raise JournalError if any of today's steps is missing."""
        first = max(self.day_from, 1)
        with self.transaction("open") as db:
            if count_steps(db, self.lineage, first) != self.last_seq + 1 - first:
                found = {step.seq for step in read_steps(db, self.lineage, first, self.last_seq)}
                missing = next(seq for seq in count(first) if seq not in found)
                raise JournalError(f"{self.path} is damaged. Step {missing:,} is missing.")
