"""Moments that a market can go back to, and the branch that going back makes."""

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

MAX_BOOKMARKS, LONGEST_NAME = 200, 60
PENDING_BRANCH_SPACE = "branch"
"""The space of a record that holds a new branch's first command, until that has been run."""


def pack_records(kept: Iterable[Record]) -> bytes:
    return zlib.compress(msgspec.msgpack.encode(list(kept)), 1)


def bookmarks(journal: Journal) -> list[Bookmark]:
    with journal.transaction("read") as db:
        found = db.execute(
            select(marks.c.id, marks.c.name, marks.c.at).where(marks.c.name.is_not(None))
        )
        return [Bookmark(*row) for row in found]


def check_bookmark_name(journal: Journal, name: str) -> None:
    taken = [each.name for each in bookmarks(journal)]
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise UserError(f"A bookmark's name has 1 to {LONGEST_NAME} characters, on one line.")
    if name in taken:
        raise UserError(f"There is a bookmark called {name} already.")
    if len(taken) >= MAX_BOOKMARKS:
        raise UserError(f"A market keeps {MAX_BOOKMARKS} bookmarks at most. Delete one first.")


def bookmark_id(journal: Journal, name: str) -> int:
    if found := [each.id for each in bookmarks(journal) if each.name == name]:
        return found[0]
    raise UserError(f"There is no bookmark called {name[:LONGEST_NAME]!r}.")


def delete_bookmark(journal: Journal, name: str) -> None:
    number = bookmark_id(journal, name)
    with journal.transaction("write") as db:
        db.execute(delete(marks).where(marks.c.id == number))


def minute_id(journal: Journal, at: Instant) -> int:
    """The mark that holds the market as this minute of today began."""
    todays = (marks.c.day_from == journal.day_from) & marks.c.name.is_(None) & (marks.c.at <= at)
    with journal.transaction("read") as db:
        latest = select(marks.c.id).where(todays, within(marks, journal.lineage))
        number: int | None = db.scalar(latest.order_by(marks.c.at.desc(), marks.c.seq).limit(1))
    if number is None:
        raise UserError(f"This market cannot go back as far as {clock_text(at, 'minutes')}.")
    return number


def fork(
    journal: Journal, number: int, at: Instant | None, first: Branch, agent_spaces: Collection[str]
) -> None:
    """Make a new branch the one in use: at a mark, or at a later time before anything happened."""
    journal.file_recent()
    with journal.transaction("write") as db:
        mark = db.execute(select(marks).where(marks.c.id == number)).one()
        pruned = db.scalar(select(func.max(branches.c.whole_from))) or 0
        db.execute(
            insert(branches).values(
                parent=mark.branch,
                forked_at=mark.seq,
                now=mark.at if at is None else at,
                day_from=mark.day_from,
                whole_from=min(pruned, mark.day_from),
            )
        )
        db.execute(delete(records).where(records.c.space.in_(agent_spaces)))
        db.execute(insert(records), [asdict(record) for record in _unpacked(mark.agents)])
        db.execute(
            insert(records).values(
                space=PENDING_BRANCH_SPACE, key="first", data=msgspec.json.encode(first)
            )
        )
    journal.find_place()


def check_readable(journal: Journal) -> None:
    """Raises UserError if a rewind could not read one of the marks."""
    with journal.transaction("read") as db:
        for agents in db.scalars(select(marks.c.agents)):
            _unpacked(agents)


def _unpacked(agents: bytes) -> list[Record]:
    return msgspec.msgpack.decode(zlib.decompress(agents), type=list[Record])
