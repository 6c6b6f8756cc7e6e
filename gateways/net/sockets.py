"""One client's socket: a thin asyncio shell, with a bound on what waits in each direction."""

import asyncio
import socket
from abc import ABC, abstractmethod
from collections.abc import Callable
from time import time
from typing import Self, cast

MAX_UNREAD_BYTES = 65_536
MAX_UNSENT_BYTES = 64_000_000
LINGER_SECONDS = 120
_KERNEL_BYTES = 65_536
"""A large send buffer would hide a slow reader's progress."""


class DisconnectError(Exception):
    """The connection is closed. The text is for the operator."""


class Socket(asyncio.Protocol, ABC):
    def __init__(self, opened: Callable[[Self], None], wake: Callable[[], None]) -> None:
        self.unread = bytearray()
        self.opened_at = time()
        self.closing = False
        """It closes after the next commit, once its last messages are written."""
        self.peer_closed = False
        self.unsent_messages = 0
        self._opened: Callable[[], None] = lambda: opened(self)
        self._wake, self._lingering = wake, False
        self._unsent_bytes, self._progress_at = 0, 0.0

    @property
    @abstractmethod
    def done(self) -> bool:
        """Nothing more will be read or answered."""

    @property
    @abstractmethod
    def should_linger(self) -> bool:
        """The venue ended its session, perhaps before it had read all that it was sent."""

    @abstractmethod
    def flush(self, now: float) -> bool:
        """Write what has committed. False if the client has stopped reading."""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._transport.set_write_buffer_limits(0)
        transport.get_extra_info("socket").setsockopt(
            socket.SOL_SOCKET, socket.SO_SNDBUF, _KERNEL_BYTES
        )
        peer = transport.get_extra_info("peername")
        self.address: str = peer[0] if peer else ""
        self._opened()

    def data_received(self, data: bytes) -> None:
        if self._lingering:
            return
        self.unread += data
        if len(self.unread) > MAX_UNREAD_BYTES:
            self._transport.pause_reading()
        self._wake()

    def resume_writing(self) -> None:
        self._wake()

    def eof_received(self) -> bool:
        """What the client sent before it hung up is still served and answered."""
        self.peer_closed = True
        self._wake()
        return not self._lingering

    def connection_lost(self, exc: Exception | None) -> None:
        self.peer_closed = True
        self._wake()

    @property
    def congested(self) -> bool:
        return self._transport.get_write_buffer_size() > 0

    @property
    def lost(self) -> bool:
        return self._transport.is_closing()

    def write(self, messages: list[bytes], now: float, max_unsent: int, stall_seconds: float) -> bool:
        """False if the client has read nothing for too long, with too many messages to go."""
        transport = self._transport
        if (waiting := transport.get_write_buffer_size()) < self._unsent_bytes or not waiting:
            self._progress_at = now
        if messages and not self.lost:
            transport.write(b"".join(messages))
        self._unsent_bytes = transport.get_write_buffer_size()
        self.unsent_messages = self.unsent_messages + len(messages) if self._unsent_bytes else 0
        if len(self.unread) <= MAX_UNREAD_BYTES and not self.lost:
            transport.resume_reading()
        stalled = now - self._progress_at >= stall_seconds and self.unsent_messages > max_unsent
        return not stalled and self._unsent_bytes <= MAX_UNSENT_BYTES

    def close(self) -> None:
        self.closing = True

    def disconnect_gracefully(self) -> None:
        """Hang up, but let a client that is behind read to the end: it cannot ask again."""
        self.close()
        if self.peer_closed or self.lost:
            self._transport.close()
        else:
            self._lingering = True
            self._transport.resume_reading()
            self._transport.write_eof()
        asyncio.get_running_loop().call_later(LINGER_SECONDS, self._transport.abort)

    def disconnect(self) -> None:
        """A client that is behind loses the rest, and must ask for it again."""
        self.close()
        if self.congested:
            self._transport.abort()
        else:
            self._transport.close()
