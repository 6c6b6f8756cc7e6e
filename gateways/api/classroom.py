"""What the workstation knows of a class: the instructor's service, and a trainee's.

A *seat* is one trainee's place in the class, with a name and a firm of its own.
"""

from datetime import datetime
from enum import StrEnum, auto
from typing import Protocol

from msgspec import Struct

from engine.model.events import AnyOrderEvent
from engine.model.trades.accounts import AccountPosition
from engine.model.trades.caps import Caps
from engine.model.trades.positions import Position
from engine.model.value import Value
from gateways.api.cases import CaseCard, RoundStage, RoundView
from gateways.api.scores import RoundResult
from gateways.api.training import Attempt, LessonCard, LessonReport

MAX_SEAT_NAME_LENGTH = 40
MAX_MESSAGE_LENGTH = 500
MAX_WAIVER_LENGTH = 200
MAX_SEED = 2**31 - 1
FROZEN = "The instructor has frozen the seats."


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
    CASE = auto()
    """The score in the latest round. A leaderboard that is shown in a round is ranked by it."""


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
    report: LessonReport | None = None
    """How far the seat has got in the class's latest lesson, by its own account."""
    score: float | None = None
    """The seat's score in the class's latest round, or its score so far while that runs."""
    unread: int = 0
    """How many of the instructor's messages the seat has yet to dismiss."""
    net_profit: int = 0
    """The profit at prices that the seat did not make, less the cost of unwinding."""


class LeaderboardRow(Value):
    place: int
    name: str
    profit: int
    """The seat's net profit."""
    breakers: int
    percent: int | None
    """The seat's score in the latest lesson."""
    score: float | None = None
    """The seat's score in the latest round."""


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
    frozen: bool = False
    round: RoundView | None = None
    """The round whose market the class is in. It stays after it has finished, until it is left."""


class KeptRound(Value):
    """The summary of a finished round that is shown in a list."""

    number: int
    case: str
    title: str
    seed: int
    seats: int
    finished: datetime | None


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


class RunCase(BaseChange):
    """Move the class to a new round of a case, in place of any round that has finished."""

    case: str
    seed: int | None = None
    """The seed of an earlier round, or None for a new one."""
    wait: bool = False
    """Whether the round waits at its briefing for `StartRound`."""


class StartRound(BaseChange):
    pass


class EndCase(BaseChange):
    """End the round now, and mark it. A round that is still at its briefing is discarded."""


class LeaveRound(BaseChange):
    """Move the class from a finished round back to the host's own market."""


class Freeze(BaseChange):
    on: bool


class SendMessage(BaseChange):
    seat: str | None
    """The seat's name, or None for every seat that the class has now."""
    text: str


class Waive(BaseChange):
    """Waive a seat's penalty. An empty reason makes a waived penalty stand again."""

    seat: str
    penalty: str
    reason: str
    round: int | None = None
    """The number of a kept round, or None for the class's latest."""


RoundChange = RunCase | StartRound | EndCase | LeaveRound | Waive
Change = (
    SetRole
    | Cap
    | Remove
    | Release
    | Rank
    | RunLesson
    | EndLesson
    | NewCode
    | EndClass
    | Freeze
    | SendMessage
    | RoundChange
)


class InstructorService(Protocol):
    async def roll(self) -> ClassView:
        """Returns the class and all its seats."""

    async def holdings(self, seat: str) -> Holdings:
        """Returns a seat's latest orders, and its positions."""

    async def lessons(self) -> list[LessonCard]:
        """Returns the lessons that the class could run."""

    async def cases(self) -> list[CaseCard]:
        """Returns the cases that the class could run."""

    async def rounds(self) -> list[KeptRound]:
        """Returns the finished rounds that the host keeps, newest first."""

    async def round_result(self, number: int) -> RoundResult | None:
        """Returns a finished round, with every seat's score and fills."""

    async def change(self, change: Change) -> str | None:
        """Make a change. Returns why it was refused, or None if it was made."""


class Assignment(Value):
    """The lesson that the class is running, and one seat's result in it."""

    number: int
    """The lesson's index among those that the class has run."""
    title: str
    result: LessonResult


class ClassMessage(Struct, frozen=True):
    """A message from the instructor. It is stored by field name."""

    number: int
    text: str
    sent: datetime
    to_all: bool


class RoundNotice(Value):
    """The round whose market a seat's desk is in."""

    number: int
    title: str
    stage: RoundStage
    waivers: int = 0
    """How many of the seat's penalties are waived. Its debrief changes when this does."""
    speed: float = 1.0
    """The speed at which the case is meant to run."""


class Notice(Value):
    """What a seat is told whenever the instructor changes something."""

    ranking: Ranking = Ranking.HIDDEN
    caps: Caps = Caps()
    lesson: Assignment | None = None
    frozen: bool = False
    messages: tuple[ClassMessage, ...] = ()
    """The instructor's messages that the seat has yet to dismiss, oldest first."""
    round: RoundNotice | None = None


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

    async def report(self, number: int, report: LessonReport) -> None:
        """Tell the host how far the seat has got in a lesson."""

    async def hand_in(self, number: int, percent: int, attempt: Attempt | None = None) -> None:
        """Report the seat's score in a lesson, with its debrief. Only the first score counts."""

    async def dismiss_messages(self, up_to: int) -> None:
        """Tell the host that the trainee has read the messages up to that number."""
