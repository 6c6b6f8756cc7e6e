"""An incoming order against the book, in continuous trading and the closing price cross."""

import heapq
from collections.abc import Iterator

from engine.book.book import Book
from engine.book.breakers import Breach, breach_of
from engine.book.orders import IMMEDIATE, Expiry, Order, Place, TimeInForce
from engine.book.pegs import Touch, active_pegs, expire_if_small, peg_price
from engine.events import Tripped
from engine.listing import Listing
from engine.prices import Price
from engine.sessions.session import Session
from engine.sessions.transitions import start_call
from engine.state import State
from engine.trades.execution import expire, follow_automatic, print_trade, trade
from engine.trades.trade import TradeType

MATCHING = frozenset({Session.CONTINUOUS, Session.CLOSING_PRICE_CROSS})

_ACTIVE = frozenset({Place.BOOK, Place.HIDDEN})
Offer = tuple[Price, Order]
"""A resting order, and the price that it would trade at."""


def aggress(state: State, listing: Listing, order: Order, touch: Touch) -> None:
    """Trade what can be traded now, then leave the remainder where it is or expire it.

    Pegs take their prices from `touch`: the book as it was before the order came or moved.
    """
    book = state.books[order.symbol]
    if listing.phase.session not in MATCHING or order.place not in _ACTIVE or _passive(book, order):
        return
    plan, size, breach = _plan(listing, book, order, touch)
    if order.tif is TimeInForce.FOK and size < order.leaves:
        expire(state, order, Expiry.WOULD_BREACH if breach else Expiry.NOT_IN_FULL, breach)
        return
    _carry_out(state, listing, order, plan)
    if (rest := state.orders.get(order.id)) and not may_rest(rest):
        expire(state, rest, Expiry.BREAKER if breach else _unfilled(rest), breach)
    if breach:
        state.record(Tripped(state.now, order.owner.firm))
        start_call(state, listing, breach)


def fill_price(listing: Listing, order: Order, resting: Price | None) -> Price | None:
    """The price at which an order would trade with one that rests at a price, if it would."""
    if resting is None:
        return None
    if listing.session is Session.CLOSING_PRICE_CROSS:
        close = listing.statistics.mark
        takes_part = (close - resting) * order.side.sign >= 0
        return close if takes_part and order.accepts(close) else None
    return resting if order.accepts(resting) else None


def may_rest(order: Order) -> bool:
    return (order.price is not None or order.peg is not None) and order.tif not in IMMEDIATE


def _passive(book: Book, order: Order) -> bool:
    """Most orders are limits that reach nothing, and simply rest."""
    if order.price is None or order.tif in IMMEDIATE:
        return False
    sign = order.side.sign
    own, other = (book.bids.top, book.offers.top) if sign > 0 else (book.offers.top, book.bids.top)
    if other and other.price and (order.price - other.price) * sign >= 0:
        return False
    # A peg is priced inside the spread, so an order behind its own side's best cannot meet one.
    return not book.pegs or bool(own and other and own.price != order.price)


def _plan(
    listing: Listing, book: Book, order: Order, touch: Touch
) -> tuple[list[Offer], int, Breach | None]:
    """The fills that the order would get, their total, and the breach that would stop it.

    All is decided before anything trades, so neither the bands nor the pegs move with the order.
    """
    plan: list[Offer] = []
    left, stopped, bands = order.leaves, None, listing.bands()
    for price, resting in _queue(listing, book, order, touch):
        if left < (resting.min_size or 0):
            continue
        if stopped := breach_of(bands, price):
            break
        plan.append((price, resting))
        left -= min(left, resting.leaves)
        if not left:
            break
    if order.leaves - left < (order.min_size or 0):
        return [], 0, None
    return plan, order.leaves - left, stopped


def _queue(listing: Listing, book: Book, order: Order, touch: Touch) -> Iterator[Offer]:
    """What the order could trade with: by price, then visible before hidden, then time."""
    visible = _visible(listing, book, order)
    if order.exclude_hidden or listing.session is not Session.CONTINUOUS or not book.pegs:
        return visible
    sign = order.side.sign
    pegs = active_pegs(book, order.side.opposite, touch, listing)
    if order.peg is None:
        within = [each for each in pegs if order.accepts(each[0])]
        return heapq.merge(visible, within, key=lambda each: each[0] * sign)
    own = peg_price(order, touch, listing)
    return (each for each in pegs if own is not None and (own - each[0]) * sign >= 0)


def _visible(listing: Listing, book: Book, order: Order) -> Iterator[Offer]:
    for resting in book.side(order.side.opposite):
        if (price := fill_price(listing, order, resting.price)) is None:
            return
        yield price, resting


def _carry_out(state: State, listing: Listing, order: Order, plan: list[Offer]) -> None:
    trades = []
    for price, resting in plan:
        trades.append(trade(state, state.orders[order.id], resting, price, TradeType.AUTOMATIC))
        print_trade(state, trades[-1])
        expire_if_small(state, listing, resting.id)
    follow_automatic(state, listing, trades)
    expire_if_small(state, listing, order.id)


def _unfilled(order: Order) -> Expiry:
    return Expiry.IMMEDIATE if order.tif is TimeInForce.IOC else Expiry.NO_LIQUIDITY
