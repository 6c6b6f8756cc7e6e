"""The engine with its journal and crowd. It has no loop and no wall clock."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import date

from msgspec.structs import replace

from app.crowd.crowd import SPACE, Crowd
from app.store.entries import Entry, entry_of
from app.store.journal import Journal
from engine.commands import Advance, Begin, Command
from engine.events import Event
from engine.sessions.session import Session
from engine.state import State
from engine.times import Instant
from gateways.history import History
from gateways.port import Follower, Record, UnavailableError

SNAPSHOT_STEPS = 20_000
"""So that the steps after a snapshot are read back in under a second."""

log = logging.getLogger(__name__)


class Market:
    def __init__(self, journal: Journal) -> None:
        charter = journal.charter
        self.journal = journal
        self.now = journal.now
        self.exchange = journal.exchange()
        self.followers: list[Follower] = []
        self.history = History(charter.definition)
        for event in journal.today():
            self.history.follow(event)
        self.crowd = charter.habits and Crowd(charter.habits, self.state, journal.recall(SPACE))
        self._entries: list[Entry] = []
        self._events: list[Event] = []
        self._records: list[Record] = []
        if not journal.last_seq:
            self.execute(Begin(seed=charter.seed))

    @property
    def state(self) -> State:
        return self.exchange.state

    @property
    def closed(self) -> bool:
        return all(listing.session is Session.CLOSED for listing in self.state.listings.values())

    def execute(self, command: Command) -> list[Event]:
        """Apply a command now. Nobody outside may hear of it before `commit`."""
        stamped = replace(command, at=self.now)
        try:
            events = self.exchange.apply(stamped)
            entry = entry_of(stamped, events, self.state.simulated)
        except Exception as error:
            log.exception("The engine failed on %r", stamped)
            self.exchange = self.journal.exchange(self._entries)
            raise UnavailableError(
                f"The engine failed, and undid the command: {error!r}"
            ) from error
        self._entries.append(entry)
        self._events += events
        if self.crowd:
            self.crowd.observe(self.state, events)
        for follower in self.followers:
            follower.stage(events)
        return events

    def run_until(self, target: Instant, out_of_time: Callable[[], bool] = lambda: False) -> bool:
        """Run what falls due, in order. False if it stopped short of the target.

        Time passes in a command only when something is due, so the commands are the same at
        every speed.
        """
        while True:
            alarm, move = self.exchange.next_due, self.crowd.next_due if self.crowd else None
            if alarm is not None and alarm <= target and (move is None or alarm <= move):
                self.now = max(self.now, alarm)
                self.execute(Advance())
            elif self.crowd and move is not None and move <= target:
                self.now = move
                with suppress(UnavailableError):
                    self.crowd.wake(self.state, move, self.execute)
            else:
                self.now = max(self.now, target)
                return True
            if out_of_time():
                return False

    def skip_crowd_until(self, day: date) -> None:
        """Days that start from now on, and before this one, run without the crowd."""
        if self.crowd:
            self.crowd.away(self.state.day, day)

    def commit(self, *, with_clock: bool = True, with_snapshot: bool = False) -> None:
        """Write all that has happened, then publish it. After a JournalError, call it again."""
        for keeper in self.crowd, *self.followers:
            self._records += keeper.unsaved() if keeper else ()
        journal, entries = self.journal, self._entries
        since_snapshot = journal.last_seq + len(entries) - journal.snapshot_seq
        with_snapshot |= since_snapshot >= SNAPSHOT_STEPS or any(e.starts_day for e in entries)
        if entries or self._records or with_snapshot or (with_clock and self.now != journal.now):
            snapshot = self.exchange.snapshot() if with_snapshot else None
            journal.commit(self.now, entries, self._records, snapshot)
        events, self._entries, self._events, self._records = self._events, [], [], []
        for event in events:
            self.history.follow(event)
        for follower in tuple(self.followers):
            try:
                follower.publish(events)
            except Exception:
                # The others must still hear what has committed.
                log.exception("%s failed to publish", type(follower).__name__)
