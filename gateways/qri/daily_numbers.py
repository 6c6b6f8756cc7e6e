"""The members' orders of today, and the numbers that QRI gives afresh each day."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from math import inf

from engine.model.events import Announced, DayStarted, Event, OrderEvent, OrderRejected, TradeEvent
from engine.model.trades.advert import Advert
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.views.history import History

_DEALS, _ADVERTS = 800_000_000, 900_000_000
"""Deals and advertisements are numbered in OrderID (37) too, so each has a range of its own."""


class DailyNumbers:
    """Each number follows from the day's events, so a restart gives the same ones.

    Counting on after a rewind would repeat the numbers of the branch that was left. So for the rest
    of that day, a new order or trade is numbered by the engine's ID, which exceeds any count.
    """

    def __init__(
        self, state: State, history: History, rewinds: Mapping[date, tuple[int, int]]
    ) -> None:
        """Number today's orders, trades and deals so far.

        `rewinds` has the last order ID and trade ID from before each day's first rewind. An order
        or trade with a higher ID is numbered by that ID, and not by counting.
        """
        self._simulated = state.simulated
        self._rewinds = rewinds
        self._start_day(state.day)
        self.announcements = history.announcement_count
        for event in history.orders.values():
            self.follow(event)
        trades = state.today.trades.values()
        executed = [trade.id for trade in trades if trade.executed]
        self._trades = {trade_id: number for number, trade_id in enumerate(executed, 1)}
        deals = sorted(trade.id for trade in trades if not trade.on_book)
        self._deals = {trade_id: number for number, trade_id in enumerate(deals, 1)}
        self._waited = set(state.today.confirmed_deals)

    def follow(self, event: Event) -> None:
        if isinstance(event, OrderEvent) and type(event) is not OrderRejected:
            order = event.order
            if order.owner.firm not in self._simulated:
                self.orders[order.owner.firm][order.id] = event
                self._orders.setdefault(order.id, len(self._orders) + 1)
        elif isinstance(event, TradeEvent):
            self._follow_trade(event.trade)
        elif isinstance(event, Announced):
            self.announcements += 1
        elif isinstance(event, DayStarted):
            self._start_day(event.day)

    def order_number(self, order: int) -> int:
        return order if order > self._last_counted_order else self._orders[order]

    def trade_number(self, trade: Trade) -> int:
        return trade.id if trade.id > self._last_counted_trade else self._trades[trade.id]

    def deal_number(self, deal: Trade) -> int:
        return _DEALS + (deal.id if deal.id > self._last_counted_trade else self._deals[deal.id])

    def advert_number(self, advert: Advert) -> int:
        return _ADVERTS + advert.id

    def waited(self, deal: Trade) -> bool:
        """Whether a deal stood confirmed for a while before it matched."""
        return deal.id in self._waited

    def _follow_trade(self, trade: Trade) -> None:
        if trade.executed:
            self._trades.setdefault(trade.id, len(self._trades) + 1)
        if not trade.on_book:
            self._deals.setdefault(trade.id, len(self._deals) + 1)
        if trade.confirmed:
            self._waited.add(trade.id)

    def _start_day(self, day: date) -> None:
        last: tuple[float, float] = self._rewinds.get(day, (inf, inf))
        self._last_counted_order, self._last_counted_trade = last
        self.orders: defaultdict[str, dict[int, OrderEvent]] = defaultdict(dict)
        """For each firm, the latest event of each of its orders, by order ID."""
        self.announcements = 0
        self._orders: dict[int, int] = {}
        self._trades = {}
        self._deals = {}
        self._waited = set()
