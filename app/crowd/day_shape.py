"""The shape of one trading day: when prices are most volatile, and when the crowd is busiest."""

from collections.abc import Iterable, Mapping
from itertools import accumulate, pairwise
from math import isqrt

from app.crowd.config import Shape
from app.crowd.pricing import PPM
from engine.model.sessions import TRADING, Session, Slot
from engine.model.times import HOUR, SECOND, Instant

STEP = 10 * SECOND
"""The time between one value of the day's shape and the next."""
_OVERTIME = 2 * HOUR
"""How long prices keep moving after continuous trading, for the closing call and any extension."""


class DayShape:
    """The crowd's `Shape`, laid over one day's timetables. A break in trading does not count."""

    def __init__(self, shape: Shape, slots: Iterable[Slot]) -> None:
        trading = {slot for slot in slots if slot.session in TRADING}
        continuous = [slot for slot in trading if slot.session is Session.CONTINUOUS] or trading
        self._start = min((slot.start for slot in continuous), default=0)
        end = max((slot.end for slot in continuous), default=STEP)
        in_hours = [
            any(slot.start <= at < slot.end for slot in trading)
            for at in range(self._start, end, STEP)
        ]
        self.trading_time = max(sum(in_hours), 1) * STEP
        """The length of the trading day, without its calls at the open and close, or its breaks."""
        volatility = _laid_over(shape.volatility, in_hours)
        self.variances = _variances(volatility, in_hours)
        """The variance of each step, on a scale on which a whole day's deviation is `PPM`."""
        self.even_variances = _variances([min(level, 1) for level in volatility], in_hours)
        """The variances of a day that is equally volatile whenever it trades."""
        self._last_step = len(self.variances) - 1
        self._variance_so_far = list(accumulate(self.variances))
        self._activity = _percentages_of_mean(_laid_over(shape.activity, in_hours), in_hours)
        self._spreads = [isqrt(100 * level) for level in _percentages_of_mean(volatility, in_hours)]

    def step_at(self, at: Instant) -> int:
        step = (at - self._start) // STEP
        return 0 if step < 0 else step if step < self._last_step else self._last_step

    def deviation_between(self, since: Instant, now: Instant) -> int:
        """The deviation of a price between two times, in millionths of a whole day's."""
        so_far = self._variance_so_far
        return isqrt(so_far[self.step_at(now)] - so_far[self.step_at(since)])

    def activity_percent(self, at: Instant) -> int:
        """How busy the crowd is, as a percentage of the day's mean."""
        return self._activity[self.step_at(at)]

    def spread_percent(self, at: Instant) -> int:
        """The makers' spread as a percentage of the usual. It grows with volatility's root."""
        return self._spreads[self.step_at(at)]


def _laid_over(points: Mapping[int, int], in_hours: list[bool]) -> list[int]:
    """Return the level at each step, on straight lines between the points, and zero in a break."""
    ordered = sorted(points.items())
    ends = [(-1, ordered[0][1]), *ordered, (101, ordered[-1][1])]
    count = max(sum(in_hours), 1)
    levels = [
        100 * first + 100 * (last - first) * (100 * step - low * count) // ((high - low) * count)
        for (low, first), (high, last) in pairwise(ends)
        for step in range(count)
        if low * count <= 100 * step < high * count
    ]
    remaining = iter(levels)
    day = [next(remaining) if trades else 0 for trades in in_hours]
    return day + [levels[-1]] * (_OVERTIME // STEP)


def _variances(levels: list[int], in_hours: list[bool]) -> list[int]:
    squares = sum(level**2 for level in levels[: len(in_hours)]) or 1
    return [level**2 * PPM**2 // squares for level in levels]


def _percentages_of_mean(levels: list[int], in_hours: list[bool]) -> list[int]:
    """Scale the levels so that their mean in trading hours is 100. A step in a break gets 100."""
    mean = sum(levels[: len(in_hours)]) // max(sum(in_hours), 1) or 1
    return [max(100 * level // mean, 1) if level else 100 for level in levels]
