"""The prices at which an algorithm may send a child, from level 1 and the firm's own orders."""

from collections.abc import Sequence

from msgspec.structs import replace

from app.crowd.self_match import could_meet
from engine.model.breakers import Band, breach_of
from engine.model.listing import Listing
from engine.model.orders import Order, Side
from engine.model.parents import Parent
from engine.model.prices import BP, Price

_BAND_PERCENT = 90
"""An algorithm goes this far towards a breaker's edge, and no further."""


class Prices:
    """A parent's view of the market. *Near* is its own side's best price, and *far* the other's."""

    def __init__(
        self, parent: Parent, listing: Listing, resting: Order | None, own_orders: Sequence[Order]
    ) -> None:
        self._parent = parent
        self._listing = listing
        self._own_orders = own_orders
        self._sign = parent.side.sign
        near, far = (listing.quote.best(side) for side in (parent.side, parent.side.opposite))
        self.near = near.price if near else None
        self.far = far.price if far else None
        self._is_alone_at_near = bool(
            near and resting and (near.price, near.size) == (resting.price, resting.leaves)
        )

    def passive(self) -> Price:
        """Return the near price or, if there is none, the last price, short of the far price."""
        price = self.near or self._listing.auction_reference
        if self.far is not None:
            price = self._least_aggressive(price, self._listing.ticks.step(self.far, -self._sign))
        return price

    def through(self, price: Price, basis_points: int) -> Price:
        """Return a valid price that is more aggressive by some basis points, or by a tick."""
        further = self._round_back(price + self._sign * price * basis_points // BP)
        return further if further != price else self._listing.ticks.step(price, self._sign)

    def within_limit(self, price: Price) -> Price:
        """Hold a price back to the client's limit, and to the day's price limits."""
        price = self._least_aggressive(price, self._parent.limit or price)
        if limits := self._listing.price_limits:
            price = self._least_aggressive(price, limits.high if self._sign > 0 else limits.low)
        return price

    def within_bands(self, price: Price) -> Price:
        """Hold a price back from the edges of the session's breakers."""
        return self._least_aggressive(price, *map(self._furthest_in, self._listing.bands()))

    def band_in_the_way(self, price: Price) -> Band | None:
        """Return a breaker that a trade at the far price, or with a hidden order, could trip.

        The price may be beyond either edge, as a buyer can meet an offer that is far too low.
        """
        bands = self._listing.bands()
        for band in (*bands, *self._bands_round_near(bands)):
            if self.is_beyond(price, self._furthest_in(band)):
                return band
        middle = (price + self.near) // 2 if self.near else price
        breach = breach_of(bands, price) or breach_of(bands, middle)
        return breach.band if breach else None

    def is_own_child_in_the_way(self) -> bool:
        """Whether only the resting child, alone at the near price, bars a trade at the far one."""
        band = self.band_in_the_way(self.far) if self.far and self._is_alone_at_near else None
        return band is not None and band not in self._listing.bands()

    def own_orders_met(self, price: Price) -> list[Order]:
        """Return the firm's own orders that a child at this price could trade with."""
        return could_meet(self._own_orders, self._parent.side, price, rests=False)

    def is_beyond(self, price: Price, limit: Price) -> bool:
        return (price - limit) * self._sign > 0

    def _bands_round_near(self, bands: tuple[Band, ...]) -> list[Band]:
        """Return the dynamic band as it would be round the near price, if that is inside it.

        A trade moves the dynamic band. One across a wider spread than this would leave the near
        price outside the band, and whoever traded there next would trip the breaker.
        """
        if self.near is None or breach_of(bands, self.near):
            return []
        return [replace(band, reference=self.near) for band in bands if band.kind == "dynamic"]

    def _furthest_in(self, band: Band) -> Price:
        return self._round_back(band.reference + self._sign * (band.width * _BAND_PERCENT // 100))

    def _round_back(self, price: Price) -> Price:
        ticks = self._listing.ticks
        rounded = ticks.floor(price) if self._parent.side is Side.BUY else ticks.ceiling(price)
        return max(rounded, ticks.at(0))

    def _least_aggressive(self, *prices: Price) -> Price:
        return min(prices, key=lambda price: price * self._sign)
