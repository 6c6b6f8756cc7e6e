"""Day summaries: what a read model keeps of each finished day, for good.

A summary is opaque bytes, named by a kind, a key and its day. It belongs to the step that ended
the day, so a branch sees only the summaries of the days in its own history.
"""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import Select, select

from app.store import writes
from app.store.journal import Journal
from app.store.lineage import within
from app.store.schema import summaries
from app.store.writes import DaySummary


def add_summaries(journal: Journal, rows: Sequence[DaySummary]) -> None:
    """Store summaries of days that ended in earlier commits, in one transaction."""
    with journal.transaction("write"):
        writes.put_summaries(journal.raw.cursor(), journal.lineage, rows)


def read_summary(journal: Journal, kind: str, key: str, day: date) -> bytes | None:
    found = read_summaries(journal, kind, key, day, day)
    return found[0][1] if found else None


def read_summaries(
    journal: Journal,
    kind: str,
    key: str,
    first: date = date.min,
    last: date = date.max,
    limit: int | None = None,
) -> list[tuple[date, bytes]]:
    """Return each day's summary from `first` to `last` inclusive, newest first."""
    in_range = summaries.c.day.between(first.isoformat(), last.isoformat())
    query = _days_of(journal, kind, key).add_columns(summaries.c.data).where(in_range).limit(limit)
    with journal.transaction("read") as db:
        return [(date.fromisoformat(row.day), row.data) for row in db.execute(query)]


def summarised_days(journal: Journal, kind: str, key: str) -> list[date]:
    """Return the days that have a summary of this kind and key, newest first."""
    with journal.transaction("read") as db:
        return [date.fromisoformat(day) for day in db.scalars(_days_of(journal, kind, key))]


def _days_of(journal: Journal, kind: str, key: str) -> Select[Any]:
    named = select(summaries.c.day).filter_by(kind=kind, key=key)
    return named.where(within(summaries, journal.lineage)).order_by(summaries.c.day.desc())
