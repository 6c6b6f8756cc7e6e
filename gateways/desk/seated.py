"""The Operations desk that a trainee is given in a class."""

from msgspec.structs import replace

from engine.model.events import Event, ScenarioStarted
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

    def _visible(self, events: list[Event]) -> list[Event]:
        """Leaves out the instructor's scenarios, which would name the firm to look for."""
        return [event for event in events if type(event) is not ScenarioStarted]
