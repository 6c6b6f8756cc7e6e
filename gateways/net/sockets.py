"""One client's socket as an asyncio protocol, with a limit on the bytes that wait each way."""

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
"""The size of the kernel's send buffer. A large one would hide a slow reader's progress."""


class DisconnectError(Exception):
    """Raised to close a client's connection. The text is the cause, for the operator."""


class Socket(asyncio.Protocol, ABC):
    def __init__(self, opened: Callable[[Self], None], wake: Callable[[], None]) -> None:
        """`opened` is called once the client has connected, and `wake` whenever there is work."""
        self.unread = bytearray()
        self.opened_at = time()
        self.closing = False
        """Whether the socket will close after the next commit, once its messages are written."""
        self.peer_closed = False
        self.unsent_messages = 0
        self._opened: Callable[[], None] = lambda: opened(self)
        self._wake = wake
        self._lingering = False
        self._unsent_bytes = 0
        self._progress_at = 0.0
        """When the client last read something, or had nothing to read."""

    @property
    @abstractmethod
    def done(self) -> bool:
        """Whether the connection has ended, so that nothing more will be read or answered."""

    @property
    @abstractmethod
    def should_linger(self) -> bool:
        """Whether to close gracefully, because the client may still have messages to read."""

    @abstractmethod
    def flush(self, now: float) -> bool:
        """Write the committed messages. Returns False if the client has stopped reading."""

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
        """Keep the socket open, to answer what the client sent before it hung up."""
        self.peer_closed = True
        self._wake()
        return not self._lingering

    def connection_lost(self, exc: Exception | None) -> None:
        self.peer_closed = True
        self._wake()

    @property
    def congested(self) -> bool:
        """Whether bytes are waiting that the kernel has not yet taken."""
        return self._transport.get_write_buffer_size() > 0

    @property
    def lost(self) -> bool:
        return self._transport.is_closing()

    def write(
        self, messages: list[bytes], now: float, max_unsent: int, stall_seconds: float
    ) -> bool:
        """Write messages. Returns False if the client has stopped reading.

        A client has stopped if it has read nothing for `stall_seconds` with more than `max_unsent`
        messages waiting, or if more than `MAX_UNSENT_BYTES` are waiting.
        """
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
        """Hang up, but let a client that is behind read to the end, since it cannot ask again."""
        self.close()
        if self.peer_closed or self.lost:
            self._transport.close()
        else:
            self._lingering = True
            self._transport.resume_reading()
            self._transport.write_eof()
        asyncio.get_running_loop().call_later(LINGER_SECONDS, self._transport.abort)

    def disconnect(self) -> None:
        """Hang up at once. A client that is behind loses the rest, and must ask for it again."""
        self.close()
        if self.congested:
            self._transport.abort()
        else:
            self._transport.close()
