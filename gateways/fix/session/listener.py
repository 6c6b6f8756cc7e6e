"""Takes a gateway's connections from socket to session, and serves them in turn."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from gateways.api.wiretap import Direction
from gateways.auth.authenticator import LogonRefusedError
from gateways.fix.session.connection import Connection, PendingLogon
from gateways.fix.session.logon_handler import LogonHandler
from gateways.fix.session.phases import Phase
from gateways.fix.session.session import Session
from gateways.fix.session.setup import FixSessionManager, FixSessionState
from gateways.fix.wire.codec import Frame
from gateways.fix.wire.dissection import dissect
from gateways.fix.wire.message import Message
from gateways.net.pool import Pool
from gateways.net.wiretap import Tap


class Request(NamedTuple):
    """An application message that has passed its session's checks."""

    connection: Connection
    session: Session
    message: Message


class Listener(Pool[Connection]):
    """Each call of `serve` does one piece of work, and may leave a request for `take_request`."""

    def __init__(self, logon_handler: LogonHandler, session_manager: FixSessionManager) -> None:
        super().__init__()
        setup = logon_handler.setup
        self.tap = setup.wiretap.tap(logon_handler.comp_id, partial(dissect, setup.dictionary))
        """The wiretap of connections that name no known login."""
        self.sessions: dict[str, Session] = {}
        """The latest session of each login that has logged on, which may have closed."""
        self._logon_handler = logon_handler
        self._session_manager = session_manager
        self._request: Request | None = None

    def protocol(self) -> Connection:
        """Make the asyncio protocol for a new socket."""
        setup = self._logon_handler.setup
        return Connection(self._opened, setup.venue.wake, setup.dictionary.shapes)

    def take_request(self) -> Request | None:
        request, self._request = self._request, None
        return request

    def connected_logins(self) -> Iterator[FixSessionState]:
        """The logins that the open connections have named, whether or not they have logged on."""
        for connection in self.connections:
            if connection.session_state:
                yield connection.session_state

    def flush(self) -> None:
        """Write what has committed, and tell the `SessionManager` of each session that ended."""
        for connection in self._flush():
            if connection.session:
                self._end_session(connection, connection.session)

    def _opened(self, connection: Connection) -> None:
        self._admit(connection, len(self.connections))

    def _serve_one(self, connection: Connection, now: float) -> bool:
        if connection.session:
            return self._serve_session(connection, connection.session, now)
        return self._serve_logon(connection, now)

    def _serve_session(self, connection: Connection, session: Session, now: float) -> bool:
        if check := session.password_check:
            if not check.verification.done():
                return False
            session.password_check = None
            check.finish(check.verification.result())
            return True
        may_read = session.allowed.reads and (connection.peer_closed or not session.queue.full)
        if session.can_send:
            session.send_next(now)
        elif may_read and (frame := self._read(connection)):
            if message := session.receive(frame, now):
                self._request = Request(connection, session, message)
        elif connection.peer_closed and (connection.is_blocked() or not session.queue.ready):
            connection.close()
        else:
            session.tick(now)
            return False
        return True

    def _serve_logon(self, connection: Connection, now: float) -> bool:
        pending = connection.pending_logon
        may_read = pending is None or self._logon_handler.refuses_early_messages
        frame = self._read(connection) if may_read else None
        if frame and pending:
            raise LogonRefusedError("It sent a message before its Logon was answered.")
        if frame:
            verification = self._logon_handler.verify(connection, frame.fields, now)
            connection.pending_logon = PendingLogon(frame.fields, verification)
        elif pending and pending.verification.done():
            self._start_session(connection, pending, now)
        elif connection.peer_closed and not pending:
            connection.close()
        else:
            self._check_logon_deadline(connection, now)
            return False
        return True

    def _read(self, connection: Connection) -> Frame | None:
        """Take the next whole message from a connection, and show it to the wiretap."""
        framer = connection.framer
        frame = framer.next_message()
        if frame and not connection.session_state:
            connection.session_state = self._session_manager.session_states.get(
                frame.values.get(49, "")
            )
        if framer.garbled:
            self._tap_of(connection).refused(framer.garbled)
            framer.garbled = None
            if connection.session:
                connection.session.note_garbled()
        if frame:
            self._tap_of(connection).add(Direction.IN, frame.text)
        return frame

    def _start_session(self, connection: Connection, logon: PendingLogon, now: float) -> None:
        verification = logon.verification.result()
        session = self._logon_handler.admit(connection, logon.fields, verification, now)
        connection.pending_logon = None
        connection.session = session
        self.sessions[session.state.login.comp_id] = session
        self._session_manager.session_opened(session.state, session)

    def _end_session(self, connection: Connection, session: Session) -> None:
        if session.sent_all_owed:
            comp_id = session.state.login.comp_id
            last_repeated = session.state.store.last_repeated
            connection.when_read(partial(self._note_all_read, comp_id, last_repeated))
        lost = session.phase is Phase.DISCONNECTED
        failure = (session.failure or "It sent no Logout.") if lost else None
        self._session_manager.session_ended(session.state, failure)

    def _note_all_read(self, comp_id: str, last_repeated: int) -> None:
        """A client that was logged out has read its last messages, so it needs none again."""
        store = self._session_manager.store_to_change(comp_id)
        store.clear_unread()
        store.drop_held(last_repeated)

    def _refuse(self, connection: Connection, why: str) -> None:
        self._tap_of(connection).closed(why)
        if connection.session:
            connection.session.drop(why)
        connection.close()

    def _tap_of(self, connection: Connection) -> Tap:
        return connection.session_state.tap if connection.session_state else self.tap
