"""One instrument's trades in a round, sorted into the crowd's prices and each seat's fills."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from itertools import islice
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
        self.statistics = state.listings[symbol].statistics
        """The instrument's statistics when the tape was sorted. Any trade replaces them."""
        self.executions: defaultdict[str, list[Execution]] = defaultdict(list)
        """The executions of each firm that is not the crowd's, oldest first."""
        self.with_crowd: list[Trade] = []
        """The price-forming trades in which the crowd was a party, oldest first."""
        self._crowd = simulated = state.simulated
        for trade in state.today.live_trades(symbol):
            buyer, seller = trade.buyer.owner.firm, trade.seller.owner.firm
            if buyer not in simulated:
                self.executions[buyer].append(Execution(trade, Side.BUY))
            if seller not in simulated:
                self.executions[seller].append(Execution(trade, Side.SELL))
            if trade.type in PRICE_FORMING and (buyer in simulated or seller in simulated):
                self.with_crowd.append(trade)
        self._times = [trade.at for trade in self.with_crowd]
        self._sums: dict[bool, list[tuple[int, int]]] = {}
        """The running volume and turnover for `vwap`, by whether they are of plain prices."""
        self._auctions = {x.print_id for x in self.with_crowd if x.type is TradeType.UNCROSSING}

    def vwap(
        self, since: Instant, until: Instant, worth: Callable[[Instant], Price] | None
    ) -> float | None:
        """Return the VWAP between two times of the crowd's trades that no seat's order set off.

        With `worth`, which must be the same at every call, each price is taken less the worth then.
        """
        if (sums := self._sums.get(worth is None)) is None:
            sums = self._sums[worth is None] = [(0, 0)]
            for trade in self.with_crowd:
                side = trade.aggressor
                size = 0 if side and trade.party(side).owner.firm not in self._crowd else trade.size
                price = trade.price - (worth(trade.at) if worth else 0)
                sums.append((sums[-1][0] + size, sums[-1][1] + size * price))
        first, last = sums[bisect_left(self._times, since)], sums[bisect_right(self._times, until)]
        return (last[1] - first[1]) / (last[0] - first[0]) if last[0] > first[0] else None

    def price_after(self, at: Instant, firm: str) -> Price | None:
        """Return the mean price of the crowd's next trades with others than a firm, if any."""
        later = (self.with_crowd[x] for x in range(bisect_right(self._times, at), len(self._times)))
        trades = list(islice((x for x in later if not x.sides_of(firm)), 2 * _NEIGHBOURS))
        return self._mean(trades) if trades else None

    def price_before(self, at: Instant) -> Price:
        index = bisect_right(self._times, at)
        return self._mean(self.with_crowd[max(index - _NEIGHBOURS, 0) : index])

    def is_in_crowds_auction(self, trade: Trade) -> bool:
        """Whether a trade was part of an uncrossing in which the crowd traded at the same price."""
        return trade.print_id in self._auctions

    def _mean(self, trades: list[Trade]) -> Price:
        if not trades:
            return self.statistics.previous_close
        return sum(trade.price for trade in trades) // len(trades)
