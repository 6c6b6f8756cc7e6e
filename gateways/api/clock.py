"""The state of the market's clock, and the bookmarks that the market can be rewound to."""

from engine.model.times import Instant
from engine.model.value import Value

MAX_SPEED = 3_600


class Jump(Value):
    """A run forward in market time, as fast as the computer can go."""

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
    """Whether the computer is failing to keep up with the chosen speed."""
    fault: str | None = None
    """Why the market is frozen, or None if it is not."""

    @property
    def jump_target(self) -> Instant | None:
        return self.jump.target if self.jump else None
