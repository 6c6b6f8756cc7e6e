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
        account = session.account
        if request[35] == "AE":
            command = command_of(request, account.login, self.words, self.venue.state)
            self.execute(command, partial(self._acknowledge, account, request))
            return
        try:
            found = self._captures(account, request)
        except DownloadRefusedError as error:
            account.tap.refused(str(error))
            self.deliver(account.login.comp_id, downloads.refusal(self.words, request, error))
        else:
            self.deliver(account.login.comp_id, downloads.consent(self.words, request, len(found)))
            session.queue.add(self._download(account, request, found))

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
        for account in self.by_firm[trade.party(side).owner.firm]:
            report = captures.capture(self.words, trade, side, step, at, [(571, account.next_id())])
            self.deliver(account.login.comp_id, report)

    def _acknowledge(self, account: SessionState, request: Message, happened: list[Event]) -> None:
        if refusal := events.refusal_in(happened):
            account.tap.refused(refusal.text)
        reply = captures.acknowledgement(self.words, request, happened, self.venue.clock.now)
        self.deliver(account.login.comp_id, reply)

    def _captures(self, account: SessionState, request: Message) -> list[Capture]:
        downloads.check(self.words, request)
        if text := self.count_download(account):
            raise DownloadRefusedError(downloads.OTHER, text)
        trades = self.venue.state.today.trades.values()
        return downloads.matching(self.words, request, trades, account.login.member.firm)

    def _download(
        self, account: SessionState, request: Message, found: list[Capture]
    ) -> Iterator[Outgoing]:
        for number, (trade, side, step) in enumerate(found, 1):
            last = "Y" if number == len(found) else None
            ids = (571, account.next_id()), (568, request[568]), (912, last)
            yield captures.capture(self.words, trade, side, step, trade.at, list(ids))
