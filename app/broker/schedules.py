"""How much of a parent order should be done by a given time."""

from math import ceil

from engine.model.listing import Listing
from engine.model.parent_defaults import latest_end
from engine.model.parents import Algo, Parent, Tactic
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.value import Value
from engine.model.volume_curve import CLOSING_SHARE, expected_share, trading_time

FINISH_EARLY = 30 * SECOND
"""How long before its end time a schedule is complete, which leaves time for a last few orders."""
_SLICES = 100
"""The most slices that a parent is cut into. A short parent has fewer, of `_SLICE_TIME` each."""
_SLICE_TIME = 30 * SECOND
_CALL_TIME = 5 * MINUTE
"""An auction call gets as much of a schedule as this much continuous trading would."""
_POV_SLICES_A_DAY = 250


class Baseline(Value):
    """The point from which a schedule counts. It moves up whenever the algorithm cannot trade.

    So what was missed in a pause or a halt is spread over the time that is left, and not rushed.
    """

    at: Instant
    filled: int
    market_volume: int


class Schedule:
    """The pace of a TWAP, VWAP or percent-of-volume parent. Every size is in whole lots."""

    def __init__(self, parent: Parent, listing: Listing, baseline: Baseline) -> None:
        self._parent = parent
        self._listing = listing
        self._baseline = baseline
        continuous_end = latest_end(listing, Tactic(Algo.TWAP)) or parent.until
        self._end = min(parent.until, continuous_end) - FINISH_EARLY
        self.goal = parent.size - self._kept_for_close()
        """The shares that should be done before any closing auction."""

    def target(self, now: Instant) -> int:
        """Return the number of shares that should be filled by now."""
        parent, baseline = self._parent, self._baseline
        if percent := parent.tactic.percent:
            volume = self._listing.statistics.volume - baseline.market_volume
            others = max(volume - (parent.filled - baseline.filled), 0)
            due = others * percent / (100 - percent)
        else:
            due = (self.goal - baseline.filled) * self._fraction(baseline.at, now)
        return min(baseline.filled + self._whole_lots(due), self.goal)

    def is_due_in_full(self, now: Instant) -> bool:
        """Whether a timed schedule has run out. Percent of volume never hurries to finish."""
        return now >= self._end and self._parent.tactic.algo is not Algo.POV

    @property
    def slice(self) -> int:
        """The usual size of a child, which is also how far the parent may stray from its target."""
        parent = self._parent
        size = parent.size / _SLICES
        if percent := parent.tactic.percent:
            daily_volume = self._listing.instrument.adv or parent.size
            size = min(size, daily_volume * percent / 100 / _POV_SLICES_A_DAY)
        else:
            duration = trading_time(self._listing, parent.entered_at, self._end)
            size = max(size, parent.size * _SLICE_TIME / max(duration, _SLICE_TIME))
        lot = self._listing.instrument.lot
        return ceil(size / lot) * lot

    def share_of_call(self) -> int:
        """Return the shares to enter in the present call, which is not the closing call."""
        parent, listing = self._parent, self._listing
        if percent := parent.tactic.percent:
            others = listing.indicative.size if listing.indicative else 0
            return self._whole_lots(others * percent / 100)
        ends_at = listing.phase.ends_at
        left = max(self.goal - parent.filled, 0)
        return self._whole_lots(left * self._fraction(ends_at, ends_at + _CALL_TIME))

    def _fraction(self, since: Instant, until: Instant) -> float:
        """Return the part of the schedule after `since` that falls before `until`."""
        weight = expected_share if self._parent.tactic.algo is Algo.VWAP else trading_time
        whole = weight(self._listing, since, self._end)
        return min(weight(self._listing, since, until) / whole, 1) if whole else 1

    def _kept_for_close(self) -> int:
        """Return the closing auction's usual share of the volume in the parent's interval."""
        parent = self._parent
        if not parent.tactic.at_close or parent.tactic.algo is Algo.POV:
            return 0
        before = expected_share(self._listing, parent.entered_at, self._end)
        return self._whole_lots(parent.size * CLOSING_SHARE / (CLOSING_SHARE + before))

    def _whole_lots(self, shares: float) -> int:
        lot = self._listing.instrument.lot
        return int(shares // lot) * lot
