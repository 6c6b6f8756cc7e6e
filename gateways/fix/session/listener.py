"""Takes a gateway's connections from socket to session, and serves them in turn."""

from collections.abc import Callable
from functools import partial

from gateways.api.wiretap import Direction
from gateways.auth.authenticator import LogonRefusedError, Proof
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
        reception: LogonHandler,
        accounts: dict[str, SessionState],
        handle: Callable[[Session, Message], None],
    ) -> None:
        super().__init__()
        setup = reception.setup
        self.tap = setup.wiretap.tap(reception.comp_id, partial(dissect, setup.dictionary))
        """For connections that name no known login."""
        self.sessions: dict[str, Session] = {}
        self._reception, self._accounts, self._handle = reception, accounts, handle

    def protocol(self) -> Connection:
        setup = self._reception.setup
        return Connection(self._opened, setup.venue.wake, setup.dictionary.shapes)

    def flush(self) -> list[tuple[Connection, Session]]:
        """Returns the sessions that have ended."""
        return [(each, each.session) for each in self._flush() if each.session]

    def _opened(self, connection: Connection) -> None:
        self._admit(connection, len(self.connections))

    def _step(self, connection: Connection, now: float) -> bool:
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
        listening = not session.leaving and (connection.hung_up or not session.queue.full)
        if session.can_send:
            session.send_next(now)
        elif listening and (frame := self._read(connection)):
            if message := session.receive(frame, now):
                self._handle(session, message)
        elif connection.hung_up and (connection.is_blocked() or not session.queue.ready):
            connection.close()
        else:
            session.tick(now)
            return False
        return True

    def _serve_logon(self, connection: Connection, now: float) -> bool:
        waits = connection.logon and not self._reception.strict
        frame = None if waits else self._read(connection)
        if frame and connection.logon:
            raise LogonRefusedError("It sent a message before its Logon was answered.")
        if frame:
            fields = frame.fields
            connection.logon = fields, self._reception.prove(connection, fields, now)
        elif connection.logon and connection.logon[1].done():
            self._start_session(connection, connection.logon[0], connection.logon[1].result(), now)
        elif connection.hung_up and not connection.logon:
            connection.close()
        else:
            self._check_time(connection, now)
            return False
        return True

    def _read(self, connection: Connection) -> Frame | None:
        framer = connection.framer
        if (frame := framer.next_message()) and not connection.account:
            connection.account = self._accounts.get(frame.values.get(49, ""))
        tap = connection.account.tap if connection.account else self.tap
        if framer.garbled:
            tap.refused(framer.garbled)
            framer.garbled = None
            if connection.session:
                connection.session.note_garbled()
        if frame:
            tap.add(_IN, frame.text)
        return frame

    def _start_session(
        self, connection: Connection, fields: Fields, proof: Proof, now: float
    ) -> None:
        session = self._reception.admit(connection, fields, proof, now)
        connection.logon, connection.session = None, session
        self.sessions[session.account.login.comp_id] = session

    def _refuse(self, connection: Connection, why: str) -> None:
        tap = connection.account.tap if connection.account else self.tap
        tap.closed(why)
        if connection.session:
            connection.session.failure = why
        connection.close()
