"""One instrument's orders: the two visible sides, and all that waits out of sight."""

from collections import OrderedDict
from collections.abc import Iterator

from sortedcontainers import SortedList

from engine.book.orders import LIVE, OVERNIGHT, Order, Place, Side, TimeInForce
from engine.prices import Price
from engine.times import Instant
from engine.value import Value

_LASTING = OVERNIGHT | {TimeInForce.DAY}
_BOOK = Place.BOOK
"""Python 3.11 is slow to look up an enum's member."""


class Top(Value):
    """One price level as the market sees it. Market orders have no price."""

    price: Price | None
    size: int
    orders: int


class Quote(Value):
    """Level 1. In a call the bid may be above the offer, and market orders wait beside them."""

    bid: Top | None = None
    offer: Top | None = None
    market_bid: Top | None = None
    market_offer: Top | None = None

    def best(self, side: Side) -> Top | None:
        return self.bid if side.sign > 0 else self.offer


class Level:
    __slots__ = ("orders", "price", "size")

    def __init__(self, price: Price | None) -> None:
        self.price = price
        self.size = 0
        # Unlike a dict, this finds its first item in constant time after many removals.
        self.orders: OrderedDict[int, Order] = OrderedDict()

    def top(self) -> Top | None:
        return Top(self.price, self.size, len(self.orders)) if self.orders else None


class BookSide:
    def __init__(self, side: Side) -> None:
        self.market = Level(None)
        self.top: Top | None = None
        """The best limit price."""
        self._sign = -side.sign
        self._levels: dict[Price, Level] = {}
        self._ranks: SortedList[int] = SortedList()

    def __iter__(self) -> Iterator[Order]:
        """Every order, in priority: market orders first."""
        yield from self.market.orders.values()
        for _, level in self.levels():
            yield from level.orders.values()

    def levels(self) -> Iterator[tuple[Price, Level]]:
        """The limit prices, best first."""
        for rank in self._ranks:
            yield rank * self._sign, self._levels[rank * self._sign]

    def sizes_up_to(self, worst: Price | None) -> dict[Price, int]:
        """By price, from the best."""
        sign, levels = self._sign, self._levels
        ranks = self._ranks.irange(maximum=worst and worst * sign)
        return {rank * sign: levels[rank * sign].size for rank in ranks}

    def best_price(self) -> Price | None:
        return self.top.price if self.top else None

    def add(self, order: Order) -> None:
        price = order.price
        if price is None:
            level = self.market
        elif price in self._levels:
            level = self._levels[price]
        else:
            level = self._levels[price] = Level(price)
            self._ranks.add(price * self._sign)
        level.orders[order.id] = order
        level.size += order.size - order.filled
        self._follow(price)

    def update(self, order: Order) -> None:
        """Take a new version of an order that keeps its place."""
        level = self.market if order.price is None else self._levels[order.price]
        level.size += order.leaves - level.orders[order.id].leaves
        level.orders[order.id] = order
        self._follow(order.price)

    def remove(self, order: Order) -> None:
        price = order.price
        level = self.market if price is None else self._levels[price]
        del level.orders[order.id]
        level.size -= order.size - order.filled
        if price is not None and not level.orders:
            del self._levels[price]
            self._ranks.remove(price * self._sign)
        self._follow(price)

    def _follow(self, changed: Price | None) -> None:
        """Most changes are behind the best price, and leave it as it is."""
        best = self.top and self.top.price
        if changed and (not best or (changed - best) * self._sign <= 0):
            self.top = self._levels[self._ranks[0] * self._sign].top() if self._levels else None


class Book:
    def __init__(self) -> None:
        self.bids = BookSide(Side.BUY)
        self.offers = BookSide(Side.SELL)
        self.unseen: dict[Place, dict[int, Order]] = {p: {} for p in Place if p is not Place.BOOK}
        self.stops, self.pegs = self.unseen[Place.UNELECTED], self.unseen[Place.HIDDEN]
        self.triggers: dict[Side, SortedList[tuple[int, int, int]]] = {
            s: SortedList() for s in Side
        }
        """Unelected stops, the first to be elected first: signed stop price, priority and ID."""
        self.expiries: SortedList[tuple[Instant, int]] = SortedList()
        self.passing: set[int] = set()
        """The visible orders that a change of session may remove."""

    def __iter__(self) -> Iterator[Order]:
        """Every live order, each place's in priority."""
        yield from self.bids
        yield from self.offers
        for place in self.unseen:
            yield from self.waiting(place)

    def waiting(self, place: Place) -> list[Order]:
        return sorted(self.unseen[place].values(), key=lambda order: order.priority)

    def put(self, old: Order | None, new: Order) -> None:
        """Take the new version of an order, which may have ended."""
        side, live = self.bids if new.side.sign > 0 else self.offers, new.status in LIVE
        if old is not None:
            self._unindex(old)
        if live:
            self._index(new)
        was_seen, is_seen = old is not None and old.place is _BOOK, live and new.place is _BOOK
        if old is not None and was_seen:
            if is_seen and old.priority == new.priority:
                side.update(new)
                return
            side.remove(old)
        if is_seen:
            side.add(new)

    def side(self, side: Side) -> BookSide:
        return self.bids if side.sign > 0 else self.offers

    @property
    def crossed(self) -> bool:
        bid, offer = self.bids.best_price(), self.offers.best_price()
        return bool(bid and offer and bid >= offer)

    def market_orders(self) -> list[Order]:
        return [*self.bids.market.orders.values(), *self.offers.market.orders.values()]

    def quote(self) -> Quote:
        bids, offers = self.bids, self.offers
        if bids.market.size or offers.market.size:
            return Quote(bids.top, offers.top, bids.market.top(), offers.market.top())
        return Quote(bids.top, offers.top)

    def _index(self, order: Order) -> None:
        if order.place is not _BOOK:
            self.unseen[order.place][order.id] = order
            if order.place is Place.UNELECTED:
                self.triggers[order.side].add(_trigger(order))
        elif order.tif not in _LASTING:
            self.passing.add(order.id)
        if order.expires_at is not None:
            self.expiries.add((order.expires_at, order.id))

    def _unindex(self, order: Order) -> None:
        if order.place is not _BOOK:
            del self.unseen[order.place][order.id]
            if order.place is Place.UNELECTED:
                self.triggers[order.side].remove(_trigger(order))
        elif order.tif not in _LASTING:
            self.passing.remove(order.id)
        if order.expires_at is not None:
            self.expiries.remove((order.expires_at, order.id))


def _trigger(stop: Order) -> tuple[int, int, int]:
    return (stop.stop_price or 0) * stop.side.sign, stop.priority, stop.id
