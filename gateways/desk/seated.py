"""The Operations desk that a trainee is given in a class."""

from msgspec.structs import replace

from engine.model.actions import SetCaps, SetFeedFaults, SetInstructorSettings, StartScenario
from gateways.api.desk import INSTRUCTOR, Reply
from gateways.api.logins import LoginChange, Operation
from gateways.desk.local import LocalControlDesk, NoConnections
from gateways.operator import Operator


class SeatedControlDesk(LocalControlDesk):
    """A trainee's. It has Market Operations' powers over the market, but not the instructor's."""

    clock_owner = INSTRUCTOR

    def __init__(self, operator: Operator, name: str) -> None:
        super().__init__(operator, tuple, NoConnections())
        self._name = name

    async def act(self, operation: Operation, *, dry_run: bool = False) -> Reply:
        if isinstance(
            operation, StartScenario | SetInstructorSettings | SetCaps | LoginChange | SetFeedFaults
        ):
            return Reply("Only the instructor may do that.")
        return await super().act(replace(operation, author=self._name), dry_run=dry_run)
