"""One instrument's order book: the visible bids and offers, and the orders that are not shown."""

from collections import Counter, OrderedDict
from collections.abc import Iterator
from itertools import chain

from sortedcontainers import SortedList

from engine.model.orders import OVERNIGHT, Order, Place, Side, TimeInForce
from engine.model.prices import Price
from engine.model.quotes import Quote, Top
from engine.model.times import Instant

_LASTING = OVERNIGHT | {TimeInForce.DAY}
"""The times in force whose orders stay in the book when the session changes."""


class Level:
    """The queue of orders at one price, or of one side's market orders."""

    __slots__ = ("orders", "price", "size")

    def __init__(self, price: Price | None) -> None:
        self.price = price
        self.size = 0
        # Unlike a dict, this finds its first item in constant time after many removals.
        self.orders: OrderedDict[int, Order] = OrderedDict()

    def top(self) -> Top | None:
        return Top(self.price, self.size, len(self.orders)) if self.orders else None


class BookSide:
    """The visible orders of one side, in price and then time priority."""

    def __init__(self, side: Side) -> None:
        self.market = Level(None)
        self.best: Price | None = None
        """The best limit price."""
        self._sign = -side.sign
        self._levels: dict[Price, Level] = {}
        self._ranks: SortedList[int] = SortedList()
        """Each level's price times `_sign`, so that the best price sorts first on either side."""
        self._ehl_orders: Counter[Price | None] = Counter()
        """How many EHL orders rest at each price that has any."""

    def __iter__(self) -> Iterator[Order]:
        """Iterate over the orders in priority, with market orders first."""
        queues = (level.orders.values() for _, level in self.levels())
        return chain(self.market.orders.values(), chain.from_iterable(queues))

    def levels(self) -> Iterator[tuple[Price, Level]]:
        """Iterate over the limit prices and their levels, best price first."""
        for rank in self._ranks:
            yield rank * self._sign, self._levels[rank * self._sign]

    def best_without_ehl(self) -> Price | None:
        """Return the best limit price when EHL orders are left out. Pegged orders follow it."""
        if self.best not in self._ehl_orders:
            return self.best
        others = (at for at, level in self.levels() if len(level.orders) > self._ehl_orders[at])
        return next(others, None)

    def sizes_up_to(self, worst: Price | None) -> dict[Price, int]:
        """Return the size at each price from the best to `worst`, or at every price if None."""
        sign, levels = self._sign, self._levels
        ranks = self._ranks.irange(maximum=worst and worst * sign)
        return {rank * sign: levels[rank * sign].size for rank in ranks}

    def top(self) -> Top | None:
        return self._levels[self.best].top() if self.best else None

    def add(self, order: Order) -> bool:
        """Add an order to its queue. Return whether that may change level 1 or a peg's price."""
        price = order.price
        level = self.market if price is None else self._levels.get(price) or self._add_level(price)
        level.orders[order.id] = order
        # Here and in `remove`, spelling out `order.leaves` gains about 4% in `benchmarks.engine`.
        level.size += order.size - order.filled
        if order.exclude_hidden:
            self._ehl_orders[price] += 1
        return self._may_be_best(price)

    def remove(self, order: Order, keeps_priority: bool) -> bool:
        """Remove an order. Return whether that may change level 1 or a peg's price."""
        price = order.price
        level = self.market if price is None else self._levels[price]
        shown = self._may_be_best(price)
        if order.exclude_hidden:
            self._ehl_orders[price] -= 1
            if not self._ehl_orders[price]:
                del self._ehl_orders[price]
        level.size -= order.size - order.filled
        if not keeps_priority:
            del level.orders[order.id]
            if not level.size and price is not None:
                self._remove_level(price)
        return shown

    def _may_be_best(self, price: Price | None) -> bool:
        return price == self.best or price is None or self.best in self._ehl_orders

    def _add_level(self, price: Price) -> Level:
        level = self._levels[price] = Level(price)
        self._ranks.add(price * self._sign)
        if self.best is None or (price - self.best) * self._sign < 0:
            self.best = price
        return level

    def _remove_level(self, price: Price) -> None:
        del self._levels[price]
        self._ranks.remove(price * self._sign)
        if price == self.best:
            self.best = self._ranks[0] * self._sign if self._levels else None


class Book:
    def __init__(self) -> None:
        self.bids = BookSide(Side.BUY)
        self.offers = BookSide(Side.SELL)
        self._sides = {Side.BUY: self.bids, Side.SELL: self.offers}
        self.unseen: dict[Place, dict[int, Order]] = {p: {} for p in Place if p is not Place.BOOK}
        """The orders that the market does not see, by place and then by ID."""
        self.stops, self.pegs = self.unseen[Place.UNELECTED], self.unseen[Place.HIDDEN]
        self.triggers: dict[Side, SortedList[tuple[int, int, int]]] = {
            s: SortedList() for s in Side
        }
        """The unelected stops as (stop price times side's sign, priority, ID), next to elect first.
        """
        self.expiries: SortedList[tuple[Instant, int]] = SortedList()
        """The expiry time and ID of each order that has an expiry time, soonest first."""
        self.short_lived: set[int] = set()
        """The IDs of the visible orders that a change of session may remove."""

    def __iter__(self) -> Iterator[Order]:
        """Iterate over every live order, in priority: bids, offers and then each other `Place`."""
        unseen = (self.orders_in(place) for place, orders in self.unseen.items() if orders)
        return chain(self.bids, self.offers, chain.from_iterable(unseen))

    def orders_in(self, place: Place) -> list[Order]:
        """Return the orders in a place outside the visible book, such as `PARKED`, by priority."""
        return sorted(self.unseen[place].values(), key=lambda order: order.priority)

    def add(self, order: Order) -> bool:
        """Add an order. Return False if it only joins a queue behind the best price."""
        if order.expires_at is not None:
            self.expiries.add((order.expires_at, order.id))
        if order.place in self.unseen:
            self.unseen[order.place][order.id] = order
            if order.place is Place.UNELECTED:
                self.triggers[order.side].add(_trigger(order))
            return True
        may_be_best = self._sides[order.side].add(order)
        if order.tif in _LASTING:
            return may_be_best
        self.short_lived.add(order.id)
        return True

    def remove(self, order: Order, keeps_priority: bool) -> bool:
        """Remove an order. Return False if it only leaves a queue behind the best price.

        With `keeps_priority`, the order's place in its queue is held for its next version, which
        the caller must add straight away.
        """
        if order.expires_at is not None:
            self.expiries.remove((order.expires_at, order.id))
        if order.place in self.unseen:
            del self.unseen[order.place][order.id]
            if order.place is Place.UNELECTED:
                self.triggers[order.side].remove(_trigger(order))
            return True
        may_be_best = self._sides[order.side].remove(order, keeps_priority)
        if order.tif in _LASTING:
            return may_be_best
        self.short_lived.remove(order.id)
        return True

    def side(self, side: Side) -> BookSide:
        return self._sides[side]

    @property
    def crossed(self) -> bool:
        bid, offer = self.bids.best, self.offers.best
        return bool(bid and offer and bid >= offer)

    def market_orders(self) -> list[Order]:
        return [*self.bids.market.orders.values(), *self.offers.market.orders.values()]

    def quote(self) -> Quote:
        bids, offers = self.bids, self.offers
        return Quote(bids.top(), offers.top(), bids.market.top(), offers.market.top())


def _trigger(stop: Order) -> tuple[int, int, int]:
    return (stop.stop_price or 0) * stop.side.sign, stop.priority, stop.id
