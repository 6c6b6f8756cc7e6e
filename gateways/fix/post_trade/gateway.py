"""A report of each of a firm's trades, its own reports in, and its own trade download."""

from collections.abc import Iterator
from functools import partial

from engine.model import events
from engine.model.events import Event, TradeStep
from engine.model.orders import Side
from engine.model.trades.trade import Trade
from gateways.api.logins import Gateway
from gateways.fix.acceptor import Acceptor
from gateways.fix.post_trade import captures, downloads
from gateways.fix.post_trade.downloads import Capture, DownloadRefusedError
from gateways.fix.post_trade.requests import command_of
from gateways.fix.session.session import Session
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.spool import Outgoing
from gateways.fix.wire.message import Message

_QUESTIONS = TradeStep.REPORTED, TradeStep.CANCEL_ASKED


class PostTradeGateway(Acceptor):
    gateway, requests = Gateway.POST_TRADE, ("AE", "AD")
    reported = events.event_types(events.TradeEvent)

    def handle(self, session: Session, request: Message) -> None:
        session_state = session.state
        if request[35] == "AE":
            command = command_of(request, session_state.login, self.mapper, self.venue.state)
            self.execute(command, partial(self._acknowledge, session_state, request))
            return
        try:
            found = self._captures(session_state, request)
        except DownloadRefusedError as error:
            session_state.tap.refused(str(error))
            self.deliver(
                session_state.login.comp_id, downloads.refusal(self.mapper, request, error)
            )
        else:
            self.deliver(
                session_state.login.comp_id, downloads.acceptance(self.mapper, request, len(found))
            )
            session.queue.add(self._download(session_state, request, found))

    def report(self, event: Event) -> None:
        if not isinstance(event, events.TradeEvent):
            return
        trade, step = event.trade, event.step if type(event) is events.TradeChanged else None
        if not (self.by_firm[trade.buyer.owner.firm] or self.by_firm[trade.seller.owner.firm]):
            return
        for side in Side:
            if step not in _QUESTIONS or side is not trade.asking_side:
                self._tell(trade, side, step, event.at)

    def _tell(self, trade: Trade, side: Side, step: TradeStep | None, at: int) -> None:
        for session_state in self.by_firm[trade.party(side).owner.firm]:
            report = captures.capture(
                self.mapper, trade, side, step, at, [(571, session_state.next_id())]
            )
            self.deliver(session_state.login.comp_id, report)

    def _acknowledge(
        self, session_state: SessionState, request: Message, happened: list[Event]
    ) -> None:
        if refusal := events.refusal_in(happened):
            session_state.tap.refused(refusal.text)
        reply = captures.acknowledgement(self.mapper, request, happened, self.venue.clock.now)
        self.deliver(session_state.login.comp_id, reply)

    def _captures(self, session_state: SessionState, request: Message) -> list[Capture]:
        downloads.check(self.mapper, request)
        if text := self.count_download(session_state):
            raise DownloadRefusedError(downloads.OTHER, text)
        trades = self.venue.state.today.trades.values()
        return downloads.matching(self.mapper, request, trades, session_state.login.member.firm)

    def _download(
        self, session_state: SessionState, request: Message, found: list[Capture]
    ) -> Iterator[Outgoing]:
        for number, (trade, side, step) in enumerate(found, 1):
            last = "Y" if number == len(found) else None
            ids = (571, session_state.next_id()), (568, request[568]), (912, last)
            yield captures.capture(self.mapper, trade, side, step, trade.at, list(ids))
