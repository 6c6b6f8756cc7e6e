"""How much the crowd trades in one instrument, and how far trading moves its price.

Every size here is a share of the instrument's daily volume, and every distance is in millionths of
its price.
"""

from math import isqrt
from typing import NamedTuple

from app.crowd.config import Activity, Flow
from app.crowd.pricing import PPM
from engine.model.listing import Listing
from engine.model.prices import BP, CENT

_PENNY_TICKS = 30
"""The price, in ticks, below which a share is a penny share.

With no `adv`, the crowd sizes its orders in a penny share as if the share had this price.
"""
_CLIPS_PER_HUNDRED_MOVES = 72
"""How many ordinary orders' worth the crowd trades in a hundred moves of continuous trading."""
_CALLS_PERCENT = 3
"""The share of a day's volume that trades in calls other than the closing call."""
_LINEAR_PPM = 1_500
"""The share of a day's volume up to which impact is nearly in proportion to size."""
_LADDER = (
    (1, 800),
    (3, 3_000),
    (5, 9_000),
    (8, 24_000),
    (12, 55_000),
    (20, 110_000),
    (200, 130_000),
)
"""Each rung's least distance from the middle in half spreads, and the depth up to and including it.

The depth is in millionths of a day's volume. The last rung is usually beyond the circuit breaker.
"""
_NEAR_RUNGS = 4
"""How many rungs a sped-up crowd refills more often, and does not make larger."""
_MARGIN_PERCENT = 125
"""A rung's least distance, as a percentage of the impact of trading everything up to it.

A sweep therefore pays more than it moves the price, so that nobody can ramp a price at a profit.
"""


class Rung(NamedTuple):
    """One bid and one offer of the makers' ladder."""

    half_spreads: int
    least_distance: int
    size: int


class Liquidity:
    def __init__(
        self,
        listing: Listing,
        activity: Activity,
        flow: Flow,
        moves_per_day: int,
        *,
        has_closing_call: bool,
        speedup: int = 1,
    ) -> None:
        """With a `speedup`, one sweep of the near rungs costs what it would with that many times
        less volume.
        """
        self._flow = flow
        self._daily_move = activity.daily_move_bp * PPM // BP
        clips = max(moves_per_day * _CLIPS_PER_HUNDRED_MOVES // 100, 1)
        closing_percent = flow.closing_percent if has_closing_call else 0
        continuous_percent = 100 - closing_percent - _CALLS_PERCENT
        price = max(listing.statistics.previous_close, _PENNY_TICKS * listing.ticks.at(0))
        by_value = activity.clip_cents * CENT * clips * 100 // (price * continuous_percent)
        self.daily_volume = listing.instrument.adv or by_value or 1
        self.clip_hundredths = self.daily_volume * continuous_percent // clips
        """The mean size of an ordinary order, in hundredths of a share."""
        self.hundredths_per_move = self.clip_hundredths * _CLIPS_PER_HUNDRED_MOVES // 100
        """The usual volume of one move in continuous trading, in hundredths of a share."""
        self.rungs: list[Rung] = []
        depth = 0
        for half_spreads, depth_ppm in _LADDER:
            refills = speedup if len(self.rungs) < _NEAR_RUNGS else 1
            wanted = self.shares(depth_ppm) // refills
            size = max(wanted - depth, 2 * self.clip_hundredths // 100, 1)
            depth += size
            impact = self.passing_impact(depth * refills) + self.lasting_impact(depth * refills)
            self.rungs.append(Rung(half_spreads, impact * _MARGIN_PERCENT // 100, size))

    def shares(self, millionths: int) -> int:
        """Return a share of the day's volume as a number of shares."""
        return self.daily_volume * millionths // PPM

    def passing_impact(self, shares: int) -> int:
        """How far the makers move their middle while they are short of this many shares.

        The impact grows with the square root of the size, and passes as they buy the shares back.
        """
        size = abs(shares) * PPM // self.daily_volume
        root = isqrt((size + _LINEAR_PPM) * PPM) - isqrt(_LINEAR_PPM * PPM)
        impact = self._daily_move * self._flow.impact_percent * root // (100 * PPM)
        return impact if shares >= 0 else -impact

    def lasting_impact(self, shares: int) -> int:
        """How far the fair price moves for good when members buy this many shares from the crowd.

        This impact is in proportion to size. Any other law would let a round trip make money.
        """
        size = abs(shares) * PPM // self.daily_volume
        impact = self._daily_move * self._flow.lasting_percent * size // (100 * PPM)
        return impact if shares >= 0 else -impact
