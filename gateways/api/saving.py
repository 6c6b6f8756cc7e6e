"""Saving files in a folder that may hold the user's own."""

from datetime import datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple


def save_files(folder: Path, files: dict[str, str]) -> None:
    """A file that differs from its new text is kept, under a numbered name."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        path, data = folder / name, text.encode()
        if path.is_file() and path.read_bytes() != data:
            spare = (folder / f"{name}.{number}.bak" for number in count(1))
            path.rename(next(each for each in spare if not each.exists()))
        path.write_bytes(data)


class StoredMarket(NamedTuple):
    name: str
    megabytes: float
    used: datetime
