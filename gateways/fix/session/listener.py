"""Takes a gateway's connections from socket to session, and serves them in turn."""

from collections.abc import Callable
from functools import partial

from gateways.api.wiretap import Direction
from gateways.auth.authenticator import LogonRefusedError, Verification
from gateways.fix.session.connection import Connection
from gateways.fix.session.logon_handler import LogonHandler
from gateways.fix.session.session import Session
from gateways.fix.session.session_state import SessionState
from gateways.fix.wire.codec import Frame
from gateways.fix.wire.dissection import dissect
from gateways.fix.wire.message import Fields, Message
from gateways.net.pool import Pool

_IN = Direction.IN


class Listener(Pool[Connection]):
    def __init__(
        self,
        logon_handler: LogonHandler,
        session_states: dict[str, SessionState],
        handle: Callable[[Session, Message], None],
    ) -> None:
        super().__init__()
        setup = logon_handler.setup
        self.tap = setup.wiretap.tap(logon_handler.comp_id, partial(dissect, setup.dictionary))
        """For connections that name no known login."""
        self.sessions: dict[str, Session] = {}
        self._logon_handler, self._session_states, self._handle = (
            logon_handler,
            session_states,
            handle,
        )

    def protocol(self) -> Connection:
        setup = self._logon_handler.setup
        return Connection(self._opened, setup.venue.wake, setup.dictionary.shapes)

    def flush(self) -> list[tuple[Connection, Session]]:
        """Returns the sessions that have ended."""
        return [(each, each.session) for each in self._flush() if each.session]

    def _opened(self, connection: Connection) -> None:
        self._admit(connection, len(self.connections))

    def _serve_one(self, connection: Connection, now: float) -> bool:
        if connection.session:
            return self._serve_session(connection, connection.session, now)
        return self._serve_logon(connection, now)

    def _serve_session(self, connection: Connection, session: Session, now: float) -> bool:
        if session.awaited:
            work, then = session.awaited
            if work.done():
                session.awaited = None
                then()
            return work.done()
        listening = not session.leaving and (connection.peer_closed or not session.queue.full)
        if session.can_send:
            session.send_next(now)
        elif listening and (frame := self._read(connection)):
            if message := session.receive(frame, now):
                self._handle(session, message)
        elif connection.peer_closed and (connection.is_blocked() or not session.queue.ready):
            connection.close()
        else:
            session.tick(now)
            return False
        return True

    def _serve_logon(self, connection: Connection, now: float) -> bool:
        waits = connection.logon and not self._logon_handler.strict
        frame = None if waits else self._read(connection)
        if frame and connection.logon:
            raise LogonRefusedError("It sent a message before its Logon was answered.")
        if frame:
            fields = frame.fields
            connection.logon = fields, self._logon_handler.prove(connection, fields, now)
        elif connection.logon and connection.logon[1].done():
            self._start_session(connection, connection.logon[0], connection.logon[1].result(), now)
        elif connection.peer_closed and not connection.logon:
            connection.close()
        else:
            self._check_logon_deadline(connection, now)
            return False
        return True

    def _read(self, connection: Connection) -> Frame | None:
        framer = connection.framer
        if (frame := framer.next_message()) and not connection.session_state:
            connection.session_state = self._session_states.get(frame.values.get(49, ""))
        tap = connection.session_state.tap if connection.session_state else self.tap
        if framer.garbled:
            tap.refused(framer.garbled)
            framer.garbled = None
            if connection.session:
                connection.session.note_garbled()
        if frame:
            tap.add(_IN, frame.text)
        return frame

    def _start_session(
        self, connection: Connection, fields: Fields, verification: Verification, now: float
    ) -> None:
        session = self._logon_handler.admit(connection, fields, verification, now)
        connection.logon, connection.session = None, session
        self.sessions[session.state.login.comp_id] = session

    def _refuse(self, connection: Connection, why: str) -> None:
        tap = connection.session_state.tap if connection.session_state else self.tap
        tap.closed(why)
        if connection.session:
            connection.session.failure = why
        connection.close()
