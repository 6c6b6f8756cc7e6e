"""The prices that an instrument may have."""

from typing import NamedTuple

from engine.model.prices import CENT, Price, nearest_tick
from engine.model.value import Value


class Ticks(Value):
    """A ladder of ticks. Each step begins on a price that the ticks on both its sides divide."""

    own: Price
    ladder: dict[int, int]

    def at(self, price: Price) -> Price:
        if not self.ladder:
            return self.own
        reached = 0
        for start in self.ladder:
            if reached < start <= price // CENT:
                reached = start
        return self.ladder[reached] * CENT

    def floor(self, price: Price) -> Price:
        return price - price % self.at(price)

    def ceiling(self, price: Price) -> Price:
        return price + -price % self.at(price)

    def nearest(self, total: int, count: int = 1) -> Price:
        """The price nearest to the mean `total / count`. Halves go up, and it is never zero."""
        return max(nearest_tick(total, count, self.at(total // count)), self.at(0))

    def step(self, price: Price, steps: int) -> Price:
        """So many prices up, or down, but never to zero."""
        starts = [start * CENT for start in self.ladder]
        # Each pass goes as far as one tick size lasts.
        while steps > 0:
            price, tick = self.floor(price), self.at(price)
            taken = min([steps, *((start - price) // tick for start in starts if start > price)])
            price, steps = price + taken * tick, steps - taken
        while steps < 0 < price:
            price, tick = self.ceiling(price), self.at(price - 1)
            taken = min([-steps, *((price - start) // tick for start in starts if start < price)])
            price, steps = price - taken * tick, steps + taken
        return max(price, self.at(0))


class PriceLimits(NamedTuple):
    """The lowest and highest prices that an order may have today."""

    low: Price
    high: Price
    percent: int

    def allow(self, price: Price) -> bool:
        return self.low <= price <= self.high


def limits_around(close: Price, percents: dict[int, int], ticks: Ticks) -> PriceLimits:
    """Both are rounded inwards, but leave at least a tick each way, so that a price can move."""
    percent = percents[max(start for start in percents if start * CENT < close)]
    move = close * percent // 100
    low = min(ticks.ceiling(close - move), ticks.step(close, -1))
    high = max(ticks.floor(close + move), ticks.step(close, 1))
    return PriceLimits(low, high, percent)
