"""The market's and the sectors' random walks, which make prices move together."""

from array import array
from itertools import accumulate
from math import isqrt

from app.crowd.day_shape import STEP, DayShape
from app.crowd.pricing import PPM
from app.crowd.seeded_random import SeededRandom
from engine.model.times import MINUTE, Instant

MARKET = ""
"""The name of the market's factor. A sector's factor has the sector's name."""
_LEG_STEPS = 5 * MINUTE // STEP
"""A factor's path is drawn in legs of this many steps."""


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
        variances = self._shape.variances
        legs = (variances[at : at + _LEG_STEPS] for at in range(0, len(variances), _LEG_STEPS))
        return array("q", accumulate(move for leg in legs for move in _moves_of_leg(rng, leg)))


def _moves_of_leg(rng: SeededRandom, variances: list[int]) -> list[int]:
    """Return random steps with these variances, whose total is never far from its usual size.

    With a normal total, a few legs at the open would decide a whole day's correlations by luck.
    """
    variance = sum(variances)
    total = rng.pick((-1, 1)) * isqrt(variance) * rng.between(40, 150) // 100
    moves = [rng.near_normal(isqrt(step)) for step in variances]
    missing = total - sum(moves)
    return [
        move + missing * step // (variance or 1)
        for move, step in zip(moves, variances, strict=True)
    ]
