"""The base of every FIX gateway, which joins the FIX session layer to the order-entry core.

Calls go one way. The venue calls `Acceptor.serve`, which lets the `Listener` read one message. If
that is a request, the listener hands it back, and `serve` gives it to the subclass's `handle`.
That makes a command and gives it to the `SessionManager`, which gives it to the engine.
"""

from abc import ABC, abstractmethod
from functools import partial
from time import time
from typing import ClassVar

from engine.model.events import Event
from gateways.api.logins import Gateway
from gateways.auth.logins import VENUE_COMP_IDS
from gateways.fix.application.fields import BusinessRejectError, FieldMapper
from gateways.fix.session.jse_logon import JseLogonHandler
from gateways.fix.session.listener import Listener
from gateways.fix.session.logon_handler import LogonHandler
from gateways.fix.session.message_store import MessageStore
from gateways.fix.session.session import Session
from gateways.fix.session.setup import AcceptorSetup, FixSessionManager, FixSessionState
from gateways.fix.wire.dissection import dissect
from gateways.fix.wire.message import Message
from gateways.order_entry.setup import ProtocolAdapter
from gateways.port import Record, Step, Subscriber, UnavailableError

_UNSUPPORTED, NOT_AVAILABLE = 3, 4
"""Values of BusinessRejectReason (380)."""


def fix_protocol(setup: AcceptorSetup, gateway: Gateway) -> ProtocolAdapter[MessageStore]:
    """Describe a FIX gateway to the core."""
    venue = setup.venue

    def open_store(comp_id: str) -> MessageStore:
        name = f"{VENUE_COMP_IDS[gateway]} {comp_id}"
        return MessageStore(name, venue.read_records, venue.state.day)

    return ProtocolAdapter(gateway, open_store, partial(dissect, setup.dictionary))


class Acceptor(Subscriber, ABC):
    gateway: ClassVar[Gateway]
    request_types: ClassVar[tuple[str, ...]]
    """The MsgTypes of the application messages that the gateway takes."""
    reported_kinds: ClassVar[frozenset[type]] = frozenset()
    """The kinds of event that `report` needs, beside those that the `SessionManager` follows."""
    logon_handler: ClassVar[type[LogonHandler]] = JseLogonHandler

    def __init__(
        self, setup: AcceptorSetup, session_manager: FixSessionManager | None = None
    ) -> None:
        """A gateway that takes orders gives an `OrderEntry` as its `session_manager`."""
        self.setup = setup
        self.venue = setup.venue
        self.comp_id = VENUE_COMP_IDS[self.gateway]
        self.mapper = FieldMapper(setup.venue.state, setup.dictionary)
        self.session_manager = session_manager or FixSessionManager(
            setup, fix_protocol(setup, self.gateway)
        )
        self.session_states = self.session_manager.session_states
        logon_handler = self.logon_handler(setup, self.comp_id, self.session_states)
        self.listener = Listener(logon_handler, self.session_manager)
        self.staged_kinds = self.session_manager.staged_kinds | self.reported_kinds

    @abstractmethod
    def handle(self, session: Session, request: Message) -> None:
        """Act on a message of one of the `request_types`, or raise `BusinessRejectError`."""

    def report(self, event: Event) -> None:
        """Tell the logins that an event concerns. It is given every event of a staged command."""

    def serve(self) -> bool:
        if self.session_manager.serve():
            return True
        worked = self.listener.serve()
        if request := self.listener.take_request():
            try:
                self._dispatch(request.session, request.message)
            except Exception as error:
                self.listener.close_on_error(request.connection, error)
        return worked

    def stage(self, events: list[Event]) -> None:
        self.session_manager.stage(events, self.report)

    def take_unsaved(self) -> list[Record]:
        return self.session_manager.take_unsaved(self.listener.connected_logins())

    def publish(self, steps: list[Step]) -> None:
        self.listener.flush()

    def log_out_all(self, why: str) -> None:
        self.session_manager.log_out_all(why)

    def count_download(self, session_state: FixSessionState) -> str | None:
        """Count a download. Returns the text of a refusal if the login has used up today's."""
        limit = self.setup.downloads
        today = self.venue.state.day
        if self.setup.directory.count_request(session_state.login, "download", limit, today):
            return None
        return f"A login may have {limit:,} downloads a day."

    def _dispatch(self, session: Session, request: Message) -> None:
        try:
            if request[35] not in self.request_types:
                raise BusinessRejectError("Unsupported Message Type", reason=_UNSUPPORTED)
            self.handle(session, request)
        except BusinessRejectError as error:
            session.business_reject(request, error.reason, str(error), time(), error.tag)
        except UnavailableError:
            session.business_reject(request, NOT_AVAILABLE, "Application not available", time())
