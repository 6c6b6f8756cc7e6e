"""Feed A or feed B of one market, which loses, repeats or delays datagrams when told to."""

from collections import deque
from collections.abc import Sequence
from random import Random

from engine.model.operations.feed_faults import FeedFaults
from gateways.net.wiretap import Meter

DELAY_SECONDS = 0.25

Address = tuple[str, int]


class Outlet:
    def __init__(self, addresses: Sequence[Address], seed: str) -> None:
        self.addresses = addresses
        self.faults = FeedFaults()
        self.meter = Meter()
        self._random = Random(seed)
        self._delayed: deque[tuple[float, bytes, int]] = deque()
        """When each delayed datagram was held back, its bytes and its count of messages."""

    def release(self, datagrams: list[tuple[bytes, int]], now: float) -> list[bytes]:
        """Apply the faults, and return the datagrams to send now, with any whose delay is over.

        Each of `datagrams` is its bytes and its count of messages.
        """
        outgoing = []
        while self._delayed and abs(now - self._delayed[0][0]) >= DELAY_SECONDS:
            outgoing.append(self._delayed.popleft()[1:])
        for datagram in datagrams:
            if self._chance(self.faults.lose):
                continue
            copies = 2 if self._chance(self.faults.duplicate) else 1
            if self._chance(self.faults.delay):
                self._delayed += [(now, *datagram)] * copies
            else:
                outgoing += [datagram] * copies
        if self.faults.stopped:
            return []
        self.meter.total += sum(messages for _, messages in outgoing)
        return [data for data, _ in outgoing]

    def _chance(self, percent: float) -> bool:
        return percent > 0 and self._random.random() * 100 < percent
