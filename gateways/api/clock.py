"""The market's clock, as it is shown."""

from engine.model.times import Instant
from engine.model.value import Value

MAX_SPEED = 3_600


class Jump(Value):
    origin: Instant
    target: Instant


class Bookmark(Value):
    id: int
    name: str
    at: Instant


class ClockState(Value):
    now: Instant
    speed: float
    jump: Jump | None = None
    lagging: bool = False
    """The computer cannot keep up with the speed."""
    fault: str | None = None
    """Why the market is frozen."""
