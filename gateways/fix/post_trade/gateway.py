"""The post trade gateway: reports of a firm's trades, its own trade reports, and its download."""

from collections.abc import Iterator
from functools import partial

from engine.model.events import Event, TradeChanged, TradeEvent, TradeStep, event_types, refusal_in
from engine.model.orders import Side
from engine.model.times import Instant
from engine.model.trades.trade import Trade
from gateways.api.logins import Gateway
from gateways.fix.acceptor import Acceptor
from gateways.fix.application.fields import Pairs, next_report_id
from gateways.fix.post_trade import captures, downloads
from gateways.fix.post_trade.downloads import Capture, DownloadRefusedError
from gateways.fix.post_trade.requests import command_of
from gateways.fix.session.session import Session
from gateways.fix.session.setup import FixSessionState
from gateways.fix.wire.message import Message, Outgoing

_AWAIT_AN_ANSWER = TradeStep.REPORTED, TradeStep.CANCEL_ASKED
"""The steps in which one side asks something of the other, and only the other is told."""


class PostTradeGateway(Acceptor):
    gateway = Gateway.POST_TRADE
    request_types = "AE", "AD"
    reported_kinds = event_types(TradeEvent)

    def handle(self, session: Session, request: Message) -> None:
        if request[35] == "AE":
            command = command_of(request, session.state.login, self.mapper, self.venue.state)
            self.session_manager.execute(
                command, partial(self._acknowledge, session.state, request)
            )
        else:
            self._start_download(session, request)

    def report(self, event: Event) -> None:
        if not isinstance(event, TradeEvent):
            return
        step = event.step if type(event) is TradeChanged else None
        for side in Side:
            if step not in _AWAIT_AN_ANSWER or side is not event.trade.asking_side:
                self._report_side(event.trade, side, step, event.at)

    def _report_side(self, trade: Trade, side: Side, step: TradeStep | None, at: Instant) -> None:
        for session_state in self.session_manager.by_firm[trade.party(side).owner.firm]:
            ids: Pairs = [(571, next_report_id(session_state))]
            report = captures.capture_report(self.mapper, trade, side, step, at, ids)
            self.session_manager.deliver(session_state.login.comp_id, report)

    def _acknowledge(
        self, session_state: FixSessionState, request: Message, events: list[Event]
    ) -> None:
        if refusal := refusal_in(events):
            session_state.tap.refused(refusal.text)
        reply = captures.acknowledgement(self.mapper, request, events, self.venue.clock.now)
        self.session_manager.deliver(session_state.login.comp_id, reply)

    def _start_download(self, session: Session, request: Message) -> None:
        comp_id = session.state.login.comp_id
        try:
            wanted = self._requested_captures(session.state, request)
        except DownloadRefusedError as error:
            session.state.tap.refused(str(error))
            self.session_manager.deliver(comp_id, downloads.refusal(self.mapper, request, error))
        else:
            self.session_manager.deliver(
                comp_id, downloads.acceptance(self.mapper, request, len(wanted))
            )
            session.queue.add(self._download(session.state, request, wanted))

    def _requested_captures(
        self, session_state: FixSessionState, request: Message
    ) -> list[Capture]:
        """Count a download, and return the trades that it asks for. Raises DownloadRefusedError."""
        downloads.check(self.mapper, request)
        if text := self.count_download(session_state):
            raise DownloadRefusedError(downloads.OTHER, text)
        trades = self.venue.state.today.trades.values()
        return downloads.matching(self.mapper, request, trades, session_state.login.member.firm)

    def _download(
        self, session_state: FixSessionState, request: Message, wanted: list[Capture]
    ) -> Iterator[Outgoing]:
        for number, (trade, side, step) in enumerate(wanted, 1):
            last = "Y" if number == len(wanted) else None
            ids: Pairs = [(571, next_report_id(session_state)), (568, request[568]), (912, last)]
            yield captures.capture_report(self.mapper, trade, side, step, trade.at, ids)
