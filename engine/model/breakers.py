"""Circuit breakers: a price band around each reference price. A price on an edge is a breach."""

from decimal import ROUND_UP, Context, Decimal
from functools import lru_cache
from typing import Literal

from engine.model.prices import Price
from engine.model.ticks import Ticks
from engine.model.times import Instant
from engine.model.value import Value

BandKind = Literal["static", "dynamic"]

_PERCENTAGES = Context(prec=40, rounding=ROUND_UP, Emin=-40)


@lru_cache(256)
def percent_ratio(percent: Decimal) -> tuple[int, int]:
    """Return a percentage as a numerator and a denominator.

    The percentage is rounded first, because the exact ratio of a number such as 1e-9999999 takes
    minutes to compute.
    """
    return _PERCENTAGES.plus(percent).as_integer_ratio()


class References(Value):
    """The reference prices on which an instrument's static and dynamic bands are centred."""

    static: Price
    """The previous close or, after an auction, the auction's price."""
    dynamic: Price
    """The last automatic or uncrossing price, or the previous close before there is one."""
    static_awaited: bool = False
    """The last auction had no trade, so the next automatic trade sets the static reference."""


class Band(Value):
    """The prices within a percentage of a reference price."""

    kind: BandKind
    reference: Price
    percent: Decimal

    @property
    def width(self) -> Price:
        """The smallest move from the reference price that breaches the band."""
        numerator, denominator = percent_ratio(self.percent)
        return -(-self.reference * numerator // (100 * denominator))

    def edges(self, ticks: Ticks) -> tuple[Price, Price]:
        """Return the nearest valid prices below and above the reference that breach the band."""
        return ticks.floor(self.reference - self.width), ticks.ceiling(self.reference + self.width)


class Breach(Value):
    """A price that is outside a band."""

    band: Band
    price: Price


class IndexFall(Value):
    """A fall of the main index that has tripped the market-wide breaker."""

    index: str
    value: int
    """The index's value, in thousandths of a point, as is `previous_close`."""
    previous_close: int
    percent: Decimal
    """The breaker's level that the fall has passed."""
    at: Instant
    until: Instant | None
    """When the halt ends, or None if it lasts for the rest of the day."""


def breach_of(bands: tuple[Band, ...], price: Price) -> Breach | None:
    """Return the breach of the first band that the price is outside, or None."""
    for band in bands:
        if abs(price - band.reference) >= band.width:
            return Breach(band, price)
    return None
