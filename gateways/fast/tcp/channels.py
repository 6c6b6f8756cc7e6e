"""Logs on the clients of every replay and recovery channel, and serves them in turn."""

from functools import partial
from time import time

from engine.model.events import Event, LoginManaged, event_types
from engine.model.operations.logins import LoginStep
from gateways.api.logins import Gateway, LoginView
from gateways.api.wiretap import Direction
from gateways.auth.authenticator import Authenticator, LogonRefusedError, Verification
from gateways.auth.directory import Directory
from gateways.auth.logins import Login
from gateways.auth.session_status import SessionStatus
from gateways.fast.feed import Feed
from gateways.fast.tcp.connection import Connection
from gateways.fast.tcp.recovery import Recovery
from gateways.fast.tcp.replay import Replay
from gateways.fast.tcp.service import Service
from gateways.fast.tcp.session import Session
from gateways.fast.templates import Values
from gateways.fast.wire import FastError
from gateways.net.pool import Pool
from gateways.net.sockets import DisconnectError
from gateways.net.wiretap import Tap, Wiretap
from gateways.port import Step, Subscriber, VenuePort

MAX_LOGGED_ON = 150
"""The most clients on one channel."""

_LOGOUTS = {
    LoginStep.LOCK: (SessionStatus.LOCKED, "Market Operations has locked this login"),
    LoginStep.LOG_OUT: (SessionStatus.OTHER, "Logout by Market Operations"),
}
"""The Logout's status and text, for each step of Market Operations that ends a session."""


class TcpChannels(Pool[Connection], Subscriber):
    staged_kinds = event_types(LoginManaged)

    def __init__(
        self,
        venue: VenuePort,
        feed: Feed,
        directory: Directory,
        authenticator: Authenticator,
        wiretap: Wiretap,
    ) -> None:
        super().__init__()
        self.feed = feed
        settings = feed.settings
        self.services: list[Service] = [
            kind(venue, group.channel, limit)
            for group in feed.groups.values()
            for kind, limit in (
                (Replay, settings.replay_limit),
                (Recovery, settings.recovery_limit),
            )
        ]
        self.anonymous_taps = {
            service: wiretap.tap(service.name, feed.dissect) for service in self.services
        }
        """Each channel's tap, for connections that have not yet named a login."""
        self.taps: dict[str, Tap] = {}
        """Each login's tap, by CompID."""
        self._venue = venue
        self._directory = directory
        self._authenticator = authenticator
        self._wiretap = wiretap

    def protocol(self, service: Service) -> Connection:
        """Returns the asyncio protocol for a new connection to one channel."""
        return Connection(service, self.anonymous_taps[service], self._opened, self._venue.wake)

    def clients(self, service: Service) -> int:
        return sum(client.logged_on and client.service is service for client in self.connections)

    def views(self) -> list[LoginView]:
        return [self._view(login) for login in self._directory.logins_of(Gateway.FAST)]

    def stage(self, events: list[Event]) -> None:
        for event in events:
            if not isinstance(event, LoginManaged):
                continue
            for connection in self._sessions_of(event.comp_id):
                if connection.session and event.step in _LOGOUTS:
                    connection.session.log_out(*_LOGOUTS[event.step], time())
                elif event.step is LoginStep.DROP_LINE:
                    connection.close()

    def publish(self, steps: list[Step]) -> None:
        if not self.connections:
            return
        self._flush()
        if any(
            client.session and client.session.busy and client.has_room
            for client in self.connections
        ):
            self._venue.wake()

    def _opened(self, connection: Connection) -> None:
        self._admit(
            connection, sum(other.service is connection.service for other in self.connections)
        )

    def _serve_one(self, connection: Connection, now: float) -> bool:
        if connection.session:
            return self._serve_session(connection, connection.session, now)
        return self._serve_logon(connection, now)

    def _serve_session(self, connection: Connection, session: Session, now: float) -> bool:
        """Do one piece of a session's work. Returns False if there is none.

        Reading comes first, so that a cancellation overtakes the requests that are queued.
        """
        if connection.lost:
            connection.close()
        elif (message := self._read(connection)) is not None:
            session.receive(message, now)
        elif session.busy and connection.has_room:
            session.work(now)
        elif connection.peer_closed and not (
            session.busy or session.outbox or connection.congested
        ):
            connection.close()
        else:
            session.tick(now, still_sending=connection.congested)
            return False
        return True

    def _serve_logon(self, connection: Connection, now: float) -> bool:
        """Take a connection one step through its logon. Returns False if it must wait.

        A Reset may come before the Logon. Messages between the Logon and its answer are ignored.
        """
        login, logon = connection.login, connection.logon
        if (message := self._read(connection)) is not None:
            if message and logon is None:
                self._check_password(connection, message, now)
            else:
                self._check_logon_deadline(connection, now)
        elif login and logon and logon[1].done():
            self._start_session(connection, login, logon[0], logon[1].result(), now)
        elif connection.peer_closed and not logon:
            connection.close()
        else:
            self._check_logon_deadline(connection, now)
            return False
        return True

    def _read(self, connection: Connection) -> Values | None:
        """Returns the next message, and keeps it for the Connections desk, by login if known."""
        try:
            received = connection.read()
        except FastError as error:
            raise DisconnectError(f"It sent what cannot be decoded: {error}.") from error
        if received is None:
            return None
        message, data = received
        named = self._directory.logins.get(message.get("Username", ""))
        if connection.login is None and named and named.credentials.gateway is Gateway.FAST:
            connection.login, connection.tap = named, self._tap(named)
        connection.service.meters[Direction.IN].total += 1
        connection.tap.add(Direction.IN, (data, 0))
        return message

    def _check_password(self, connection: Connection, logon: Values, now: float) -> None:
        """Check a connection's first message, and start verifying its password off the loop."""
        if logon["MsgType"] != "A":
            raise LogonRefusedError(f"The first message was {logon['MsgType'][:8]!a}, not a Logon.")
        if (login := connection.login) is None:
            raise LogonRefusedError(f"The feed has no login {logon.get('Username', '')[:32]!a}.")
        self._authenticator.check_attempt(login, logon.get("Password"), connection.address, now)
        verification = self._authenticator.verify(
            login, logon["Password"], logon.get("NewPassword") or None
        )
        connection.logon = logon, verification

    def _start_session(
        self,
        connection: Connection,
        login: Login,
        logon: Values,
        verification: Verification,
        now: float,
    ) -> None:
        service, authenticator = connection.service, self._authenticator
        authenticator.check_attempt(login, logon["Password"], connection.address, now)
        authenticator.require_match(login, verification, connection.address, now)
        if any(other.service.kind == service.kind for other in self._sessions_of(login.comp_id)):
            raise LogonRefusedError(f"It is logged on to a {service.kind} channel already.")
        refusal = authenticator.refusal(login, logon["Password"], logon.get("NewPassword") or None)
        if not refusal and self.clients(service) >= MAX_LOGGED_ON:
            refusal = SessionStatus.NOT_ALLOWED, f"{MAX_LOGGED_ON} clients are logged on already"
        if not refusal and not self._count_within_limit(login, service, "logons"):
            refusal = (
                SessionStatus.NOT_ALLOWED,
                f"Today's {service.daily_limit:,} logons are used up",
            )
        count_request = partial(self._count_within_limit, login, service, "requests")
        connection.session = session = Session(service, connection.tap, count_request, now)
        if refusal:
            session.log_out(*refusal, now)
            raise LogonRefusedError(refusal[1])
        session.log_on(authenticator.admit(login, verification.new_secret), now)

    def _count_within_limit(self, login: Login, service: Service, what: str) -> bool:
        """Count one of a login's logons or requests.

        Returns False if it is over the daily limit.
        """
        today = self._venue.state.day
        return self._directory.count_request(
            login, f"{service.name} {what}", service.daily_limit, today
        )

    def _sessions_of(self, comp_id: str) -> list[Connection]:
        return [
            client for client in self.connections if client.logged_on and client.tap.name == comp_id
        ]

    def _tap(self, login: Login) -> Tap:
        if login.comp_id not in self.taps:
            self.taps[login.comp_id] = self._wiretap.tap(login.comp_id, self.feed.dissect)
        return self.taps[login.comp_id]

    def _view(self, login: Login) -> LoginView:
        return login.view(bool(self._sessions_of(login.comp_id)), self._tap(login))

    def _refuse(self, connection: Connection, why: str) -> None:
        connection.tap.closed(why)
        connection.close()
