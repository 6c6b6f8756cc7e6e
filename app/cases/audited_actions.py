"""Reads the actions in a round's audit trail from its journal, each with its whole command."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from app.store.blocks import search_steps
from app.store.encoded_steps import PERMANENT, decode_step
from app.store.journal import Journal
from engine.model.actions import Action, BaseAction
from engine.model.events import Audited, TradeChanged
from engine.model.trades.trade import Trade


class AuditedAction(NamedTuple):
    action: Action
    done: bool
    """False if the action was refused."""
    revised: tuple[Trade, ...] = ()
    """The trades that the action cancelled or corrected, as it left them."""


_read: WeakKeyDictionary[Journal, tuple[int, list[AuditedAction]]] = WeakKeyDictionary()
"""A cache, by journal, of the last step read and the actions up to it. Rounds never rewind."""


def audited_actions(journal: Journal) -> list[AuditedAction]:
    """Returns the committed actions that have an author, oldest first."""
    seq, found = _read.get(journal, (0, []))
    if seq < (last := journal.last_seq):
        with journal.transaction("read") as db:
            steps, _ = search_steps(db, journal.lineage, seq + 1, last, PERMANENT, b'["Audited"')
        for step in steps:
            command, events = decode_step(step.command, step.events)
            if isinstance(command, BaseAction) and isinstance(entry := events[-1], Audited):
                revised = tuple(event.trade for event in events if type(event) is TradeChanged)
                found.append(AuditedAction(command, entry.done, revised))
        _read[journal] = last, found
    return found
