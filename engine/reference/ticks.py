"""The prices that an instrument may have."""

from typing import NamedTuple

from engine.prices import CENT, Price, nearest_tick
from engine.value import Value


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
        """To the mean `total / count`, halves up."""
        return nearest_tick(total, count, self.at(total // count))

    def step(self, price: Price, steps: int) -> Price:
        """So many prices up, or down, but never to zero."""
        for _ in range(abs(steps)):
            price = self.ceiling(price + 1) if steps > 0 else self.floor(price - 1)
        return max(price, self.at(0))


class PriceLimits(NamedTuple):
    """The lowest and highest prices that an order may have today."""

    low: Price
    high: Price
    percent: int

    def allow(self, price: Price) -> bool:
        return self.low <= price <= self.high


def limits_round(close: Price, percents: dict[int, int], ticks: Ticks) -> PriceLimits:
    """Both are rounded inwards, so that neither is over the percentage."""
    percent = percents[max(x for x in percents if x * CENT < close)]
    move = close * percent // 100
    return PriceLimits(ticks.ceiling(close - move), ticks.floor(close + move), percent)
