"""Checks a journal by replaying its commands, and comparing the results with what is stored."""

from typing import NamedTuple

from app.store.blocks import read_steps
from app.store.encoded_steps import decode_step
from app.store.journal import Journal
from app.store.snapshots import read_snapshot, replayable_from, snapshot_seqs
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
    lineage = journal.lineage
    with journal.transaction("read") as db:
        seq = replayable_from(db, lineage, journal.pruned_to)
        snapshots = set(snapshot_seqs(db, lineage, seq))
        stored = read_snapshot(db, lineage, seq) if seq else None
        exchange = Exchange(journal.market_config.definition, stored.snapshot if stored else None)
        for row in read_steps(db, lineage, seq + 1, journal.last_seq):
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
            if seq in snapshots:
                stored = read_snapshot(db, lineage, seq, known=stored)
                if not _same(stored.snapshot, exchange.snapshot()):
                    raise UserError(f"The snapshot after step {seq:,} does not match the steps.")
        if max(snapshots, default=0) > seq:
            raise UserError(f"Step {seq + 1:,} is missing.")
    return Verdict(replayed, trusted, exchange.snapshot().digest())


def _same(stored: Snapshot, replayed: Snapshot) -> bool:
    """Compare two snapshots. Their digests, which are slow, allow for a difference of order."""
    return stored == replayed or stored.digest() == replayed.digest()
