"""A FIX client's socket, with its logon or session, and what it is known to have read."""

import asyncio
from collections.abc import Callable
from typing import NamedTuple, Self

from engine.model.operations.logins import Switch
from gateways.api.wiretap import Direction
from gateways.auth.authenticator import Verification
from gateways.fix.session.phases import Phase
from gateways.fix.session.session import Session
from gateways.fix.session.setup import FixSessionState
from gateways.fix.session.writer import Writer
from gateways.fix.wire.codec import Framer
from gateways.fix.wire.message import Fields
from gateways.fix.wire.shapes import Shapes
from gateways.net.sockets import Socket

STALL_SECONDS = 5
MAX_UNSENT_MESSAGES = 500
"""A client further behind that reads nothing for `STALL_SECONDS` is dropped (Vol 02 §5.3)."""


class PendingLogon(NamedTuple):
    """A Logon whose password is being checked."""

    fields: Fields
    verification: asyncio.Future[Verification]


class Connection(Socket):
    def __init__(
        self, opened: Callable[[Self], None], wake: Callable[[], None], shapes: Shapes
    ) -> None:
        super().__init__(opened, wake)
        self.framer = Framer(self.unread, shapes.read)
        self.session_state: FixSessionState | None = None
        """The login that the client has named as its SenderCompID, even before it is proved."""
        self.pending_logon: PendingLogon | None = None
        self.writer: Writer | None = None
        self.session: Session | None = None
        self._when_read: Callable[[], None] | None = None
        self._lost_output = False
        """Whether some of the messages for this client never reached the socket."""

    @property
    def done(self) -> bool:
        return self.closing or (self.session is not None and self.session.closed)

    @property
    def should_linger(self) -> bool:
        """A client is given time to read if it was sent away, or logged out while it was behind."""
        phase = self.session.phase if self.session else None
        return phase is Phase.SENT_AWAY or (phase is Phase.LOGGED_OUT and self.congested)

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
        reading = self.write(self._take_outbox(), now, self._unsent_allowance(), STALL_SECONDS)
        self._lost_output |= self.lost
        if self.session:
            self._note_progress(self.session)
        return reading

    def _unsent_allowance(self) -> int:
        """How many messages may wait at the socket of a stalled client, beside those queued."""
        session = self.session
        if not (session and session.queue.ready):
            return MAX_UNSENT_MESSAGES
        if session.phase in (Phase.LOGGING_OUT, Phase.LOGGING_OUT_UNSYNCHRONISED):
            # The client's orders stay live until its Logout is confirmed, so that cannot wait long.
            return 0
        return max(0, MAX_UNSENT_MESSAGES - session.queue.waiting)

    def _note_progress(self, session: Session) -> None:
        if self.congested:
            session.note_unread(stalled=True)
        elif session.state.login.has(Switch.SILENT) or session.queue.resending:
            session.note_unread(stalled=False)
        elif session.in_sync and not self.lost:
            session.state.store.clear_unread()
        if session.can_send:
            self._wake()

    def _take_outbox(self) -> list[bytes]:
        """Take the messages that are ready for the socket.

        While Market Operations has silenced the line they are discarded. They have used their
        numbers, so the client can ask for them again.
        """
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
