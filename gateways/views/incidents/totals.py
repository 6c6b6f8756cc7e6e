"""Running totals of a period's trades, as they were made."""

from collections import Counter
from dataclasses import dataclass, field

from engine.model.prices import Price
from engine.model.trades.trade import Trade


@dataclass
class TradeTotals:
    """The counters are by firm, and include off-book trades. The other fields are of the book."""

    trades: Counter[str] = field(default_factory=Counter)
    bought: Counter[str] = field(default_factory=Counter)
    sold: Counter[str] = field(default_factory=Counter)
    turnover: Counter[str] = field(default_factory=Counter)
    prices: list[Price] = field(default_factory=list)
    value: int = 0

    def add(self, trade: Trade) -> None:
        buyer, seller = trade.buyer.owner.firm, trade.seller.owner.firm
        value = trade.size * trade.price
        self.bought[buyer] += trade.size
        self.sold[seller] += trade.size
        for firm in {buyer, seller}:
            self.trades[firm] += 1
            self.turnover[firm] += value
        if trade.on_book:
            self.prices.append(trade.price)
            self.value += value
