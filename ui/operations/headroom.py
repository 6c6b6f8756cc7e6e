"""How near an instrument is to each of its breakers."""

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
    """In hundredths of a percent of the reference. At zero, the next trade would breach."""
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
    """Dynamic, then static. It is measured at the furthest price that could trade next."""
    tops = (top.price for top in (listing.quote.bid, listing.quote.offer) if top)
    prices = [listing.indicative.price] if listing.indicative else [p for p in tops if p]
    rooms = []
    for band in () if listing.suspensions else listing.bands():
        move = max(abs(price - band.reference) for price in prices or [listing.references.dynamic])
        left = -(-max(band.width - move, 0) * 10_000 // band.reference)
        rooms.append(Headroom(left, int(band.percent * 100)))
    return rooms
