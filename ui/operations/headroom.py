"""Headroom: how far an instrument's price can move before it trips each circuit breaker."""

from decimal import Decimal
from typing import NamedTuple

from engine.model.listing import Listing
from ui.tables.formats import NumberFormat

HEADROOM = NumberFormat(
    text=lambda hundredths: f"{hundredths // 100}.{hundredths % 100 // 10}%",
    value=lambda hundredths: Decimal(hundredths // 10).scaleb(-1),
    unit="%",
)
"""The format of a headroom: a percentage, rounded down to one decimal place."""


class Headroom(NamedTuple):
    left: int
    """The move that is left, in hundredths of a percent of the reference. Zero means a breach."""
    tolerance: int

    @property
    def text(self) -> str:
        return HEADROOM.text(self.left)

    @property
    def tone(self) -> str:
        if not self.left:
            return "down"
        return "warning" if 3 * self.left <= self.tolerance else "muted"


def headroom(listing: Listing) -> list[Headroom]:
    """Return the headroom to the dynamic and then the static breaker, or [] if none applies.

    It is measured from the indicative price, or else from whichever of the best bid and offer is
    further from the breaker's reference.
    """
    if listing.suspensions:
        return []
    tops = (top.price for top in (listing.quote.bid, listing.quote.offer) if top)
    prices = [listing.indicative.price] if listing.indicative else [p for p in tops if p]
    rooms = []
    for band in listing.bands():
        move = max(abs(price - band.reference) for price in prices or [listing.references.dynamic])
        left = -(-max(band.width - move, 0) * 10_000 // band.reference)
        rooms.append(Headroom(left, int(band.percent * 100)))
    return rooms
