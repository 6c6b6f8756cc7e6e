"""A trader's picture of the market: level 1, and the firm's own orders, trades and positions."""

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
        self.member, self.positions = snapshot.member, dict(snapshot.positions)
        self.open_orders: defaultdict[str, dict[int, Order]] = defaultdict(dict)
        """Like `trades`, by symbol and then by ID."""
        self.trades: defaultdict[str, dict[int, Trade]] = defaultdict(dict)
        self.awaiting_answer: set[int] = set()
        """The trades that wait for the firm's answer."""
        for trade in snapshot.trades:
            self._apply_trade(trade)
        super().__init__(desk, snapshot)
        # An order's last fill may be older than the position.
        self.positions = snapshot.positions
        self._changes.trades |= {trade.id: trade for trade in snapshot.trades}

    def _apply_event(self, event: events.Event) -> None:
        super()._apply_event(event)
        if isinstance(event, events.OrderEvent):
            order = event.order
            self.open_orders[order.symbol][order.id] = order
            if not order.live:
                del self.open_orders[order.symbol][order.id]
            if type(event) is events.OrderFilled:
                self.positions[order.symbol] = event.position
        elif type(event) is events.PositionChanged:
            self.positions[event.symbol] = event.position
        elif isinstance(event, events.TradeEvent):
            self._apply_trade(event.trade)
        elif type(event) is events.DayStarted:
            self.trades.clear()
            self.awaiting_answer.clear()

    def _apply_trade(self, trade: Trade) -> None:
        self.trades[trade.symbol][trade.id] = trade
        (
            self.awaiting_answer.add
            if trade.awaits(self.member.firm)
            else self.awaiting_answer.discard
        )(trade.id)
