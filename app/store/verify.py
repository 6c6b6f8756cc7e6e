"""Checking a journal against itself and against today's rules."""

from typing import NamedTuple

import msgspec
from sqlalchemy import Connection, select

from app.store.encoded_steps import decode_step
from app.store.journal import Journal
from app.store.lineage import within
from app.store.schema import branches, snapshots, steps
from engine.exchange import RULES_VERSION, Exchange
from engine.state.snapshot import Snapshot
from gateways.api.errors import UserError


class Verdict(NamedTuple):
    replayed: int
    trusted: int
    """Steps that other rules wrote. Their stored events stand."""
    digest: str


def verify(journal: Journal) -> Verdict:
    """Raises UserError at the first thing that is wrong. It reads one consistent moment."""
    definition, replayed, trusted = journal.market_config.definition, 0, 0
    with journal.transaction("read") as db:
        seq, stored = _starting_point(db, journal)
        exchange = Exchange(definition, stored.get(seq))
        for row in journal.rows(db, select(steps).where(steps.c.seq > seq).order_by(steps.c.seq)):
            seq += 1
            if row.seq != seq:
                raise UserError(f"Step {seq:,} is missing.")
            command, events = decode_step(row.command, row.events)
            if row.rules != RULES_VERSION:
                exchange.replay(command, events)
                trusted += 1
            elif command.at >= exchange.state.now and exchange.apply(command) == events:
                replayed += 1
            else:
                raise UserError(f"Step {seq:,} does not replay to its stored events.")
            if seq in stored and stored[seq].digest() != exchange.snapshot().digest():
                raise UserError(f"The snapshot after step {seq:,} does not match the steps.")
        if max(stored, default=0) > seq:
            raise UserError(f"Step {seq + 1:,} is missing.")
    return Verdict(replayed, trusted, exchange.snapshot().digest())


def _starting_point(db: Connection, journal: Journal) -> tuple[int, dict[int, Snapshot]]:
    """The beginning or, once old steps have been pruned, the first snapshot after them."""
    rows = db.execute(select(snapshots).where(within(snapshots, journal.lineage)))
    stored = {row.seq: msgspec.json.decode(row.data, type=Snapshot) for row in rows}
    pruned = db.scalar(select(branches.c.whole_from).where(branches.c.branch == journal.branch))
    return min((seq for seq in stored if pruned and seq >= pruned), default=0), stored
