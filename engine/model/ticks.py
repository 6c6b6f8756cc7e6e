"""Tick sizes and daily price limits, which together decide the prices that an order may have."""

from typing import NamedTuple

from engine.model.prices import CENT, Price, nearest_tick
from engine.model.value import Value


class Ticks(Value):
    """An instrument's tick size at every price."""

    own: Price
    """The instrument's single tick size, which applies if there is no ladder."""
    ladder: dict[int, int]
    """The tick size from each price upwards, both in cents.

    Each of these prices is a multiple of the ticks both below and above it.
    """

    def at(self, price: Price) -> Price:
        """Return the tick size at a price."""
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
        """Return the valid price above zero that is nearest to `total / count`. Halves round up."""
        return max(nearest_tick(total, count, self.at(total // count)), self.at(0))

    def step(self, price: Price, steps: int) -> Price:
        """Return the price that is `steps` ticks higher, or lower if negative, but above zero."""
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
    """Return the day's price limits around a previous close.

    Both limits are rounded towards the close, but leave at least one tick on each side so that the
    price can move.
    """
    percent = percents[max(start for start in percents if start * CENT < close)]
    move = close * percent // 100
    low = min(ticks.ceiling(close - move), ticks.step(close, -1))
    high = max(ticks.floor(close + move), ticks.step(close, 1))
    return PriceLimits(low, high, percent)
