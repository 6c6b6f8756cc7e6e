"""Rewind points, and the branch that a rewind creates.

A market saves a rewind point in the table `marks` as each minute begins. A bookmark is a rewind
point with a name.
"""

import zlib
from collections.abc import Collection, Iterable

import msgspec
from msgspec.structs import asdict
from sqlalchemy import delete, func, insert, select

from app.store.journal import Journal
from app.store.lineage import within
from app.store.schema import branches, marks, records
from engine.model.actions import Branch
from engine.model.times import Instant, clock_text
from gateways.api.clock import Bookmark
from gateways.api.errors import UserError
from gateways.port import Record

MAX_BOOKMARKS = 200
MAX_NAME_LENGTH = 60
PENDING_BRANCH_SPACE = "branch"
"""The space of a record that holds a new branch's first command, until the command has run."""


def pack_records(saved: Iterable[Record]) -> bytes:
    """Encode the agents' records for a rewind point."""
    return zlib.compress(msgspec.msgpack.encode(list(saved)), 1)


def bookmarks(journal: Journal) -> list[Bookmark]:
    with journal.transaction("read") as db:
        found = db.execute(
            select(marks.c.id, marks.c.name, marks.c.at).where(marks.c.name.is_not(None))
        )
        return [Bookmark(*row) for row in found]


def check_bookmark_name(journal: Journal, name: str) -> None:
    """Raise UserError unless a new bookmark may have this name."""
    taken = [bookmark.name for bookmark in bookmarks(journal)]
    if not 0 < len(name) <= MAX_NAME_LENGTH or not name.isprintable():
        raise UserError(f"A bookmark's name has 1 to {MAX_NAME_LENGTH} characters, on one line.")
    if name in taken:
        raise UserError(f"There is a bookmark called {name} already.")
    if len(taken) >= MAX_BOOKMARKS:
        raise UserError(f"A market keeps {MAX_BOOKMARKS} bookmarks at most. Delete one first.")


def bookmark_id(journal: Journal, name: str) -> int:
    if found := [bookmark.id for bookmark in bookmarks(journal) if bookmark.name == name]:
        return found[0]
    raise UserError(f"There is no bookmark called {name[:MAX_NAME_LENGTH]!r}.")


def delete_bookmark(journal: Journal, name: str) -> None:
    point_id = bookmark_id(journal, name)
    with journal.transaction("write") as db:
        db.execute(delete(marks).where(marks.c.id == point_id))


def minute_id(journal: Journal, at: Instant) -> int:
    """Return the ID of the rewind point that holds the market as it was at `at`, today."""
    todays = (marks.c.day_from == journal.day_from) & marks.c.name.is_(None) & (marks.c.at <= at)
    with journal.transaction("read") as db:
        latest = select(marks.c.id).where(todays, within(marks, journal.lineage))
        point_id: int | None = db.scalar(latest.order_by(marks.c.at.desc(), marks.c.seq).limit(1))
    if point_id is None:
        raise UserError(f"This market cannot go back as far as {clock_text(at, 'minutes')}.")
    return point_id


def fork(
    journal: Journal,
    point_id: int,
    at: Instant | None,
    first: Branch,
    market_spaces: Collection[str],
) -> None:
    """Start a new branch from a rewind point, and move the journal to it.

    The branch's clock starts at the point's own time, or at `at`, a later time by which nothing
    more had happened. The agents get their saved records back. `first` is stored for
    `Market.begin_branch` to run.
    """
    journal.merge_recent_log()
    with journal.transaction("write") as db:
        point = db.execute(select(marks).where(marks.c.id == point_id)).one()
        pruned = db.scalar(select(func.max(branches.c.whole_from))) or 0
        db.execute(
            insert(branches).values(
                parent=point.branch,
                forked_at=point.seq,
                now=point.at if at is None else at,
                day_from=point.day_from,
                whole_from=min(pruned, point.day_from),
            )
        )
        db.execute(delete(records).where(records.c.space.in_(market_spaces)))
        db.execute(insert(records), [asdict(record) for record in _unpacked(point.agents)])
        db.execute(
            insert(records).values(
                space=PENDING_BRANCH_SPACE, key="first", data=msgspec.json.encode(first)
            )
        )
    journal.move_to_newest_branch()


def check_readable(journal: Journal) -> None:
    """Read every rewind point's records, so that a damaged one raises its error now."""
    with journal.transaction("read") as db:
        for agents in db.scalars(select(marks.c.agents)):
            _unpacked(agents)


def _unpacked(agents: bytes) -> list[Record]:
    return msgspec.msgpack.decode(zlib.decompress(agents), type=list[Record])
