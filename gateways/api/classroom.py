"""What the workstation knows of a class: the instructor's service, and a trainee's.

A *seat* is one trainee's place in the class, with a name and a firm of its own.
"""

from enum import StrEnum, auto
from typing import Protocol

from msgspec import Struct

from engine.model.events import AnyOrderEvent
from engine.model.trades.accounts import AccountPosition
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
    """What the leaderboard ranks the seats by, if it is shown."""

    HIDDEN = auto()
    PROFIT = auto()
    LESSON = auto()


class LessonResult(Struct, frozen=True):
    """A seat's starts and score in one of the class's lessons. It is stored by field name."""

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
    """One seat, as the instructor sees it."""

    name: str
    firm: str
    role: SeatRole
    connected: bool
    removed: bool
    address: str
    orders: int
    """How many orders the seat has entered today."""
    open_orders: int
    position: int
    """The value of the seat's longs and shorts added together, at the last prices."""
    profit: int
    breakers: int
    """How many times the seat's orders have tripped a circuit breaker."""
    caps: Caps
    results: tuple[LessonResult, ...]
    """The seat's result in each of the class's lessons."""
    outcomes: tuple[LessonOutcome, ...] = ()
    """The seat's outcome in each of the class's lessons."""


class LeaderboardRow(Value):
    place: int
    name: str
    profit: int
    breakers: int
    percent: int | None
    """The seat's score in the latest lesson."""


class ClassView(Value):
    address: str
    """The class's HOST:PORT, or empty while no class is hosted."""
    code: str
    seats: list[SeatView]
    caps: Caps
    """The caps that a new seat gets."""
    lessons: list[str]
    """The titles of the lessons that the class has run."""
    in_lesson: bool
    ranking: Ranking
    standings: list[LeaderboardRow]


class Holdings(Value):
    orders: list[AnyOrderEvent]
    positions: dict[str, Position]
    """The net of the house's and the clients' positions, by symbol."""
    by_account: tuple[AccountPosition, ...] = ()


class BaseChange(Value, tag=True):
    """A change that the instructor makes to the class."""


class SetRole(BaseChange, tag="SetPost"):
    seat: str
    role: SeatRole


class Cap(BaseChange):
    seat: str | None
    """The seat's name, or None for every seat, including those yet to join."""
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
    async def roll(self) -> ClassView:
        """Returns the class and all its seats."""

    async def holdings(self, seat: str) -> Holdings:
        """Returns a seat's latest orders, and its positions."""

    async def lessons(self) -> list[LessonCard]:
        """Returns the lessons that the class could run."""

    async def change(self, change: Change) -> str | None:
        """Make a change. Returns why it was refused, or None if it was made."""


class Assignment(Value):
    """The lesson that the class is running, and one seat's result in it."""

    number: int
    """The lesson's index among those that the class has run."""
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
    """The text of the lesson's file and of any profile's files, by file name."""


class TraineeService(Protocol):
    async def standings(self) -> list[LeaderboardRow]:
        """Returns the leaderboard, which is empty while it is hidden."""

    async def paper(self, number: int) -> LessonBundle | None:
        """Returns the lesson's files, and counts a start. None if it has ended or been scored."""

    async def begin(self, number: int) -> None:
        """Tell the host that the seat has gone past the lesson's briefing."""

    async def hand_in(self, number: int, percent: int) -> None:
        """Report the seat's score in a lesson. Only the first score counts."""
