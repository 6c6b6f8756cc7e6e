"""An incoming order against the book, in continuous trading and the closing price cross."""

import heapq
from collections.abc import Iterator
from math import inf

from engine.model.breakers import Breach, breach_of
from engine.model.events import Tripped
from engine.model.listing import Listing
from engine.model.orders import BUY, IMMEDIATE, Expiry, Order, Place, TimeInForce
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.trades.trade import TradeType
from engine.rules.orders.pegs import Touch, active_pegs, expire_if_below_mrs, peg_price
from engine.rules.sessions.transitions import start_call
from engine.rules.trades.execution import after_automatic_trades, execute, expire, print_trade
from engine.state.book import Book
from engine.state.state import State

MATCHING = frozenset({Session.CONTINUOUS, Session.CLOSING_PRICE_CROSS})

_ACTIVE = frozenset({Place.BOOK, Place.HIDDEN})
_FOK, _AT_THE_CLOSE, _AUTOMATIC = TimeInForce.FOK, Session.CLOSING_PRICE_CROSS, TradeType.AUTOMATIC
Offer = tuple[Price, Order]
"""A resting order, and the price that it would trade at."""


def aggress(state: State, listing: Listing, order: Order, touch: Touch) -> None:
    """Trade what can be traded now, then leave the remainder where it is or expire it.

    Pegs take their prices from `touch`: the book as it was before the order came or moved.
    """
    book = state.books[order.symbol]
    if listing.phase.session not in MATCHING or order.place not in _ACTIVE:
        return
    plan, size, breach = _plan(listing, book, order, touch)
    if order.tif is _FOK and size < order.leaves:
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
    if listing.phase.session is _AT_THE_CLOSE:
        close = listing.statistics.mark
        takes_part = (close - resting) * order.side.sign >= 0
        return close if takes_part and order.accepts(close) else None
    return resting if order.accepts(resting) else None


def may_rest(order: Order) -> bool:
    return (order.price is not None or order.peg is not None) and order.tif not in IMMEDIATE


def simply_rests(book: Book, order: Order) -> bool:
    """Most orders are limits that reach nothing, and so need not aggress."""
    price, bid, offer = order.price, book.bids.best, book.offers.best
    if price is None or order.tif in IMMEDIATE:
        return False
    # A peg is priced inside the spread, so an order that is not there cannot meet one.
    if order.side is BUY:
        clear_of_pegs = not book.pegs or price <= (book.bids.best_without_ehl() or 0)
        return bool(offer and price < offer and clear_of_pegs)
    clear_of_pegs = not book.pegs or price >= (book.offers.best_without_ehl() or inf)
    return bool(bid and price > bid and clear_of_pegs)


def _plan(
    listing: Listing, book: Book, order: Order, touch: Touch
) -> tuple[list[Offer], int, Breach | None]:
    """The fills that the order would get, their total, and the breach that would stop it.

    All is decided before anything trades, so neither the bands nor the pegs move with the order.
    """
    plan: list[Offer] = []
    left = wanted = order.size - order.filled
    stopped, bands, within = None, listing.bands(), None
    for offer in _queue(listing, book, order, touch):
        price, resting = offer
        if left < (resting.min_size or 0):
            continue
        if price != within and (stopped := breach_of(bands, within := price)):
            break
        plan.append(offer)
        if (left := left - (resting.size - resting.filled)) <= 0:
            return plan, wanted, None
    if wanted - left < (order.min_size or 0):
        return [], 0, None
    return plan, wanted - left, stopped


def _queue(listing: Listing, book: Book, order: Order, touch: Touch) -> Iterator[Offer]:
    """What the order could trade with: by price, then visible before hidden, then time."""
    visible = _visible(listing, book, order)
    if not book.pegs or order.exclude_hidden or listing.session is not Session.CONTINUOUS:
        return visible
    sign = order.side.sign
    pegs = active_pegs(book, order.side.opposite, touch, listing)
    if order.peg is None:
        within = [each for each in pegs if order.accepts(each[0])]
        return heapq.merge(visible, within, key=lambda each: each[0] * sign)
    own = peg_price(order, touch, listing)
    return (each for each in pegs if own is not None and (own - each[0]) * sign >= 0)


def _visible(listing: Listing, book: Book, order: Order) -> Iterator[Offer]:
    other = book.offers if order.side is BUY else book.bids
    for limit, level in other.levels():
        if (price := fill_price(listing, order, limit)) is None:
            return
        for resting in level.orders.values():
            yield price, resting


def _carry_out(state: State, listing: Listing, order: Order, plan: list[Offer]) -> None:
    trades = []
    for price, resting in plan:
        trades.append(made := execute(state, state.orders[order.id], resting, price, _AUTOMATIC))
        print_trade(state, made)
        expire_if_below_mrs(state, listing, resting.id)
    after_automatic_trades(state, listing, trades)
    expire_if_below_mrs(state, listing, order.id)


def _unfilled(order: Order) -> Expiry:
    return Expiry.IMMEDIATE if order.tif is TimeInForce.IOC else Expiry.NO_LIQUIDITY
