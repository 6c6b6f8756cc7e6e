"""The files that are brought into the gradebook. `results.sqlite` is only ever read."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import msgspec
from sqlalchemy import Connection, column, select, table

from app.gradebook.submissions import Submission, attempt_entry
from app.store.database import Access, connect, explained
from gateways.api.errors import UserError
from gateways.api.training import Attempt

_RESULTS_FORMAT = 1
_results = table("attempts", column("id"), column("attempt"))


class SourceFile(NamedTuple):
    path: Path
    read: Callable[[Path], Iterable[Submission]]
    """Gives what can be read of the file, and then raises UserError if that is not all of it."""


def format_of(db: Connection, path: Path | None, newest: int) -> int:
    """Returns a database's format, which is 0 if it is new. Raises UserError if it is too new."""
    version: int = db.exec_driver_sql("PRAGMA user_version").scalar_one()
    if version > newest:
        raise UserError(f"{path} was saved by a newer Sandown. Upgrade to open it.")
    return version


def read_results(path: Path) -> Iterator[Submission]:
    """Yields the attempts of a `results.sqlite`."""
    with explained("read", path), connect(path, Access.READ) as db:
        if not format_of(db, path, _RESULTS_FORMAT):
            return
        rows = db.execute(select(_results).order_by(_results.c.id)).all()
    entries, damaged = [], 0
    for row in rows:
        try:
            entries.append(attempt_entry(msgspec.json.decode(row.attempt, type=Attempt), row.id))
        except (ValueError, TypeError):
            damaged += 1
    yield Submission(lessons=tuple(entries))
    if damaged:
        raise UserError(
            f"Cannot read {damaged} of the {len(rows)} attempts in {path}: it is damaged."
        )
