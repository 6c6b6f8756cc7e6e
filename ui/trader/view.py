"""A trader's picture of the market: level 1, and the firm's own orders, trades and positions."""

from engine import events
from engine.trades.trade import Trade
from gateways.desk.protocol import Opening, TradingDesk
from ui.market.view import MarketView


class TraderView(MarketView):
    desk: TradingDesk

    def __init__(self, desk: TradingDesk, opening: Opening) -> None:
        assert opening.member is not None
        self.member, self.positions = opening.member, dict(opening.positions)
        self.open_orders: dict[int, events.AnyOrderEvent] = {}
        self.trades: dict[int, Trade] = {trade.id: trade for trade in opening.trades}
        super().__init__(desk, opening)
        # An order's last fill may be older than the position.
        self.positions = opening.positions
        self._changes.trades |= self.trades

    def _follow(self, event: events.Event) -> None:
        super()._follow(event)
        if isinstance(event, events.AnyOrderEvent):
            self.open_orders[event.order.id] = event
            if not event.order.live:
                del self.open_orders[event.order.id]
        if isinstance(event, events.OrderFilled):
            self.positions[event.order.symbol] = event.position
        elif isinstance(event, events.PositionChanged):
            self.positions[event.symbol] = event.position
        elif isinstance(event, events.TradeEvent):
            self.trades[event.trade.id] = event.trade
        elif isinstance(event, events.DayStarted):
            self.trades.clear()
