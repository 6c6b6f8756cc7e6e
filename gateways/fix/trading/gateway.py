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
from gateways.fix.session.setup import Setup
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

    def __init__(self, setup: Setup, copy: Callable[[str, Outgoing], None]) -> None:
        """`copy` is given each Execution Report, with its firm."""
        super().__init__(setup)
        self._copy = copy
        # No connection outlives the process.
        self._gone = [each for each in self.accounts.values() if each.login.standing.armed]
        self._after_outage = bool(self._gone)

    def handle(self, session: Session, request: Message) -> None:
        command = command_of(request, session.account.login, self.words)
        self.execute(command, partial(self._reply, session.account, request))

    def rewound(self) -> None:
        """Orders that went with their login's connection are live again, and must go again."""
        for account in self.accounts.values():
            login = account.login
            if login.has(Switch.CANCEL_ON_DISCONNECT) and not login.standing.armed:
                login.standing.armed = self._after_outage = True
                self.setup.directory.keep(login)
                self._gone.append(account)

    def ended(self, account: SessionState) -> None:
        if account.login.standing.armed:
            self._gone.append(account)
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
            for comp_id, account in self.accounts.items():
                if account.logged_on and event.news.reaches(account.login.member.firm, comp_id):
                    self.deliver(comp_id, replies.news(self.words, event))

    def _cancel_on_disconnect(self) -> bool:
        login = self._gone[-1].login
        try:
            self.venue.execute(Disconnect(firm=login.member.firm, login=login.comp_id))
        except UnavailableError:
            return False
        login.standing.armed = self._gone.pop().logged_on
        self.setup.directory.keep(login)
        return True

    def _reply(self, account: SessionState, request: Message, happened: list[Event]) -> None:
        login = account.login
        if _ANSWERED.isdisjoint(map(type, happened)):
            return
        for reply in replies.replies(self.words, account, request, happened):
            self.deliver(login.comp_id, reply)
            if reply.type == "8":
                self._copy(login.member.firm, reply)
        if refusal := events.refusal_in(happened):
            account.tap.refused(refusal.text)

    def _report_order(self, event: events.OrderEvent) -> None:
        order, login = event.order, event.order.owner.login
        if (login and type(event) is events.OrderRejected) or type(event) is events.OrderCarried:
            return
        report = execution_report(self.words, event, order.client_id)
        report = replace(report, possible_resend=True) if self._after_outage else report
        self._copy(order.owner.firm, report)
        if login:
            self.deliver(login, report)
        # A login whose order another has taken over would otherwise think it unchanged.
        if isinstance(event, _Change) and event.former_login not in ("", login):
            former = execution_report(self.words, event, event.original_client_id)
            self.deliver(event.former_login, former)
