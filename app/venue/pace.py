"""Turns wall time into market time."""

from collections.abc import Callable
from time import monotonic

from engine.model.times import SECOND, Instant
from gateways.api.clock import MAX_SPEED

_MAX_GAP = 2.0
"""A gap between turns of more wall seconds than this means that the computer slept."""
_MAX_LAG = 1.0
"""How many wall seconds' worth of market time the backlog may carry over."""


def time_limit(seconds: float) -> Callable[[], bool]:
    """Return a function that tells whether `seconds` of wall time have passed since this call."""
    deadline = monotonic() + seconds
    return lambda: monotonic() >= deadline


class Pace:
    """Tracks the backlog: the market milliseconds that are due at this speed, but not yet run."""

    def __init__(self, speed: float, wall: float) -> None:
        self.speed = 0.0
        self.lagging = False
        self._wall = wall
        self._backlog = 0.0
        self.set_speed(speed)

    def set_speed(self, speed: float) -> None:
        if not 0 <= speed <= MAX_SPEED:
            raise ValueError(f"The speed must be from 0 to {MAX_SPEED:,}.")
        self.speed = speed
        self.drop_backlog()

    def target(self, now: Instant, wall: float) -> Instant:
        """Return where market time should be at wall time `wall`.

        Under overload the backlog is capped, so market time lags and does not race to catch up.
        """
        gap = wall - self._wall
        self._wall = wall
        max_backlog = self.speed * _MAX_LAG * SECOND
        self.lagging = self._backlog > max_backlog / 2
        self._backlog = min(self._backlog, max_backlog)
        if gap <= _MAX_GAP:
            self._backlog += gap * self.speed * SECOND
        return now + int(self._backlog)

    def advanced_by(self, milliseconds: int) -> None:
        """Take the market time that has been run off the backlog."""
        self._backlog = max(self._backlog - milliseconds, 0)

    def drop_backlog(self) -> None:
        self._backlog = 0
        self.lagging = False
