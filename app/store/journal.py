"""One market's file: every command with its events, snapshots, and the gateways' records."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import msgspec
from sqlalchemy import (
    ColumnElement,
    Connection,
    bindparam,
    delete,
    func,
    insert,
    inspect,
    select,
    update,
)
from sqlalchemy.exc import DBAPIError

from app.errors import UserError
from app.setup.charter import Charter
from app.store.database import connect
from app.store.entries import Entry, Weight, encode, events_from, step_from
from app.store.schema import audit, branches, market, migrate, records, snapshots, steps
from engine.events import Audited, Event
from engine.exchange import RULES_VERSION, Exchange
from engine.snapshot import Snapshot
from engine.times import DAY, Instant
from gateways.port import Record

BRANCH = 1
SNAPSHOT_FORMAT = 1
_PRUNE_CHUNK = 2_000

_ADD_STEPS = insert(steps)
_PUT_RECORDS = insert(records).prefix_with("OR REPLACE")
_DROP_RECORDS = delete(records).where(
    records.c.space == bindparam("in_space"), records.c.key == bindparam("with_key")
)
_MARK = update(branches).where(branches.c.branch == BRANCH)
_STEPS = select(steps.c.command, steps.c.events).where(steps.c.branch == BRANCH)
_SNAPSHOTS = select(snapshots).where(snapshots.c.branch == BRANCH)


class JournalError(UserError):
    """The file could not be read or written."""


class Journal:
    def __init__(self, path: Path | None, charter: Charter | None = None) -> None:
        """Open a market's file or, given a charter, make one. With no path it is temporary."""
        self.path = path
        with self._explained("open"):
            self._db = connect(path, new=charter is not None)
        try:
            with self.transaction("open") as db:
                self._prepare(db, charter)
                self.charter = msgspec.json.decode(
                    db.scalars(select(market.c.charter)).one(), type=Charter
                )
                marks = db.execute(select(branches).where(branches.c.branch == BRANCH)).one()
                self.last_seq: int = db.scalar(select(func.max(steps.c.seq))) or 0
                self.snapshot_seq: int = db.scalar(select(func.max(snapshots.c.seq))) or 0
        except BaseException:
            self.close()
            raise
        self.now: Instant = marks.now
        self._day_from: int = marks.day_from
        self._pruned_to: int = marks.whole_from

    def close(self) -> None:
        self._db.close()

    @contextmanager
    def transaction(self, doing: str) -> Iterator[Connection]:
        with self._explained(doing), self._db.begin():
            yield self._db

    def commit(
        self,
        now: Instant,
        entries: Sequence[Entry],
        changes: Sequence[Record],
        snapshot: Snapshot | None = None,
    ) -> None:
        """All of it, or none. A snapshot is of the state after the last entry."""
        numbered = list(enumerate(entries, self.last_seq + 1))
        last = self.last_seq + len(entries)
        day_from = max((seq for seq, entry in numbered if entry.starts_day), default=self._day_from)
        with self.transaction("write") as db:
            if entries:
                db.execute(_ADD_STEPS, [_row(seq, entry) for seq, entry in numbered])
            if audited := [{"entry": entry.audited} for entry in entries if entry.audited]:
                db.execute(insert(audit), audited)
            _apply(db, changes)
            if snapshot is not None and last > self.snapshot_seq:
                _replace_snapshot(db, last, snapshot, starts_day=day_from != self._day_from)
            db.execute(_MARK, {"now": now, "day_from": day_from})
        self.now, self.last_seq, self._day_from = now, last, day_from
        self.snapshot_seq = self.snapshot_seq if snapshot is None else last

    def exchange(self, unwritten: Sequence[Entry] = ()) -> Exchange:
        """The latest snapshot, brought up to date by the stored events. No rule is run."""
        with self.transaction("read") as db:
            latest = db.execute(_SNAPSHOTS.order_by(snapshots.c.seq.desc()).limit(1)).first()
            tail = db.execute(_STEPS.where(steps.c.seq > self.snapshot_seq).order_by(steps.c.seq))
            return Exchange(
                self.charter.definition,
                msgspec.json.decode(latest.data, type=Snapshot) if latest else None,
                (step_from(row.command, row.events) for row in (*tail, *unwritten)),
            )

    def today(self) -> Iterator[Event]:
        """Today's events, without the steps in which the crowd only moved its orders."""
        return self.events((steps.c.seq >= self._day_from) & (steps.c.weight > Weight.QUOTE))

    def events(self, *wanted: ColumnElement[bool]) -> Iterator[Event]:
        with self.transaction("read") as db:
            for row in db.execute(_STEPS.where(*wanted).order_by(steps.c.seq)):
                yield from events_from(row.events)

    def audit(self, most: int | None = None) -> list[Audited]:
        """The end of the trail, oldest first."""
        with self.transaction("read") as db:
            found = db.scalars(select(audit.c.entry).order_by(audit.c.id.desc()).limit(most))
            return [msgspec.json.decode(entry, type=Audited) for entry in found][::-1]

    def recall(self, space: str) -> dict[str, bytes]:
        with self.transaction("read") as db:
            rows = db.execute(select(records).where(records.c.space == space))
            return {row.key: row.data for row in rows}

    def prune(self, days: int) -> bool:
        """Delete some of the crowd's steps from before the last few days. False when done."""
        starts = select(snapshots.c.seq).where(snapshots.c.branch == BRANCH, snapshots.c.starts_day)
        with self.transaction("write") as db:
            horizon = db.scalar(starts.order_by(snapshots.c.seq.desc()).offset(days - 1).limit(1))
            upto = min(self._pruned_to + _PRUNE_CHUNK, horizon or 0, self._day_from - 1)
            if upto <= self._pruned_to:
                return False
            span = (steps.c.branch == BRANCH) & steps.c.seq.between(self._pruned_to + 1, upto)
            db.execute(delete(steps).where(span, steps.c.weight < Weight.LASTING))
            db.execute(_MARK, {"whole_from": upto})
            db.execute(
                delete(snapshots).where(snapshots.c.branch == BRANCH, snapshots.c.seq < upto)
            )
        self._pruned_to = upto
        return True

    def _prepare(self, db: Connection, charter: Charter | None) -> None:
        if charter is None and not inspect(db).has_table(branches.name):
            raise JournalError(f"{self.path} is not a Sandown market.")
        migrate(db)
        if charter is not None:
            db.execute(insert(market).values(charter=encode(charter)))
            midnight = charter.start // DAY * DAY
            db.execute(
                insert(branches).values(branch=BRANCH, now=midnight, day_from=0, whole_from=0)
            )

    @contextmanager
    def _explained(self, doing: str) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, msgspec.DecodeError) as error:
            cause = error.orig if isinstance(error, DBAPIError) else f"it is damaged ({error})"
            raise JournalError(f"Cannot {doing} {self.path or 'the journal'}: {cause}.") from error


def _row(seq: int, entry: Entry) -> dict[str, object]:
    return {
        "branch": BRANCH,
        "seq": seq,
        "rules": RULES_VERSION,
        "weight": entry.weight,
        "command": entry.command,
        "events": entry.events,
    }


def _apply(db: Connection, changes: Sequence[Record]) -> None:
    latest = {(change.space, change.key): change for change in changes}.values()
    if put := [change._asdict() for change in latest if change.data is not None]:
        db.execute(_PUT_RECORDS, put)
    if drop := [{"in_space": c.space, "with_key": c.key} for c in latest if c.data is None]:
        db.execute(_DROP_RECORDS, drop)


def _replace_snapshot(db: Connection, seq: int, snapshot: Snapshot, starts_day: bool) -> None:
    """The first snapshot of each day stays, as a place for `verify` to start from."""
    db.execute(delete(snapshots).where(snapshots.c.branch == BRANCH, ~snapshots.c.starts_day))
    row = {"branch": BRANCH, "seq": seq, "starts_day": starts_day, "format": SNAPSHOT_FORMAT}
    db.execute(insert(snapshots).values(**row, data=encode(snapshot)))
