"""The engine with its journal and agents. A `Market` has no event loop and no wall clock."""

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
from app.store.writes import DaySummary, RewindPoint
from app.venue import alert_records
from app.venue.agents import agent_spaces, build_agents
from app.venue.archive import Archive, apply_and_summarise
from app.venue.subscribers import Subscribers
from engine.model.actions import Branch
from engine.model.commands import Advance, Begin, Command
from engine.model.events import Event, InstructorSettingsChanged
from engine.model.sessions import Session
from engine.model.times import MINUTE, Instant, instant
from engine.state.snapshot import Snapshot
from engine.state.state import State
from gateways.port import Record, Step, UnavailableError, events_of
from gateways.views.earlier_days import EarlierDays
from gateways.views.history import History

SNAPSHOT_STEPS = 5_000
"""The fewest steps between periodic snapshots. A replay of the past starts from the nearest one.

A market with many open orders waits longer, so that the cost of snapshots per step does not grow.
"""

_END_OF_TIME = instant(date(9000, 1, 1), time())

log = logging.getLogger(__name__)


def market_spaces() -> list[str]:
    """Return the spaces of the records that a rewind restores and that "Save market as" keeps."""
    return [*agent_spaces(), alert_records.SPACE]


class ClockRequest(NamedTuple):
    """A change of speed, and perhaps a jump, that a lesson or an automatic pause asks for."""

    speed: float
    target: Instant | None = None


class Market:
    """Executes commands, keeps their steps until `commit`, and then publishes them."""

    def __init__(self, journal: Journal, kept_history: History | None = None) -> None:
        """Load the market from its journal.

        After a rewind within today, `kept_history` is the history from before the rewind. Cutting
        it back is quicker than reading the day again.
        """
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
            self.history.members.reopen(self.now)
        self._alert_records = alert_records.AlertRecords(journal, self.state)
        self.history.use_surveillance(self._alert_records.surveillance)
        self.archive = Archive(journal)
        self.earlier_days = EarlierDays(self.archive, config.definition, self.history.alerts)
        self.agents = build_agents(config, self.state, journal.read_records)
        self.crowd = next((agent for agent in self.agents if isinstance(agent, Crowd)), None)
        self.clock_request: ClockRequest | None = None
        """A request that the venue has yet to carry out. `run_until` stops while there is one."""
        self.screen: Callable[[Command], Command] | None = None
        """Sees each command before the engine, and may return it with a fault that refuses it."""
        self._day_from = journal.day_from
        """The number of the step that started today."""
        # What the next commit will write and publish.
        self._day_start_snapshot: dict[int, Snapshot] = {}
        self._rewind_points: list[RewindPoint] = []
        self._encoded_steps: list[EncodedStep] = []
        self._steps: list[Step] = []
        self._records: list[Record] = []
        self._summaries: list[DaySummary] = []
        self._steps_in_history = 0
        """How many of the uncommitted steps the history has seen, to summarise a day."""
        if not journal.last_seq:
            self.execute(Begin(seed=config.seed))

    @property
    def state(self) -> State:
        return self.exchange.state

    @property
    def closed(self) -> bool:
        """Whether every instrument is closed."""
        return all(listing.session is Session.CLOSED for listing in self.state.listings.values())

    def begin_branch(self) -> None:
        """Run the new branch's first command, if the market has just been rewound.

        The subscribers must be attached by now, since that command tells them of the rewind.
        """
        for key, command in self.journal.read_records(PENDING_BRANCH_SPACE).items():
            self.execute(msgspec.json.decode(command, type=Branch))
            self._records.append(Record(PENDING_BRANCH_SPACE, key, None))

    def add_rewind_point(self, at: Instant, name: str | None = None) -> None:
        """Save the market as it stands as a rewind point. A `name` makes the point a bookmark."""
        agents = (record for agent in self.agents for record in agent.records())
        packed = pack_records([*agents, *self._alert_records.records()])
        self._rewind_points.append(RewindPoint(self._last_seq, at, self._day_from, packed, name))

    def execute(self, command: Command) -> list[Event]:
        """Apply a command now, and return its events. No client may see them before `commit`.

        If the engine raises, the state is rebuilt without the command and UnavailableError is
        raised.
        """
        stamped = replace(self.screen(command) if self.screen else command, at=self.now)
        state = self.exchange.state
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
            self._day_from = self._last_seq
            self._day_start_snapshot = {self._last_seq: self.exchange.snapshot()}
        if InstructorSettingsChanged in kinds and any(
            type(event) is InstructorSettingsChanged and event.paused_by for event in events
        ):
            self.clock_request = ClockRequest(0)
        for agent in self.agents:
            if not agent.observed_kinds.isdisjoint(kinds):
                agent.observe(state, events)
        self.subscribers.stage(events, kinds, crowd_only=encoded.weight != PERMANENT)
        self._summaries += self._alert_records.watch(self._last_seq, events)
        return events

    def run_until(self, target: Instant, out_of_time: Callable[[], bool] = lambda: False) -> bool:
        """Move the clock to `target`, running the sessions and agents that fall due on the way.

        Returns False if it stopped short, for lack of time or for a `clock_request`. An `Advance`
        is executed only when something is due, so the journal is the same at every speed.
        """
        while self.clock_request is None:
            due = self.exchange.next_due
            due_agent = None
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
        """Set the clock. One rewind point serves all the minutes that begin on the way."""
        if at // MINUTE > self.now // MINUTE:
            self.add_rewind_point((self.now // MINUTE + 1) * MINUTE)
        self.now = max(self.now, at)

    def skip_crowd_until(self, day: date) -> None:
        """Leave the crowd out of the days after today and before `day`."""
        if self.crowd:
            self.crowd.skip_days_between(self.state.day, day)

    def commit(self, *, with_clock: bool = True, with_snapshot: bool = False) -> None:
        """Write everything since the last commit to the journal, then publish it.

        Without `with_clock`, a move of the clock alone is not worth a write. After a JournalError
        nothing is lost or published, and the next call tries again.
        """
        for agent in self.agents:
            self._records += agent.take_unsaved()
        self.subscribers.add_unsaved(self._records)
        records = self._records + self._alert_records.unsaved()
        journal = self.journal
        snapshots = dict(self._day_start_snapshot)
        if snapshots:
            self._summarise_finished_days()
        steps_since = self._last_seq - (max(snapshots) if snapshots else journal.snapshot_seq)
        snapshot_due = steps_since >= SNAPSHOT_STEPS and steps_since >= len(self.state.orders) // 2
        if steps_since and (with_snapshot or snapshot_due):
            snapshots[self._last_seq] = self.exchange.snapshot()
        clock_moved = with_clock and self.now != journal.now
        if self._encoded_steps or records or self._rewind_points or snapshots or clock_moved:
            journal.commit(
                self.now,
                self._encoded_steps,
                records,
                snapshots,
                self._rewind_points,
                self._summaries,
            )
        else:
            journal.idle()
        steps, seen = self._steps, self._steps_in_history
        self._forget_committed()
        self.history.apply(events_of(steps[seen:]))
        self.history.apply_alerts(self._alert_records.take_saved())
        self.subscribers.publish(steps)

    def _summarise_finished_days(self) -> None:
        """Bring the history up to today's first step, and keep the summaries of the days before.

        The summaries belong in the same commit as that step, so they cannot wait until after it.
        """
        while (seq := self.journal.last_seq + self._steps_in_history + 1) <= self._day_from:
            events = self._steps[self._steps_in_history].events
            self._steps_in_history += 1
            self._summaries += apply_and_summarise(self.history, seq, events)

    def _forget_committed(self) -> None:
        self._summaries = []
        self._steps_in_history = 0
        self._day_start_snapshot = {}
        self._rewind_points = []
        self._encoded_steps = []
        self._steps = []
        self._records = []
