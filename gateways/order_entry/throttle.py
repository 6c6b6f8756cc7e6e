"""The limit on a login's message rate (Vol 02 §4.4)."""

from collections import deque

MAX_BREACHES = 5
BREACH_PERIOD = 30
"""A login is logged out if it has over `MAX_BREACHES` within this many seconds."""


class Throttle:
    def __init__(self, per_second: int) -> None:
        """A rate of zero is no limit."""
        self.per_second = per_second
        self._admitted: deque[float] = deque(maxlen=per_second)
        self._breaches: deque[float] = deque(maxlen=MAX_BREACHES + 1)

    def admits(self, now: float) -> bool:
        """Count a message, and return whether it is within the rate."""
        full = self.per_second and len(self._admitted) == self.per_second
        if not full or abs(now - self._admitted[0]) >= 1:
            self._admitted.append(now)
            return True
        # However many messages are over, each second counts as one breach.
        if not self._breaches or now - self._breaches[-1] >= 1:
            self._breaches.append(now)
        return False

    @property
    def abused(self) -> bool:
        """Whether the login has broken the limit often enough to be logged out."""
        breaches = self._breaches
        return len(breaches) > MAX_BREACHES and breaches[-1] - breaches[0] <= BREACH_PERIOD
