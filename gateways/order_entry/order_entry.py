"""What every gateway that takes orders does, beyond keeping its sessions.

Each event of a member's order is reported to the login that owns the order, and copied to the
firm's drop copy. Exactly one gateway does both: the one that has the login. The first of
`ORDER_ENTRY_GATEWAYS` also takes the orders that no gateway claims, such as those of a desk.
"""

from collections.abc import Callable, Iterable
from typing import Protocol

from engine.model.events import (
    ORDER_EVENTS,
    Branched,
    Event,
    OrderAmended,
    OrderCancelled,
    OrderCarried,
    OrderEvent,
    OrderRejected,
)
from gateways.api.logins import ORDER_ENTRY_GATEWAYS
from gateways.order_entry.cancel_on_disconnect import CancelOnDisconnect
from gateways.order_entry.report_store import StoreT
from gateways.order_entry.session_manager import SessionManager
from gateways.order_entry.session_state import LiveSession, SessionState
from gateways.order_entry.setup import GatewaySetup, ProtocolAdapter
from gateways.order_entry.spool import MessageT

ReportEncoder = Callable[[OrderEvent, str, bool], MessageT]
"""Writes an order's report, given the event, the client's order ID and if it may be a resend."""


class DropCopy(Protocol):
    def __call__(self, event: OrderEvent, report: object, *, possible_resend: bool) -> None:
        """Copy an event to its firm's drop copy. `report` is its report, in any protocol."""


class OrderEntry(SessionManager[MessageT, StoreT]):
    staged_kinds = SessionManager.staged_kinds | ORDER_EVENTS
    holds_overnight = True

    def __init__(
        self,
        setup: GatewaySetup,
        protocol: ProtocolAdapter[StoreT],
        encode_report: ReportEncoder[MessageT],
        drop_copy: DropCopy,
    ) -> None:
        super().__init__(setup, protocol)
        self._encode_report = encode_report
        self._drop_copy = drop_copy
        self._cancel_on_disconnect = CancelOnDisconnect(setup, self.session_states.values())

    def serve(self) -> bool:
        return self._cancel_on_disconnect.expire_next()

    def session_opened(
        self, session_state: SessionState[StoreT], session: LiveSession[MessageT]
    ) -> None:
        super().session_opened(session_state, session)
        self._cancel_on_disconnect.logged_on(session_state)

    def session_ended(self, session_state: SessionState[StoreT], failure: str | None) -> None:
        super().session_ended(session_state, failure)
        self._cancel_on_disconnect.disconnected(session_state)

    def send_replies(self, comp_id: str, replies: Iterable[tuple[Event, MessageT]]) -> None:
        """Send the replies to a request, each given with the event that it tells of.

        The gateway writes these itself, because they echo the request. They include the rejection
        of a new order, which is also copied to drop copy.
        """
        for event, reply in replies:
            self.deliver(comp_id, reply)
            if isinstance(event, OrderRejected):
                self._drop_copy(event, reply, possible_resend=False)

    def _follow(self, event: Event) -> None:
        if isinstance(event, OrderEvent):
            if self._needs_report(event):
                self._report(event)
        else:
            super()._follow(event)
            if isinstance(event, Branched):
                self._cancel_on_disconnect.rewound()

    def _needs_report(self, event: OrderEvent) -> bool:
        owner = event.order.owner
        if owner.firm in self._venue.state.simulated or type(event) is OrderCarried:
            return False
        # A login hears of its rejected order through `send_replies`.
        return not (owner.login and type(event) is OrderRejected)

    def _report(self, event: OrderEvent) -> None:
        order = event.order
        comp_id = order.owner.login
        if self._reports_to(comp_id):
            possible_resend = self._cancel_on_disconnect.after_outage
            report = self._encode_report(event, order.client_id, possible_resend)
            self._drop_copy(event, report, possible_resend=possible_resend)
            if comp_id:
                self.deliver(comp_id, report)
        # A login whose order another has taken over would otherwise think it unchanged.
        if type(event) is OrderAmended or type(event) is OrderCancelled:
            former = event.former_login
            if former not in ("", comp_id) and self._reports_to(former):
                self.deliver(former, self._encode_report(event, event.original_client_id, False))

    def _reports_to(self, comp_id: str) -> bool:
        """Whether this is the gateway that reports on the orders of a login, or of no login."""
        login = self._setup.directory.logins.get(comp_id)
        if login and login.credentials.gateway in ORDER_ENTRY_GATEWAYS:
            return login.credentials.gateway is self._protocol.gateway
        return self._protocol.gateway is ORDER_ENTRY_GATEWAYS[0]
