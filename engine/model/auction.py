"""An auction's price, and the table of candidate prices from which it was chosen."""

from enum import StrEnum, auto

from engine.model.prices import Price
from engine.model.value import Value


class Uncrossing(Value):
    """The price at which an auction trades, and the number of shares that trade."""

    price: Price
    size: int


class Candidate(Value):
    """A possible auction price, with the volume that would trade at that price."""

    price: Price
    volume: int
    surplus: int
    """Demand less supply, so the surplus is positive when buyers are left over."""

    @property
    def demand(self) -> int:
        return self.volume + max(self.surplus, 0)

    @property
    def supply(self) -> int:
        return self.volume + max(-self.surplus, 0)


class DecidingStep(StrEnum):
    """The step of the pricing algorithm after which only one candidate price remained."""

    VOLUME = auto()
    SURPLUS = auto()
    PRESSURE = auto()
    REFERENCE = auto()


class AuctionTable(Value):
    """An auction's price, with the figures that explain why it was chosen."""

    chosen: Candidate
    decider: DecidingStep
    reference: Price
    candidates: tuple[Candidate, ...]
    """The chosen candidate and its nearest neighbours, lowest price first."""
