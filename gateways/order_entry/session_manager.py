"""One gateway's logins through the market's day: held reports, the day roll and rewinds.

A gateway is a `Subscriber`, and passes each part of the venue's turn down to its manager: `serve`,
`stage` and `take_unsaved`. It also calls `session_opened` after a logon, and `session_ended` when
a session's connection has gone.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from time import time
from typing import Generic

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
from gateways.auth.session_status import SessionStatus
from gateways.order_entry.report_store import StoreT
from gateways.order_entry.session_state import LiveSession, SessionState
from gateways.order_entry.setup import GatewaySetup, ProtocolAdapter
from gateways.order_entry.spool import MessageT
from gateways.order_entry.throttle import Throttle
from gateways.port import Record

SESSION_EVENTS = event_types(DayStarted, Branched, LoginManaged)
_REPLY_EVENTS = event_types(ChangeRejected, MassCancelled, ActionRefused)
"""The events that may be all that a request causes, and that only its sender hears of."""

_NEW_DAY = "A new trading day has begun, and sequence numbers start again at 1"
_LOGOUTS = {
    LoginStep.LOCK: (SessionStatus.LOCKED, "Market Operations has locked this login"),
    LoginStep.LOG_OUT: (SessionStatus.BY_OPERATIONS, "Logout by Market Operations"),
    LoginStep.RESET_SEQUENCE: (SessionStatus.BY_OPERATIONS, "Sequence numbers start again at 1"),
}
"""The steps by Market Operations that log a client out, with the status and text of each."""


class SessionManager(Generic[MessageT, StoreT]):
    staged_kinds = SESSION_EVENTS | _REPLY_EVENTS
    """The kinds of event that the gateway must have among its own `staged_kinds`."""
    holds_overnight = False
    """Whether the reports that a login has missed are still owed to it on later days."""

    def __init__(self, setup: GatewaySetup, protocol: ProtocolAdapter[StoreT]) -> None:
        self.session_states: dict[str, SessionState[StoreT]] = {}
        self.by_firm: defaultdict[str, list[SessionState[StoreT]]] = defaultdict(list)
        self._setup = setup
        self._venue = setup.venue
        self._protocol = protocol
        self._stores: dict[str, StoreT] = {}
        self._changed_stores: dict[str, StoreT] = {}
        self._reply: Callable[[list[Event]], None] | None = None
        self._add_new_logins()

    # The venue's turn.

    def serve(self) -> bool:
        """Do one piece of work that must come before any client's request. False if none waits."""
        return False

    def stage(self, events: list[Event], report: Callable[[Event], None]) -> None:
        """Reply to the request that caused these events, if any, and then follow each in order.

        `report` is the gateway's own, and sees each event just after the manager has. So it hears
        of a new day after that day's logouts.
        """
        if self._reply:
            self._reply(events)
        followed = self.staged_kinds
        for event in events:
            if type(event) in followed:
                self._follow(event)
            report(event)

    def take_unsaved(self, connected: Iterable[SessionState[StoreT]]) -> list[Record]:
        """Return the changes to the stores. Those of `connected` logins may change unannounced."""
        records: list[Record] = []
        while self._changed_stores:
            _, store = self._changed_stores.popitem()
            store.add_unsaved(records)
        for session_state in connected:
            session_state.store.add_unsaved(records)
        return records

    # Requests in, and reports out.

    def execute(self, command: Command, reply: Callable[[list[Event]], None]) -> None:
        """Give a client's command to the engine. `reply` sees its events before any is reported."""
        self._reply = reply
        try:
            self._venue.execute(command)
        finally:
            self._reply = None

    def deliver(self, comp_id: str, report: MessageT) -> None:
        """Send a report in its turn, or hold it until the login is back."""
        if session := self._live_session(comp_id):
            session.send_report(report, time())
        else:
            self.store_to_change(comp_id).hold(report)

    def store_to_change(self, comp_id: str) -> StoreT:
        """Return a login's store, which the next commit then saves.

        A login that this run's settings lack still has a store, for the reports that it is owed.
        """
        if comp_id not in self._stores:
            self._stores[comp_id] = self._protocol.open_store(comp_id)
            self._roll_day(comp_id)
        self._changed_stores[comp_id] = self._stores[comp_id]
        return self._stores[comp_id]

    # Sessions.

    def session_opened(
        self, session_state: SessionState[StoreT], session: LiveSession[MessageT]
    ) -> None:
        session_state.latest_session = session

    def session_ended(self, session_state: SessionState[StoreT], failure: str | None) -> None:
        """`failure` says why the connection was lost, and is None after an orderly logout."""
        comp_id = session_state.login.comp_id
        self._changed_stores[comp_id] = session_state.store
        if failure is not None:
            session_state.tap.note(f"The line was lost. {failure}")
            surveillance = self._venue.history.surveillance
            firm = session_state.login.member.firm
            surveillance.connection_lost(self._venue.clock.now, comp_id, failure, firm)
        self._end_silence(session_state)

    def log_out_all(self, why: str) -> None:
        for comp_id in self.session_states:
            self._log_out(comp_id, SessionStatus.OTHER, why)

    def _follow(self, event: Event) -> None:
        match event:
            case DayStarted():
                self._changed_stores |= self._stores
                for comp_id in self._stores:
                    self._roll_day(comp_id)
            case Branched():
                self._changed_stores |= self._stores
                for store in self._stores.values():
                    self._rewind(store)
            case LoginManaged():
                self._add_new_logins()
                if event.comp_id in self.session_states:
                    self._obey(event.comp_id, event.step)

    def _roll_day(self, comp_id: str) -> None:
        store = self._stores[comp_id]
        if store.day == self._venue.state.day:
            return
        store.day = self._venue.state.day
        if not self._setup.keep_numbers:
            self._log_out(comp_id, SessionStatus.OTHER, _NEW_DAY)
            store.reset()
        if not (self.holds_overnight or self._live_session(comp_id)):
            store.drop_held(store.last_held)

    def _rewind(self, store: StoreT) -> None:
        """Drop the reports of the branch that was left. Nobody is logged on at a rewind."""
        # Even a session whose numbers run on must not be sent those reports again.
        store.forget_sent()
        if not self._setup.keep_numbers:
            store.reset()
        store.drop_held(store.last_held)

    def _obey(self, comp_id: str, step: LoginStep) -> None:
        """Carry out what Market Operations has done to a login."""
        store = self.store_to_change(comp_id)
        if step in _LOGOUTS:
            self._log_out(comp_id, *_LOGOUTS[step])
        session = self._live_session(comp_id)
        if step is LoginStep.RESET_SEQUENCE:
            store.reset()
        elif session and step is LoginStep.SKIP_NUMBER:
            session.skip_number(time())
        elif session and step is LoginStep.DROP_LINE:
            session.drop("Market Operations dropped it.")

    def _add_new_logins(self) -> None:
        for login in self._setup.directory.logins_of(self._protocol.gateway):
            if login.comp_id not in self.session_states:
                tap = self._setup.wiretap.tap(login.comp_id, self._protocol.dissect)
                store = self.store_to_change(login.comp_id)
                session_state = SessionState(login, store, Throttle(self._setup.throttle), tap)
                store.on_overflow = session_state.note_overflow
                self.session_states[login.comp_id] = session_state
                self.by_firm[login.member.firm].append(session_state)
                self._end_silence(session_state)

    def _end_silence(self, session_state: SessionState[StoreT]) -> None:
        """Turn off the silent-line switch, which lasts for one connection only."""
        if session_state.login.state.switches.pop(Switch.SILENT, None):
            self._setup.directory.mark_changed(session_state.login)

    def _live_session(self, comp_id: str) -> LiveSession[MessageT] | None:
        session_state = self.session_states.get(comp_id)
        return session_state.live_session if session_state else None

    def _log_out(self, comp_id: str, status: SessionStatus, why: str) -> None:
        if session := self._live_session(comp_id):
            session.send_away(status, why, time())
