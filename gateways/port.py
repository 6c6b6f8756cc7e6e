"""The venue as its gateways see it."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol

from engine.model.commands import Command
from engine.model.events import Audited, Event
from engine.model.times import Instant
from engine.model.value import Value
from engine.state.state import State
from gateways.api.clock import ClockState
from gateways.views.history import History


class UnavailableError(Exception):
    """The venue could not carry out a command, through no fault of its sender."""


class Record(Value):
    """Something of a gateway's own that commits with the market. No data deletes it."""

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
    """A part that the venue calls in each turn, in the order of these methods."""

    staged_kinds: frozenset[type] = frozenset()
    """`stage` is called for the commands that give one of these kinds of event."""
    stages_crowd_steps = False
    """Whether that goes for the crowd's requests too, where no member is concerned."""

    def serve(self) -> bool:
        """Do one piece of waiting work, which may execute a command. False if there is none."""
        return False

    def stage(self, events: list[Event]) -> None:
        """See one command's events before they commit. Nothing may leave the process yet."""

    def take_unsaved(self) -> list[Record]:
        """What has changed since this was last called."""
        return []

    def publish(self, steps: list[Step]) -> None:
        """See the steps of a turn that has committed. A turn may have none."""

    def on_frozen(self) -> None:
        """The turn did not commit. The clock's `fault` says why."""

    def holds_clock(self) -> bool:
        """Whether market time should wait for this part to catch up."""
        return False


class VenuePort(Protocol):
    """Between turns, `state` and `history` hold only what has committed, barring a fault."""

    @property
    def state(self) -> State: ...

    @property
    def history(self) -> History: ...

    @property
    def clock(self) -> ClockState: ...

    def attach(self, subscriber: Subscriber) -> None: ...

    def detach(self, subscriber: Subscriber) -> None: ...

    def read_records(self, space: str) -> dict[str, bytes]:
        """The committed records of one space."""

    def audit(self, limit: int) -> list[Audited]:
        """The end of the audit trail, oldest first."""

    def wake(self) -> None:
        """Ask for a turn soon."""

    def execute(self, command: Command) -> list[Event]:
        """For use within `Subscriber.serve` only."""

    async def submit(self, command: Command) -> list[Event]:
        """Returns once the events are committed and published."""

    def dry_run(self, command: Command) -> list[Event]:
        """What a command would do now."""

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> None:
        """Change the speed, or jump, or both. Returns when the jump ends or is cancelled.

        Raises ValueError, with a sentence for the user, before it has changed anything.
        """

    def cancel_jump(self) -> None: ...
