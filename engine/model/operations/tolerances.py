"""The instructor's changes to a segment's breakers, which stand in place of the profile's."""

from decimal import Decimal

from engine.model.sessions import Session
from engine.model.value import Value
from engine.model.wording import listed

MAX_CALL_SECONDS = 86_400
TOLERANCE_RANGE = "a percentage between 0 and 100, of at least 0.000001"
OVERRIDDEN_SESSIONS = Session.CONTINUOUS, Session.VOLATILITY_AUCTION
"""The sessions whose tolerances an override changes. The other calls keep the profile's."""


def is_tolerance(percent: Decimal) -> bool:
    digits = len(percent.as_tuple().digits)
    return percent.is_finite() and Decimal("0.000001") <= percent < 100 and digits <= 30


class ToleranceOverride(Value):
    """The values that replace the profile's. A field that is None replaces nothing."""

    static: Decimal | None = None
    dynamic: Decimal | None = None
    call_seconds: int | None = None
    """The length of a volatility auction and of a re-opening call."""

    @property
    def summary(self) -> str:
        parts = [
            f"{kind} {percent}%"
            for kind, percent in (("static", self.static), ("dynamic", self.dynamic))
            if percent is not None
        ]
        if self.call_seconds is not None:
            parts.append(f"calls of {self.call_seconds} s")
        return listed(parts) if parts else "the profile's values"
