"""Turning wall time into market time."""

from collections.abc import Callable
from time import monotonic

from engine.model.times import SECOND, Instant
from gateways.api.clock import MAX_SPEED

_LONGEST_GAP = 2.0
"""Wall seconds. A longer gap between turns means that the computer slept."""
_LONGEST_LAG = 1.0


def time_limit(seconds: float) -> Callable[[], bool]:
    """Tells whether that much wall time has passed."""
    deadline = monotonic() + seconds
    return lambda: monotonic() >= deadline


class Pace:
    def __init__(self, speed: float, wall: float) -> None:
        self.speed = 0.0
        self.lagging = False
        self._wall = wall
        self._owed = 0.0
        self.set_speed(speed)

    def set_speed(self, speed: float) -> None:
        if not 0 <= speed <= MAX_SPEED:
            raise ValueError(f"The speed must be from 0 to {MAX_SPEED:,}.")
        self.speed = speed
        self.forgive()

    def target(self, now: Instant, wall: float) -> Instant:
        """Where market time should be. Under overload the excess is dropped, and time lags."""
        gap, self._wall = wall - self._wall, wall
        most = self.speed * _LONGEST_LAG * SECOND
        self.lagging = self._owed > most / 2
        self._owed = min(self._owed, most)
        if gap <= _LONGEST_GAP:
            self._owed += gap * self.speed * SECOND
        return now + int(self._owed)

    def passed(self, milliseconds: int) -> None:
        self._owed = max(self._owed - milliseconds, 0)

    def forgive(self) -> None:
        self._owed, self.lagging = 0, False
