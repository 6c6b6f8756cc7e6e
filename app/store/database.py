"""Opens SQLite connections, and turns their errors into messages for the user."""

import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path

import msgspec
from sqlalchemy import Connection, NullPool, create_engine, event
from sqlalchemy.exc import DBAPIError, NoResultFound
from zstandard import ZstdError

from gateways.api.errors import UserError


class JournalError(UserError):
    """A market's file could not be read or written."""


class DamageError(Exception):
    """A part of a market's file cannot be used. `explained` adds the file's name to the message."""


class Access(StrEnum):
    """How a file is opened. Each value is the query of an SQLite URI."""

    CREATE = "mode=rwc"
    WRITE = "mode=rw"
    READ = "mode=ro"
    WITHOUT_LOG = "mode=ro&immutable=1"
    """Read the file alone, with no locks and with no regard for its write-ahead log."""


def open_sqlite(path: Path | None, access: Access) -> sqlite3.Connection:
    """Open a plain connection. With no path the database is private, and ends when it closes."""
    # On a read-only disk SQLite cannot make the log's index file. Nothing can be writing there,
    # so SQLite may keep the index in memory, as it does for a connection with no locks.
    unshared = path is not None and access is Access.READ and _cannot_have_index(path)
    query = f"{access}&vfs=unix-none" if unshared else access
    raw = sqlite3.connect(
        f"{_uri(path)}?{query}" if path else "",
        uri=True,
        isolation_level=None,
        timeout=1,
        check_same_thread=False,
    )
    if unshared:
        raw.execute("PRAGMA locking_mode = EXCLUSIVE")
    # On macOS a plain fsync leaves the data in the drive's own cache.
    raw.execute("PRAGMA fullfsync = ON")
    return raw


def connect(path: Path | None, access: Access = Access.CREATE) -> Connection:
    """Open a connection through SQLAlchemy."""
    engine = create_engine(
        "sqlite://", creator=lambda: open_sqlite(path, access), poolclass=NullPool
    )
    # Python's driver would begin no transaction for a read or a change of schema.
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    return engine.connect()


def raw_of(db: Connection) -> sqlite3.Connection:
    """Return the `sqlite3` connection under an SQLAlchemy one, for use outside its transactions."""
    raw = db.connection.driver_connection
    assert isinstance(raw, sqlite3.Connection)
    return raw


@contextmanager
def explained(verb: str, path: Path | None) -> Iterator[None]:
    """Turn a failure into a JournalError that reads "Cannot `verb` `path`", with the cause."""
    try:
        yield
    except (DBAPIError, sqlite3.Error, OSError) as error:
        cause = error.orig if isinstance(error, DBAPIError) else error
        raise failure(verb, path, cause) from error
    except (DamageError, NoResultFound, msgspec.DecodeError, UnicodeError, zlib.error) as error:
        raise failure(verb, path, f"it is damaged ({error})") from error


@contextmanager
def damage_named(part: str) -> Iterator[None]:
    """Turn a failure to decompress or decode into a DamageError that names the `part`."""
    try:
        yield
    except (ZstdError, msgspec.DecodeError, TypeError) as error:
        raise DamageError(f"{part} is unreadable: {error}") from error


def failure(verb: str, path: Path | None, cause: object) -> JournalError:
    cause = getattr(cause, "strerror", None) or cause
    return JournalError(f"Cannot {verb} {path or 'the journal'}: {cause}.")


def _cannot_have_index(path: Path) -> bool:
    path = path.resolve()
    return not (Path(f"{path}-shm").exists() or os.access(path.parent, os.W_OK))


def _uri(path: Path) -> str:
    """Return a file's URI. SQLite allows no host there, so a Windows share goes in the path."""
    uri = path.resolve().as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)
