"""A market's file, made or checked, and in today's format."""

from contextlib import ExitStack, closing
from pathlib import Path

from sqlalchemy import Connection, insert, inspect

from app.setup.charter import Charter
from app.store.database import JournalError, connect, raw_of
from app.store.entries import encode
from app.store.schema import HEAD, branches, create, market, migrate, revision_of
from engine.times import DAY


def made(path: Path | None, charter: Charter) -> Connection:
    with ExitStack() as unless_made:
        db = unless_made.enter_context(connect(path, new=True))
        with db.begin():
            create(db)
            db.execute(insert(market).values(charter=encode(charter)))
            midnight = charter.start // DAY * DAY
            db.execute(insert(branches).values(now=midnight, day_from=0, whole_from=0))
        unless_made.pop_all()
    return db


def opened(path: Path | None, *, upgrade: bool) -> tuple[Connection, bool]:
    """Without `upgrade`, an older format is migrated in a private copy, and True says so."""
    with ExitStack() as unless_opened:
        db = unless_opened.enter_context(connect(path, new=False))
        with db.begin():
            copied = _checked(db, path) != HEAD and not upgrade
        if copied:
            with closing(db) as original:
                db = unless_opened.enter_context(connect(None, new=False))
                raw_of(original).backup(raw_of(db))
        with db.begin():
            migrate(db)
        unless_opened.pop_all()
    return db, copied


def _checked(db: Connection, path: Path | None) -> str | None:
    """Returns its revision."""
    if not inspect(db).has_table(branches.name):
        raise JournalError(f"{path} is not a Sandown market.")
    revision = revision_of(db)
    if (report := db.exec_driver_sql("PRAGMA quick_check(1)").scalar()) != "ok":
        raise JournalError(f"{path} is damaged: {' '.join(str(report).split())}")
    return revision
