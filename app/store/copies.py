"""Saves a market as one self-contained file: a backup, or a copy without logins to give away."""

import asyncio
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import delete
from sqlalchemy.exc import DBAPIError

from app.store import wal
from app.store.database import Access, connect, explained, open_sqlite, raw_of
from app.store.folder import lock_market
from app.store.journal import Journal
from app.store.market_file import open_to_read
from app.store.schema import records
from gateways.api.errors import UserError


def back_up_file(market: Path, path: Path, *, without_log: bool = False) -> None:
    """Back up a running, closed or killed market. It is only read, and the copy has its format."""
    with explained("open", market):
        stored = open_to_read(market, without_log=without_log)
    with closing(stored), _drafted(path, market) as draft:
        _copy(raw_of(stored), draft)


async def back_up(journal: Journal, path: Path) -> None:
    """Back up the open market, whether it is stored or temporary."""
    if journal.path:
        await asyncio.to_thread(back_up_file, journal.path, path)
    else:
        with _drafted(path, None) as draft:
            _copy(journal.raw, draft)


async def save_without_logins(journal: Journal, path: Path, market_spaces: Collection[str]) -> None:
    """Save a copy with only the market's own records. The rest hold logins, hashes and messages."""
    with _drafted(path, journal.path) as draft:
        journal.merge_recent_log()
        _copy(journal.raw, draft)
        await asyncio.to_thread(_remove_logins, draft, market_spaces)


@contextmanager
def _drafted(path: Path, original: Path | None) -> Iterator[Path]:
    """Give a temporary path to write, which replaces `path` if the block succeeds.

    `path` is replaced whole or not at all, and never while a Sandown has it open.
    """
    path = path.resolve()
    if original is not None and path == original.resolve():
        raise UserError("That is the market's own file. Choose another name.")
    if path.name.endswith(("-wal", "-shm", ".lock", ".sqlite")) or path.is_dir():
        raise UserError(f"A market cannot be saved as {path}. Name a file that ends in .sandown.")
    try:
        with ExitStack() as stack:
            folder = stack.enter_context(TemporaryDirectory(dir=path.parent, prefix="."))
            claim = lock_market(path)
            stack.callback(Path(f"{path}.lock").unlink, missing_ok=True)
            stack.enter_context(claim)
            draft = Path(folder, "copy")
            yield draft
            if wal.has_log(path) and not path.exists():
                wal.set_log_aside(path)
            draft.replace(path)
            for left_by_a_kill in wal.files_beside(path):
                left_by_a_kill.unlink(missing_ok=True)
    except (OSError, sqlite3.Error, DBAPIError) as error:
        raise UserError(f"Cannot write {path}: {getattr(error, 'strerror', error)}.") from error


def _copy(source: sqlite3.Connection, path: Path) -> None:
    with closing(open_sqlite(path, Access.CREATE)) as copy:
        source.backup(copy)
        wal.write_stamp(copy, wal.new_stamp())


def _remove_logins(path: Path, market_spaces: Collection[str]) -> None:
    with connect(path) as db:
        with db.begin():
            db.execute(delete(records).where(records.c.space.not_in(market_spaces)))
        # Without a VACUUM, the deleted rows could still be read from the file's free pages.
        raw_of(db).execute("VACUUM")
