"""One instrument's trades in a round, sorted into the crowd's prices and each seat's fills."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import NamedTuple

from engine.model.orders import Side
from engine.model.prices import Price
from engine.model.times import Instant
from engine.model.trades.trade import PRICE_FORMING, Trade, TradeType
from engine.state.state import State

_NEIGHBOURS = 3
"""How many of the crowd's trades on each side of a time make its price at that time."""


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
        simulated = state.simulated
        for trade in state.today.live_trades(symbol):
            buyer, seller = trade.buyer.owner.firm, trade.seller.owner.firm
            if buyer not in simulated:
                self.executions[buyer].append(Execution(trade, Side.BUY))
            if seller not in simulated:
                self.executions[seller].append(Execution(trade, Side.SELL))
            if trade.type in PRICE_FORMING and (buyer in simulated or seller in simulated):
                self.with_crowd.append(trade)
        self._times = [trade.at for trade in self.with_crowd]
        self._auctions = {x.print_id for x in self.with_crowd if x.type is TradeType.UNCROSSING}

    def between(self, since: Instant, until: Instant) -> list[Trade]:
        return self.with_crowd[bisect_left(self._times, since) : bisect_right(self._times, until)]

    def price_near(self, at: Instant) -> Price:
        """Return the mean price of the crowd's trades just before and just after a time."""
        index = bisect_right(self._times, at)
        return self._mean(self.with_crowd[max(index - _NEIGHBOURS, 0) : index + _NEIGHBOURS])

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
