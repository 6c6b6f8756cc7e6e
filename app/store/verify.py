"""Checks a journal by replaying its commands, and comparing the results with what is stored."""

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
    """How many steps were run again, and gave their stored events."""
    trusted: int
    """How many steps another version of the rules wrote. Their events are applied unchecked."""
    digest: str


def verify(journal: Journal) -> Verdict:
    """Replay the current branch, and raise UserError at the first fault.

    The journal is read in one transaction, so the market may be running.
    """
    replayed = trusted = 0
    with journal.transaction("read") as db:
        seq, stored = _starting_point(db, journal)
        exchange = Exchange(journal.market_config.definition, stored.get(seq))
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
    """Return the step to replay from, and the branch's snapshots by step.

    That step is 0 or, once old steps have been pruned, that of the first snapshot after them.
    """
    rows = db.execute(select(snapshots).where(within(snapshots, journal.lineage)))
    stored = {row.seq: msgspec.json.decode(row.data, type=Snapshot) for row in rows}
    pruned = db.scalar(select(branches.c.whole_from).where(branches.c.branch == journal.branch))
    return min((seq for seq in stored if pruned and seq >= pruned), default=0), stored
