"""The protocols through which the window hosts, joins and leaves a class."""

from typing import NamedTuple, Protocol

from gateways.api.classroom import Assignment, Notice, TraineeService


class ClassSeat(Protocol):
    """This window's seat in a class on another computer."""

    @property
    def name(self) -> str: ...

    @property
    def problem(self) -> str | None:
        """Why the seat is not connected, or None if it is connected."""

    @property
    def notice(self) -> Notice:
        """What the host last told this seat: its caps, the ranking and the class's lesson."""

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
    """Hosts and joins classes. `host` and `join` return a sentence if they fail."""

    @property
    def seat(self) -> ClassSeat | None: ...

    @property
    def last_joined(self) -> LastJoined: ...

    def saved_seat_count(self) -> int:
        """Returns how many seats the class last hosted here had. Raises UserError."""

    async def host(self, address: str, *, fresh: bool) -> str | None: ...

    async def join(self, address: str, name: str, code: str) -> str | None: ...

    async def leave(self) -> None:
        """Leaves the class for the user's own market, or closes a window that has no market."""
