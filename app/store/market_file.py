"""Creates a market's file, and opens one for reading or for writing."""

import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path

from sqlalchemy import Connection, insert, inspect
from sqlalchemy.exc import OperationalError

from app.setup.market_config import MarketConfig
from app.store import wal
from app.store.database import Access, JournalError, connect, raw_of
from app.store.encoded_steps import encode
from app.store.schema import HEAD, branches, create, market, migrate, revision_of
from engine.model.times import DAY


def create_market(path: Path | None, config: MarketConfig) -> Connection:
    """Create the tables, and a first branch that starts at midnight on the market's first day."""
    with ExitStack() as unless_made:
        db = unless_made.enter_context(connect(path))
        raw_of(db).execute("PRAGMA journal_mode = WAL")
        with db.begin():
            create(db)
            db.execute(insert(market).values(charter=encode(config)))
            midnight = config.start // DAY * DAY
            db.execute(insert(branches).values(now=midnight, day_from=0, whole_from=0))
        unless_made.pop_all()
    return db


def open_to_read(path: Path, *, without_log: bool = False) -> Connection:
    """Open a market in its stored format. The connection sees one moment until it is closed."""
    state = wal.LogState.STALE if without_log else wal.check_log(path)
    if state is wal.LogState.ABSENT:
        # Prefer a writable connection: only that kind removes its log and index when it closes.
        try:
            return _open_checked(path, Access.WRITE)
        except OperationalError as error:
            if not _is_read_only_disk(error.orig):
                raise
    return _open_checked(path, Access.READ if state is wal.LogState.OWN else Access.WITHOUT_LOG)


def in_current_format(stored: Connection) -> Connection:
    """Return `stored` or, if its format is older, close it and return a migrated private copy."""
    if revision_of(stored) == HEAD:
        return stored
    with closing(stored), ExitStack() as unless_migrated:
        copy = unless_migrated.enter_context(connect(None))
        raw_of(stored).backup(raw_of(copy))
        copy.begin()
        migrate(copy)
        unless_migrated.pop_all()
    return copy


def open_to_write(path: Path) -> Connection:
    """Open a market for writing, after setting aside any log that belongs to another file."""
    if wal.check_log(path) is wal.LogState.STALE:
        wal.set_log_aside(path)
    with ExitStack() as unless_opened:
        db = unless_opened.enter_context(connect(path, Access.WRITE))
        raw_of(db).execute("PRAGMA journal_mode = WAL")
        unless_opened.pop_all()
    return db


def _open_checked(path: Path, access: Access) -> Connection:
    """Open a file to read. Raise UserError unless it is an intact market of a known format."""
    with ExitStack() as unless_sound:
        db = unless_sound.enter_context(connect(path, access))
        raw_of(db).execute("PRAGMA query_only = ON")
        db.begin()
        if not inspect(db).has_table(branches.name):
            raise JournalError(f"{path} is not a Sandown market.")
        revision_of(db)
        if (report := db.exec_driver_sql("PRAGMA quick_check(1)").scalar()) != "ok":
            raise JournalError(f"{path} is damaged: {' '.join(str(report).split())}")
        unless_sound.pop_all()
    return db


def _is_read_only_disk(error: BaseException | None) -> bool:
    """Whether the error means that SQLite cannot create its log and index beside the file."""
    causes = "SQLITE_CANTOPEN", "SQLITE_READONLY"
    return isinstance(error, sqlite3.Error) and error.sqlite_errorname.startswith(causes)
