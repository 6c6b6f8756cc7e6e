"""One of a market's two feeds, with the faults that it has been told to have."""

from collections import deque
from collections.abc import Sequence
from random import Random

from engine.model.operations.feed_faults import FeedFaults
from gateways.net.wiretap import Meter

DELAY_SECONDS = 0.25

Address = tuple[str, int]


class Outlet:
    def __init__(self, addresses: Sequence[Address], seed: str) -> None:
        self.addresses, self.faults, self.meter = addresses, FeedFaults(), Meter()
        self._random = Random(seed)
        self._delayed: deque[tuple[float, bytes, int]] = deque()

    def release(self, datagrams: list[tuple[bytes, int]], now: float) -> list[bytes]:
        """What goes out now, of these and of those delayed. Each comes with its message count."""
        going = []
        while self._delayed and abs(now - self._delayed[0][0]) >= DELAY_SECONDS:
            going.append(self._delayed.popleft()[1:])
        for datagram in datagrams:
            copies = (
                0 if self._chance(self.faults.lose) else 1 + self._chance(self.faults.duplicate)
            )
            if copies and self._chance(self.faults.delay):
                self._delayed += [(now, *datagram)] * copies
            else:
                going += [datagram] * copies
        going = [] if self.faults.stopped else going
        self.meter.total += sum(messages for _, messages in going)
        return [data for data, _ in going]

    def _chance(self, percent: float) -> bool:
        return percent > 0 and self._random.random() * 100 < percent
