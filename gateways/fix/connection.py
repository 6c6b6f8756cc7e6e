"""One client's socket: a thin asyncio shell, with a bound on what waits in each direction."""

import asyncio
from collections.abc import Callable
from time import time
from typing import cast

from engine.operations.logins import Switch
from gateways.fix.account import Account
from gateways.fix.codec import Fields, Framer
from gateways.fix.logon import Proof
from gateways.fix.session import Session
from gateways.fix.writer import Writer
from gateways.wiretap import Way

MOST_UNREAD_BYTES = 65_536
MOST_UNSENT_MESSAGES = 500
"""Vol 02 §5.3. It applies once a client has taken nothing for `STALL_SECONDS`."""
MOST_UNSENT_BYTES = 64_000_000
STALL_SECONDS = 5


class Connection(asyncio.Protocol):
    def __init__(self, opened: Callable[["Connection"], None], wake: Callable[[], None]) -> None:
        self.framer = Framer()
        self.opened_at = time()
        self.account: Account | None = None
        self.logon: tuple[Fields, asyncio.Future[Proof]] | None = None
        """A Logon whose password is being checked."""
        self.writer: Writer | None = None
        self.session: Session | None = None
        self.closing = False
        self.hung_up = False
        self._opened, self._wake = opened, wake
        self._unsent_messages = self._unsent_bytes = 0
        self._progress_at = 0.0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        peer = transport.get_extra_info("peername")
        self.address: str = peer[0] if peer else ""
        self._opened(self)

    def data_received(self, data: bytes) -> None:
        self.framer.feed(data)
        if len(self.framer) > MOST_UNREAD_BYTES:
            self._transport.pause_reading()
        self._wake()

    def eof_received(self) -> bool:
        """What the client sent before it hung up is still served and answered."""
        self.hung_up = True
        self._wake()
        return True

    def connection_lost(self, exc: Exception | None) -> None:
        self.hung_up = True
        self._wake()

    @property
    def congested(self) -> bool:
        return self._unsent_bytes > 0

    def close(self) -> None:
        """The socket closes after the next commit, once its last messages are written."""
        self.closing = True
        if self.session:
            self.session.close()

    def flush(self, now: float) -> bool:
        """Write what has committed. False if the client has stopped reading."""
        transport, outbox = self._transport, self._outgoing()
        if (waiting := transport.get_write_buffer_size()) < self._unsent_bytes or not waiting:
            self._progress_at = now
        if outbox and not transport.is_closing():
            transport.write(b"".join(outbox))
        self._unsent_bytes = transport.get_write_buffer_size()
        self._unsent_messages = self._unsent_messages + len(outbox) if self._unsent_bytes else 0
        if len(self.framer) <= MOST_UNREAD_BYTES and not transport.is_closing():
            transport.resume_reading()
        stalled = now - self._progress_at >= STALL_SECONDS
        too_many = stalled and self._unsent_messages > MOST_UNSENT_MESSAGES
        return not too_many and self._unsent_bytes <= MOST_UNSENT_BYTES

    def hang_up(self) -> None:
        """A client that is behind recovers the rest by a Resend Request."""
        self.close()
        if self._transport.get_write_buffer_size():
            self._transport.abort()
        else:
            self._transport.close()

    def _outgoing(self) -> list[bytes]:
        """What a silent line swallows has used its numbers, and can be asked for again."""
        if not (self.writer and self.account and self.writer.outbox):
            return []
        outbox, self.writer.outbox = self.writer.outbox, []
        if self.account.login.has(Switch.SILENT) and self.session:
            return []
        for message in outbox:
            self.account.tap.add(Way.OUT, message)
        return outbox
