"""The no-cancellation range around a reference price, from the profile's `no_cancellation`."""

from decimal import Decimal

from engine.model.breakers import percent_ratio
from engine.model.listing import Listing
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.wording import count
from engine.state.state import State
from gateways.api.erroneous import StandingRange

_WIDEST_PERCENT = Decimal(99)


class RangeRule:
    """One instrument's no-cancellation range at any reference price."""

    def __init__(self, state: State, listing: Listing) -> None:
        self._ticks = listing.ticks
        self._least_ticks = state.profile.no_cancellation.ticks
        percent, basis = _percent_of(state, listing)
        self._ratio = percent_ratio(percent)
        self._text = f"{_percent_text(percent)} either side{basis}"

    def around(self, reference: Price) -> StandingRange:
        """Returns the range, whose ends are rounded to valid prices towards the reference."""
        ticks, width = self._ticks, self._width(reference)
        low, high = ticks.ceiling(reference - width), ticks.floor(reference + width)
        least = self._least_ticks
        lowest = min(low, reference, ticks.step(reference, -least))
        highest = max(high, reference, ticks.step(reference, least))
        if (lowest, highest) == (low, high) or not least:
            return StandingRange(lowest, highest, self._text)
        return StandingRange(lowest, highest, f"{count(least, 'tick')} either side, the minimum")

    def holds(self, reference: Price, price: Price) -> bool:
        near = abs(price - reference) + self._ticks.at(price) <= self._width(reference)
        return near or self.around(reference).holds(price)

    def _width(self, reference: Price) -> Price:
        numerator, denominator = self._ratio
        return reference * numerator // (100 * denominator)


def _percent_of(state: State, listing: Listing) -> tuple[Decimal, str]:
    """Returns the range in percent, and any clause that says why it is not the profile's own."""
    percent, basis = _segment_percent(state, listing)
    instrument = listing.instrument
    if instrument.underlying:
        underlying = state.listings.get(instrument.underlying)
        plain = Decimal(state.profile.no_cancellation.percent)
        ungeared = _segment_percent(state, underlying)[0] if underlying else plain
        gearing = abs(instrument.gearing)
        if ungeared * gearing > percent:
            basis = f", which is {gearing} times {instrument.underlying}'s, for the gearing"
            return min(ungeared * gearing, _WIDEST_PERCENT), basis
    return percent, basis


def _segment_percent(state: State, listing: Listing) -> tuple[Decimal, str]:
    """Narrows the range where a breaker stops an order before it could trade outside it."""
    rules = state.profile.no_cancellation
    for band in listing.bands(Session.CONTINUOUS):
        narrowed = band.percent * rules.percent_of_breaker / 100
        if band.kind == "dynamic" and narrowed < rules.percent:
            breaker = f"the {_percent_text(band.percent)} dynamic breaker"
            return narrowed, f", which is {rules.percent_of_breaker}% of {breaker}"
    return Decimal(rules.percent), ""


def _percent_text(percent: Decimal) -> str:
    return f"{percent.normalize():f}%"
