"""Orders in, and reports and News out."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace

from engine.model import events
from engine.model.commands import Disconnect
from engine.model.events import Event
from engine.model.operations.logins import Switch
from gateways.api.logins import Gateway
from gateways.fix.acceptor import Acceptor
from gateways.fix.application.executions import execution_report
from gateways.fix.session.session import Session
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.setup import AcceptorSetup
from gateways.fix.session.spool import Outgoing
from gateways.fix.trading import replies
from gateways.fix.trading.requests import command_of
from gateways.fix.wire.message import Message
from gateways.port import UnavailableError

_Change = events.OrderAmended | events.OrderCancelled


_ANSWERED = events.event_types(events.OrderRejected, events.ChangeRejected, events.MassCancelled)


class TradingGateway(Acceptor):
    gateway, requests = Gateway.FIX, ("D", "F", "G", "q", "s")
    reported = events.event_types(events.OrderEvent, events.Announced)
    holds_overnight = True

    def __init__(self, setup: AcceptorSetup, copy: Callable[[str, Outgoing], None]) -> None:
        """`copy` is given each Execution Report, with its firm."""
        super().__init__(setup)
        self._copy = copy
        # No connection outlives the process.
        self._gone = [each for each in self.session_states.values() if each.login.state.armed]
        self._after_outage = bool(self._gone)

    def handle(self, session: Session, request: Message) -> None:
        command = command_of(request, session.state.login, self.mapper)
        self.execute(command, partial(self._reply, session.state, request))

    def rewound(self) -> None:
        """Orders that went with their login's connection are live again, and must go again."""
        for session_state in self.session_states.values():
            login = session_state.login
            if login.has(Switch.CANCEL_ON_DISCONNECT) and not login.state.armed:
                login.state.armed = self._after_outage = True
                self.setup.directory.mark_changed(login)
                self._gone.append(session_state)

    def ended(self, session_state: SessionState) -> None:
        if session_state.login.state.armed:
            self._gone.append(session_state)
            self.venue.wake()

    def serve(self) -> bool:
        if self._gone:
            return self._cancel_on_disconnect() or super().serve()
        self._after_outage = False
        return super().serve()

    def report(self, event: Event) -> None:
        if isinstance(event, events.OrderEvent):
            if event.order.owner.firm not in self.venue.state.simulated:
                self._report_order(event)
        elif isinstance(event, events.Announced):
            for comp_id, session_state in self.session_states.items():
                if session_state.logged_on and event.news.reaches(
                    session_state.login.member.firm, comp_id
                ):
                    self.deliver(comp_id, replies.news(self.mapper, event))

    def _cancel_on_disconnect(self) -> bool:
        login = self._gone[-1].login
        try:
            self.venue.execute(Disconnect(firm=login.member.firm, login=login.comp_id))
        except UnavailableError:
            return False
        login.state.armed = self._gone.pop().logged_on
        self.setup.directory.mark_changed(login)
        return True

    def _reply(self, session_state: SessionState, request: Message, happened: list[Event]) -> None:
        login = session_state.login
        if _ANSWERED.isdisjoint(map(type, happened)):
            return
        for reply in replies.replies(self.mapper, session_state, request, happened):
            self.deliver(login.comp_id, reply)
            if reply.type == "8":
                self._copy(login.member.firm, reply)
        if refusal := events.refusal_in(happened):
            session_state.tap.refused(refusal.text)

    def _report_order(self, event: events.OrderEvent) -> None:
        order, login = event.order, event.order.owner.login
        if (login and type(event) is events.OrderRejected) or type(event) is events.OrderCarried:
            return
        report = execution_report(self.mapper, event, order.client_id)
        report = replace(report, possible_resend=True) if self._after_outage else report
        self._copy(order.owner.firm, report)
        if login:
            self.deliver(login, report)
        # A login whose order another has taken over would otherwise think it unchanged.
        if isinstance(event, _Change) and event.former_login not in ("", login):
            former = execution_report(self.mapper, event, event.original_client_id)
            self.deliver(event.former_login, former)
