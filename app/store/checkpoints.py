"""Checkpoints, which copy SQLite's write-ahead log into a market's file, on a thread of their own.

A checkpoint waits for the disk, which the venue's thread must not do. Every checkpoint runs between
two commits of the stamp that `wal.py` describes: an odd stamp before it, and an even one after it.

That order also avoids SQLite's "WAL-reset bug", which is in every version before 3.51.3, 3.50.7
and 3.44.6. The bug needs a commit to start the log afresh just as another connection begins a
checkpoint, and a commit starts it afresh only when all of it has been copied. Here a checkpoint
begins only after the odd stamp has added a page that nothing else will copy: automatic
checkpoints are off, one checkpoint runs at a time, and readers make none.
"""

import sqlite3
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from app.store import wal
from app.store.database import Access, JournalError, open_sqlite

WORK_BETWEEN_CHECKPOINTS = 1_500
"""How many steps or commits may pass between checkpoints."""
READER_WAIT_SECONDS = 10
"""How long a venue waits for a reader of a closed market to finish."""
LONG_LOG_PAGES = 2_000
"""The length past which the venue's own thread finishes a checkpoint, so that the log restarts."""
LONG_LOG_PAGES_UNDER_LOAD = 8_000
"""The same while members send much of the work, because their orders wait for that thread."""


class _Progress(NamedTuple):
    log_pages: int = 0
    complete: bool = False


class Checkpointer:
    """Starts a checkpoint on a background thread when enough has been committed since the last."""

    def __init__(self, path: Path, db: sqlite3.Connection) -> None:
        """Take over the checkpoints of `db`, the one connection that writes to `path`.

        From here until `close`, the file's stamp says that it is incomplete without its log.
        """
        self._path = path
        self._db = db
        self._work = 0
        self._member_steps = 0
        self._long_log_pages = LONG_LOG_PAGES
        self._thread = ThreadPoolExecutor(1, "checkpoint")
        self._running: Future[_Progress] | None = None
        db.execute("PRAGMA wal_autocheckpoint = 0")
        self._stamp = wal.read_stamp(db) // 2 * 2
        """The even stamp from which the next checkpoint counts."""
        if not wal.needs_log(wal.stamp_in_file(path)):
            self._stamp_file()

    def committed(self, steps: int, member_steps: int) -> None:
        """Count a commit and its steps, of which some are not the crowd's, towards a checkpoint."""
        self._member_steps += member_steps
        self._work += steps + 1
        self.poll()

    def poll(self) -> None:
        """Finish a checkpoint whose thread is done, or start one that is due.

        A failure is ignored. The log then grows, and a commit that finds no room reports the fault.
        """
        if self._running and self._running.done():
            with suppress(sqlite3.Error):
                self._finish(self._running.result())
        elif self._work >= WORK_BETWEEN_CHECKPOINTS and not self._running:
            with suppress(sqlite3.Error):
                wal.write_stamp(self._db, self._stamp + 1)
                under_load = self._member_steps > self._work // 4
                self._long_log_pages = LONG_LOG_PAGES_UNDER_LOAD if under_load else LONG_LOG_PAGES
                self._work = self._member_steps = 0
                self._running = self._thread.submit(_checkpoint_file, self._path)

    def close(self) -> None:
        """Run a last checkpoint, which leaves only the even stamp in the log.

        SQLite copies that stamp into the file when the connection closes.
        """
        self._thread.shutdown()
        with suppress(sqlite3.Error):
            if self._running:
                self._finish(self._running.result())
            wal.write_stamp(self._db, self._stamp + 1)
            self._finish(_checkpoint(self._db))

    def _finish(self, progress: _Progress) -> None:
        """Follow a checkpoint with the even stamp, which stays in the log."""
        if progress.log_pages > self._long_log_pages:
            # Commits have outrun the thread. Copying the rest here lets SQLite restart the log.
            _checkpoint(self._db)
        # A reader or a full disk may have kept the odd stamp from reaching the file.
        stamp = wal.stamp_in_file(self._path) + 1
        wal.write_stamp(self._db, stamp)
        self._stamp = stamp
        self._running = None

    def _stamp_file(self) -> None:
        """Put an odd stamp in the file itself, as must be done before the market's first commit."""
        former = self._stamp
        self._stamp = wal.new_stamp()
        self._db.execute(f"PRAGMA busy_timeout = {READER_WAIT_SECONDS * 1_000:.0f}")
        # Copy the log's commits first, since the new stamp would make the log look stale.
        stamped = _checkpoint(self._db, "FULL").complete
        if stamped:
            wal.write_stamp(self._db, self._stamp + 1)
            stamped = _checkpoint(self._db, "FULL").complete
        self._db.execute("PRAGMA busy_timeout = 1000")
        if not stamped:
            wal.write_stamp(self._db, former)
            raise JournalError(
                f"Cannot write {self._path}. Either another program is reading it, "
                "such as `sandown verify`, or its disk is full."
            )
        self._finish(_Progress())


def _checkpoint_file(path: Path) -> _Progress:
    try:
        with closing(open_sqlite(path, Access.WRITE)) as db:
            return _checkpoint(db)
    except sqlite3.Error:
        return _Progress()


def _checkpoint(db: sqlite3.Connection, mode: str = "PASSIVE") -> _Progress:
    try:
        busy, pages, copied = db.execute(f"PRAGMA wal_checkpoint({mode})").fetchone()
    except sqlite3.Error:
        return _Progress()
    return _Progress(pages, not busy and copied == pages)
