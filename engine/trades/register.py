"""What must be kept of today for any of its trades to be undone."""

from collections import defaultdict

from engine.book.orders import Order
from engine.trades.advert import Advert
from engine.trades.positions import Position
from engine.trades.trade import Trade


class Register:
    def __init__(self, opening: dict[tuple[str, str], Position]) -> None:
        self.opening = opening
        """By firm and symbol, the positions as the day began."""
        self.trades: dict[int, Trade] = {}
        """Reports too. Those that became trades are in the order that they did."""
        self.by_symbol: defaultdict[str, dict[int, Trade]] = defaultdict(dict)
        self.spent: dict[int, Order] = {}
        """Orders that traded and have ended. The crowd's are not kept, since it reads no report."""

        self.confirmed: dict[int, Trade] = {}
        """The deals that wait to be matched."""
        self.adverts: dict[int, Advert] = {}

    def put(self, trade: Trade) -> None:
        if trade.confirmed:
            self.confirmed[trade.id] = trade
        else:
            self.confirmed.pop(trade.id, None)
        for kept in self.trades, self.by_symbol[trade.symbol]:
            if trade.made and trade.id in kept and not kept[trade.id].made:
                del kept[trade.id]
            kept[trade.id] = trade

    def live(self, symbol: str) -> list[Trade]:
        return [trade for trade in self.by_symbol[symbol].values() if trade.live]
