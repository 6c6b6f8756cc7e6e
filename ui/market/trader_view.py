"""A trader's copy of the market: level 1 data, and the firm's own orders, trades and positions."""

from collections import defaultdict

from engine.model import events
from engine.model.orders import Order
from engine.model.trades.trade import Trade
from gateways.api.desk import DeskSnapshot, TradingDesk
from ui.market.view import MarketView


class TraderView(MarketView):
    desk: TradingDesk

    def __init__(self, desk: TradingDesk, snapshot: DeskSnapshot) -> None:
        assert snapshot.member is not None
        self.member = snapshot.member
        self.positions = dict(snapshot.positions)
        self.open_orders: defaultdict[str, dict[int, Order]] = defaultdict(dict)
        """The firm's open orders, by symbol and then by ID. `trades` is arranged likewise."""
        self.trades: defaultdict[str, dict[int, Trade]] = defaultdict(dict)
        self.awaiting_answer: set[int] = set()
        """The IDs of the trades that wait for the firm's answer."""
        for trade in snapshot.trades:
            self._apply_trade(trade)
        super().__init__(desk, snapshot)
        # Replaying today's fills may have put older positions in place of the snapshot's.
        self.positions = snapshot.positions
        self._changes.trades |= {trade.id: trade for trade in snapshot.trades}

    def _apply_event(self, event: events.Event) -> None:
        super()._apply_event(event)
        match event:
            case events.OrderFilled(order=order):
                self._apply_order(order)
                self.positions[order.symbol] = event.position
            case events.OrderEvent(order=order):
                self._apply_order(order)
            case events.PositionChanged():
                self.positions[event.symbol] = event.position
            case events.TradeEvent(trade=trade):
                self._apply_trade(trade)
            case events.DayStarted():
                self.trades.clear()
                self.awaiting_answer.clear()

    def _apply_order(self, order: Order) -> None:
        if order.live:
            self.open_orders[order.symbol][order.id] = order
        else:
            self.open_orders[order.symbol].pop(order.id, None)

    def _apply_trade(self, trade: Trade) -> None:
        self.trades[trade.symbol][trade.id] = trade
        if trade.awaits(self.member.firm):
            self.awaiting_answer.add(trade.id)
        else:
            self.awaiting_answer.discard(trade.id)
