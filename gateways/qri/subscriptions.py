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
        self.session = session
        self.firm = session.state.login.member.firm
        self.topics: set[Topic] = set()
        self.board: str | None = None
        """The board whose securities the client has subscribed to."""
        self._venue = venue
        self._daily_numbers = daily_numbers
        self._write = Executions(venue, daily_numbers, session.state.store)
        self._indexes = {symbol: index for index, symbol in enumerate(venue.state.listings, 1)}
        self._attribute_numbers = count(1)
        self._limit_numbers = count(1)
        # What the client was last sent, so that only changes follow.
        self._security_states: dict[str, securities.SecurityState] = {}
        self._attributes: dict[str, securities.Attributes] = {}
        self._limit: TradingLimit | None = None

    def subscribe(self, topic: Topic) -> bool:
        """Subscribe, and send the list as it stands. False for a board that lists nothing."""
        self.topics.add(topic)
        state = self._venue.state
        trades = state.today.trades.values()
        match topic.kind:
            case Kind.ORDERS:
                orders = list(self._daily_numbers.orders[self.firm].values())
                self.session.send_rows(orders, self._write.order, time())
            case Kind.TRADES:
                self._send_sides(self._write.trade, (trade for trade in trades if trade.executed))
            case Kind.DEALS:
                self._send_sides(self._write.deal, (trade for trade in trades if not trade.on_book))
            case Kind.ADVERTS:
                adverts = state.today.adverts.values()
                wanted = [advert for advert in adverts if advert.symbol == topic.symbol]
                self.session.send_rows(wanted, self._write.advert, time())
            case Kind.SECURITIES:
                self.board = topic.board
                self._send_securities(state.listings)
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
        """Send the row, if any, that an event adds to a list that the client has."""
        if isinstance(event, OrderEvent) and not isinstance(event, OrderRejected):
            if event.order.owner.firm == self.firm and _ORDERS in self.topics:
                self.session.send_rows([event], self._write.order, time())
        elif isinstance(event, TradeEvent) and event.trade.sides_of(self.firm):
            self._follow_trade(event)
        elif isinstance(event, Advertised):
            topic = Topic(Kind.ADVERTS, NEGOTIATED, event.advert.symbol)
            if topic in self.topics:
                self.session.send_rows([event.advert], self._write.advert, time())

    def refresh(self, symbols: Collection[str]) -> None:
        """Send what a whole command has changed in these instruments, and in the firm's limit."""
        state = self._venue.state
        self._send_securities(symbols)
        for symbol in symbols:
            if Topic(Kind.ATTRIBUTES, REGULAR, symbol) in self.topics:
                self._send_attributes(state.listings[symbol])
        if _LIMIT in self.topics and (limit := state.credit.limit_of(self.firm)) != self._limit:
            self._limit = limit
            message = notices.trading_limit(next(self._limit_numbers), limit, state.profile)
            self.session.send(message, time())

    def _follow_trade(self, event: TradeEvent) -> None:
        trade = event.trade
        step = event.step if isinstance(event, TradeChanged) else None
        unchanged = trade.live and step in _ABOUT_CANCELLING
        if _DEALS in self.topics and not (trade.on_book or unchanged):
            if step is None and not self._daily_numbers.waited(trade):
                # A deal that matches as it is confirmed is still listed in both states.
                self._send_sides(self._write.deal, [replace(trade, status=TradeStatus.CONFIRMED)])
            self._send_sides(self._write.deal, [trade])
        if _TRADES in self.topics and trade.executed:
            self._send_sides(self._write.trade, [trade])

    def _send_sides(self, form: Callable[[Trade, Side], Outgoing], trades: Iterable[Trade]) -> None:
        """Send a row for each side that the firm has in these trades."""
        own = [(trade, side) for trade in trades for side in trade.sides_of(self.firm)]
        self.session.send_rows(own, lambda row: form(*row), time())

    def _send_securities(self, symbols: Iterable[str]) -> None:
        state = self._venue.state
        board = self.board or ""
        if board != REGULAR and not (board == NEGOTIATED and state.profile.reporting.types):
            return
        changed: dict[str, securities.SecurityState] = {}
        for symbol in symbols:
            current = securities.security_state_of(state.listings[symbol], board, state.day)
            if current != self._security_states.get(symbol):
                changed[symbol] = current
        self._security_states |= changed
        last = next(reversed(changed), None)

        def form(symbol: str) -> Outgoing:
            listing = state.listings[symbol]
            return securities.security(state, listing, board, changed[symbol], symbol == last)

        self.session.send_rows(list(changed), form, time())

    def _send_attributes(self, listing: Listing) -> None:
        old = self._attributes.get(listing.symbol, {})
        new = securities.attributes_of(listing)
        self._attributes[listing.symbol] = new
        changed = {code: data for code, data in new.items() if old.get(code) != data}
        for part in securities.by_message(changed):
            number = next(self._attribute_numbers)
            index = self._indexes[listing.symbol]
            report = securities.attribute_report(number, index, listing.instrument, part)
            self.session.send(report, time())
