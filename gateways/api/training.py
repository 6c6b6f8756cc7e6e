"""All that the workstation knows of lessons."""

from datetime import datetime
from enum import StrEnum, auto
from typing import Literal, Protocol

from msgspec import Struct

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
]  # fmt: skip
"""What the coach can point at."""


class Role(StrEnum):
    TRADER = auto()
    OPERATIONS = auto()


class LessonCard(Value):
    """A lesson, as a course lists it."""

    id: str
    course: str
    title: str
    role: Role = Role.TRADER
    minutes: int = 0
    summary: str = ""
    problem: str = ""
    """Why its file cannot be played."""
    warning: str = ""
    """What is wrong with a file that can still be played."""


class Score(Struct, frozen=True):
    title: str
    points: int
    met: bool
    advice: str = ""
    """What went wrong."""
    why: Answer | None = None
    reaction: int | None = None
    """In milliseconds of market time."""


class Attempt(Struct, frozen=True):
    """It is stored by its fields' names. Add a field with a default."""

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
    """By the wall clock."""

    @property
    def percent(self) -> int:
        earned = sum(score.points for score in self.scores if score.met)
        return 100 * earned // max(sum(score.points for score in self.scores), 1)

    @property
    def passed(self) -> bool:
        return all(score.met for score in self.scores)


class Awaiting(StrEnum):
    READING = auto()
    ANSWER = auto()
    ACTION = auto()
    CLOCK = auto()
    NOTHING = auto()
    """The lesson is over."""


class LessonProgress(Value):
    """What the coach shows. Step 0 is the briefing."""

    step: int
    steps: int
    awaiting: Awaiting
    text: str
    hint: str = ""
    point: str = ""
    choices: tuple[str, ...] = ()
    feedback: str = ""
    """On the last answer, or the model's last move."""
    tone: str = "text"
    seconds_left: int | None = None
    desk: str = ""
    symbol: str = ""
    objectives: tuple[str, ...] = ()
    attempt: Attempt | None = None


class LessonMode(StrEnum):
    ATTEMPT = auto()
    MODEL = auto()
    """The model solution plays itself."""
    DEMO = auto()


class Coach(Protocol):
    @property
    def card(self) -> LessonCard: ...

    @property
    def mode(self) -> LessonMode: ...

    def progress(self) -> LessonProgress: ...

    def advance(self, step: int | None = None) -> None:
        """Leave a step, done or not. Nothing happens if the lesson has moved on from `step`."""

    def answer(self, text: str, step: int | None = None) -> str | None:
        """Returns why the text cannot be taken for an answer. `step` is as for `advance`."""

    def finish(self) -> None: ...

    def take_over(self) -> None:
        """Stop the script, and leave its market running."""


class LessonService(Protocol):
    """Each change gives the window new desks, or else returns what went wrong."""

    learner: str

    def cards(self) -> list[LessonCard]: ...

    def attempts(self) -> list[Attempt]:
        """Every learner's, oldest first. Raises UserError."""

    async def begin(self, lesson: str, mode: LessonMode) -> str | None: ...

    async def leave(self) -> str | None: ...
