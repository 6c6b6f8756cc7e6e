"""The trading gateway: orders in, and reports and News out."""

from time import time
from zoneinfo import ZoneInfo

from engine.events import (
    Announced,
    ChangeRejected,
    Event,
    OrderAmended,
    OrderCancelled,
    OrderCarried,
    OrderEvent,
    OrderRejected,
)
from gateways.directory import Directory
from gateways.fix.acceptor import Acceptor
from gateways.fix.dictionary import Dictionary, MalformedError, Message
from gateways.fix.reports import Reports
from gateways.fix.requests import BusinessRejectError, command_of
from gateways.fix.session import Session
from gateways.logins import Gateway
from gateways.port import UnavailableError, VenuePort

COMP_ID = "JSEFIXGW"
_APPLICATION_NOT_AVAILABLE = 4
_Change = OrderAmended | OrderCancelled


class TradingGateway(Acceptor):
    def __init__(
        self, venue: VenuePort, dictionary: Dictionary, directory: Directory, throttle: int
    ) -> None:
        super().__init__(venue, COMP_ID, dictionary, directory, Gateway.FIX, throttle)
        self._zone = ZoneInfo(venue.state.profile.timezone)
        self._reports = Reports(venue.state)
        self._symbols = {str(x.instrument.id): symbol for symbol, x in venue.state.listings.items()}

    def handle(self, session: Session, message: Message) -> None:
        login = session.account.login
        try:
            events = self.venue.execute(command_of(message, login, self._symbols, self._zone))
        except MalformedError as error:
            session.reject(message, error, time())
        except BusinessRejectError as error:
            session.business_reject(message, error.reason, str(error), time())
        except UnavailableError:
            text = "Application not available"
            session.business_reject(message, _APPLICATION_NOT_AVAILABLE, text, time())
        else:
            self._answer_refusal(session, message, events)

    def stage(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, OrderEvent) and not isinstance(
                event, OrderRejected | OrderCarried
            ):
                self._report(event)
            elif isinstance(event, Announced):
                self._announce(event)
        super().stage(events)

    def _answer_refusal(self, session: Session, request: Message, events: list[Event]) -> None:
        account = session.account
        for event in events:
            if isinstance(event, OrderRejected):
                self.deliver(account.login.comp_id, self._reports.order_reject(event, request))
            elif isinstance(event, ChangeRejected):
                self.deliver(account.login.comp_id, self._reports.cancel_reject(event, request))
            else:
                continue
            account.last_refusal = event.refusal.text

    def _report(self, event: OrderEvent) -> None:
        if not (login := event.order.owner.login):
            return
        self.deliver(login, self._reports.execution(event, event.order.client_id))
        # A login whose order another has taken over would otherwise think it unchanged.
        if isinstance(event, _Change) and event.former_login not in ("", login):
            report = self._reports.execution(event, event.original_client_id)
            self.deliver(event.former_login, report)

    def _announce(self, event: Announced) -> None:
        for comp_id, account in self.accounts.items():
            if account.logged_on and event.news.reaches(account.login.member.firm, comp_id):
                self.deliver(comp_id, self._reports.news(event))
