"""The Operations desk that a trainee is given in a class."""

from msgspec.structs import replace

from engine.model.events import Audited, Event, ScenarioStarted
from engine.model.operations.instructor import SCENARIO_TITLES
from gateways.api.desk import INSTRUCTOR, Reply
from gateways.api.logins import Operation
from gateways.desk.local import LocalControlDesk, NoConnections
from gateways.operator import Operator


class SeatedControlDesk(LocalControlDesk):
    """An Operations desk that acts under the seat's name, and cannot move the clock.

    `gateways.classroom.rights` lists the operations that a seat may send to this desk.
    """

    clock_owner = INSTRUCTOR

    def __init__(self, operator: Operator, name: str) -> None:
        super().__init__(operator, tuple, NoConnections())
        self._name = name

    async def act(self, operation: Operation, *, dry_run: bool = False) -> Reply:
        return await super().act(replace(operation, author=self._name), dry_run=dry_run)

    async def audit(self) -> list[Audited]:
        return [entry for entry in await super().audit() if not _is_staging(entry)]

    def _visible(self, events: list[Event]) -> list[Event]:
        return [event for event in events if not _is_staging(event)]


def _is_staging(event: Event) -> bool:
    """Whether an event tells of an instructor's scenario, and so of where and when to look."""
    if type(event) is Audited:
        return event.action in SCENARIO_TITLES.values()
    return type(event) is ScenarioStarted
