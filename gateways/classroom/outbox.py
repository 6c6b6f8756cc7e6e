"""The messages that wait to go to one seat. A seat that cannot keep up is dropped."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress

from msgspec.structs import replace

from engine.model.events import OrderEvent, ParentEvent
from engine.model.value import Value
from gateways.api.desk import Update
from gateways.classroom.wire import Updated, encode

MAX_WAITING_BYTES = 8_000_000
GATHER_SECONDS = 0.05
"""How long updates are held to be merged, unless one of them has a trader's own order."""


class Outbox:
    def __init__(self, overflowed: Callable[[], None]) -> None:
        """`overflowed` is called when more than `MAX_WAITING_BYTES` are waiting."""
        self._overflowed = overflowed
        self._waiting: deque[bytes | None] = deque()
        self._bytes = 0
        self._ready = asyncio.Event()
        self._gathered: dict[int, list[Update]] = {}
        """The updates that are held to be merged, by stream."""
        self._numbers: dict[int, int] = {}
        self._timer: asyncio.TimerHandle | None = None

    def put(self, message: Value) -> None:
        """Queue a message, after every update that has been gathered so far."""
        self.flush()
        self._queue(encode(message))

    def gather(self, stream: int, prompt: bool, update: Update) -> None:
        """Hold an update to be merged. If `prompt`, an update about an order is queued at once."""
        self._gathered.setdefault(stream, []).append(update)
        if prompt and any(isinstance(event, (OrderEvent, ParentEvent)) for event in update.events):
            self.flush()
        elif self._timer is None:
            self._timer = asyncio.get_running_loop().call_later(GATHER_SECONDS, self.flush)

    def forget(self, stream: int) -> None:
        self._gathered.pop(stream, None)
        self._numbers.pop(stream, None)

    def flush(self) -> None:
        """Merge each stream's gathered updates into one, and queue it."""
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None
        gathered, self._gathered = self._gathered, {}
        for stream, updates in gathered.items():
            self._numbers[stream] = number = self._numbers.get(stream, 0) + 1
            self._queue(encode(Updated(stream, _merged(number, updates))))

    def end(self) -> None:
        self._waiting.append(None)
        self._ready.set()

    async def drain_into(self, send: Callable[[bytes], Awaitable[None]]) -> None:
        """Send queued messages until the point where `end` was called, or the connection fails."""
        with suppress(ConnectionError):
            while await self._ready.wait():
                self._ready.clear()
                while self._waiting:
                    if (data := self._waiting.popleft()) is None:
                        return
                    self._bytes -= _weight(data)
                    await send(data)

    def _queue(self, data: bytes) -> None:
        self._bytes += _weight(data)
        if self._bytes > MAX_WAITING_BYTES:
            self._overflowed()
        else:
            self._waiting.append(data)
            self._ready.set()


def _weight(data: bytes) -> int:
    """Returns what a message counts towards the limit, which no one message can reach alone.

    A desk's snapshot on a busy day can be larger than the limit.
    """
    return min(len(data), MAX_WAITING_BYTES // 4)


def _merged(number: int, updates: list[Update]) -> Update:
    return replace(
        updates[-1],
        number=number,
        events=[event for update in updates for event in update.events],
        alerts=[alert for update in updates for alert in update.alerts],
        limits=[limit for update in updates for limit in update.limits],
        dropped_alerts=[number for update in updates for number in update.dropped_alerts],
    )
