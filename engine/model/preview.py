"""What an order or a trade report would do if it were sent now."""

from enum import StrEnum, auto

from engine.model.breakers import Breach
from engine.model.prices import Price
from engine.model.refusals import Refusal
from engine.model.requests import ChangeParent, CrossOrder, NewOrder, NewParent, ReportTrade
from engine.model.value import Value

Previewable = NewOrder | CrossOrder | ReportTrade | NewParent | ChangeParent


class Outcome(StrEnum):
    """What an order or a trade report would do, as far as level 1 can tell."""

    REFUSED = auto()
    JOINS_CALL = auto()
    RESTS = auto()
    EXPIRES = auto()
    FILLS = auto()
    FILLS_THEN_RESTS = auto()
    FILLS_THEN_EXPIRES = auto()
    SWEEPS = auto()
    """The order would trade past the best price, into depth that level 1 does not show."""
    SWEEPS_AT_CLOSE = auto()
    TRIPS = auto()
    """The order's first fill would trip a circuit breaker."""
    PARKS = auto()
    AWAITS_ELECTION = auto()
    TOO_LATE_TO_ELECT = auto()
    HIDES = auto()
    """A pegged order would rest at `Preview.price`. With no price, it cannot meet visible orders.
    """
    JOINS_EOD_AUCTION = auto()
    CROSSES = auto()
    WAITS_IN_PAUSE = auto()
    REPORTS = auto()
    WORKS = auto()
    """A parent order would be accepted, or changed."""


class Preview(Value):
    outcome: Outcome
    value: int = 0
    """The order's size times the price at which it is expected to trade or rest."""
    size: int = 0
    """The number of shares that would trade at `price`, the best price."""
    price: Price | None = None
    breach: Breach | None = None
    """The breach that the order would cause or, for a sweep, the first one within its limit."""
    refusal: Refusal | None = None
