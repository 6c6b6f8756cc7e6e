"""Matching an incoming order with the book, in continuous trading and the closing price cross."""

import heapq
from collections.abc import Iterator

from engine.model.breakers import Breach, breach_of
from engine.model.events import Tripped
from engine.model.listing import Listing
from engine.model.orders import BUY, IMMEDIATE, Expiry, Order, Place, TimeInForce
from engine.model.permissions import SESSIONS_OF_TIF
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.trades.trade import TradeType
from engine.rules.orders.pegs import Touch, active_pegs, expire_if_below_mrs, peg_price
from engine.rules.sessions.transitions import start_call
from engine.rules.trades.execution import after_automatic_trades, execute, expire, print_trade
from engine.state.book import Book
from engine.state.state import State

MATCHING = frozenset({Session.CONTINUOUS, Session.CLOSING_PRICE_CROSS})
"""The sessions in which an order trades as it arrives."""

_ACTIVE = frozenset({Place.BOOK, Place.HIDDEN})
Match = tuple[Price, Order]
"""The price at which a resting order would trade, and that order."""


def aggress(state: State, listing: Listing, order: Order, touch: Touch) -> None:
    """Trade an incoming order as far as it can go, then leave its remainder to rest or expire it.

    The order is already in the book. Pegs take their prices from `touch`, which is the best bid and
    offer from before the order arrived or was amended.

    If the next fill would breach a circuit breaker, the earlier fills stand and a volatility
    auction starts. A market or IOC order's remainder expires first. A FOK order expires whole, and
    starts no auction.
    """
    book = state.books[order.symbol]
    if listing.phase.session not in MATCHING or order.place not in _ACTIVE:
        return
    plan, size, breach = _plan_fills(listing, book, order, touch)
    if order.tif is TimeInForce.FOK and size < order.leaves:
        expire(state, order, Expiry.WOULD_BREACH if breach else Expiry.NOT_IN_FULL, breach)
        return
    _execute_fills(state, listing, order, plan)
    if (rest := state.orders.get(order.id)) and not may_rest(rest):
        expire(state, rest, Expiry.BREAKER if breach else _remainder_expiry(rest), breach)
    if breach:
        state.record(Tripped(state.now, order.owner.firm))
        start_call(state, listing, breach)


def fill_price(listing: Listing, order: Order, resting: Price | None) -> Price | None:
    """Return the price at which an order would trade with one that rests at `resting`, or None."""
    if resting is None:
        return None
    if listing.phase.session is Session.CLOSING_PRICE_CROSS:
        close = listing.statistics.mark
        takes_part = (close - resting) * order.side.sign >= 0
        return close if takes_part and order.accepts(close) else None
    return resting if order.accepts(resting) else None


def may_rest(order: Order) -> bool:
    """Whether the order's remainder stays in the book. A market, IOC or FOK order's does not."""
    return (order.price is not None or order.peg is not None) and order.tif not in IMMEDIATE


def simply_rests(book: Book, order: Order) -> bool:
    """Whether an incoming order is a plain limit order that can reach no other, as most are.

    Such an order need not be matched. `benchmarks.engine` is 24% slower without this shortcut,
    and `test_simulation` checks that the events are the same.
    """
    if order.price is None or order.tif in IMMEDIATE or order.tif in SESSIONS_OF_TIF:
        return False
    own, contra = (book.bids, book.offers) if order.side is BUY else (book.offers, book.bids)
    sign = order.side.sign
    if contra.best is None or (order.price - contra.best) * sign >= 0:
        return False
    if not book.pegs:
        return True
    # Every peg is priced inside the spread, so an order at or behind the best price meets none.
    best = own.best_without_ehl()
    return best is not None and (order.price - best) * sign <= 0


def _plan_fills(
    listing: Listing, book: Book, order: Order, touch: Touch
) -> tuple[list[Match], int, Breach | None]:
    """Return the fills that the order would get, their total size, and any breach that stops it.

    Every fill is planned before any is made, so the order's own trades move neither the breakers'
    bands nor the pegs' prices.
    """
    plan: list[Match] = []
    left = order.leaves
    bands = listing.bands()
    breach = None
    for price, resting in _contra_orders(listing, book, order, touch):
        if left < (resting.min_size or 0):
            continue
        if breach := breach_of(bands, price):
            break
        plan.append((price, resting))
        left -= resting.leaves
        if left <= 0:
            return plan, order.leaves, None
    size = order.leaves - left
    if size < (order.min_size or 0):
        return [], 0, None
    return plan, size, breach


def _contra_orders(listing: Listing, book: Book, order: Order, touch: Touch) -> Iterator[Match]:
    """Return what the order could trade with: by price, then visible before hidden, then time."""
    visible = _visible_contra_orders(listing, book, order)
    if not book.pegs or order.exclude_hidden or listing.session is not Session.CONTINUOUS:
        return visible
    sign = order.side.sign
    pegs = active_pegs(book, order.side.opposite, touch, listing)
    if order.peg is None:
        within = [match for match in pegs if order.accepts(match[0])]
        return heapq.merge(visible, within, key=lambda match: match[0] * sign)
    own = peg_price(order, touch, listing)
    return (match for match in pegs if own is not None and (own - match[0]) * sign >= 0)


def _visible_contra_orders(listing: Listing, book: Book, order: Order) -> Iterator[Match]:
    """Yield the other side's visible orders that the order could trade with, in priority."""
    other = book.side(order.side.opposite)
    for limit, level in other.levels():
        if (price := fill_price(listing, order, limit)) is None:
            return
        for resting in level.orders.values():
            yield price, resting


def _execute_fills(state: State, listing: Listing, order: Order, plan: list[Match]) -> None:
    trades = []
    for price, resting in plan:
        rest = state.orders[order.id]
        trade = execute(state, rest, resting, price, TradeType.AUTOMATIC, incoming=True)
        trades.append(trade)
        print_trade(state, trade)
        expire_if_below_mrs(state, listing, resting.id)
    after_automatic_trades(state, listing, trades)
    expire_if_below_mrs(state, listing, order.id)


def _remainder_expiry(order: Order) -> Expiry:
    return Expiry.IMMEDIATE if order.tif is TimeInForce.IOC else Expiry.NO_LIQUIDITY
