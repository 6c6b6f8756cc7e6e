"""How near an instrument is to each of its breakers."""

from typing import NamedTuple

from engine.model.listing import Listing


class Headroom(NamedTuple):
    left: int
    """In hundredths of a percent of the reference. At zero, the next trade would breach."""
    tolerance: int

    @property
    def text(self) -> str:
        return f"{self.left // 100}.{self.left % 100 // 10}%"

    @property
    def tone(self) -> str:
        if not self.left:
            return "down"
        return "warning" if 3 * self.left <= self.tolerance else "muted"


def headroom(listing: Listing) -> list[Headroom]:
    """Dynamic, then static. It is measured at the furthest price that could trade next."""
    tops = (top.price for top in (listing.quote.bid, listing.quote.offer) if top)
    prices = [listing.indicative.price] if listing.indicative else [p for p in tops if p]
    found = []
    for band in () if listing.suspensions else listing.bands():
        move = max(abs(price - band.reference) for price in prices or [listing.references.dynamic])
        left = -(-max(band.width - move, 0) * 10_000 // band.reference)
        found.append(Headroom(left, int(band.percent * 100)))
    return found
