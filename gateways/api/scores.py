"""The result of a round of a case: each seat's score, and what the debrief shows.

These values are stored by their fields' names, so a new field needs a default.
"""

from datetime import datetime
from enum import StrEnum, auto

from msgspec import Struct, field

from engine.model.orders import Side
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.times import Instant
from gateways.api.training import Role


class CriterionScore(Struct, frozen=True):
    """What a seat earned under one criterion of the marking scheme."""

    title: str
    points: float
    """The most that the criterion can earn. A role's criteria add up to 100."""
    earned: float
    measured: str = ""
    """A sentence on what the seat did, with the figure that was marked."""
    advice: str = ""


class PenaltyKind(StrEnum):
    BREAKER = auto()
    LIMIT = auto()
    ALERT = auto()


class Penalty(Struct, frozen=True):
    id: str
    """Names the penalty among its seat's, the same during the round and after it."""
    at: Instant
    kind: PenaltyKind
    text: str
    points: float
    waiver: str = ""
    """The instructor's reason for waiving the penalty, or empty if it stands."""


class SeatScore(Struct, frozen=True):
    seat: str
    desk: Role
    role: str
    """The title of the seat's role in the case."""
    criteria: tuple[CriterionScore, ...]
    penalties: tuple[Penalty, ...] = ()
    pass_mark: int = 50
    symbols: tuple[str, ...] = ()
    simulated: bool = False

    @property
    def score(self) -> float:
        """The points earned less the penalties that stand, from 0 to 100."""
        earned = sum(criterion.earned for criterion in self.criteria)
        fined = sum(penalty.points for penalty in self.penalties if not penalty.waiver)
        return round(max(earned - fined, 0.0), 1)

    @property
    def passed(self) -> bool:
        return self.score >= self.pass_mark


class SeatFill(Struct, frozen=True):
    seat: str
    at: Instant
    side: Side
    price: Price
    size: int


class RoundTape(Struct, frozen=True):
    """One instrument through a round."""

    symbol: str
    prices: tuple[tuple[Instant, Price], ...]
    fair_prices: tuple[tuple[Instant, Price], ...]
    sessions: tuple[tuple[Instant, Session], ...]
    fills: tuple[SeatFill, ...]
    session_names: dict[Session, str] = field(default_factory=dict)
    """What the instrument's desks call each of those sessions."""


class TurningPoint(Struct, frozen=True):
    """A moment that decided a round, such as a story, a breaker, a halt or a large fill."""

    at: Instant
    symbol: str
    text: str
    seat: str = ""
    """The seat that the moment is about, or empty if it is public."""


class RoundResult(Struct, frozen=True):
    case: str
    title: str
    seed: int
    start: Instant
    end: Instant
    seats: tuple[SeatScore, ...]
    tapes: tuple[RoundTape, ...] = ()
    turning_points: tuple[TurningPoint, ...] = ()
    number: int = 0
    """The round's number among those that the data folder keeps."""
    finished: datetime | None = None
    """When the round ended, by the wall clock."""
