"""Which rows are a branch's: its own, and its ancestors' up to where it left each."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Table, exists, or_, select

from app.store.schema import branches, marks

_OPEN_END = 2**62


class Span(NamedTuple):
    branch: int
    until: int
    """The last step of it."""


def lineage_of(db: Connection, branch: int) -> list[Span]:
    """Oldest first."""
    rows, spans = (
        {row.branch: row for row in db.execute(select(branches))},
        [Span(branch, _OPEN_END)],
    )
    while (row := rows[spans[0].branch]).parent is not None:
        if row.parent >= row.branch:
            raise ValueError(f"Branch {row.branch} is stored as older than its parent.")
        spans.insert(0, Span(row.parent, min(row.forked_at, spans[0].until)))
    return spans


def within(table: Table, lineage: Sequence[Span]) -> ColumnElement[bool]:
    return or_(*((table.c.branch == span.branch) & (table.c.seq <= span.until) for span in lineage))


def bookmarked(table: Table) -> ColumnElement[bool]:
    """The rows of a day that lead up to a bookmark. They are never pruned."""
    named = marks.alias()
    return exists().where(
        named.c.name.is_not(None), table.c.seq.between(named.c.day_from, named.c.seq)
    )
