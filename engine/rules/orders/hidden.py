"""Matching resting hidden orders with each other, by the MES filter of note D §3.1.3.

An order's minimum execution size (MES) is the fewest shares that it will trade at one time.
"""

from functools import partial

from engine.model.breakers import breach_of
from engine.model.listing import Listing
from engine.model.orders import Order, Side
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.trades.trade import TradeType
from engine.rules.orders.pegs import (
    Touch,
    breaches_hard_limit,
    expire_if_below_mrs,
    followed_price,
    peg_price,
    ranked_pegs,
    touch_of,
)
from engine.rules.trades.execution import after_automatic_trades, pair_off, print_trade
from engine.state.book import Book
from engine.state.state import State


def match_hidden(state: State, listing: Listing) -> bool:
    """Trade the pegs that reach the target price with each other. Return whether any traded."""
    book = state.books[listing.symbol]
    if listing.session is not Session.CONTINUOUS:
        return False
    if len({peg.side for peg in book.pegs.values()}) < 2:
        return False
    touch = touch_of(book)
    target = target_price(touch, listing)
    # If the target breaches a breaker, the pegs wait. They start no volatility auction, since
    # pegs sit out every call and so would start another as soon as it ended.
    if breach_of(listing.bands(), target):
        return False
    buys, sells = mes_filter(
        _reaching_target(book, Side.BUY, touch, listing),
        _reaching_target(book, Side.SELL, touch, listing),
    )
    trades = pair_off(state, buys, sells, target, TradeType.AUTOMATIC)
    for trade in trades:
        print_trade(state, trade)
    after_automatic_trades(state, listing, trades)
    for order in buys + sells:
        expire_if_below_mrs(state, listing, order.id)
    return bool(trades)


def target_price(touch: Touch, listing: Listing) -> Price:
    """Return the price at which hidden orders trade with each other.

    That is the visible mid or, with no mid, the first that exists of note D §3.1.3.3 (a) to (d).
    """
    today = listing.statistics
    return touch.mid or touch.bid or touch.offer or today.last_formed or today.previous_close


def price_among_hidden(order: Order, touch: Touch, listing: Listing) -> Price | None:
    """Return a peg's price against other pegs. A peg with no price to follow takes the target."""
    if followed_price(order, touch) is not None:
        return peg_price(order, touch, listing)
    target = target_price(touch, listing)
    return None if breaches_hard_limit(order, target) else target


def mes_filter(buys: list[Order], sells: list[Order]) -> tuple[list[Order], list[Order]]:
    """Drop the orders whose MES cannot be met, and repeat until no more are dropped."""
    while (kept := (_meetable(buys, sells), _meetable(sells, buys))) != (buys, sells):
        buys, sells = kept
    return buys, sells


def _reaching_target(book: Book, side: Side, touch: Touch, listing: Listing) -> list[Order]:
    """Return the pegs of one side whose prices reach the target price, in priority."""
    target = target_price(touch, listing)
    pegs = ranked_pegs(book, side, partial(price_among_hidden, touch=touch, listing=listing))
    return [order for price, order in pegs if (price - target) * side.sign >= 0]


def _meetable(own: list[Order], other: list[Order]) -> list[Order]:
    """Return the orders whose MES is at most the other side's volume less the volume ahead."""
    available = sum(order.leaves for order in other)
    ahead = 0
    kept = []
    for order in own:
        if (order.min_size or 0) <= available - ahead:
            kept.append(order)
            ahead += order.leaves
    return kept
