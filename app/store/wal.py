"""Checks that a market's file and its write-ahead log belong together.

SQLite commits to a log beside the file, `NAME-wal`, and a checkpoint later copies the log into
the file. A kill leaves both behind. SQLite itself would open the file without its log, or with
another market's log, and say nothing. So Sandown keeps a *stamp* in SQLite's `user_version`:

- An odd stamp means "the file needs its log". An even stamp means "the file is whole".
- While a venue has the market, each checkpoint copies an odd stamp into the file, and the even
  stamp that follows it stays in the log. The file alone is therefore known to be incomplete, and
  the two together are whole. They stay so if another program merges them, unless the kill came
  during a checkpoint.
- The stamp starts at a random number and rises at each checkpoint. A log whose stamp is not next
  to the file's belongs to another file, or to another time.

A file that no Sandown has stamped has 0, and so has its log.
"""

import logging
import secrets
import sqlite3
from contextlib import closing
from enum import Enum, auto
from itertools import count
from pathlib import Path

from app.store.database import Access, JournalError, open_sqlite

_WITHOUT_LOG = (
    "If the log is lost, or another program has merged it into the file, "
    "`sandown markets backup --without-log` saves what the file itself holds."
)

log = logging.getLogger(__name__)


class LogState(Enum):
    """How the write-ahead log beside a market's file relates to that file."""

    ABSENT = auto()
    OWN = auto()
    STALE = auto()
    """The file is whole, and the log is left over from the file that it replaced."""


def log_of(market: Path) -> Path:
    return Path(f"{market.resolve()}-wal")


def files_beside(market: Path) -> list[Path]:
    """Return the paths of the log and its index, which exist while a market is open or killed."""
    return [log_of(market), Path(f"{market.resolve()}-shm")]


def has_log(market: Path) -> bool:
    try:
        return log_of(market).stat().st_size > 0
    except FileNotFoundError:
        return False


def needs_log(stamp: int) -> bool:
    return stamp % 2 == 1


def new_stamp() -> int:
    """Return a random even stamp, with room for 500 million checkpoints above it."""
    return 2 * (2 + secrets.randbelow(2**29))


def read_stamp(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def write_stamp(db: sqlite3.Connection, stamp: int) -> None:
    db.execute(f"PRAGMA user_version = {stamp}")


def stamp_in_file(market: Path) -> int:
    """Return the stamp in the file itself, ignoring its log.

    SQLite does the reading, since closing a handle of our own would drop SQLite's POSIX locks.
    """
    with closing(_open_for_stamp(market, Access.WITHOUT_LOG)) as db:
        return read_stamp(db)


def check_log(market: Path) -> LogState:
    """Return the state of a market's log, and change nothing.

    Raises JournalError if the file needs its log, and that is missing or from another time.
    """
    if not has_log(market):
        # A venue may have opened the market in between, so the log is looked for again.
        if needs_log(stamp_in_file(market)) and not has_log(market):
            raise JournalError(
                f"{market} is not whole. It was copied, moved or renamed without its -wal file, "
                "the log that holds its latest changes while it is open and after a crash. "
                f"Put that log beside it, as {log_of(market).name}. {_WITHOUT_LOG}"
            )
        return LogState.ABSENT
    with closing(_open_for_stamp(market, Access.READ)) as db:
        # The transaction keeps a running venue's checkpoints from going further meanwhile.
        db.execute("BEGIN")
        with_log, alone = read_stamp(db), stamp_in_file(market)
    if not needs_log(alone):
        return LogState.OWN if with_log == alone else LogState.STALE
    if not 0 <= with_log - alone <= 2:
        raise JournalError(
            f"{market} is not whole. It was copied while it was open or after a crash, and "
            f"{log_of(market).name} is not the log that it had then. Put that log, or a backup "
            f"of the market, in its place. {_WITHOUT_LOG}"
        )
    return LogState.OWN


def set_log_aside(market: Path) -> None:
    """Rename a log that belongs to another file. It is kept, since that file may still exist."""
    stale, index = files_beside(market)
    names = (Path(f"{stale}.{number}.bak") for number in count(1))
    kept = stale.rename(next(name for name in names if not name.exists()))
    index.unlink(missing_ok=True)
    log.warning(
        "%s was left by the file that %s replaced. It is now %s, and is not used.",
        stale.name,
        market.name,
        kept.name,
    )


def _open_for_stamp(market: Path, access: Access) -> sqlite3.Connection:
    db = open_sqlite(market, access)
    # Otherwise SQLite refuses a file that is shorter than its header says, as in mid-checkpoint.
    db.execute("PRAGMA writable_schema = ON")
    return db
