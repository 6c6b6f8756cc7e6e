"""A FIX gateway's logins through the market's day. What they exchange is a subclass's affair."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from time import time
from typing import ClassVar

from engine.model.commands import Command
from engine.model.events import (
    ActionRefused,
    Branched,
    ChangeRejected,
    DayStarted,
    Event,
    LoginManaged,
    MassCancelled,
    event_types,
)
from engine.model.operations.logins import LoginStep, Switch
from gateways.api.logins import Gateway
from gateways.auth.logins import VENUE_COMP_IDS
from gateways.auth.session_status import SessionStatus
from gateways.fix.application.fields import BusinessRejectError, FieldMapper
from gateways.fix.session.jse_logon import JseLogonHandler
from gateways.fix.session.listener import Listener
from gateways.fix.session.logon_handler import LogonHandler
from gateways.fix.session.message_store import MessageStore
from gateways.fix.session.session import Session
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.setup import AcceptorSetup
from gateways.fix.session.spool import Outgoing
from gateways.fix.session.throttle import Throttle
from gateways.fix.wire.dissection import dissect
from gateways.fix.wire.message import Message
from gateways.port import Record, Step, Subscriber, UnavailableError

_UNSUPPORTED, _NOT_AVAILABLE = 3, 4
OF_SESSIONS = event_types(DayStarted, Branched, LoginManaged)
_ANSWERS = event_types(ChangeRejected, MassCancelled, ActionRefused)
"""What a request can give in place of an event that is reported."""
_NEW_DAY = "A new trading day has begun, and sequence numbers start again at 1"
_FAREWELLS = {
    LoginStep.LOCK: (SessionStatus.LOCKED, "Market Operations has locked this login"),
    LoginStep.LOG_OUT: (SessionStatus.BY_OPERATIONS, "Logout by Market Operations"),
    LoginStep.RESET_SEQUENCE: (SessionStatus.BY_OPERATIONS, "Sequence numbers start again at 1"),
}


class Acceptor(Subscriber, ABC):
    gateway: ClassVar[Gateway]
    requests: ClassVar[tuple[str, ...]]
    """The types of application message that it takes."""
    reported: ClassVar[frozenset[type]] = frozenset()
    """The kinds of event that `report` is given, beside a new day."""
    logon_handler: ClassVar[type[LogonHandler]] = JseLogonHandler
    holds_overnight: ClassVar = False
    """Whether what a login missed is still owed on later days."""

    def __init__(self, setup: AcceptorSetup) -> None:
        self.setup, self.venue, self.comp_id = setup, setup.venue, VENUE_COMP_IDS[self.gateway]
        self.mapper = FieldMapper(setup.venue.state, setup.dictionary)
        self.session_states: dict[str, SessionState] = {}
        self.by_firm: defaultdict[str, list[SessionState]] = defaultdict(list)
        self.listener = Listener(
            self.logon_handler(setup, self.comp_id, self.session_states),
            self.session_states,
            self._handle,
        )
        self._stores: dict[str, MessageStore] = {}
        self._changed: dict[str, MessageStore] = {}
        """Those that may have changed since the last commit, beside those with a connection."""
        self._answer: Callable[[list[Event]], None] | None = None
        self.staged_kinds = OF_SESSIONS | self.reported | _ANSWERS
        self._add_session_states()

    @abstractmethod
    def handle(self, session: Session, request: Message) -> None:
        """Act on one of `requests`."""

    def report(self, event: Event) -> None:
        """Tell those whom it concerns. A new day comes after its logouts."""

    def rewound(self) -> None:
        """The market has gone back, and nobody is logged on."""

    def ended(self, session_state: SessionState) -> None:
        """Its connection has gone."""

    def execute(self, command: Command, answer: Callable[[list[Event]], None]) -> None:
        """`answer` sees the command's events before they are reported."""
        self._answer = answer
        try:
            self.venue.execute(command)
        finally:
            self._answer = None

    def deliver(self, comp_id: str, message: Outgoing) -> None:
        """Send a report in its turn, or hold it until the login is back."""
        session = self.listener.sessions.get(comp_id)
        if session and not session.closed:
            session.queue.report(message, time())
        else:
            self._store(comp_id).hold(message)

    def count_download(self, session_state: SessionState) -> str | None:
        """Why it may not have one, if today's are used up."""
        most, today = self.setup.downloads, self.venue.state.day
        admitted = self.setup.directory.count_request(session_state.login, "download", most, today)
        return None if admitted else f"A login may have {most:,} downloads a day."

    def log_out_all(self, why: str) -> None:
        for comp_id in self.listener.sessions:
            self._log_out(comp_id, SessionStatus.OTHER, why)

    def serve(self) -> bool:
        return bool(self.listener.connections) and self.listener.serve()

    def stage(self, events: list[Event]) -> None:
        if self._answer:
            self._answer(events)
        for event in events:
            if (kind := type(event)) in self.reported:
                self.report(event)
            elif kind in OF_SESSIONS:
                self._follow_sessions(event)

    def take_unsaved(self) -> list[Record]:
        records: list[Record] = []
        while self._changed:
            self._changed.popitem()[1].add_unsaved(records)
        for connection in self.listener.connections:
            if connection.session_state:
                connection.session_state.store.add_unsaved(records)
        return records

    def publish(self, steps: list[Step]) -> None:
        for connection, session in self.listener.flush() if self.listener.connections else ():
            session_state, why = session.state, session.failure or "It sent no Logout."
            store = self._store(comp_id := session_state.login.comp_id)
            if session.emptied:
                connection.when_read(partial(self._delivered, comp_id, store.last_repeated))
            if not session.parted:
                session_state.tap.note(f"The line was lost. {why}")
                self.venue.history.surveillance.connection_lost(self.venue.clock.now, comp_id, why)
            self._end_silence(session_state)
            self.ended(session_state)

    def _delivered(self, comp_id: str, last_repeated: int) -> None:
        """A client that was logged out has taken its last messages, so it needs none again."""
        store = self._store(comp_id)
        store.clear_unread()
        store.drop_held(last_repeated)

    def _follow_sessions(self, event: Event) -> None:
        self._changed |= self._stores
        if isinstance(event, DayStarted):
            for comp_id in self._stores:
                self._start_day(comp_id)
            self.report(event)
        elif isinstance(event, Branched):
            for store in self._stores.values():
                # Even a session that runs on must not be sent the other branch's reports again.
                store.forget_sent()
                self._start_again(store, forget=True)
            self.rewound()
        elif isinstance(event, LoginManaged):
            self._add_session_states()
            if session_state := self.session_states.get(event.comp_id):
                self.manage(session_state, event.step)

    def _handle(self, session: Session, request: Message) -> None:
        try:
            if request[35] not in self.requests:
                raise BusinessRejectError("Unsupported Message Type", reason=_UNSUPPORTED)
            self.handle(session, request)
        except BusinessRejectError as error:
            session.business_reject(request, error.reason, str(error), time(), error.tag)
        except UnavailableError:
            session.business_reject(request, _NOT_AVAILABLE, "Application not available", time())

    def _add_session_states(self) -> None:
        setup = self.setup
        for login in setup.directory.logins_of(self.gateway):
            if login.comp_id not in self.session_states:
                tap = setup.wiretap.tap(login.comp_id, partial(dissect, setup.dictionary))
                session_state = SessionState(
                    login, self._store(login.comp_id), Throttle(setup.throttle), tap
                )
                session_state.store.on_overflow = session_state.note_overflow
                self.session_states[login.comp_id] = session_state
                self.by_firm[login.member.firm].append(session_state)
                self._end_silence(session_state)

    def _end_silence(self, session_state: SessionState) -> None:
        if session_state.login.state.switches.pop(Switch.SILENT, None):
            self.setup.directory.mark_changed(session_state.login)

    def manage(self, session_state: SessionState, step: LoginStep) -> None:
        comp_id = session_state.login.comp_id
        if step in _FAREWELLS:
            self._log_out(comp_id, *_FAREWELLS[step])
        session = self.listener.sessions.get(comp_id) if session_state.logged_on else None
        if step is LoginStep.RESET_SEQUENCE:
            session_state.store.reset(asked=False)
        elif session and step is LoginStep.SKIP_NUMBER:
            session.skip_number(time())
        elif session and step is LoginStep.DROP_LINE:
            session.failure = "Market Operations dropped it."
            session.close()

    def _log_out(self, comp_id: str, status: SessionStatus, why: str) -> None:
        if (session := self.listener.sessions.get(comp_id)) and not session.closed:
            session.send_away(status, why, time())

    def _start_day(self, comp_id: str) -> None:
        store, today = self._stores[comp_id], self.venue.state.day
        if store.day == today:
            return
        store.day = today
        if not self.setup.keep_numbers:
            self._log_out(comp_id, SessionStatus.OTHER, _NEW_DAY)
        connected = comp_id in self.session_states and self.session_states[comp_id].logged_on
        self._start_again(store, forget=not (self.holds_overnight or connected))

    def _start_again(self, store: MessageStore, *, forget: bool) -> None:
        if not self.setup.keep_numbers:
            store.reset(asked=False)
        if forget:
            store.drop_held(store.last_held)

    def _store(self, comp_id: str) -> MessageStore:
        """A login that this run's settings lack still has one, for the reports that it is owed."""
        if comp_id not in self._stores:
            name = f"{self.comp_id} {comp_id}"
            self._stores[comp_id] = MessageStore(
                name, self.venue.read_records, self.venue.state.day
            )
            self._start_day(comp_id)
        self._changed[comp_id] = store = self._stores[comp_id]
        return store
