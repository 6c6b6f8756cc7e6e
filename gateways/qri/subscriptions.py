"""One connection's subscriptions. Each list starts with what exists, and goes on with changes."""

from collections.abc import Callable, Collection, Iterable
from itertools import count
from time import time

from msgspec.structs import replace

from engine.model.events import (
    Advertised,
    Event,
    OrderEvent,
    OrderRejected,
    TradeChanged,
    TradeEvent,
    TradeStep,
)
from engine.model.listing import Listing
from engine.model.orders import Side
from engine.model.trades.limits import TradingLimit
from engine.model.trades.trade import Trade, TradeStatus
from gateways.fix.wire.message import Outgoing
from gateways.port import VenuePort
from gateways.qri import notices, securities
from gateways.qri.daily_numbers import DailyNumbers
from gateways.qri.executions import Executions
from gateways.qri.requests import Kind, Topic
from gateways.qri.session import QriSession
from gateways.qri.values import NEGOTIATED, REGULAR

_ORDERS, _TRADES, _DEALS = Topic(Kind.ORDERS), Topic(Kind.TRADES), Topic(Kind.DEALS)
_LIMIT = Topic(Kind.LIMIT)
_ABOUT_CANCELLING = TradeStep.CANCEL_ASKED, TradeStep.DECLINED, TradeStep.LAPSED


class Subscriptions:
    def __init__(self, venue: VenuePort, daily_numbers: DailyNumbers, session: QriSession) -> None:
        self.session, self.firm = session, session.state.login.member.firm
        self.topics: set[Topic] = set()
        self.board: str | None = None
        """That of its list of securities."""
        self._venue, self._daily_numbers = venue, daily_numbers
        self._write = Executions(venue, daily_numbers, session.state.store)
        self._indexes = {symbol: n for n, symbol in enumerate(venue.state.listings, 1)}
        self._attribute_numbers, self._limit_numbers = count(1), count(1)
        # What it was last told.
        self._security_states: dict[str, securities.SecurityState] = {}
        self._attributes: dict[str, securities.Attributes] = {}
        self._limit: TradingLimit | None = None

    def subscribe(self, topic: Topic) -> bool:
        """False for a board that lists nothing."""
        self.topics.add(topic)
        state, post, now = self._venue.state, self.session.send_rows, time()
        match topic.kind:
            case Kind.ORDERS:
                post(list(self._daily_numbers.orders[self.firm].values()), self._write.order, now)
            case Kind.TRADES:
                self._post(
                    self._write.trade, (t for t in state.today.trades.values() if t.executed)
                )
            case Kind.DEALS:
                deals = (t for t in state.today.trades.values() if not t.on_book)
                self._post(self._write.deal, deals)
            case Kind.ADVERTS:
                adverts = [x for x in state.today.adverts.values() if x.symbol == topic.symbol]
                post(adverts, self._write.advert, now)
            case Kind.SECURITIES:
                self.board = topic.board
                self._tell_securities(state.listings)
                return bool(self._security_states)
            case _:
                self.refresh([topic.symbol] if topic.symbol else [])
        return True

    def unsubscribe(self, topic: Topic) -> None:
        self.topics.remove(topic)
        if topic.kind is Kind.SECURITIES:
            self.board, self._security_states = None, {}
        elif topic.kind is Kind.ATTRIBUTES:
            del self._attributes[topic.symbol]
        elif topic.kind is Kind.LIMIT:
            self._limit = None

    def follow(self, event: Event) -> None:
        if isinstance(event, OrderEvent) and not isinstance(event, OrderRejected):
            if event.order.owner.firm == self.firm and _ORDERS in self.topics:
                self.session.send_rows([event], self._write.order, time())
        elif isinstance(event, TradeEvent) and event.trade.sides_of(self.firm):
            self._follow_trade(event)
        elif isinstance(event, Advertised):
            wanted = Topic(Kind.ADVERTS, NEGOTIATED, event.advert.symbol) in self.topics
            self.session.send_rows([event.advert] * wanted, self._write.advert, time())

    def refresh(self, symbols: Collection[str]) -> None:
        """Tell what a whole command has changed in these instruments, and in the firm's limit."""
        state = self._venue.state
        self._tell_securities(symbols)
        for symbol in symbols:
            if Topic(Kind.ATTRIBUTES, REGULAR, symbol) in self.topics:
                self._tell_attributes(state.listings[symbol])
        if _LIMIT in self.topics and (limit := state.credit.limit_of(self.firm)) != self._limit:
            self._limit = limit
            message = notices.trading_limit(next(self._limit_numbers), limit, state.profile)
            self.session.send(message, time())

    def _follow_trade(self, event: TradeEvent) -> None:
        trade, step = event.trade, event.step if isinstance(event, TradeChanged) else None
        unchanged = trade.live and step in _ABOUT_CANCELLING
        if _DEALS in self.topics and not (trade.on_book or unchanged):
            at_once = step is None and not self._daily_numbers.waited(trade)
            confirmed = [replace(trade, status=TradeStatus.CONFIRMED)] * at_once
            for each in *confirmed, trade:
                self._post(self._write.deal, [each])
        if _TRADES in self.topics and trade.executed:
            self._post(self._write.trade, [trade])

    def _post(self, form: Callable[[Trade, Side], Outgoing], trades: Iterable[Trade]) -> None:
        """The firm's own sides of these."""
        own = [(trade, side) for trade in trades for side in trade.sides_of(self.firm)]
        self.session.send_rows(own, lambda each: form(*each), time())

    def _tell_securities(self, symbols: Iterable[str]) -> None:
        state, board = self._venue.state, self.board or ""
        if board != REGULAR and not (board == NEGOTIATED and state.profile.reporting.types):
            return
        found = (
            (x, securities.security_state_of(state.listings[x], board, state.day)) for x in symbols
        )
        changed = {symbol: now for symbol, now in found if now != self._security_states.get(symbol)}
        self._security_states |= changed
        last = next(reversed(changed), None)

        def form(symbol: str) -> Outgoing:
            listing = state.listings[symbol]
            return securities.security(state, listing, board, changed[symbol], symbol == last)

        self.session.send_rows(list(changed), form, time())

    def _tell_attributes(self, listing: Listing) -> None:
        old, new = self._attributes.get(listing.symbol, {}), securities.attributes_of(listing)
        self._attributes[listing.symbol] = new
        if changed := {code: data for code, data in new.items() if old.get(code) != data}:
            number, index = next(self._attribute_numbers), self._indexes[listing.symbol]
            report = securities.attribute_report(number, index, listing.instrument, changed)
            self.session.send(report, time())
