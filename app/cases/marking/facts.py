"""What marking and the simulated players need of a round. `CaseRound` provides it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Protocol

from app.cases.marking.scheme import Criterion, PenaltyPoints
from app.cases.seats import RoundSeat
from app.cases.truth import StagedIncident
from app.training.lesson import Formula
from app.venue.market import Market
from engine.model.actions import Action
from engine.model.events import Event
from engine.model.prices import Price
from engine.model.times import Instant
from gateways.api.cases import RoundStage


class LimitFacts(Protocol):
    @property
    def value(self) -> Formula: ...

    @property
    def most(self) -> Formula: ...


class RoleFacts(Protocol):
    @property
    def title(self) -> str: ...

    @property
    def criteria(self) -> Sequence[Criterion]: ...

    @property
    def limits(self) -> Sequence[LimitFacts]: ...


class CaseFacts(Protocol):
    @property
    def penalties(self) -> PenaltyPoints: ...

    @property
    def pass_mark(self) -> int: ...


class RoundFacts(Protocol):
    @property
    def market(self) -> Market: ...

    @property
    def case(self) -> CaseFacts: ...

    @property
    def seats(self) -> Mapping[str, RoundSeat]: ...

    @property
    def stage(self) -> RoundStage: ...

    @property
    def starts_at(self) -> Instant: ...

    @property
    def ends_at(self) -> Instant: ...

    @property
    def speed(self) -> float: ...

    @property
    def incidents(self) -> Sequence[StagedIncident]: ...

    def names(self, name: str) -> Mapping[str, Any]: ...

    def act(self, name: str, action: Action) -> list[Event]: ...

    def role_of(self, name: str) -> RoleFacts: ...

    def scale(self, symbol: str) -> Fraction: ...

    def fair_price(self, symbol: str, at: Instant) -> Price: ...

    def value(self, name: str, formula: Formula, place: str = "") -> Any: ...

    def text(self, name: str, template: str, place: str = "") -> str: ...

    def answer_tender(
        self, name: str, tender: int, accept: bool, price: Price | None, /
    ) -> str | None: ...
