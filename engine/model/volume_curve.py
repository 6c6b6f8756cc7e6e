"""A broker's estimate of how a usual day's volume is spread over the day.

The estimate knows only the timetable. It does not read the crowd's settings, which a member could
not see either.
"""

from itertools import pairwise

from engine.model.listing import Listing
from engine.model.sessions import Session
from engine.model.times import Instant

CLOSING_SHARE = 0.15
"""The share of a day's volume that is expected in the closing auction."""

_BUSYNESS = {0.0: 2.0, 0.06: 1.5, 0.2: 1.15, 0.4: 1.0, 0.65: 1.0, 0.85: 1.6, 1.0: 2.4}
"""The rate of trading against midday's, at fractions of the continuous trading day."""


def trading_time(listing: Listing, since: Instant, until: Instant) -> int:
    """Return how much continuous trading today's timetable has between two times."""
    return sum(
        max(min(slot.end, until) - max(slot.start, since), 0)
        for slot in listing.slots
        if slot.session is Session.CONTINUOUS
    )


def expected_share(listing: Listing, since: Instant, until: Instant) -> float:
    """Return the share of a day's volume that continuous trading usually has between two times."""
    midnight = listing.slots[0].start
    whole = trading_time(listing, midnight, listing.slots[-1].end)
    if not whole or until <= since:
        return 0.0
    first, last = (_area(trading_time(listing, midnight, at) / whole) for at in (since, until))
    return (1 - CLOSING_SHARE) * (last - first) / _area(1.0)


def _area(fraction: float) -> float:
    """Return the area under the straight lines of `_BUSYNESS`, up to a fraction of the day."""
    area = 0.0
    for (start, first), (end, last) in pairwise(_BUSYNESS.items()):
        width = max(min(fraction, end) - start, 0.0)
        area += width * (first + (last - first) * width / (end - start) / 2)
    return area
