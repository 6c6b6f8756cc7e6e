"""Takes FIX connections from socket to session. What is traded over them is a subclass's affair."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections import deque
from time import time

from engine.events import DayStarted, Event, LoginManaged
from engine.operations.logins import LoginStep
from gateways.directory import Directory
from gateways.fix import logon
from gateways.fix.account import Account
from gateways.fix.codec import Fields, TooLargeError
from gateways.fix.connection import Connection
from gateways.fix.dictionary import Dictionary, Message
from gateways.fix.ledger import Ledger, Outgoing
from gateways.fix.logon import LogonRefusedError
from gateways.fix.session import Session
from gateways.fix.throttle import Throttle
from gateways.fix.writer import Writer
from gateways.logins import Gateway
from gateways.port import Follower, Record, VenuePort

MOST_CONNECTIONS = 200
LOGON_SECONDS = 10

_FAREWELLS = {
    LoginStep.LOCK: (logon.LOCKED, "Market Operations has locked this login"),
    LoginStep.LOG_OUT: (logon.BY_OPERATIONS, "Logout by Market Operations"),
    LoginStep.RESET_SEQUENCE: (logon.BY_OPERATIONS, "Sequence numbers start again at 1"),
}

log = logging.getLogger(__name__)


class Acceptor(Follower, ABC):
    def __init__(
        self,
        venue: VenuePort,
        comp_id: str,
        dictionary: Dictionary,
        directory: Directory,
        gateway: Gateway,
        throttle: int,
    ) -> None:
        self.venue, self.comp_id = venue, comp_id
        self._ledgers: dict[str, Ledger] = {}
        self._directory, self._gateway, self._throttle = directory, gateway, throttle
        self.accounts: dict[str, Account] = {}
        self._open_accounts()
        self.last_refusal: str | None = None
        """Of a connection that named no known login."""
        self._dictionary = dictionary
        self._connections: deque[Connection] = deque()
        self._sessions: dict[str, Session] = {}

    @abstractmethod
    def handle(self, session: Session, message: Message) -> None:
        """Act on an application message."""

    def protocol(self) -> Connection:
        return Connection(self._opened, self.venue.wake)

    def deliver(self, comp_id: str, message: Outgoing) -> None:
        """Send an application message, or hold it until the login is back and in sync."""
        ledger, session = self._ledger(comp_id), self._sessions.get(comp_id)
        if session and session.in_sync and not ledger.holding:
            session.send(message, time())
        else:
            ledger.hold(message)

    def log_out_all(self, why: str) -> None:
        for session in self._sessions.values():
            if not session.closed:
                session.log_out(logon.OTHER, why, time())

    def hang_up_all(self) -> None:
        while self._connections:
            self._connections.pop().hang_up()

    def serve(self) -> bool:
        for _ in range(len(self._connections)):
            self._connections.rotate()
            if self._serve(self._connections[0], time()):
                return True
        return False

    def stage(self, events: list[Event]) -> None:
        if any(isinstance(event, DayStarted) for event in events):
            self.log_out_all("A new trading day has begun, and sequence numbers start again at 1")
            for ledger in self._ledgers.values():
                ledger.start_day(self.venue.state.day)
        for event in events:
            if isinstance(event, LoginManaged):
                self._manage(event.comp_id, event.step)

    def unsaved(self) -> list[Record]:
        return [record for ledger in self._ledgers.values() for record in ledger.unsaved()]

    def publish(self, events: list[Event]) -> None:
        now = time()
        for connection in tuple(self._connections):
            if not connection.flush(now):
                self._refuse(connection, "It stopped reading its messages.")
            if connection.closing or (connection.session and connection.session.closed):
                self._connections.remove(connection)
                connection.hang_up()
                self._mourn(connection.session)

    def _mourn(self, session: Session | None) -> None:
        if session and not session.parted:
            account, why = session.account, session.failure or "It sent no Logout."
            self.venue.history.watch.lost(self.venue.clock.now, account.login.comp_id, why)

    def _open_accounts(self) -> None:
        for login in self._directory.of(self._gateway):
            if login.comp_id not in self.accounts:
                ledger, throttle = self._ledger(login.comp_id), Throttle(self._throttle)
                self.accounts[login.comp_id] = Account(login, ledger, throttle)

    def _manage(self, comp_id: str, step: LoginStep) -> None:
        self._open_accounts()
        session = self._sessions.get(comp_id)
        if session and not session.closed and step in _FAREWELLS:
            session.log_out(*_FAREWELLS[step], time())
        if step is LoginStep.RESET_SEQUENCE and comp_id in self.accounts:
            self._ledger(comp_id).reset()

    def _ledger(self, comp_id: str) -> Ledger:
        """A login that this run's settings lack still has one, for the reports that it is owed."""
        if comp_id not in self._ledgers:
            name = f"{self.comp_id} {comp_id}"
            self._ledgers[comp_id] = Ledger(name, self.venue.recall, self.venue.state.day)
        return self._ledgers[comp_id]

    def _opened(self, connection: Connection) -> None:
        if len(self._connections) < MOST_CONNECTIONS:
            self._connections.append(connection)
        else:
            self._refuse(connection, f"{MOST_CONNECTIONS} connections are open already.")
            connection.hang_up()

    def _serve(self, connection: Connection, now: float) -> bool:
        session = connection.session
        if connection.closing or (session and session.closed):
            return False
        try:
            if session:
                return self._serve_session(connection, session, now)
            return self._serve_logon(connection, now)
        except (LogonRefusedError, TooLargeError) as error:
            self._refuse(connection, str(error))
        except Exception as error:
            # One client's message must never stop the market for the rest.
            log.exception("A FIX message could not be handled")
            self._refuse(connection, f"A fault in Sandown: {error!r}")
        return True

    def _serve_session(self, connection: Connection, session: Session, now: float) -> bool:
        ledger = session.account.ledger
        if session.in_sync and ledger.holding and not (connection.congested or connection.hung_up):
            session.send(ledger.release(), now)
        elif fields := connection.framer.next_message():
            if message := session.receive(fields, now):
                self.handle(session, message)
        elif connection.hung_up:
            connection.close()
        else:
            session.tick(now)
            return False
        return True

    def _serve_logon(self, connection: Connection, now: float) -> bool:
        fields = connection.framer.next_message()
        if fields and connection.logon:
            raise LogonRefusedError("It sent a message before its Logon was answered.")
        if fields:
            self._check_password(connection, fields)
        elif connection.logon and connection.logon[1].done():
            self._start_session(connection, connection.logon[0], connection.logon[1].result(), now)
        elif connection.hung_up and not connection.logon:
            connection.close()
        elif now - connection.opened_at >= LOGON_SECONDS:
            raise LogonRefusedError(f"No well-formed Logon came within {LOGON_SECONDS} seconds.")
        else:
            return False
        return True

    def _check_password(self, connection: Connection, fields: Fields) -> None:
        account = connection.account = logon.identify(fields, self.accounts)
        logon.screen(fields, account, self.comp_id, connection.local)
        loop = asyncio.get_running_loop()
        check = loop.run_in_executor(None, account.login.secret.matches, dict(fields)[554])
        check.add_done_callback(lambda _: self.venue.wake())
        connection.logon = fields, check

    def _start_session(
        self, connection: Connection, fields: Fields, password_right: bool, now: float
    ) -> None:
        account = logon.identify(fields, self.accounts)
        if not password_right:
            raise LogonRefusedError("The password was wrong.")
        # Another connection may have logged on while the password was being checked.
        logon.screen(fields, account, self.comp_id, connection.local)
        writer = connection.writer = Writer(self.comp_id, account.login.comp_id, account.ledger)
        message = logon.admit(fields, account, self._dictionary, writer, now)
        connection.logon = None
        connection.session = Session(account, self._dictionary, writer, message, now)
        self._sessions[account.login.comp_id] = connection.session

    def _refuse(self, connection: Connection, why: str) -> None:
        if account := connection.account:
            account.last_refusal = why
            if connection.session:
                connection.session.failure = why
        else:
            self.last_refusal = why
        log.warning(
            "FIX connection closed%s: %s", f" for {account.login.comp_id}" if account else "", why
        )
        connection.close()
