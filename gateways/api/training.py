"""The protocols and values through which the workstation lists, runs and scores lessons.

`LessonService` lists and starts lessons. `Coach` is the lesson that is running.
"""

from datetime import datetime
from enum import StrEnum, auto
from typing import Literal, Protocol

from msgspec import Struct

from engine.model.auction import AuctionTable
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.times import Instant
from engine.model.value import Value
from gateways.api.why import Answer

MAX_NAME_LENGTH = 60
PointerTarget = Literal[
    "", "ribbon", "watch", "news", "session", "quote", "auction", "chart", "depth", "details",
    "ticket", "orders", "fills", "positions", "reports", "sales",
    "board", "control", "alerts", "book", "trades", "members", "announce",
    "alert", "replay", "review", "report",
    "curves", "clients", "index", "map", "movers", "auctions", "ticker", "spotlight",
]  # fmt: skip
"""The parts of the window that a lesson's step can point at."""
TourDesk = Literal["trader", "operations", "market"]
TourWindow = Literal["replay", "review", "report", "client_review"]
"""The windows that a tour's step can open."""


class Role(StrEnum):
    TRADER = auto()
    OPERATIONS = auto()


class Tool(StrEnum):
    """A tool of the Operations desk whose use a lesson can ask for."""

    REPLAY = auto()
    REVIEW = auto()
    REPORT = auto()


class LessonCard(Value):
    """The summary of a lesson that is shown in a course's list."""

    id: str
    course: str
    title: str
    role: Role = Role.TRADER
    minutes: int = 0
    summary: str = ""
    problem: str = ""
    """Why the lesson's file cannot be played, or empty if it can."""
    warning: str = ""
    """What is wrong with a file that can still be played."""
    teaches: tuple[str, ...] = ()


class CourseEntry(Value):
    """A lesson or a case in a course."""

    id: str
    is_case: bool = False


class Course(Value):
    title: str
    entries: tuple[CourseEntry, ...]
    summary: str = ""


class Score(Struct, frozen=True):
    """The result of one objective of a lesson."""

    title: str
    points: int
    met: bool
    advice: str = ""
    """What the learner did wrong, if the objective was not met."""
    why: Answer | None = None
    reaction: int | None = None
    """How long the learner took to react, in milliseconds of market time."""


class Attempt(Struct, frozen=True):
    """The record of one run through a lesson, from which its debrief is drawn.

    An attempt is stored by its fields' names, so a new field needs a default.
    """

    lesson: str
    title: str
    seed: int
    scores: tuple[Score, ...]
    start: Instant
    end: Instant
    symbol: str
    prices: tuple[tuple[Instant, Price], ...]
    sessions: tuple[tuple[Instant, Session], ...]
    actions: tuple[tuple[Instant, str], ...]
    learner: str = ""
    finished: datetime | None = None
    """When the attempt ended, by the wall clock."""

    @property
    def percent(self) -> int:
        earned = sum(score.points for score in self.scores if score.met)
        return 100 * earned // max(sum(score.points for score in self.scores), 1)

    @property
    def passed(self) -> bool:
        return all(score.met for score in self.scores)


class Awaiting(StrEnum):
    """What a lesson's present step is waiting for."""

    READING = auto()
    ANSWER = auto()
    ACTION = auto()
    CLOCK = auto()
    NOTHING = auto()
    """The lesson is over."""
    REVIEW = auto()
    """The question was answered wrongly, and stays until the learner goes on."""


class MarkedAnswer(Value):
    """A learner's first answer to one of a lesson's questions, which is the one that counts."""

    step: int
    question: str
    given: str
    expected: str
    right: bool


class PastStep(Value):
    """A step that the learner has done, as it is shown again. Step 0 is the briefing."""

    step: int
    text: str
    explanation: str = ""
    answer: MarkedAnswer | None = None
    auction_table: AuctionTable | None = None
    lot: int = 1
    """How many shares make one unit of the table's sizes."""


class LessonReport(Value):
    """How far a learner has got in a lesson, for an instructor. Step 0 is the briefing."""

    step: int
    steps: int
    answers: tuple[MarkedAnswer, ...] = ()
    missed: tuple[str, ...] = ()
    """The titles of the objectives that have been missed so far."""
    finished: bool = False


class LessonProgress(Value):
    """The state of a running lesson, as the coach panel shows it. Step 0 is the briefing."""

    step: int
    steps: int
    awaiting: Awaiting
    text: str
    hint: str = ""
    point: str = ""
    choices: tuple[str, ...] = ()
    feedback: str = ""
    """A comment on the learner's last answer, or on the model solution's last move."""
    tone: str = "text"
    seconds_left: int | None = None
    desk: str = ""
    symbol: str = ""
    objectives: tuple[str, ...] = ()
    attempt: Attempt | None = None
    past: tuple[PastStep, ...] = ()
    review: PastStep | None = None
    """The question that has just been answered wrongly."""
    held: bool = False
    """Whether the instructor has frozen the seat, so that the lesson stands still."""


class LessonMode(StrEnum):
    ATTEMPT = auto()
    MODEL = auto()
    """The model solution plays itself."""


class Coach(Protocol):
    """A running lesson, as the window follows and controls it."""

    @property
    def card(self) -> LessonCard: ...

    @property
    def mode(self) -> LessonMode: ...

    def progress(self) -> LessonProgress: ...

    def advance(self, step: int | None = None) -> None:
        """Moves to the next step, even if this one is not done. Does nothing once past `step`."""

    def answer(self, text: str, step: int | None = None) -> str | None:
        """Submits an answer to the present question. Does nothing once past `step`.

        Returns why the text cannot be read as an answer, or None if it can.
        """

    def note_use(self, tool: Tool, symbol: str) -> None:
        """Tells the lesson that the learner has a tool open. It may be told any number of times."""

    def finish(self) -> None: ...


class LessonService(Protocol):
    """Lists, begins and leaves lessons.

    `begin` and `leave` give the window new desks and return None, or else return an error message.
    """

    learner: str

    def cards(self) -> list[LessonCard]: ...

    def courses(self) -> list[Course]:
        """Returns the courses in order. Each lesson and each case is in exactly one of them."""

    async def begin(self, lesson: str, mode: LessonMode) -> str | None: ...

    async def leave(self) -> str | None: ...
