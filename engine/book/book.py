"""One instrument's orders: the two visible sides, and all that waits out of sight."""

from collections import OrderedDict
from collections.abc import Iterator

from sortedcontainers import SortedList

from engine.book.orders import OVERNIGHT, Order, Place, Side, TimeInForce
from engine.prices import Price
from engine.times import Instant
from engine.value import Value

_LASTING = OVERNIGHT | {TimeInForce.DAY}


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
        return self.bid if side is Side.BUY else self.offer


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

    def first(self) -> Order | None:
        return next(iter(self), None)

    def best_price(self) -> Price | None:
        return self._ranks[0] * self._sign if self._levels else None

    def top(self) -> Top | None:
        return self._levels[self._ranks[0] * self._sign].top() if self._levels else None

    def add(self, order: Order) -> None:
        if order.price is not None and order.price not in self._levels:
            self._levels[order.price] = Level(order.price)
            self._ranks.add(order.price * self._sign)
        level = self._level_of(order)
        level.orders[order.id] = order
        level.size += order.leaves

    def update(self, order: Order) -> None:
        """Take a new version of an order that keeps its place."""
        level = self._level_of(order)
        level.size += order.leaves - level.orders[order.id].leaves
        level.orders[order.id] = order

    def remove(self, order: Order) -> None:
        level = self._level_of(order)
        level.size -= level.orders.pop(order.id).leaves
        if order.price is not None and not level.orders:
            del self._levels[order.price]
            self._ranks.remove(order.price * self._sign)

    def _level_of(self, order: Order) -> Level:
        return self.market if order.price is None else self._levels[order.price]


class Book:
    def __init__(self) -> None:
        self.bids = BookSide(Side.BUY)
        self.offers = BookSide(Side.SELL)
        self.unseen: dict[Place, dict[int, Order]] = {p: {} for p in Place if p is not Place.BOOK}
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
        if old is not None:
            self._unindex(old)
        if new.live:
            self._index(new)
        if old is not None and _keeps_place(old, new):
            self.side(new.side).update(new)
            return
        if old is not None and old.place is Place.BOOK:
            self.side(old.side).remove(old)
        if new.live and new.place is Place.BOOK:
            self.side(new.side).add(new)

    def side(self, side: Side) -> BookSide:
        return self.bids if side is Side.BUY else self.offers

    @property
    def crossed(self) -> bool:
        bid, offer = self.bids.best_price(), self.offers.best_price()
        return bool(bid and offer and bid >= offer)

    def market_orders(self) -> list[Order]:
        return [*self.bids.market.orders.values(), *self.offers.market.orders.values()]

    def quote(self) -> Quote:
        bids, offers = self.bids, self.offers
        return Quote(bids.top(), offers.top(), bids.market.top(), offers.market.top())

    def _index(self, order: Order) -> None:
        if order.place is not Place.BOOK:
            self.unseen[order.place][order.id] = order
        elif order.tif not in _LASTING:
            self.passing.add(order.id)
        if order.place is Place.UNELECTED:
            self.triggers[order.side].add(_trigger(order))
        if order.expires_at is not None:
            self.expiries.add((order.expires_at, order.id))

    def _unindex(self, order: Order) -> None:
        self.passing.discard(order.id)
        if order.place is not Place.BOOK:
            del self.unseen[order.place][order.id]
        if order.place is Place.UNELECTED:
            self.triggers[order.side].remove(_trigger(order))
        if order.expires_at is not None:
            self.expiries.remove((order.expires_at, order.id))


def _keeps_place(old: Order, new: Order) -> bool:
    return new.live and old.place is new.place is Place.BOOK and old.priority == new.priority


def _trigger(stop: Order) -> tuple[int, int, int]:
    return (stop.stop_price or 0) * stop.side.sign, stop.priority, stop.id
