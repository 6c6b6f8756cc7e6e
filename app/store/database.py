"""Connections to an SQLite file."""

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

from gateways.api.errors import UserError


class JournalError(UserError):
    """The file could not be read or written."""


class Access(StrEnum):
    """How a file is opened. Each value is the query of an SQLite URI."""

    CREATE = "mode=rwc"
    WRITE = "mode=rw"
    READ = "mode=ro"
    WITHOUT_LOG = "mode=ro&immutable=1"
    """Read the file alone, with no locks and with no regard for its write-ahead log."""


def open_sqlite(path: Path | None, access: Access) -> sqlite3.Connection:
    """With no path, SQLite keeps a private database that goes when the connection does."""
    # On a read-only disk SQLite cannot make the log's index file. Nothing can be writing there,
    # so it may keep the index in memory, which it does only for a connection with no locks.
    unshared = path is not None and access is Access.READ and _cannot_have_index(path)
    raw = sqlite3.connect(
        f"{_uri(path)}?{access}{'&vfs=unix-none' * unshared}" if path else "",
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
    engine = create_engine(
        "sqlite://", creator=lambda: open_sqlite(path, access), poolclass=NullPool
    )
    # Python's driver would begin no transaction for a read or a change of schema.
    event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
    return engine.connect()


def raw_of(db: Connection) -> sqlite3.Connection:
    """The driver's connection, for what SQLite does outside a transaction."""
    raw = db.connection.driver_connection
    assert isinstance(raw, sqlite3.Connection)
    return raw


@contextmanager
def explained(verb: str, path: Path | None) -> Iterator[None]:
    """Turn a failure to open, read or write a market's file into a sentence."""
    try:
        yield
    except (DBAPIError, sqlite3.Error, OSError) as error:
        raise failure(verb, path, error.orig if isinstance(error, DBAPIError) else error) from error
    except (NoResultFound, msgspec.DecodeError, UnicodeError, zlib.error) as error:
        raise failure(verb, path, f"it is damaged ({error})") from error


def failure(verb: str, path: Path | None, cause: object) -> JournalError:
    cause = getattr(cause, "strerror", None) or cause
    return JournalError(f"Cannot {verb} {path or 'the journal'}: {cause}.")


def _cannot_have_index(path: Path) -> bool:
    path = path.resolve()
    return not (Path(f"{path}-shm").exists() or os.access(path.parent, os.W_OK))


def _uri(path: Path) -> str:
    """SQLite takes no host in a URI, so a Windows network path goes wholly in the path part."""
    uri = path.resolve().as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)
