"""Copying SQLite's log into its file waits for the disk, so another thread does it."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from threading import Thread

_WORK = 1_500
"""The steps and commits between two."""


class Checkpointer:
    def __init__(self, path: Path | None) -> None:
        self._path, self._work = path, 0
        self._thread: Thread | None = None

    def committed(self, steps: int) -> None:
        self._work += steps + 1
        if self._work >= _WORK and self._path and not (self._thread and self._thread.is_alive()):
            self._work, self._thread = 0, Thread(target=_checkpoint, args=(self._path,))
            self._thread.start()

    def finish(self) -> None:
        if self._thread:
            self._thread.join()


def _checkpoint(path: Path) -> None:
    """If it fails the log grows, and the commit that finds no room says so."""
    with suppress(sqlite3.Error):
        db = sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True)
        with closing(db):
            db.execute("PRAGMA wal_checkpoint(PASSIVE)")
