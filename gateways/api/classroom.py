"""What the workstation knows of a class: the instructor's service, and a trainee's."""

from enum import StrEnum, auto
from typing import Protocol

from msgspec import Struct

from engine.model.events import AnyOrderEvent
from engine.model.trades.caps import Caps
from engine.model.trades.positions import Position
from engine.model.value import Value
from gateways.api.training import LessonCard

MAX_SEAT_NAME_LENGTH = 40


class SeatRole(StrEnum):
    """The desk that a seat is given."""

    TRADER = auto()
    OPERATIONS = auto()
    INSTRUCTOR = auto()


class Ranking(StrEnum):
    HIDDEN = auto()
    PROFIT = auto()
    LESSON = auto()


class LessonResult(Struct, frozen=True):
    """How a seat has got on with one of the class's lessons. It is stored by its fields' names."""

    starts: int = 0
    percent: int | None = None


class LessonOutcome(StrEnum):
    """Where a seat stands in one of the class's lessons."""

    NOT_ATTEMPTED = "not attempted"
    """The seat has not gone past the briefing."""
    STARTED = "started"
    NOT_FINISHED = "not finished"
    """The lesson was ended while the seat was away from it, so it has no score."""
    SCORED = "scored"


class SeatView(Value):
    name: str
    firm: str
    role: SeatRole
    connected: bool
    removed: bool
    address: str
    orders: int
    """Today's."""
    open_orders: int
    position: int
    """Longs and shorts added together, at the last prices."""
    profit: int
    breakers: int
    caps: Caps
    results: tuple[LessonResult, ...]
    """One for each of the class's lessons."""
    outcomes: tuple[LessonOutcome, ...] = ()
    """One for each mark."""


class LeaderboardRow(Value):
    place: int
    name: str
    profit: int
    breakers: int
    percent: int | None
    """In the latest lesson."""


class ClassView(Value):
    address: str
    """HOST:PORT, or empty while no class is hosted."""
    code: str
    seats: list[SeatView]
    caps: Caps
    """What a new seat gets."""
    lessons: list[str]
    """The titles of those that have been run."""
    in_lesson: bool
    ranking: Ranking
    standings: list[LeaderboardRow]


class Holdings(Value):
    orders: list[AnyOrderEvent]
    positions: dict[str, Position]


class BaseChange(Value, tag=True):
    pass


class SetRole(BaseChange, tag="SetPost"):
    seat: str
    role: SeatRole


class Cap(BaseChange):
    seat: str | None
    """Or every seat, and those yet to join."""
    caps: Caps


class Remove(BaseChange):
    seat: str


class Release(BaseChange):
    """Let a seat that is away, or was removed, be taken from any computer."""

    seat: str


class Rank(BaseChange):
    by: Ranking


class RunLesson(BaseChange):
    lesson: str


class EndLesson(BaseChange):
    pass


class NewCode(BaseChange):
    pass


class EndClass(BaseChange):
    pass


Change = SetRole | Cap | Remove | Release | Rank | RunLesson | EndLesson | NewCode | EndClass


class InstructorService(Protocol):
    async def roll(self) -> ClassView: ...

    async def holdings(self, seat: str) -> Holdings: ...

    async def lessons(self) -> list[LessonCard]: ...

    async def change(self, change: Change) -> str | None:
        """Returns why nothing was done."""


class Assignment(Value):
    number: int
    title: str
    result: LessonResult


class Notice(Value):
    """What a seat is told whenever the instructor changes something."""

    ranking: Ranking = Ranking.HIDDEN
    caps: Caps = Caps()
    lesson: Assignment | None = None


class LessonBundle(Value):
    """A lesson, for a seat to run on a venue of its own."""

    lesson: str
    seed: int
    files: dict[str, str]
    """Its own, and any profile's, by name."""


class TraineeService(Protocol):
    async def standings(self) -> list[LeaderboardRow]:
        """None while the leaderboard is hidden."""

    async def paper(self, number: int) -> LessonBundle | None:
        """Each time counts as a start."""

    async def begin(self, number: int) -> None:
        """Tell the host that the seat has gone past the lesson's briefing."""

    async def hand_in(self, number: int, percent: int) -> None:
        """Only the first counts."""
