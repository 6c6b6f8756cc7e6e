"""A FIX client's socket, and how far it has come."""

import asyncio
from collections.abc import Callable
from typing import Self

from engine.model.operations.logins import Switch
from gateways.api.wiretap import Direction
from gateways.auth.authenticator import Verification
from gateways.fix.session.session import Session
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.writer import Writer
from gateways.fix.wire.codec import Framer
from gateways.fix.wire.message import Fields
from gateways.fix.wire.shapes import Shapes
from gateways.net.sockets import Socket

STALL_SECONDS = 5
MAX_UNSENT_MESSAGES = 500
"""Vol 02 §5.3. It applies once a client has taken nothing for `STALL_SECONDS`."""


class Connection(Socket):
    def __init__(
        self, opened: Callable[[Self], None], wake: Callable[[], None], shapes: Shapes
    ) -> None:
        super().__init__(opened, wake)
        self.framer = Framer(self.unread, shapes.read)
        self.session_state: SessionState | None = None
        self.logon: tuple[Fields, asyncio.Future[Verification]] | None = None
        """A Logon whose password is being checked."""
        self.writer: Writer | None = None
        self.session: Session | None = None
        self._when_read: Callable[[], None] | None = None
        self._lost_output = False
        """Whether some of its messages never reached the socket."""

    @property
    def done(self) -> bool:
        return self.closing or (self.session is not None and self.session.closed)

    @property
    def should_linger(self) -> bool:
        """A client that has logged out, and is still reading, is given the same time to finish."""
        session = self.session
        return session is not None and (session.sent_away or (session.parted and self.congested))

    def is_blocked(self) -> bool:
        return self.congested or self.lost

    def close(self) -> None:
        super().close()
        if self.session:
            self.session.close()

    def when_read(self, then: Callable[[], None]) -> None:
        """Call `then` once the client is known to have read all that was written, if it ever is.

        The system's buffers may take messages that the client never reads. A client that closes
        with anything unread resets the connection, so an orderly close is the proof.
        """
        self._when_read = None if self._lost_output else then
        if self.peer_closed or not self.should_linger:
            self._note_read()

    def eof_received(self) -> bool:
        self._note_read()
        return super().eof_received()

    def _note_read(self) -> None:
        then, self._when_read = self._when_read, None
        if then and not self.congested:
            then()

    def flush(self, now: float) -> bool:
        session, allowance = self.session, MAX_UNSENT_MESSAGES
        if session and session.queue.ready:
            # Its orders stay live until its Logout is confirmed, so that may not wait long.
            allowance = 0 if session.leaving else max(0, allowance - session.queue.waiting)
        reading = self.write(self._outgoing(), now, allowance, STALL_SECONDS)
        self._lost_output |= self.lost
        if session:
            self._note_progress(session)
        return reading

    def _note_progress(self, session: Session) -> None:
        if self.congested:
            session.note_unread(stalled=True)
        elif session.state.login.has(Switch.SILENT) or session.queue.resending:
            session.note_unread(stalled=False)
        elif session.in_sync and not self.lost:
            session.state.store.clear_unread()
        if session.can_send:
            self._wake()

    def _outgoing(self) -> list[bytes]:
        """What a silent line swallows has used its numbers, and can be asked for again."""
        if not (self.writer and self.writer.outbox):
            return []
        outbox, self.writer.outbox = self.writer.outbox, []
        if self.session_state is None:
            return outbox
        if self.session_state.login.has(Switch.SILENT) and self.session:
            self.session.queue.note_unwritten()
            self._lost_output = True
            return []
        self.session_state.tap.add_all(Direction.OUT, outbox)
        return outbox
