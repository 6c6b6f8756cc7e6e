"""The drop copy gateway: a copy of each of a firm's Execution Reports, and its order download."""

from collections.abc import Iterator

from engine.model.events import OrderEvent
from engine.model.firms import Participant
from engine.model.orders import Order
from engine.model.refusals import Code, RefusedError
from engine.model.times import Instant
from gateways.api.logins import Gateway
from gateways.fix.acceptor import Acceptor
from gateways.fix.application import values
from gateways.fix.application.executions import execution_report, order_report
from gateways.fix.application.fields import NORMAL_BOOK, PARTITION, Pairs, parties_of
from gateways.fix.session.session import Session
from gateways.fix.session.setup import FixSessionState
from gateways.fix.wire.codec import render
from gateways.fix.wire.message import Message, Outgoing

_ORDERS_OF_PARTY = "8"
"""A value of MassStatusReqType (585)."""


class DropCopyGateway(Acceptor):
    gateway = Gateway.DROP_COPY
    request_types = ("AF",)

    def copy(self, event: OrderEvent, report: object, *, possible_resend: bool) -> None:
        """Copy an order's report to its firm. One of another protocol is written afresh as FIX."""
        if not isinstance(report, Outgoing):
            report = execution_report(self.mapper, event, event.order.client_id, possible_resend)
        for session_state in self.session_manager.by_firm[event.order.owner.firm]:
            self.session_manager.deliver(session_state.login.comp_id, report)

    def handle(self, session: Session, request: Message) -> None:
        """Answer an Order Mass Status Request with a report for each open order."""
        status: Pairs = [(17, 0), (150, "I"), (584, request[584])]
        try:
            orders = self._requested_orders(session.state, request)
        except RefusedError as error:
            why = (39, "8"), (103, error.refusal.code), (58, error.refusal.text), (911, 0)
            body = [PARTITION, *status, *why, NORMAL_BOOK, (912, "Y")]
            session.state.tap.refused(error.refusal.text)
            self.session_manager.deliver(session.state.login.comp_id, Outgoing("8", render(body)))
        else:
            session.queue.add(self._status_reports(orders, status, self.venue.clock.now))

    def _requested_orders(self, session_state: FixSessionState, request: Message) -> list[Order]:
        """Count a download, and return the open orders that it asks for. Raises RefusedError."""
        state = self.venue.state
        firm = session_state.login.member.firm
        named = parties_of(request)
        who = Participant(firm, named.get(values.TRADER_GROUP, ""), named.get(values.TRADER, ""))
        if request[585] != _ORDERS_OF_PARTY:
            raise RefusedError(Code.UNSUPPORTED_VALUE, "MassStatusReqType (585) must be 8.")
        known = any(who.covers(member.owner()) for member in state.members.values())
        if named.get(values.FIRM, firm) != firm or not known:
            raise RefusedError(Code.UNKNOWN_USER, f"That party is not one of {firm}'s.")
        if text := self.count_download(session_state):
            raise RefusedError(Code.TOO_MANY_DOWNLOADS, text)
        orders = [order for order in state.orders_of(firm) if who.covers(order.owner)]
        if not orders:
            raise RefusedError(Code.NOTHING_TO_DOWNLOAD, "That party has no open orders.")
        return orders

    def _status_reports(
        self, orders: list[Order], status: Pairs, at: Instant
    ) -> Iterator[Outgoing]:
        for number, order in enumerate(orders, 1):
            place = (911, len(orders)), (912, "Y" if number == len(orders) else None)
            execution = render([*status, *place])
            yield Outgoing("8", order_report(self.mapper, order, order.client_id, at, execution))
