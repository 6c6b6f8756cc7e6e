"""The data folder: its markets, its lock and `endpoints.json`."""

import json
import logging
import os
import tempfile
from contextlib import ExitStack, nullcontext, suppress
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import Any

import platformdirs
from filelock import FileLock, Timeout

from app.store.wal import files_beside
from app.system import lock_folder
from gateways.api.errors import UserError
from gateways.api.saving import StoredMarket

SUFFIX = ".sandown"

log = logging.getLogger(__name__)


class DataFolder:
    def __init__(self, path: Path | None) -> None:
        self.path = (path or platformdirs.user_data_path("Sandown", appauthor=False)).resolve()
        self.markets = self.path / "markets"
        self.log = self.path / "sandown.log"
        self._endpoints = self.path / "endpoints.json"
        self._current = self.path / "current"

    def claim(self) -> ExitStack:
        """Lock the folder against other venues until the result is closed."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            if (held := lock_folder(self.path)) is None:
                raise UserError(
                    f"{self.path} is in use by {self._holder()}. "
                    "Close it, or use another --data folder."
                )
            self._remove_endpoints()
        except OSError as error:
            raise UserError(f"Cannot use {self.path} for data: {error.strerror}.") from error
        held.callback(self._remove_endpoints)
        return held

    def current_market(self) -> Path | None:
        """Return the file of the market that was open last, if there is one."""
        if not self._current.is_file():
            return None
        path = self.path / self._current.read_text("utf-8", errors="replace").strip()
        if not path.is_file():
            log.warning("%s was open last, and is no longer there.", path)
            return None
        return path

    def make_current(self, market: Path) -> None:
        """Record that this market is the one to open next."""
        inside = market.is_relative_to(self.path)
        self.write(self._current, (market.relative_to(self.path) if inside else market).as_posix())

    def new_market(self, name: str, day: date) -> Path:
        """Return an unused path for a new market's file."""
        try:
            self.markets.mkdir(exist_ok=True)
        except OSError as error:
            raise UserError(f"Cannot make {self.markets}: {error.strerror}.") from error
        stem = "".join(letter for letter in name.lower() if letter.isalnum())[:20] + f"-{day}"
        names = (f"{stem}-{n}{SUFFIX}" if n > 1 else stem + SUFFIX for n in count(1))
        # A name stays taken while its log exists, since the log's file may only have been moved.
        paths = (self.markets / name for name in names)
        return next(path for path in paths if not any(map(Path.exists, _files_of(path))))

    def stored_markets(self) -> list[StoredMarket]:
        """Return the folder's markets, the most recently used first."""
        markets = []
        for path in self.markets.glob(f"*{SUFFIX}"):
            if files := [file.stat() for file in _files_of(path) if file.is_file()]:
                used = datetime.fromtimestamp(max(file.st_mtime for file in files))
                megabytes = sum(file.st_size for file in files) / 1e6
                markets.append(StoredMarket(path.stem, megabytes, used))
        return sorted(markets, key=lambda market: market.used, reverse=True)

    def stored_market(self, name: str) -> Path:
        name = name.removesuffix(SUFFIX)
        if name not in [market.name for market in self.stored_markets()]:
            raise UserError(f"There is no market called {name[:80]!r} in {self.markets}.")
        return self.markets / (name + SUFFIX)

    def delete_market(self, name: str) -> None:
        path = self.stored_market(name)
        was_current = path == self.current_market()
        try:
            with lock_market(path):
                for file in [path] if path.is_symlink() else _files_of(path):
                    file.unlink(missing_ok=True)
            Path(f"{path}.lock").unlink(missing_ok=True)
            if was_current:
                self._current.unlink()
        except OSError as error:
            raise UserError(f"Cannot delete {path}: {error.strerror}.") from error

    def write_endpoints(self, endpoints: dict[str, Any]) -> None:
        self.write(self._endpoints, json.dumps(endpoints, indent=2))

    def read_endpoints(self) -> dict[str, Any]:
        """Return the contents of `endpoints.json`, or raise UserError if no venue is running."""
        try:
            endpoints: dict[str, Any] = json.loads(self._endpoints.read_text("utf-8"))
            # A killed venue leaves its file behind, but not its lock.
            with lock_folder(self.path) or nullcontext() as free:
                running = free is None
        except (OSError, ValueError):
            running = False
        if not running:
            raise UserError(f"No venue is running on {self.path}. Start one with `sandown serve`.")
        return endpoints

    def is_served_by(self, pid: int) -> bool:
        try:
            return bool(self.read_endpoints()["pid"] == pid)
        except UserError:
            return False

    def _holder(self) -> str:
        try:
            return f"another Sandown (process {json.loads(self._endpoints.read_bytes())['pid']})"
        except (OSError, ValueError, KeyError, TypeError):
            return "another Sandown"

    def _remove_endpoints(self) -> None:
        """Delete `endpoints.json`, or empty it if Windows refuses because a program has it open."""
        try:
            self._endpoints.unlink(missing_ok=True)
        except PermissionError:
            self._endpoints.write_bytes(b"")

    def write(self, path: Path, text: str) -> None:
        """Write a file that only this user can read, whole or not at all, even in a power cut."""
        data = f"{text}\n".encode()
        with suppress(OSError):
            if path.read_bytes() == data:
                return
        try:
            with ExitStack() as cleanup:
                handle, draft = tempfile.mkstemp(dir=self.path, prefix=".")
                cleanup.callback(Path(draft).unlink, missing_ok=True)
                with os.fdopen(handle, "wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(handle)
                try:
                    Path(draft).replace(path)
                except PermissionError:
                    # Windows replaces no file that a program has open, but lets it be rewritten.
                    path.write_bytes(data)
        except OSError as error:
            raise UserError(f"Cannot write {path}: {error.strerror}.") from error


def _files_of(market: Path) -> list[Path]:
    return [market, *files_beside(market)]


def lock_market(path: Path) -> ExitStack:
    """Lock a market until the result is closed.

    The folder's lock is not enough, since two data folders can name the same market.
    """
    held = ExitStack()
    try:
        held.enter_context(FileLock(f"{path.resolve()}.lock", timeout=0))
    except Timeout:
        raise UserError(f"{path} is open in another Sandown. Close that one first.") from None
    except OSError as error:
        raise UserError(f"Cannot open {path}: {error.strerror}.") from error
    return held
