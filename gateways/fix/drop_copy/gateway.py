"""The drop copy gateway: a copy of a firm's Execution Reports, and its own order book."""

from collections.abc import Iterator

from engine.model.firms import Participant
from engine.model.orders import Order
from engine.model.refusals import Code, RefusedError
from gateways.api.logins import Gateway
from gateways.fix.acceptor import Acceptor
from gateways.fix.application import values
from gateways.fix.application.executions import order_report
from gateways.fix.application.fields import NORMAL_BOOK, PARTITION, Pairs, parties_of
from gateways.fix.session.session import Session
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.spool import Outgoing
from gateways.fix.wire.codec import render
from gateways.fix.wire.message import Message

_ORDERS_OF_PARTY = "8"


class DropCopyGateway(Acceptor):
    gateway, requests = Gateway.DROP_COPY, ("AF",)

    def copy(self, firm: str, report: Outgoing) -> None:
        for session_state in self.by_firm[firm]:
            self.deliver(session_state.login.comp_id, report)

    def handle(self, session: Session, request: Message) -> None:
        session_state, status = session.state, [(17, 0), (150, "I"), (584, request[584])]
        try:
            orders = self._orders(session_state, request)
        except RefusedError as error:
            why = (39, "8"), (103, error.refusal.code), (58, error.refusal.text), (911, 0)
            body = [PARTITION, *status, *why, NORMAL_BOOK, (912, "Y")]
            session_state.tap.refused(error.refusal.text)
            self.deliver(session_state.login.comp_id, Outgoing("8", render(body)))
        else:
            session.queue.add(self._reports(orders, list(status), self.venue.clock.now))

    def _orders(self, session_state: SessionState, request: Message) -> list[Order]:
        named, firm, state = parties_of(request), session_state.login.member.firm, self.venue.state
        who = Participant(firm, named.get(values.TRADER_GROUP, ""), named.get(values.TRADER, ""))
        if request[585] != _ORDERS_OF_PARTY:
            raise RefusedError(Code.UNSUPPORTED_VALUE, "MassStatusReqType (585) must be 8.")
        known = any(who.covers(member.owner()) for member in state.members.values())
        if named.get(values.FIRM, firm) != firm or not known:
            raise RefusedError(Code.UNKNOWN_USER, f"That party is not one of {firm}'s.")
        if text := self.count_download(session_state):
            raise RefusedError(Code.TOO_MANY_DOWNLOADS, text)
        if not (found := [order for order in state.orders_of(firm) if who.covers(order.owner)]):
            raise RefusedError(Code.NOTHING_TO_DOWNLOAD, "That party has no open orders.")
        return found

    def _reports(self, orders: list[Order], status: Pairs, at: int) -> Iterator[Outgoing]:
        for number, order in enumerate(orders, 1):
            place = (911, len(orders)), (912, "Y" if number == len(orders) else None)
            yield order_report(self.mapper, order, order.client_id, at, render([*status, *place]))
