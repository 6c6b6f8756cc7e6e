"""Saving files without losing a user's edits, and the summary of a stored market."""

import errno
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple


def save_files(folder: Path, files: dict[str, str]) -> None:
    """Writes each text to its named file. An old file that differs is first renamed NAME.N.bak."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        path = folder / name
        data = text.encode()
        if path.is_file() and path.read_bytes() != data:
            backups = (folder / f"{name}.{number}.bak" for number in count(1))
            path.rename(next(backup for backup in backups if not backup.exists()))
        path.write_bytes(data)


def refuse_own_file(path: Path) -> None:
    """Raises OSError for a path that is named like one of Sandown's databases."""
    if path.resolve().suffix.startswith((".sandown", ".sqlite")):
        raise PermissionError(errno.EPERM, "that is the name of one of Sandown's own files")


def save_bytes(path: Path, data: bytes) -> None:
    """Writes a file that the user has named. Raises OSError if it cannot, or must not."""
    refuse_own_file(path)
    path.write_bytes(data)


class StoredMarket(NamedTuple):
    name: str
    megabytes: float
    used: datetime
    """When the market was last used."""
