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
from gateways.fix.application.vocabulary import BusinessRejectError, Vocabulary
from gateways.fix.session.jse_logon import JseLogonHandler
from gateways.fix.session.listener import Listener
from gateways.fix.session.logon_handler import LogonHandler
from gateways.fix.session.message_store import MessageStore
from gateways.fix.session.session import Session
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.setup import Setup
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
    reception: ClassVar[type[LogonHandler]] = JseLogonHandler
    holds_overnight: ClassVar = False
    """Whether what a login missed is still owed on later days."""

    def __init__(self, setup: Setup) -> None:
        self.setup, self.venue, self.comp_id = setup, setup.venue, VENUE_COMP_IDS[self.gateway]
        self.words = Vocabulary(setup.venue.state, setup.dictionary)
        self.accounts: dict[str, SessionState] = {}
        self.by_firm: defaultdict[str, list[SessionState]] = defaultdict(list)
        self.door = Listener(
            self.reception(setup, self.comp_id, self.accounts), self.accounts, self._handle
        )
        self._ledgers: dict[str, MessageStore] = {}
        self._changed: dict[str, MessageStore] = {}
        """Those that may have changed since the last commit, beside those with a connection."""
        self._answer: Callable[[list[Event]], None] | None = None
        self.staged_kinds = OF_SESSIONS | self.reported | _ANSWERS
        self._open_accounts()

    @abstractmethod
    def handle(self, session: Session, request: Message) -> None:
        """Act on one of `requests`."""

    def report(self, event: Event) -> None:
        """Tell those whom it concerns. A new day comes after its logouts."""

    def rewound(self) -> None:
        """The market has gone back, and nobody is logged on."""

    def ended(self, account: SessionState) -> None:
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
        session = self.door.sessions.get(comp_id)
        if session and not session.closed:
            session.queue.report(message, time())
        else:
            self._ledger(comp_id).hold(message)

    def count_download(self, account: SessionState) -> str | None:
        """Why it may not have one, if today's are used up."""
        most, today = self.setup.downloads, self.venue.state.day
        admitted = self.setup.directory.admits(account.login, "download", most, today)
        return None if admitted else f"A login may have {most:,} downloads a day."

    def log_out_all(self, why: str) -> None:
        for comp_id in self.door.sessions:
            self._log_out(comp_id, SessionStatus.OTHER, why)

    def serve(self) -> bool:
        return bool(self.door.connections) and self.door.serve()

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
        for connection in self.door.connections:
            if connection.account:
                connection.account.ledger.add_unsaved(records)
        return records

    def publish(self, steps: list[Step]) -> None:
        for connection, session in self.door.flush() if self.door.connections else ():
            account, why = session.account, session.failure or "It sent no Logout."
            ledger = self._ledger(comp_id := account.login.comp_id)
            if session.emptied:
                connection.when_written(partial(self._delivered, comp_id, ledger.last_repeated))
            if not session.parted:
                account.tap.note(f"The line was lost. {why}")
                self.venue.history.watch.lost(self.venue.clock.now, comp_id, why)
            self._speak_again(account)
            self.ended(account)

    def _delivered(self, comp_id: str, last_repeated: int) -> None:
        """A client that was logged out has taken its last messages, so it needs none again."""
        ledger = self._ledger(comp_id)
        ledger.clear_doubt()
        ledger.drop_held(last_repeated)

    def _follow_sessions(self, event: Event) -> None:
        self._changed |= self._ledgers
        if isinstance(event, DayStarted):
            for comp_id in self._ledgers:
                self._start_day(comp_id)
            self.report(event)
        elif isinstance(event, Branched):
            for ledger in self._ledgers.values():
                # Even a session that runs on must not be sent the other branch's reports again.
                ledger.forget_sent()
                self._start_again(ledger, forget=True)
            self.rewound()
        elif isinstance(event, LoginManaged):
            self._open_accounts()
            if account := self.accounts.get(event.comp_id):
                self.manage(account, event.step)

    def _handle(self, session: Session, request: Message) -> None:
        try:
            if request[35] not in self.requests:
                raise BusinessRejectError("Unsupported Message Type", reason=_UNSUPPORTED)
            self.handle(session, request)
        except BusinessRejectError as error:
            session.business_reject(request, error.reason, str(error), time(), error.tag)
        except UnavailableError:
            session.business_reject(request, _NOT_AVAILABLE, "Application not available", time())

    def _open_accounts(self) -> None:
        setup = self.setup
        for login in setup.directory.of(self.gateway):
            if login.comp_id not in self.accounts:
                tap = setup.wiretap.tap(login.comp_id, partial(dissect, setup.dictionary))
                account = SessionState(
                    login, self._ledger(login.comp_id), Throttle(setup.throttle), tap
                )
                account.ledger.on_overflow = account.note_overflow
                self.accounts[login.comp_id] = account
                self.by_firm[login.member.firm].append(account)
                self._speak_again(account)

    def _speak_again(self, account: SessionState) -> None:
        if account.login.standing.switches.pop(Switch.SILENT, None):
            self.setup.directory.keep(account.login)

    def manage(self, account: SessionState, step: LoginStep) -> None:
        comp_id = account.login.comp_id
        if step in _FAREWELLS:
            self._log_out(comp_id, *_FAREWELLS[step])
        session = self.door.sessions.get(comp_id) if account.logged_on else None
        if step is LoginStep.RESET_SEQUENCE:
            account.ledger.reset(asked=False)
        elif session and step is LoginStep.SKIP_NUMBER:
            session.skip_number(time())
        elif session and step is LoginStep.DROP_LINE:
            session.failure = "Market Operations dropped it."
            session.close()

    def _log_out(self, comp_id: str, status: SessionStatus, why: str) -> None:
        if (session := self.door.sessions.get(comp_id)) and not session.closed:
            session.send_away(status, why, time())

    def _start_day(self, comp_id: str) -> None:
        ledger, today = self._ledgers[comp_id], self.venue.state.day
        if ledger.day == today:
            return
        ledger.day = today
        if not self.setup.keep_numbers:
            self._log_out(comp_id, SessionStatus.OTHER, _NEW_DAY)
        connected = comp_id in self.accounts and self.accounts[comp_id].logged_on
        self._start_again(ledger, forget=not (self.holds_overnight or connected))

    def _start_again(self, ledger: MessageStore, *, forget: bool) -> None:
        if not self.setup.keep_numbers:
            ledger.reset(asked=False)
        if forget:
            ledger.drop_held(ledger.last_held)

    def _ledger(self, comp_id: str) -> MessageStore:
        """A login that this run's settings lack still has one, for the reports that it is owed."""
        if comp_id not in self._ledgers:
            name = f"{self.comp_id} {comp_id}"
            self._ledgers[comp_id] = MessageStore(
                name, self.venue.read_records, self.venue.state.day
            )
            self._start_day(comp_id)
        self._changed[comp_id] = ledger = self._ledgers[comp_id]
        return ledger
