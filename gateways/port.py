"""The interface between the venue and its gateways.

The venue runs in turns. In each turn it lets every `Subscriber` serve its waiting work, moves the
clock, commits the commands with their events and the subscribers' records in one transaction, and
only then lets the subscribers publish. A gateway calls the venue through `VenuePort`.
"""

from collections.abc import Iterable
from typing import NamedTuple, Protocol

from engine.model.commands import Command
from engine.model.events import Audited, Event
from engine.model.times import Instant
from engine.model.value import Value
from engine.state.state import State
from gateways.api.bars import Bar
from gateways.api.clock import ClockState
from gateways.api.costs import Review
from gateways.api.replay import ReplayDesk
from gateways.views.bars import BarQuery
from gateways.views.earlier_days import EarlierDays
from gateways.views.history import History


class UnavailableError(Exception):
    """The venue could not carry out a command, through no fault of its sender."""


class Record(Value):
    """A piece of a gateway's or an agent's state, committed in the same transaction as the steps.

    `space` names the owner, and `key` is unique within it. A `data` of None deletes the record.
    """

    space: str
    key: str
    data: bytes | None


class Step(NamedTuple):
    """One command, and the events that it caused, in their order."""

    command: Command
    events: list[Event]


def events_of(steps: Iterable[Step]) -> list[Event]:
    return [event for step in steps for event in step.events]


class Subscriber:
    """A gateway, desk or other part that the venue calls in each turn.

    The venue calls `serve`, `stage`, `take_unsaved` and `publish`, in that order. A subclass
    overrides only the methods that it needs.
    """

    staged_kinds: frozenset[type] = frozenset()
    """`stage` is called for each command that causes an event of one of these types."""
    stages_crowd_steps = False
    """Whether `stage` is also called for the crowd's requests that affect no real member."""

    def serve(self) -> bool:
        """Do one piece of waiting work, which may execute a command. Return False if none waits."""
        return False

    def stage(self, events: list[Event]) -> None:
        """See one command's events before they commit. Nothing may leave the process yet."""

    def take_unsaved(self) -> list[Record]:
        """Return the records that have changed since the last call, for this turn's commit."""
        return []

    def publish(self, steps: list[Step]) -> None:
        """See the steps of a turn that has committed, and send output. There may be no steps."""

    def on_frozen(self) -> None:
        """Learn that the turn did not commit. `VenuePort.clock.fault` says why."""

    def holds_clock(self) -> bool:
        """Return whether market time should wait for this subscriber to catch up."""
        return False


class VenuePort(Protocol):
    """The venue, as a gateway sees it.

    Between turns, `state` and `history` hold only what has committed, unless the venue is frozen.
    """

    @property
    def state(self) -> State: ...

    @property
    def history(self) -> History: ...

    @property
    def earlier_days(self) -> EarlierDays: ...

    @property
    def past(self) -> ReplayDesk:
        """The retained days, with every firm's orders. No trader may be given any of it."""

    @property
    def clock(self) -> ClockState: ...

    @property
    def has_crowd(self) -> bool: ...

    def attach(self, subscriber: Subscriber) -> None: ...

    def detach(self, subscriber: Subscriber) -> None: ...

    def read_records(self, space: str) -> dict[str, bytes]:
        """Return the data of one space's committed records, by key."""

    def audit(self, limit: int) -> list[Audited]:
        """Return the last `limit` entries of the audit trail, oldest first."""

    def review(self, parent_id: int) -> Review | None:
        """Return the review of any firm's parent order of any day, or None if there is none.

        Raises UserError if a stored review is damaged.
        """

    async def bars(self, query: BarQuery) -> list[Bar]:
        """Return the bars of a listed instrument or an index, oldest first."""

    def wake(self) -> None:
        """Ask for a turn soon."""

    def execute(self, command: Command) -> list[Event]:
        """Apply a command now and return its uncommitted events. Call it only within `serve`."""

    async def submit(self, command: Command) -> list[Event]:
        """Queue a command, and return its events once they are committed and published."""

    def dry_run(self, command: Command) -> list[Event]:
        """Return the events that a command would cause now, without changing the market."""

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> None:
        """Change the clock's speed, jump to `target`, or both.

        A jump returns when it ends or is cancelled. A bad speed or target raises ValueError, with a
        sentence for the user, before anything has changed.
        """

    def cancel_jump(self) -> None:
        """End the jump, if there is one, at the time that the clock has reached."""
