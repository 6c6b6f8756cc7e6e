"""Opening a journal's SQLite file."""

import sqlite3
from pathlib import Path

from sqlalchemy import Connection, NullPool, create_engine, event

from gateways.errors import UserError


class JournalError(UserError):
    """The file could not be read or written."""


def connect(path: Path | None, *, new: bool) -> Connection:
    """With no path, SQLite keeps a private database that goes when the connection does."""

    def open_file() -> sqlite3.Connection:
        raw = sqlite3.connect(path or "", isolation_level=None, timeout=1, check_same_thread=False)
        try:
            # The file remembers its mode. One that proves to be no market is left untouched.
            if new:
                raw.execute("PRAGMA journal_mode = WAL")
            # A commit survives a kill. A power cut can lose the last ones, but never the file.
            raw.execute("PRAGMA synchronous = NORMAL")
            # By then a `Checkpointer` has done nearly all of it.
            raw.execute("PRAGMA wal_autocheckpoint = 8000")
        except sqlite3.Error:
            raw.close()
            raise
        return raw

    engine = create_engine("sqlite://", creator=open_file, poolclass=NullPool)
    # Python's driver would begin no transaction for a read or a change of schema.
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    return engine.connect()


def raw_of(db: Connection) -> sqlite3.Connection:
    """For what SQLite does outside a transaction."""
    raw = db.connection.driver_connection
    assert isinstance(raw, sqlite3.Connection)
    return raw
