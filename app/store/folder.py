"""The data folder: its markets, its lock and `endpoints.json`."""

import json
import os
import tempfile
from contextlib import ExitStack, nullcontext
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import Any

import platformdirs
from filelock import FileLock, Timeout

from app.system import lock_folder
from gateways.errors import UserError
from gateways.saving import StoredMarket

SUFFIX = ".sandown"


class DataFolder:
    def __init__(self, path: Path | None) -> None:
        self.path = (path or platformdirs.user_data_path("Sandown", appauthor=False)).resolve()
        self.markets = self.path / "markets"
        self.log = self.path / "sandown.log"
        self._endpoints = self.path / "endpoints.json"
        self._current = self.path / "current"

    def claim(self) -> ExitStack:
        """Keep other venues out until the result is closed."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            if (held := lock_folder(self.path)) is None:
                raise UserError(
                    f"{self.path} is in use by {self._holder()}. "
                    "Close it, or use another --data folder."
                )
            self._endpoints.unlink(missing_ok=True)
        except OSError as error:
            raise UserError(f"Cannot use {self.path} for data: {error.strerror}.") from error
        held.callback(self._endpoints.unlink, missing_ok=True)
        return held

    def current_market(self) -> Path | None:
        """The market that was open last."""
        if not self._current.is_file():
            return None
        path = self.path / self._current.read_text("utf-8", errors="replace").strip()
        return path if path.is_file() else None

    def make_current(self, market: Path) -> None:
        inside = market.is_relative_to(self.path)
        self.write(self._current, (market.relative_to(self.path) if inside else market).as_posix())

    def new_market(self, name: str, day: date) -> Path:
        try:
            self.markets.mkdir(exist_ok=True)
        except OSError as error:
            raise UserError(f"Cannot make {self.markets}: {error.strerror}.") from error
        stem = "".join(letter for letter in name.lower() if letter.isalnum())[:20] + f"-{day}"
        names = (f"{stem}-{n}{SUFFIX}" if n > 1 else stem + SUFFIX for n in count(1))
        return next(path for name in names if not (path := self.markets / name).exists())

    def stored_markets(self) -> list[StoredMarket]:
        """The latest used comes first."""
        found = []
        for path in self.markets.glob(f"*{SUFFIX}"):
            if files := [each.stat() for each in _files_of(path) if each.is_file()]:
                used = datetime.fromtimestamp(max(each.st_mtime for each in files))
                found.append(StoredMarket(path.stem, sum(x.st_size for x in files) / 1e6, used))
        return sorted(found, key=lambda each: each.used, reverse=True)

    def delete_market(self, name: str) -> None:
        name = name.removesuffix(SUFFIX)
        if name not in [each.name for each in self.stored_markets()]:
            raise UserError(f"There is no market called {name[:80]!r} in {self.markets}.")
        path = self.markets / (name + SUFFIX)
        try:
            with claim_market(path):
                for each in _files_of(path):
                    each.unlink(missing_ok=True)
            Path(f"{path}.lock").unlink(missing_ok=True)
        except OSError as error:
            raise UserError(f"Cannot delete {path}: {error.strerror}.") from error

    def write_endpoints(self, endpoints: dict[str, Any]) -> None:
        self.write(self._endpoints, json.dumps(endpoints, indent=2))

    def read_endpoints(self) -> dict[str, Any]:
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

    def write(self, path: Path, text: str) -> None:
        """Whole or not at all, and for this user's eyes only."""
        try:
            handle, draft = tempfile.mkstemp(dir=self.path, prefix=".")
            with os.fdopen(handle, "w", encoding="utf-8") as file:
                file.write(text + "\n")
            Path(draft).replace(path)
        except OSError as error:
            raise UserError(f"Cannot write {path}: {error.strerror}.") from error


def _files_of(market: Path) -> list[Path]:
    """SQLite keeps two beside it while it is open, and after a kill."""
    return [market, Path(f"{market}-wal"), Path(f"{market}-shm")]


def claim_market(path: Path) -> ExitStack:
    """Two data folders can name one market, so it has a lock of its own."""
    held = ExitStack()
    try:
        held.enter_context(FileLock(f"{path}.lock", timeout=0))
    except Timeout:
        raise UserError(f"{path} is open in another Sandown. Close that one first.") from None
    except OSError as error:
        raise UserError(f"Cannot open {path}: {error.strerror}.") from error
    return held
