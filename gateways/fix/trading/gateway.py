"""The trading gateway: orders come in, and their reports and News go out."""

from functools import partial

from engine.model.events import Announced, Event, OrderEvent, event_types, refusal_in
from gateways.api.logins import Gateway
from gateways.fix.acceptor import Acceptor, fix_protocol
from gateways.fix.application.executions import execution_report
from gateways.fix.session.message_store import MessageStore
from gateways.fix.session.session import Session
from gateways.fix.session.setup import AcceptorSetup, FixSessionState
from gateways.fix.trading.replies import news, replies_to
from gateways.fix.trading.requests import REQUEST_TYPES, command_of
from gateways.fix.wire.message import Message, Outgoing
from gateways.order_entry.order_entry import DropCopy, OrderEntry


class TradingGateway(Acceptor):
    gateway = Gateway.FIX
    request_types = REQUEST_TYPES
    reported_kinds = event_types(Announced)
    session_manager: OrderEntry[Outgoing, MessageStore]

    def __init__(self, setup: AcceptorSetup, drop_copy: DropCopy) -> None:
        protocol = fix_protocol(setup, self.gateway)
        super().__init__(setup, OrderEntry(setup, protocol, self._encode_report, drop_copy))

    def handle(self, session: Session, request: Message) -> None:
        command = command_of(request, session.state.login, self.mapper)
        self.session_manager.execute(command, partial(self._reply, session.state, request))

    def report(self, event: Event) -> None:
        """Send News to those who are logged on. `OrderEntry` reports on orders."""
        if type(event) is not Announced:
            return
        for comp_id, session_state in self.session_states.items():
            firm = session_state.login.member.firm
            if session_state.logged_on and event.news.reaches(firm, comp_id):
                self.session_manager.deliver(comp_id, news(self.mapper, event))

    def _reply(self, session_state: FixSessionState, request: Message, events: list[Event]) -> None:
        if replies := list(replies_to(request, events, self.mapper, session_state)):
            self.session_manager.send_replies(session_state.login.comp_id, replies)
            if refusal := refusal_in(events):
                session_state.tap.refused(refusal.text)

    def _encode_report(self, event: OrderEvent, client_id: str, possible_resend: bool) -> Outgoing:
        return execution_report(self.mapper, event, client_id, possible_resend)
