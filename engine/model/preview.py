"""What an order or a trade report would do if it were sent now."""

from enum import StrEnum, auto

from engine.model.breakers import Breach
from engine.model.prices import Price
from engine.model.refusals import Refusal
from engine.model.requests import CrossOrder, NewOrder, ReportTrade
from engine.model.value import Value

Previewable = NewOrder | CrossOrder | ReportTrade


class Outcome(StrEnum):
    REFUSED = auto()
    JOINS_CALL = auto()
    RESTS = auto()
    EXPIRES = auto()
    FILLS = auto()
    FILLS_THEN_RESTS = auto()
    FILLS_THEN_EXPIRES = auto()
    SWEEPS = auto()
    """It goes past the best price, into depth that level 1 does not show."""
    SWEEPS_AT_CLOSE = auto()
    TRIPS = auto()
    PARKS = auto()
    AWAITS_ELECTION = auto()
    TOO_LATE_TO_ELECT = auto()
    HIDES = auto()
    """At `price`, or with no price against visible orders if there is none."""
    JOINS_EOD_AUCTION = auto()
    CROSSES = auto()
    WAITS_IN_PAUSE = auto()
    REPORTS = auto()


class Preview(Value):
    outcome: Outcome
    value: int = 0
    size: int = 0
    """With `price`, what would trade at the best price."""
    price: Price | None = None
    breach: Breach | None = None
    """The breach that is certain or, for a sweep, the first within the order's limit."""
    refusal: Refusal | None = None
