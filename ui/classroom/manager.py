"""How the window hosts, joins and leaves a class."""

from typing import NamedTuple, Protocol

from gateways.api.classroom import Assignment, Notice, TraineeService


class ClassSeat(Protocol):
    """This window's seat in a class on another computer."""

    @property
    def name(self) -> str: ...

    @property
    def problem(self) -> str | None:
        """Why it is not connected."""

    @property
    def notice(self) -> Notice: ...

    @property
    def trainee_service(self) -> TraineeService: ...

    @property
    def unfinished_lesson(self) -> Assignment | None:
        """The class's lesson, if this seat has left it unfinished."""

    async def start_lesson(self) -> str | None: ...


class LastJoined(NamedTuple):
    address: str
    name: str


class ClassManager(Protocol):
    """Each change returns what went wrong, if anything."""

    @property
    def seat(self) -> ClassSeat | None: ...

    @property
    def last_joined(self) -> LastJoined: ...

    def saved_seat_count(self) -> int:
        """In the class that was last hosted here. Raises UserError."""

    async def host(self, address: str, *, fresh: bool) -> str | None: ...

    async def join(self, address: str, name: str, code: str) -> str | None: ...

    async def leave(self) -> None:
        """For the user's own market. A window that has none closes."""
