"""Encodes snapshots for the journal, and reads them again.

By the afternoon, nearly all of a snapshot is the day's trades, which the snapshot before it holds
too. So a stored snapshot leaves out the entries with which its growing lists begin, if its *base*,
the day's previous snapshot, has them. A day's first snapshot has no base. Snapshots are then cheap
enough to take often, so a rewind is a short replay from one, and a search starts near its goal.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import asdict, astuple, replace
from sqlalchemy import Connection, Row, select

from app.store.compression import compress, decompress
from app.store.database import DamageError, damage_named
from app.store.encoded_steps import encode
from app.store.lineage import Span, within
from app.store.schema import snapshots
from engine.model.orders import Order
from engine.model.times import Instant
from engine.model.trades.trade import Trade
from engine.state.snapshot import Snapshot
from engine.state.state import ClientKey

WHOLE_FORMAT = 1
"""A whole `Snapshot` as plain JSON, which older releases wrote."""
INCREMENTAL_FORMAT = 2
"""A compressed `_Increment`."""


class NumberedSnapshot(NamedTuple):
    seq: int
    """The step after which the snapshot was taken."""
    snapshot: Snapshot


class _GrowingLists(msgspec.Struct, array_like=True):
    """The fields of a `Snapshot` that grow all day, and whose older entries seldom change."""

    trades: list[Trade] = []
    ended_orders: list[Order] = []
    client_ids_today: list[ClientKey] = []

    @classmethod
    def of(cls, snapshot: Snapshot) -> "_GrowingLists":
        return cls(*(getattr(snapshot, name) for name in cls.__struct_fields__))


class _Increment(msgspec.Struct, array_like=True):
    base_seq: int | None
    shared: list[int]
    """How many entries each growing list takes from the start of the base's."""
    added: _GrowingLists
    """The entries that follow those."""
    rest: msgspec.Raw
    """The snapshot, with its growing lists empty."""


class Counters(msgspec.Struct):
    """The fields of a `Snapshot` that only rise. The rest is passed over, which is quick."""

    now: Instant
    last_order: int
    last_trade: int


class _IncrementCounters(msgspec.Struct, array_like=True):
    base_seq: msgspec.Raw
    shared: msgspec.Raw
    added: msgspec.Raw
    rest: Counters


_decode_increment = msgspec.json.Decoder(_Increment).decode
_decode_snapshot = msgspec.json.Decoder(Snapshot).decode


def encode_snapshot(snapshot: Snapshot, base: NumberedSnapshot | None) -> bytes:
    return compress(encode(_as_increment(snapshot, base)))


def snapshot_seqs(db: Connection, lineage: Sequence[Span], first: int) -> Sequence[int]:
    """Return the steps from `first` onwards after which a lineage has a snapshot, in order."""
    query = select(snapshots.c.seq).where(within(snapshots, lineage), snapshots.c.seq >= first)
    return db.scalars(query.order_by(snapshots.c.seq)).all()


def replayable_from(db: Connection, lineage: Sequence[Span], pruned_to: int) -> int:
    """Return the earliest step from which a lineage can be replayed.

    That is 0 or, once old steps have been pruned, the first snapshot after them that starts a day.
    """
    if not pruned_to:
        return 0
    later = within(snapshots, lineage) & (snapshots.c.seq >= pruned_to)
    query = select(snapshots.c.seq).where(later, snapshots.c.starts_day).order_by(snapshots.c.seq)
    return db.scalar(query.limit(1)) or 0


def read_snapshot(
    db: Connection, lineage: Sequence[Span], seq: int, known: NumberedSnapshot | None = None
) -> NumberedSnapshot:
    """Read the snapshot after step `seq`. If `known` is one of its bases, that saves work."""
    chain = list(_chain(db, lineage, seq, known.seq if known else None))
    lists = _GrowingLists()
    if known and chain[-1].base_seq is not None:
        lists = _GrowingLists(*map(list, astuple(_GrowingLists.of(known.snapshot))))
    for link in reversed(chain):
        for entries, n, added in zip(astuple(lists), link.shared, astuple(link.added), strict=True):
            entries[n:] = added
    with damage_named(_title(seq)):
        return NumberedSnapshot(seq, replace(_decode_snapshot(chain[0].rest), **asdict(lists)))


def read_counters(db: Connection, lineage: Sequence[Span], seq: int) -> Counters:
    row = _stored(db, lineage, seq)
    with damage_named(_title(seq)):
        if row.format == WHOLE_FORMAT:
            return msgspec.json.decode(row.data, type=Counters)
        return msgspec.json.decode(decompress(row.data), type=_IncrementCounters).rest


def _stored(db: Connection, lineage: Sequence[Span], seq: int) -> Row[Any, Any]:
    query = select(snapshots.c.format, snapshots.c.data).where(within(snapshots, lineage))
    if (row := db.execute(query.where(snapshots.c.seq == seq)).first()) is None:
        raise DamageError(f"{_title(seq)} is missing")
    return row


def _chain(
    db: Connection, lineage: Sequence[Span], seq: int | None, stop: int | None
) -> Iterator[_Increment]:
    """Yield the snapshot after step `seq`, then its base and so on, short of the one at `stop`."""
    while seq is not None and seq != stop:
        row = _stored(db, lineage, seq)
        with damage_named(_title(seq)):
            if row.format == WHOLE_FORMAT:
                link = _as_increment(_decode_snapshot(row.data))
            else:
                link = _decode_increment(decompress(row.data))
        if (link.base_seq or 0) >= seq:
            raise DamageError(f"{_title(seq)} is stored as older than its base")
        yield link
        seq = link.base_seq


def _as_increment(snapshot: Snapshot, base: NumberedSnapshot | None = None) -> _Increment:
    lists = astuple(_GrowingLists.of(snapshot))
    earlier = astuple(_GrowingLists.of(base.snapshot) if base else _GrowingLists())
    shared = [_shared_length(old, new) for old, new in zip(earlier, lists, strict=True)]
    added = _GrowingLists(*(entries[n:] for entries, n in zip(lists, shared, strict=True)))
    rest = msgspec.Raw(encode(replace(snapshot, **asdict(_GrowingLists()))))
    return _Increment(base.seq if base and any(shared) else None, shared, added, rest)


def _shared_length(old: list[Any], new: list[Any]) -> int:
    """Return how many entries two lists begin with in common."""
    # Comparing whole lists is quick, because an unchanged entry is the same object in both.
    if new[: len(old)] == old:
        return len(old)
    pairs = enumerate(zip(old, new, strict=False))
    return next((n for n, (was, now) in pairs if was is not now and was != now), len(new))


def _title(seq: int) -> str:
    return f"the snapshot after step {seq:,}"
