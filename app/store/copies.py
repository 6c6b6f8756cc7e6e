"""A market as one file for another computer."""

import asyncio
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import delete
from sqlalchemy.exc import DBAPIError

from app.store.database import connect, raw_of
from app.store.folder import claim_market
from app.store.journal import Journal
from app.store.schema import records
from gateways.errors import UserError

_SHARED = "crowd", "stagehand"
"""Every other space of records is a gateway's: logins, their hashes, and their messages."""


async def save_copy(journal: Journal, path: Path) -> None:
    with _drafted(path, journal.path) as draft:
        journal.back_up(draft)
        await asyncio.to_thread(_without_secrets, draft)


@contextmanager
def _drafted(path: Path, original: Path | None) -> Iterator[Path]:
    """The file is replaced whole or not at all, and never while a Sandown has it open."""
    if original is not None and path.resolve() == original.resolve():
        raise UserError("That is the market's own file. Choose another name.")
    try:
        with claim_market(path), TemporaryDirectory(dir=path.parent, prefix=".") as folder:
            yield (draft := Path(folder, "copy"))
            draft.replace(path)
        Path(f"{path}.lock").unlink(missing_ok=True)
    except (OSError, sqlite3.Error, DBAPIError) as error:
        raise UserError(f"Cannot write {path}: {getattr(error, 'strerror', error)}.") from error


def _without_secrets(path: Path) -> None:
    with connect(path, new=True) as db:
        with db.begin():
            db.execute(delete(records).where(records.c.space.not_in(_SHARED)))
        # What is deleted stays in the file's free pages until then.
        raw_of(db).execute("VACUUM")
