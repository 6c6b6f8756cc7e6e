"""What must be kept of today for any of its trades to be undone."""

from collections import defaultdict

from engine.model.orders import Order
from engine.model.trades.advert import Advert
from engine.model.trades.positions import Position
from engine.model.trades.trade import Trade


class DayRecord:
    def __init__(self, opening: dict[tuple[str, str], Position]) -> None:
        self.opening_positions = opening
        """By firm and symbol, the positions as the day began."""
        self.trades: dict[int, Trade] = {}
        """Reports too. Those that became trades are in the order that they did."""
        self.trades_by_symbol: defaultdict[str, dict[int, Trade]] = defaultdict(dict)
        self.ended_orders: dict[int, Order] = {}
        """Orders that traded and have ended. The crowd's are not kept, since it reads no report."""

        self.confirmed_deals: dict[int, Trade] = {}
        """The deals that wait to be matched."""
        self.adverts: dict[int, Advert] = {}

    def put(self, trade: Trade) -> Trade | None:
        of_symbol = self.trades_by_symbol[trade.symbol]
        old = self.trades.get(trade.id)
        if old is not None:
            self.confirmed_deals.pop(trade.id, None)
            if trade.executed and not old.executed:
                # A report that has matched moves to the end, which keeps the order of execution.
                del self.trades[trade.id], of_symbol[trade.id]
        if trade.confirmed:
            self.confirmed_deals[trade.id] = trade
        self.trades[trade.id] = of_symbol[trade.id] = trade
        return old

    def live_trades(self, symbol: str) -> list[Trade]:
        return [trade for trade in self.trades_by_symbol[symbol].values() if trade.live]
