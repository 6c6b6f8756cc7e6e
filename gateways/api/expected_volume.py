"""How many shares an instrument is expected to trade, by which a client order's size is judged."""

from engine.model.listing import Listing
from engine.model.times import Instant
from engine.model.volume_curve import CLOSING_SHARE, expected_share

_LEAST_SHARE_SEEN = 0.01
"""How much of a usual day must have passed before today's volume says anything of the day's."""


def daily_volume(listing: Listing, now: Instant) -> int:
    """Return the average daily volume or else an estimate from today's, or 0 if there is none."""
    if listing.instrument.adv:
        return listing.instrument.adv
    seen = expected_share(listing, 0, now)
    return int(listing.statistics.volume / seen) if seen >= _LEAST_SHARE_SEEN else 0


def expected_volume(listing: Listing, now: Instant, until: Instant, *, at_close: bool) -> int:
    """Return the volume expected from now to a time, and with `at_close` in the closing auction."""
    share = expected_share(listing, now, until) + (CLOSING_SHARE if at_close else 0)
    return int(daily_volume(listing, now) * share)
