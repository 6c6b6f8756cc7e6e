"""Circuit breakers: a band round each reference price, with both edges outside it."""

from decimal import ROUND_UP, Context, Decimal
from functools import lru_cache
from typing import Literal

from engine.model.prices import Price
from engine.model.ticks import Ticks
from engine.model.value import Value

BandKind = Literal["static", "dynamic"]

_PERCENTAGES = Context(prec=40, rounding=ROUND_UP, Emin=-40)


@lru_cache(256)
def _ratio(percent: Decimal) -> tuple[int, int]:
    """Rounded first, because the exact ratio of a number such as 1e-9999999 takes minutes."""
    return _PERCENTAGES.plus(percent).as_integer_ratio()


class References(Value):
    static: Price
    dynamic: Price
    static_awaited: bool = False
    """The last auction had no trade, so the next automatic trade sets the static reference."""


class Band(Value):
    kind: BandKind
    reference: Price
    percent: Decimal

    @property
    def width(self) -> Price:
        """The least move that breaches."""
        numerator, denominator = _ratio(self.percent)
        return -(-self.reference * numerator // (100 * denominator))

    def edges(self, ticks: Ticks) -> tuple[Price, Price]:
        """The nearest prices on the tick, below and above, that breach."""
        return ticks.floor(self.reference - self.width), ticks.ceiling(self.reference + self.width)


class Breach(Value):
    band: Band
    price: Price


def breach_of(bands: tuple[Band, ...], price: Price) -> Breach | None:
    for band in bands:
        if abs(price - band.reference) >= band.width:
            return Breach(band, price)
    return None
