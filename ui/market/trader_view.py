"""A trader's picture of the market: level 1, and the firm's own orders, trades and positions."""

from collections import defaultdict

from engine.model import events
from engine.model.orders import Order
from engine.model.trades.trade import Trade
from gateways.api.desk import DeskSnapshot, TradingDesk
from ui.market.view import MarketView


class TraderView(MarketView):
    desk: TradingDesk

    def __init__(self, desk: TradingDesk, opening: DeskSnapshot) -> None:
        assert opening.member is not None
        self.member, self.positions = opening.member, dict(opening.positions)
        self.open_orders: defaultdict[str, dict[int, Order]] = defaultdict(dict)
        """Like `trades`, by symbol and then by ID."""
        self.trades: defaultdict[str, dict[int, Trade]] = defaultdict(dict)
        self.awaited: set[int] = set()
        """The trades that wait for the firm's answer."""
        for trade in opening.trades:
            self._follow_trade(trade)
        super().__init__(desk, opening)
        # An order's last fill may be older than the position.
        self.positions = opening.positions
        self._changes.trades |= {trade.id: trade for trade in opening.trades}

    def _follow(self, event: events.Event) -> None:
        super()._follow(event)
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
            self._follow_trade(event.trade)
        elif type(event) is events.DayStarted:
            self.trades.clear()
            self.awaited.clear()

    def _follow_trade(self, trade: Trade) -> None:
        self.trades[trade.symbol][trade.id] = trade
        (self.awaited.add if trade.awaits(self.member.firm) else self.awaited.discard)(trade.id)
