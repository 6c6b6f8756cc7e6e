"""One instrument's trades in a round, sorted into the crowd's prices and each seat's fills."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from engine.model.orders import Side
from engine.model.prices import Price
from engine.model.times import Instant
from engine.model.trades.trade import PRICE_FORMING, Trade, TradeType
from engine.state.state import State

_NEIGHBOURS = 3
"""How many of the crowd's trades before a time make its price at that time."""


class Execution(NamedTuple):
    """A seat's side of a trade."""

    trade: Trade
    side: Side

    @property
    def shares(self) -> int:
        """The shares bought, which is negative for a sale."""
        return self.trade.size * self.side.sign

    @property
    def counterparty(self) -> str:
        return self.trade.party(self.side.opposite).owner.firm


class SortedTape:
    """Cancelled trades are left out, and corrected ones count as they now stand."""

    def __init__(self, state: State, symbol: str) -> None:
        self._listing, self._trades = state.listings[symbol], state.today.trades_by_symbol[symbol]
        self._sorted_at = self._listing.statistics, len(self._trades)
        self.executions: defaultdict[str, list[Execution]] = defaultdict(list)
        """The executions of each firm that is not the crowd's, oldest first."""
        self._crowds: list[Trade] = []
        """The price-forming trades of the crowd that no seat's order set off, oldest first."""
        simulated = state.simulated
        for trade in state.today.live_trades(symbol):
            buyer, seller = trade.buyer.owner.firm, trade.seller.owner.firm
            if buyer not in simulated:
                self.executions[buyer].append(Execution(trade, Side.BUY))
            if seller not in simulated:
                self.executions[seller].append(Execution(trade, Side.SELL))
            if trade.type in PRICE_FORMING and (buyer in simulated or seller in simulated):
                side = trade.aggressor
                if side is None or trade.party(side).owner.firm in simulated:
                    self._crowds.append(trade)
        self._times = [trade.at for trade in self._crowds]
        self._sums: dict[bool, list[tuple[int, int]]] = {}
        """The running volume and turnover for `vwap`, by whether they are of plain prices."""
        self._auctions = {x.print_id for x in self._crowds if x.type is TradeType.UNCROSSING}

    def is_current(self, state: State) -> bool:
        """Whether no trade has been made or revised since. A tender changes no statistic."""
        listing = self._listing
        is_same_state = state.listings[listing.symbol] is listing
        return is_same_state and self._sorted_at == (listing.statistics, len(self._trades))

    def vwap(
        self, since: Instant, until: Instant, worth: Callable[[Instant], Price] | None
    ) -> float | None:
        """Return the crowd's VWAP between two times, or None if it did not trade.

        With `worth`, which must be the same at every call, each price is taken less the worth then.
        """
        if (sums := self._sums.get(worth is None)) is None:
            sums = self._sums[worth is None] = [(0, 0)]
            for trade in self._crowds:
                price = trade.price - (worth(trade.at) if worth else 0)
                sums.append((sums[-1][0] + trade.size, sums[-1][1] + trade.size * price))
        first, last = sums[bisect_left(self._times, since)], sums[bisect_right(self._times, until)]
        return (last[1] - first[1]) / (last[0] - first[0]) if last[0] > first[0] else None

    def price_after(self, at: Instant) -> Price:
        """Return the mean price of the crowd's next trades or, with none yet, of its last."""
        index = bisect_right(self._times, at)
        later = self._crowds[index : index + 2 * _NEIGHBOURS]
        return self._mean(later) if later else self.price_before(at)

    def price_before(self, at: Instant) -> Price:
        index = bisect_right(self._times, at)
        return self._mean(self._crowds[max(index - _NEIGHBOURS, 0) : index])

    def is_in_crowds_auction(self, trade: Trade) -> bool:
        """Whether a trade was part of an uncrossing in which the crowd traded at the same price."""
        return trade.print_id in self._auctions

    def _mean(self, trades: list[Trade]) -> Price:
        if not trades:
            return self._listing.statistics.previous_close
        return sum(trade.price for trade in trades) // len(trades)
