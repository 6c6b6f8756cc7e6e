"""The market's and the sectors' random walks, which make prices move together."""

from array import array
from itertools import accumulate
from math import isqrt

from app.crowd.day_shape import DayShape
from app.crowd.pricing import PPM
from app.crowd.seeded_random import SeededRandom
from engine.model.times import Instant

MARKET = ""
"""The name of the market's factor. A sector's factor has the sector's name."""


class Factors:
    """One day's factors. Each depends only on the seed, the day and its name, so none is saved.

    A factor's moves are in millionths of a whole day's deviation.
    """

    def __init__(self, seed: int, midnight: Instant, shape: DayShape) -> None:
        self._seed, self._midnight, self._shape = seed, midnight, shape
        self._paths: dict[str, array[int]] = {}

    def overnight(self, name: str) -> int:
        """The factor's move before the open, if a night were as volatile as a day."""
        return SeededRandom(self._seed, f"night {name}", self._midnight).near_normal(PPM)

    def move(self, name: str, since: Instant, now: Instant) -> int:
        if name not in self._paths:
            self._paths[name] = self._path(name)
        path = self._paths[name]
        return path[self._shape.step_at(now)] - path[self._shape.step_at(since)]

    def _path(self, name: str) -> "array[int]":
        rng = SeededRandom(self._seed, f"day {name}", self._midnight)
        # The market's factor is even through the day. The open's extra volatility is the sectors'
        # and the shares' own, so that a few minutes do not decide a whole day's correlations.
        variances = self._shape.even_variances if name == MARKET else self._shape.variances
        return array("q", accumulate(rng.near_normal(isqrt(variance)) for variance in variances))
