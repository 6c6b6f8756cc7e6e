"""Price and size arithmetic that the crowd and the scenario agent share."""

from collections.abc import Collection

from engine.model.events import MarketShocked
from engine.model.listing import Listing
from engine.model.orders import Side
from engine.model.prices import BP, CENT, Price, nearest_tick
from engine.state.state import State

PPM = 1_000_000
"""The parts per million in a whole."""


class PriceGrid:
    """The prices that an instrument may have today: on the tick, and within every limit."""

    def __init__(self, state: State, listing: Listing) -> None:
        self.ticks = listing.ticks
        limits = listing.price_limits
        highest = self.ticks.floor(state.profile.limits.price_cents * CENT)
        self._low = limits.low if limits else self.ticks.at(0)
        self._high = min(limits.high, highest) if limits else highest

    def nearest(self, price: Price) -> Price:
        price = nearest_tick(price, 1, self.ticks.at(price))
        if self._low <= price <= self._high:
            return price
        return min(max(price, self._low), self._high)


def scaled(price: Price, by: int, over: int) -> Price:
    """Multiply a price by a ratio. The result is rounded, so that many small moves add no bias."""
    return max((2 * price * by + over) // (2 * over), 1)


def widening(price: Price, half_spread: Price, percent: int) -> Price:
    """What makers add to a half spread to widen it by a percentage.

    A wide spread already covers most of the risk, so only its first ten basis points grow.
    """
    return min(half_spread, 10 * price // BP) * percent // 100


def current_price(listing: Listing) -> Price:
    """The indicative price if a call has one, and otherwise the dynamic reference price."""
    return listing.indicative.price if listing.indicative else listing.references.dynamic


def underlying_of(state: State, listing: Listing) -> str | None:
    """The symbol or index that an instrument follows, if this market has it."""
    name = listing.instrument.underlying
    return name if name in state.listings or name in state.indices else None


def shocked_symbols(state: State, shock: MarketShocked) -> Collection[str]:
    return state.indices[shock.sector].members if shock.sector else state.listings.keys()


def breaker_price(listing: Listing, side: Side, default: Price) -> Price:
    """The nearest price at which this side would trip a breaker, or `default` if there is none."""
    edges = [band.edges(listing.ticks) for band in listing.bands()]
    if side is Side.BUY:
        return min((high for _, high in edges), default=default)
    return max((low for low, _ in edges), default=default)


def round_size(shares: int) -> int:
    """Round a size as a person would, to two significant digits."""
    step: int = 10 ** max(len(str(shares)) - 2, 0)
    return (shares + step // 2) // step * step


def whole_lots(state: State, listing: Listing, shares: int) -> int:
    """Round a size down to whole lots: at least one lot, and within the largest order size."""
    lot = listing.instrument.lot
    return max(min(shares, state.profile.limits.order_size) // lot, 1) * lot
