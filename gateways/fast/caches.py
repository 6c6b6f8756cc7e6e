"""The messages that a channel has published, kept for the replay and recovery channels."""

from bisect import bisect_right
from collections import deque
from itertools import islice
from typing import NamedTuple

from engine.model.times import MINUTE, Instant
from gateways.fast.templates import Message

TRADE_MINUTES = 60
"""For how many minutes of market time a trade can be recovered."""
MAX_TRADES, MAX_NEWS = 250_000, 10_000


class Packet(NamedTuple):
    """Encoded messages that decode alone, such as one datagram."""

    first: int
    """The ApplSeqNum of the first message."""
    messages: int
    """How many messages `data` holds."""
    data: bytes

    @property
    def last(self) -> int:
        return self.first + self.messages - 1


class ReplayCache:
    """Today's last `size` messages, numbered from `first` to `last`.

    They are kept as the datagrams that were sent, which is the smallest and quickest form.
    """

    def __init__(self, size: int) -> None:
        self.last = 0
        self._size = size
        self._packets: deque[Packet] = deque()

    @property
    def first(self) -> int:
        return max(self.last - self._size, 0) + 1

    def add(self, messages: int, data: bytes) -> None:
        self._packets.append(Packet(self.last + 1, messages, data))
        self.last += messages
        while self._packets and self._packets[0].last < self.first:
            self._packets.popleft()

    def covering(self, first: int, last: int) -> list[Packet]:
        """Returns the packets that hold a range of messages. Those at each end may hold others."""
        start = bisect_right(self._packets, first, key=lambda packet: packet.first)
        stop = bisect_right(self._packets, last, key=lambda packet: packet.first)
        return list(islice(self._packets, start - 1, stop))


class RecoveryCache:
    """Recent trades and News, each with the market time at which it was published."""

    def __init__(self) -> None:
        self._trades: deque[tuple[Instant, Message]] = deque(maxlen=MAX_TRADES)
        self._news: deque[tuple[Instant, Message]] = deque(maxlen=MAX_NEWS)

    def add(self, at: Instant, message: Message) -> None:
        if message[1]["MsgType"] == "B":
            self._news.append((at, message))
        else:
            self._trades.append((at, message))
            while self._trades[0][0] < at - TRADE_MINUTES * MINUTE:
                self._trades.popleft()

    def trades(self, after: Instant, now: Instant) -> list[Message]:
        after = max(after, now - TRADE_MINUTES * MINUTE - 1)
        return [message for at, message in self._trades if at > after]

    def news(self, after: Instant) -> list[Message]:
        return [message for at, message in self._news if at > after]
