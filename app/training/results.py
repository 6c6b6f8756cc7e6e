"""Every learner's attempts, kept in one SQLite file that is apart from the markets."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec
from sqlalchemy import Column, Connection, Integer, LargeBinary, MetaData, Table, insert, select
from sqlalchemy.exc import DBAPIError

from app.store.database import connect
from gateways.api.errors import UserError
from gateways.api.training import Attempt

FORMAT = 1
_metadata = MetaData()
_attempts = Table(
    "attempts",
    _metadata,
    Column("id", Integer, primary_key=True),
    Column("attempt", LargeBinary, nullable=False),
)


class Results:
    """The stored attempts, oldest first. With no path, they are kept only in memory."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._known: list[Attempt] | None = None if path else []

    def attempts(self) -> list[Attempt]:
        if self._known is None and self._path and self._path.exists():
            with self._open("read") as db:
                rows = db.scalars(select(_attempts.c.attempt).order_by(_attempts.c.id))
                self._known = [msgspec.json.decode(row, type=Attempt) for row in rows]
        return list(self._known or ())

    def add(self, attempt: Attempt) -> None:
        known = self.attempts()
        if self._path:
            with self._open("write") as db:
                db.execute(insert(_attempts).values(attempt=msgspec.json.encode(attempt)))
        self._known = [*known, attempt]

    @contextmanager
    def _open(self, verb: str) -> Iterator[Connection]:
        """Open a transaction, and make the table if the file is new.

        `verb` is for the error message.
        """
        try:
            with connect(self._path) as db, db.begin():
                version = db.exec_driver_sql("PRAGMA user_version").scalar_one()
                if version > FORMAT:
                    raise UserError(
                        f"{self._path} was saved by a newer Sandown. Upgrade to open it."
                    )
                if not version:
                    _metadata.create_all(db)
                    db.exec_driver_sql(f"PRAGMA user_version = {FORMAT}")
                yield db
        except (DBAPIError, msgspec.DecodeError) as error:
            raise UserError(
                f"Cannot {verb} {self._path}: {getattr(error, 'orig', error)}."
            ) from error
