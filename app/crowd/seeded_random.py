"""Random integers that are the same for the same seed, in every version of Python."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class SeededRandom:
    """The random numbers of one move.

    It is seeded with the market's seed, the name of what is moving and the time, so no random
    stream has to be saved with the market.
    """

    def __init__(self, seed: int, name: str, at: int) -> None:
        # Of Random's methods, only `random` is promised to stay the same in later Pythons.
        self._draw = Random(f"{seed} {name} {at}").random

    def between(self, low: int, high: int) -> int:
        """A number from `low` to `high`, both included."""
        return low + int(self._draw() * (high - low + 1))

    def chance(self, percent: float) -> bool:
        return self._draw() * 100 < percent

    def pick(self, choices: Sequence[T]) -> T:
        return choices[self.between(0, len(choices) - 1)]

    def near_normal(self, deviation: int) -> int:
        """A nearly normal number about zero, which is never beyond three deviations."""
        draw = self._draw
        span = 2 * deviation + 1
        return int(draw() * span) + int(draw() * span) + int(draw() * span) - 3 * deviation

    def skewed(self, mean: int) -> int:
        """A positive number such as a wait or a size: mostly below the mean, and up to four times
        it.
        """
        return 1 + int(4 * mean * self._draw() * self._draw())
