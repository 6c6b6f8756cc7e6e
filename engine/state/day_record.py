"""Today's trades and advertisements, with all that is needed to cancel or correct a trade."""

from collections import Counter, defaultdict

from engine.model.breakers import IndexFall
from engine.model.orders import Order
from engine.model.trades.advert import Advert
from engine.model.trades.positions import Position
from engine.model.trades.trade import Trade


class DayRecord:
    def __init__(self, opening: dict[tuple[str, str], Position]) -> None:
        self.opening_positions = opening
        """The positions at the start of the day, by firm and symbol."""
        self.trades: dict[int, Trade] = {}
        """Today's trades and trade reports, by ID. The trades are in order of execution."""
        self.trades_by_symbol: defaultdict[str, dict[int, Trade]] = defaultdict(dict)
        self.ended_orders: dict[int, Order] = {}
        """The orders that traded today and have ended, so that a revised fill can be reported.

        The crowd's orders are left out, because the crowd reads no reports.
        """

        self.confirmed_deals: dict[int, Trade] = {}
        """The off-book deals that both sides have agreed, and that wait to be matched."""
        self.adverts: dict[int, Advert] = {}
        self.index_falls: list[IndexFall] = []
        """The falls that have tripped the market-wide breaker today, the deepest last."""
        self.stories_told: Counter[str] = Counter()
        """How many built-in stories the instructor's scenarios have used today, by topic."""

    def put(self, trade: Trade) -> Trade | None:
        """Store the latest version of a trade, and return the version that it replaces, if any."""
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
