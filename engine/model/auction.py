"""An auction's price, and the table of candidate prices from which it was chosen."""

from enum import StrEnum, auto

from engine.model.prices import Price
from engine.model.value import Value


class Uncrossing(Value):
    price: Price
    size: int


class Candidate(Value):
    price: Price
    volume: int
    surplus: int
    """Positive when buyers are left over."""

    @property
    def demand(self) -> int:
        return self.volume + max(self.surplus, 0)

    @property
    def supply(self) -> int:
        return self.volume + max(-self.surplus, 0)


class DecidingStep(StrEnum):
    """The step of the algorithm that left one price."""

    VOLUME = auto()
    SURPLUS = auto()
    PRESSURE = auto()
    REFERENCE = auto()


class AuctionTable(Value):
    """An uncrossing, with its working."""

    chosen: Candidate
    decider: DecidingStep
    reference: Price
    candidates: tuple[Candidate, ...]
    """The nearest, lowest first."""
