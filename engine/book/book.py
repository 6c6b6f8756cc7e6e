"""The order book: two sides, each in price and then time priority."""

from collections import OrderedDict
from collections.abc import Iterator

from sortedcontainers import SortedList

from engine.book.orders import Order, Side
from engine.prices import Price
from engine.value import Value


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

    def __iter__(self) -> Iterator[Order]:
        yield from self.bids
        yield from self.offers

    def side(self, side: Side) -> BookSide:
        return self.bids if side is Side.BUY else self.offers

    def market_orders(self) -> list[Order]:
        return [*self.bids.market.orders.values(), *self.offers.market.orders.values()]

    def quote(self) -> Quote:
        bids, offers = self.bids, self.offers
        return Quote(bids.top(), offers.top(), bids.market.top(), offers.market.top())
