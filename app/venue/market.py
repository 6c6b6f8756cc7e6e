"""The engine with its journal and crowd. It has no loop and no wall clock."""

import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import date, time
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from app.crowd.crowd import Crowd
from app.store.encoded_steps import PERMANENT, EncodedStep, encode_step
from app.store.journal import Journal
from app.store.rewind_points import PENDING_BRANCH_SPACE, pack_records
from app.store.writes import RewindPoint
from app.venue.agents import AGENTS, Agent
from app.venue.subscribers import Subscribers
from engine.model.actions import Branch
from engine.model.commands import Advance, Begin, Command
from engine.model.events import Event, InstructorSettingsChanged
from engine.model.sessions import Session
from engine.model.times import MINUTE, Instant, instant
from engine.state.snapshot import Snapshot
from engine.state.state import State
from gateways.port import Record, Step, UnavailableError, events_of
from gateways.views.history import History

SNAPSHOT_STEPS = 20_000
"""The least between snapshots. A large market has fewer, so that their cost a step never grows."""

_END_OF_TIME = instant(date(9000, 1, 1), time())

log = logging.getLogger(__name__)


class ClockRequest(NamedTuple):
    speed: float
    target: Instant | None = None


class Market:
    def __init__(self, journal: Journal, kept_history: History | None = None) -> None:
        """A market that has gone back within today can be given the history that it had."""
        config = journal.market_config
        self.journal = journal
        self.now = journal.now
        self.exchange = journal.load_exchange()
        if not self.state.now <= self.now < _END_OF_TIME:
            raise ValueError(f"The stored clock, {self.now}, does not fit the stored steps.")
        self.subscribers = Subscribers()
        self.history = kept_history or History(config.definition)
        if kept_history:
            kept_history.truncate(self.now, self.state)
        else:
            self.history.apply(journal.today())
        self.agents: list[Agent] = []
        """Agents that are due at the same instant act in this order."""
        for entry in AGENTS:
            if agent := entry.build(config, self.state, journal.read_records(entry.space)):
                self.agents.append(agent)
        self.crowd = next((agent for agent in self.agents if isinstance(agent, Crowd)), None)
        self.clock_request: ClockRequest | None = None
        """What something in the market asks of the clock. Time stops until this is cleared."""
        self._day_from = journal.day_from
        self._day_start_snapshot: dict[int, Snapshot] = {}
        self._rewind_points: list[RewindPoint] = []
        self._encoded_steps: list[EncodedStep] = []
        self._steps: list[Step] = []
        self._records: list[Record] = []
        if not journal.last_seq:
            self.execute(Begin(seed=config.seed))

    @property
    def state(self) -> State:
        return self.exchange.state

    @property
    def closed(self) -> bool:
        return all(listing.session is Session.CLOSED for listing in self.state.listings.values())

    def begin_branch(self) -> None:
        """If the market has just been rewound. Its followers must be attached by now."""
        for key, command in self.journal.read_records(PENDING_BRANCH_SPACE).items():
            self.execute(msgspec.json.decode(command, type=Branch))
            self._records.append(Record(PENDING_BRANCH_SPACE, key, None))

    def add_rewind_point(self, at: Instant, name: str | None = None) -> None:
        """Keep the market as it stands, as a place to go back to."""
        agents = pack_records(record for agent in self.agents for record in agent.records())
        self._rewind_points.append(RewindPoint(self._last_seq, at, self._day_from, agents, name))

    def execute(self, command: Command) -> list[Event]:
        """Apply a command now. Nobody outside may hear of it before `commit`."""
        stamped, state = replace(command, at=self.now), self.exchange.state
        try:
            events = self.exchange.apply(stamped)
            kinds = set(map(type, events))
            encoded = encode_step(stamped, events, kinds, state.simulated)
        except Exception as error:
            log.exception("The engine failed on %r", stamped)
            self.exchange = self.journal.load_exchange(self._encoded_steps)
            raise UnavailableError(
                f"The engine failed, and undid the command: {error!r}"
            ) from error
        self._encoded_steps.append(encoded)
        self._steps.append(Step(stamped, events))
        if encoded.starts_day:
            self._day_from, self._day_start_snapshot = (
                self._last_seq,
                {self._last_seq: self.exchange.snapshot()},
            )
        if InstructorSettingsChanged in kinds and any(
            type(event) is InstructorSettingsChanged and event.paused_by for event in events
        ):
            self.clock_request = ClockRequest(0)
        for agent in self.agents:
            if not agent.observed_kinds.isdisjoint(kinds):
                agent.observe(state, events)
        self.subscribers.stage(events, kinds, crowd_only=encoded.weight != PERMANENT)
        return events

    def run_until(self, target: Instant, out_of_time: Callable[[], bool] = lambda: False) -> bool:
        """Run what falls due, in order. False if it stopped short of the target.

        Time passes in a command only when something is due, so the commands are the same at
        every speed.
        """
        while self.clock_request is None:
            due, due_agent = self.exchange.next_due, None
            for agent in self.agents:
                if (at := agent.next_due) is not None and (due is None or at < due):
                    due, due_agent = at, agent
            if due is None or due > target:
                self._move_to(target)
                return True
            self._move_to(due)
            if due_agent is None:
                self.execute(Advance())
            else:
                with suppress(UnavailableError):
                    due_agent.wake(self.state, self.now, self.execute)
            if out_of_time():
                break
        return False

    @property
    def _last_seq(self) -> int:
        return self.journal.last_seq + len(self._encoded_steps)

    def _move_to(self, at: Instant) -> None:
        """One mark serves every minute that begins on the way."""
        if at // MINUTE > self.now // MINUTE:
            self.add_rewind_point((self.now // MINUTE + 1) * MINUTE)
        self.now = max(self.now, at)

    def skip_crowd_until(self, day: date) -> None:
        """Days that start from now on, and before this one, run without the crowd."""
        if self.crowd:
            self.crowd.skip_days_between(self.state.day, day)

    def commit(self, *, with_clock: bool = True, with_snapshot: bool = False) -> None:
        """Write all that has happened, then publish it. After a JournalError, call it again."""
        for agent in self.agents:
            self._records += agent.take_unsaved()
        self.subscribers.add_unsaved(self._records)
        journal, snapshots = self.journal, dict(self._day_start_snapshot)
        steps_since = self._last_seq - (max(snapshots) if snapshots else journal.snapshot_seq)
        if steps_since and (
            with_snapshot or (steps_since >= SNAPSHOT_STEPS and steps_since >= self.state.size // 2)
        ):
            snapshots[self._last_seq] = self.exchange.snapshot()
        clock_moved = with_clock and self.now != journal.now
        if self._encoded_steps or self._records or self._rewind_points or snapshots or clock_moved:
            journal.commit(
                self.now, self._encoded_steps, self._records, snapshots, self._rewind_points
            )
        else:
            journal.idle()
        self._day_start_snapshot, self._rewind_points = {}, []
        steps, self._encoded_steps, self._steps, self._records = self._steps, [], [], []
        self.history.apply(events_of(steps))
        self.subscribers.publish(steps)
