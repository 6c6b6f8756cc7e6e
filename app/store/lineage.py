"""Selects a branch's rows: its own, and each ancestor's up to the step at which it was forked."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Table, exists, or_, select

from app.store.schema import branches, marks

_OPEN_END = 2**62


class Span(NamedTuple):
    """The part of one branch that belongs to a lineage."""

    branch: int
    until: int
    """The number of the span's last step."""


def lineage_of(db: Connection, branch: int) -> list[Span]:
    """Return the spans that make up a branch's history, oldest first."""
    rows = {row.branch: row for row in db.execute(select(branches))}
    spans = [Span(branch, _OPEN_END)]
    while (row := rows[spans[0].branch]).parent is not None:
        if row.parent >= row.branch:
            raise ValueError(f"Branch {row.branch} is stored as older than its parent.")
        spans.insert(0, Span(row.parent, min(row.forked_at, spans[0].until)))
    return spans


def within(table: Table, lineage: Sequence[Span]) -> ColumnElement[bool]:
    """Return the SQL condition that a row of `table` belongs to the lineage."""
    return or_(*((table.c.branch == span.branch) & (table.c.seq <= span.until) for span in lineage))


def bookmarked(
    first: ColumnElement[int], last: ColumnElement[int] | None = None
) -> ColumnElement[bool]:
    """Return the SQL condition that a step, or any step up to `last`, leads up to a bookmark.

    That is, it lies between the bookmark and the start of its day. Such rows are never pruned.
    """
    last = first if last is None else last
    named = marks.alias()
    return exists().where(named.c.name.is_not(None), last >= named.c.day_from, first <= named.c.seq)
