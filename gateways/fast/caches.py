"""What a channel has published and can give again: to replay, and to recover."""

from bisect import bisect_right
from collections import deque
from itertools import islice
from typing import NamedTuple

from engine.model.times import MINUTE, Instant
from gateways.fast.templates import Message

TRADE_MINUTES = 60
MAX_TRADES, MAX_NEWS = 250_000, 10_000


class Packet(NamedTuple):
    first: int
    messages: int
    data: bytes


class ReplayCache:
    """It keeps the datagrams as they were sent, which is both the smallest and the quickest."""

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
        while self._packets and sum(self._packets[0][:2]) <= self.first:
            self._packets.popleft()

    def covering(self, first: int, last: int) -> list[Packet]:
        """The packets at each end may hold other messages too."""
        start, stop = (bisect_right(self._packets, n, key=lambda x: x.first) for n in (first, last))
        return list(islice(self._packets, start - 1, stop))


class RecoveryCache:
    """Trades and News, with the market time at which each was published."""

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
