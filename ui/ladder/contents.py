"""What a ladder has at each price: the book, the firm's orders, the trades and the bands."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from engine.model.listing import Listing
from engine.model.orders import Order, Place, Side
from engine.model.prices import Price
from engine.model.quotes import Top
from engine.model.sessions import CALLS
from gateways.api.why import MAX_LEVELS, Depth, QueuePlace
from ui.ladder.traded import TradedVolume
from ui.market.trader_view import TraderView
from ui.orders.repricing import working_price

MARKET: Price = 0
"""The stand-in price of the row for orders that have none, which are market and pegged orders."""

_TAGS = {Place.UNELECTED: "STOP", Place.HIDDEN: "PEG", Place.EOD_CONTAINER: "EOD"}


class OrderGroup(NamedTuple):
    """The firm's orders of one side and kind at one price, which are moved or pulled together."""

    price: Price
    side: Side
    tag: str
    """A short word for the kind, such as "STOP", or "" for orders put in the book by hand."""
    orders: tuple[Order, ...]

    @property
    def kind(self) -> tuple[Side, str]:
        """What tells the group from the others at its price."""
        return self.side, self.tag

    @property
    def size(self) -> int:
        return sum(order.leaves for order in self.orders)

    @property
    def in_book(self) -> bool:
        return self.orders[0].place is Place.BOOK


class Boundary(NamedTuple):
    """One edge of a breaker's band or of the day's price limits, or a client's limit."""

    name: str
    tone: str
    price: Price
    sign: int
    """1 for an upper edge, and -1 for a lower one."""
    allows_edge: bool

    def bars(self, price: Price) -> bool:
        """Whether a price would breach the band, or is outside the limits."""
        beyond = (price - self.price) * self.sign
        return beyond > 0 if self.allows_edge else beyond >= 0


def _bands(listing: Listing) -> list[Boundary]:
    edges = [
        (band.kind.title(), f"{band.kind}_band", band.edges(listing.ticks), False)
        for band in listing.bands()
    ]
    if limits := listing.price_limits:
        edges.append(("Limit", "static_band", (limits.low, limits.high), True))
    return [
        Boundary(name, tone, price, sign, allows_edge)
        for name, tone, prices, allows_edge in edges
        for price, sign in zip(prices, (-1, 1), strict=True)
    ]


def _client_limit(view: TraderView, symbol: str) -> list[Boundary]:
    parent = view.worked_parent
    if parent and parent.symbol == symbol and parent.limit:
        return [Boundary("Client's limit", "accent", parent.limit, parent.side.sign, True)]
    return []


class Contents:
    """One instrument as a ladder shows it in one frame."""

    def __init__(
        self, view: TraderView, listing: Listing, depth: Depth | None, traded: TradedVolume
    ) -> None:
        self.listing = listing
        self.symbol, self.ticks, self.units = listing.symbol, listing.ticks, view.units
        self.has_depth = depth is not None
        quote = listing.quote
        self.levels = {
            Side.BUY: _by_price(depth.bids if depth else (quote.market_bid, quote.bid)),
            Side.SELL: _by_price(depth.offers if depth else (quote.market_offer, quote.offer)),
        }
        """Each side's visible totals by price, best first."""
        self.best = {side: next(filter(None, self.levels[side]), None) for side in Side}
        self.places: dict[int, QueuePlace] = {x.order: x for x in depth.places} if depth else {}
        self.groups = _grouped(view.open_orders[listing.symbol].values())
        self.volumes, self.last = traded.at, traded.last
        self.last_row = self.ticks.floor(self.last.price) if self.last else None
        self.bands = _bands(listing)
        self.boundaries = [*_client_limit(view, listing.symbol), *self.bands]
        self.in_call = listing.session in CALLS
        self.indicative = listing.indicative if self.in_call else None

    @property
    def market_range(self) -> tuple[Price, Price]:
        """The lowest and highest of the prices that a ladder keeps in view."""
        if self.indicative:
            return self.indicative.price, self.indicative.price
        prices = [price for price in self.best.values() if price]
        prices = prices or [self.ticks.nearest(self.listing.statistics.mark)]
        return min(prices), max(prices)

    @property
    def occupied(self) -> set[Price]:
        """The prices at which there is an order, the last trade or the indicative price."""
        prices = {*self.levels[Side.BUY], *self.levels[Side.SELL], *self.groups, *self.market_range}
        return {*prices, self.last_row or MARKET} - {MARKET}

    @property
    def all_groups(self) -> list[OrderGroup]:
        """The firm's orders, from the highest price down."""
        return [x for price in sorted(self.groups, reverse=True) for x in self.groups[price]]

    @property
    def needs_market_row(self) -> bool:
        return MARKET in self.groups or any(MARKET in side for side in self.levels.values())

    def beyond_depth(self, side: Side, price: Price) -> bool:
        """Whether a price is past the last level that the host sends of a very deep book."""
        levels = self.levels[side]
        is_cut = len(levels) - (MARKET in levels) >= MAX_LEVELS
        return is_cut and price != MARKET and (next(reversed(levels)) - price) * side.sign > 0

    def size(self, shares: int) -> str:
        return self.units.size(self.symbol, shares)

    def size_in_words(self, shares: int) -> str:
        return self.units.size_in_words(self.symbol, shares)


def _by_price(tops: Iterable[Top | None]) -> dict[Price, Top]:
    return {top.price or MARKET: top for top in tops if top}


def _grouped(orders: Iterable[Order]) -> dict[Price, list[OrderGroup]]:
    alike: defaultdict[tuple[Price, Side, str], list[Order]] = defaultdict(list)
    for order in sorted(orders, key=lambda order: order.priority):
        alike[working_price(order) or MARKET, order.side, _tag(order)].append(order)
    groups: dict[Price, list[OrderGroup]] = {}
    for key in sorted(alike):
        groups.setdefault(key[0], []).append(OrderGroup(*key, tuple(alike[key])))
    return groups


def _tag(order: Order) -> str:
    if order.place is not Place.BOOK:
        return _TAGS.get(order.place, str(order.tif))
    return order.algorithm
