"""Packs the crowd's steps into compressed blocks, and reads steps from both rows and blocks.

Nearly all of a day's steps are the crowd's. A small commit appends them to the table `steps`, and a
later commit replaces those rows with one row of `blocks`, so that their pages are used again. A
large commit writes a block at once, which is quicker than writing rows. Either way one transaction
does it, so a step is always in exactly one of the two tables.

A `PERMANENT` step is never packed. A member's order therefore waits for no compression, and pruning
deletes whole blocks. Rows that were left unpacked when a market closed stay rows until pruned.
"""

import heapq
from bisect import bisect
from collections.abc import Generator, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import msgspec
from sqlalchemy import Connection, Row, bindparam, func, select

from app.store.compression import compress, decompress
from app.store.database import damage_named
from app.store.encoded_steps import CROWD_QUOTE, PERMANENT
from app.store.lineage import Span
from app.store.schema import blocks, steps

BLOCK_STEPS = 256
"""How many of the crowd's steps may wait as rows before a commit packs them."""
LARGE_COMMIT_STEPS = BLOCK_STEPS // 2
"""A commit with this many of the crowd's steps packs them at once."""
MAX_BLOCK_STEPS = BLOCK_STEPS * 2


class StoredStep(NamedTuple):
    seq: int
    rules: int
    weight: int
    command: bytes
    events: bytes


class Block(NamedTuple):
    """The crowd's steps from `first_seq` to `last_seq`, which are all of one branch and one day."""

    last_seq: int
    first_seq: int
    step_count: int
    data: bytes


_decode = msgspec.msgpack.Decoder(list[StoredStep]).decode

_IN_SPAN = (
    steps.c.branch == bindparam("branch"),
    steps.c.seq.between(bindparam("first"), bindparam("last")),
    steps.c.weight >= bindparam("min_weight"),
)
_ROWS = select(*steps.c[StoredStep._fields]).where(*_IN_SPAN).order_by(steps.c.seq)
_ROWS_WITH_TEXT = _ROWS.where(func.instr(steps.c.events, bindparam("text")) > 0)
_ROW_COUNT = select(func.count()).where(*_IN_SPAN)


def packing_is_due(waiting: int, new: int, *, member_waits: bool) -> bool:
    """Whether a commit with `new` steps of the crowd should pack them with those `waiting` as rows.

    A commit for which a member may be waiting leaves the work to a later one, while it can.
    """
    limit = MAX_BLOCK_STEPS if member_waits else BLOCK_STEPS
    return new >= LARGE_COMMIT_STEPS or waiting + new >= limit


def pack(crowd_steps: Sequence[StoredStep], day_starts: Sequence[int]) -> Iterator[Block]:
    """Yield the steps as blocks. No block spans one of the steps in `day_starts`."""
    for _, group in groupby(crowd_steps, lambda step: bisect(day_starts, step.seq)):
        of_day = list(group)
        for start in range(0, len(of_day), MAX_BLOCK_STEPS):
            part = of_day[start : start + MAX_BLOCK_STEPS]
            data = compress(msgspec.msgpack.encode(part))
            yield Block(part[-1].seq, part[0].seq, len(part), data)


def read_steps(
    db: Connection, lineage: Sequence[Span], first: int, last: int, min_weight: int = CROWD_QUOTE
) -> Generator[StoredStep, None, None]:
    """Yield a lineage's retained steps from `first` to `last` inclusive, in order."""
    for branch, until in lineage:
        end = min(last, until)
        if first <= end:
            rows = _from_rows(db, branch, first, end, min_weight)
            if min_weight < PERMANENT:
                packed = _from_blocks(db, branch, first, end, min_weight)
                yield from heapq.merge(rows, packed, key=itemgetter(0))
            else:
                yield from rows
            first = end + 1


def search_steps(
    db: Connection, lineage: Sequence[Span], first: int, last: int, min_weight: int, text: bytes
) -> tuple[list[StoredStep], int]:
    """Return those of `read_steps` whose events contain `text`, and how many were searched.

    SQLite searches the rows, and each block is searched as a list. Searching what `read_steps`
    yields takes about twice as long.
    """
    found: list[StoredStep] = []
    searched = 0
    for branch, until in lineage:
        end = min(last, until)
        if first <= end:
            span = {"branch": branch, "first": first, "last": end, "min_weight": min_weight}
            found += map(StoredStep._make, db.execute(_ROWS_WITH_TEXT, {**span, "text": text}))
            searched += db.scalar(_ROW_COUNT, span) or 0
            if min_weight < PERMANENT:
                for run in _block_runs(db, branch, first, end, min_weight):
                    # CPython's `rfind` is a third quicker than its `in`.
                    found += [step for step in run if step.events.rfind(text) >= 0]
                    searched += len(run)
            first = end + 1
    return sorted(found), searched


def count_steps(db: Connection, lineage: Sequence[Span], first: int) -> int:
    """Count a lineage's steps from `first`, which starts a day. Only a forked block is unpacked."""
    total = 0
    for branch, until in lineage:
        in_rows = (steps.c.branch == branch) & steps.c.seq.between(first, until)
        in_blocks = (blocks.c.branch == branch) & blocks.c.last_seq.between(first, until)
        total += db.scalar(select(func.count()).where(in_rows)) or 0
        whole = select(func.sum(blocks.c.step_count), func.max(blocks.c.last_seq)).where(in_blocks)
        step_count, packed_to = db.execute(whole).one()
        total += step_count or 0
        rest = _from_blocks(db, branch, packed_to + 1 if packed_to else first, until, CROWD_QUOTE)
        total += sum(1 for _ in rest)
    return total


def last_step(db: Connection, branch: int) -> int:
    """Return the number of a branch's own last step, or 0 if it has none."""
    in_rows = db.scalar(select(func.max(steps.c.seq)).where(steps.c.branch == branch))
    in_blocks = db.scalar(select(func.max(blocks.c.last_seq)).where(blocks.c.branch == branch))
    return max(in_rows or 0, in_blocks or 0)


def _from_rows(
    db: Connection, branch: int, first: int, last: int, min_weight: int
) -> Iterator[StoredStep]:
    span = {"branch": branch, "first": first, "last": last, "min_weight": min_weight}
    with db.execute(_ROWS, span) as rows:
        yield from map(StoredStep._make, rows)


def _from_blocks(
    db: Connection, branch: int, first: int, last: int, min_weight: int
) -> Iterator[StoredStep]:
    for run in _block_runs(db, branch, first, last, min_weight):
        yield from run


def _block_runs(
    db: Connection, branch: int, first: int, last: int, min_weight: int
) -> Iterator[list[StoredStep]]:
    """Yield the wanted steps of each block."""
    query = select(blocks).where(blocks.c.branch == branch, blocks.c.last_seq >= first)
    with db.execute(query.order_by(blocks.c.last_seq)) as rows:
        for block in rows:
            if block.first_seq > last:
                return
            run = _unpacked(block)
            if block.first_seq < first or block.last_seq > last or min_weight > CROWD_QUOTE:
                run = [x for x in run if first <= x.seq <= last and x.weight >= min_weight]
            yield run


def _unpacked(block: Row[Any]) -> list[StoredStep]:
    with damage_named(f"the block of steps {block.first_seq:,} to {block.last_seq:,}"):
        return _decode(decompress(block.data))
