"""The prices that have a row on a ladder."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from engine.model.prices import Price
from engine.model.ticks import Ticks


def ticks_between(ticks: Ticks, low: Price, high: Price) -> int:
    """Returns how many ticks lead from one valid price up to another."""
    most = (high - low) // ticks.at(0)
    return bisect_left(range(most + 1), high, key=lambda steps: ticks.step(low, steps))


class PriceAxis(NamedTuple):
    """Every valid price, except that between the first and last of `kept` only those have rows."""

    ticks: Ticks
    kept: tuple[Price, ...] = ()
    """Valid prices, lowest first."""
    fold: Price | None = None
    """The one of `kept` whose row stands for all the prices between its two neighbours."""

    def step(self, price: Price, rows: int) -> Price:
        """Returns the price that is `rows` rows higher, or lower if negative, but above zero."""
        kept = self.kept
        for _ in range(rows):
            within = kept and kept[0] <= price < kept[-1]
            price = kept[bisect_right(kept, price)] if within else self.ticks.step(price, 1)
        for _ in range(-rows):
            within = kept and kept[0] < price <= kept[-1]
            price = kept[bisect_left(kept, price) - 1] if within else self.ticks.step(price, -1)
        return price

    def down_from(self, top: Price, count: int) -> list[Price]:
        """Returns the prices of `count` rows. They start above `top` if they would reach zero."""
        prices = [max(top, self.step(self.ticks.at(0), count - 1))]
        while len(prices) < count:
            prices.append(self.step(prices[-1], -1))
        return prices

    @property
    def folded(self) -> tuple[Price, Price] | None:
        """The lowest and highest prices that the fold stands for."""
        if self.fold is None:
            return None
        below, above = self.step(self.fold, -1), self.step(self.fold, 1)
        return self.ticks.step(below, 1), self.ticks.step(above, -1)

    def has_row(self, price: Price) -> bool:
        """Whether a valid price has a row of its own."""
        kept = self.kept
        return price != self.fold and (not kept or not kept[0] < price < kept[-1] or price in kept)

    def with_row(self, price: Price) -> "PriceAxis":
        """Returns an axis on which a valid price has a row. That may open the fold."""
        if self.has_row(price):
            return self
        if self.fold is not None:
            return PriceAxis(self.ticks)
        return PriceAxis(self.ticks, tuple(sorted({*self.kept, price})))


def spread_folded(ticks: Ticks, low: Price, high: Price, count: int) -> PriceAxis:
    """Returns an axis of every tick, or one with a fold if `count` rows cannot show both prices."""
    inside = max(count // 6, 1)
    above_low, below_high = ticks.step(low, inside), ticks.step(high, -inside)
    fold = ticks.step(above_low, 1)
    if ticks.step(low, count - 3) >= high or ticks.step(fold, 1) >= below_high:
        return PriceAxis(ticks)
    return PriceAxis(ticks, (above_low, fold, below_high), fold)
