"""What the workstation knows of a case: its card, a seat's task, and the instructor's view.

A *case* is a marked exercise in one live market. A *round* is one run of a case.
"""

from enum import StrEnum, auto
from typing import Protocol

from engine.model.orders import Side
from engine.model.prices import Price
from engine.model.times import Instant
from engine.model.value import Value
from gateways.api.scores import Penalty, RoundResult
from gateways.api.training import Role


class CaseCard(Value):
    """The summary of a case that is shown in a list."""

    id: str
    title: str
    desks: tuple[Role, ...] = ()
    minutes: int = 0
    """How long a round lasts on the wall clock."""
    summary: str = ""
    teaches: tuple[str, ...] = ()
    teaching_note: str = ""
    """The note for the instructor. It gives the case away, so a seat never gets it."""
    problem: str = ""
    """Why the case's file cannot be run, or empty if it can."""
    robots: bool = False
    """Whether the seats' robots trade, through endpoints of the round's own."""
    warning: str = ""
    """A fault that does not stop the case from running."""


class RoundStage(StrEnum):
    BRIEFING = auto()
    RUNNING = auto()
    FINISHED = auto()


class Duty(Value):
    """One thing that a seat has been asked to do, and how far it has got."""

    title: str
    detail: str = ""
    percent: int | None = None
    symbol: str = ""
    parent_id: int | None = None
    """The client order that the duty is about, if any."""


class TenderStatus(StrEnum):
    OPEN = auto()
    ACCEPTED = auto()
    DECLINED = auto()
    LOST = auto()
    """The client turned down the price that the seat named."""
    EXPIRED = auto()


class Tender(Value):
    """A client's offer to trade a block with one seat."""

    id: int
    symbol: str
    side: Side
    """The side that the seat would take."""
    size: int
    price: Price | None
    """The client's price, or None while the client waits for the seat to name one."""
    expires: Instant
    status: TenderStatus = TenderStatus.OPEN
    client: str = ""


class PrivateNews(Value):
    at: Instant
    text: str
    symbol: str = ""


class LimitUse(Value):
    """One of a seat's limits, in words, and how much of it is in use."""

    text: str
    percent: int


class SeatTask(Value):
    """All that one seat is told of a round. It holds nothing of another seat's."""

    title: str
    briefing: str
    desk: Role
    role: str
    stage: RoundStage
    start: Instant
    end: Instant
    speed: float
    symbols: tuple[str, ...]
    """The instruments that the task is about, the main one first."""
    scheme: tuple[tuple[str, int], ...] = ()
    """Each criterion's title and points."""
    duties: tuple[Duty, ...] = ()
    tenders: tuple[Tender, ...] = ()
    news: tuple[PrivateNews, ...] = ()
    limits: tuple[LimitUse, ...] = ()
    penalties: tuple[Penalty, ...] = ()
    endpoints: tuple[tuple[str, str], ...] = ()
    """In a robot contest, what the firm's robot needs to connect, each with its label."""


class CaseSeat(Protocol):
    """One seat's part in a round, in a class or alone."""

    async def task(self) -> SeatTask | None:
        """Returns the seat's task, or None if the seat is in no round."""

    async def answer_tender(self, tender: int, accept: bool, price: Price | None) -> str | None:
        """Accept, price or decline a tender. Returns why that was refused, or None."""

    async def debrief(self) -> RoundResult | None:
        """Returns the finished round, with this seat's score and fills and no other's."""

    async def robot_kit(self, folder: str) -> dict[str, str]:
        """Returns the text of each file that the seat's robot needs in `folder`, by name."""


class TimetableEntry(Value):
    """Something that the case does at a time, as the instructor sees it."""

    at: Instant
    text: str
    done: bool


class SeatProgress(Value):
    """How one seat is getting on in a running round, as the instructor sees it."""

    seat: str
    desk: Role
    role: str
    summary: str
    duties: tuple[Duty, ...] = ()
    penalties: tuple[Penalty, ...] = ()
    score: float | None = None
    """The score so far, which uses no hidden price until the round has finished."""


class RoundView(Value):
    """A round, as the instructor sees it."""

    number: int
    card: CaseCard
    seed: int
    stage: RoundStage
    start: Instant
    end: Instant
    timetable: tuple[TimetableEntry, ...]
    seats: tuple[SeatProgress, ...]
