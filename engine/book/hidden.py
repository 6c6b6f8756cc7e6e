"""Resting hidden orders against each other: the MES filter of note D §3.1.3."""

from engine.book.breakers import breach_of
from engine.book.orders import Order, Side
from engine.book.pegs import active_pegs, expire_if_small, touch_of
from engine.listing import Listing
from engine.sessions.session import Session
from engine.state import State
from engine.trades.execution import follow_automatic, pair_off, print_trade
from engine.trades.trade import TradeType


def match_hidden(state: State, listing: Listing) -> bool:
    """True if any traded. Pegs are priced inside the spread, so they can meet only at the mid."""
    book = state.books[listing.symbol]
    if (
        len({peg.side for peg in book.pegs.values()}) < 2
        or listing.session is not Session.CONTINUOUS
    ):
        return False
    touch = touch_of(book)
    if touch.bid is None or touch.offer is None:
        return False
    mid = (touch.bid + touch.offer) // 2
    # With no incoming order to blame, a breach trips nothing. It would trip again after each call.
    if breach_of(listing.bands(), mid):
        return False
    buys, sells = (
        [o for at, o in active_pegs(book, side, touch, listing) if at == mid] for side in Side
    )
    buys, sells = mes_filter(buys, sells)
    trades = pair_off(state, buys, sells, mid, TradeType.AUTOMATIC)
    for made in trades:
        print_trade(state, made)
    follow_automatic(state, listing, trades)
    for order in buys + sells:
        expire_if_small(state, listing, order.id)
    return bool(trades)


def mes_filter(buys: list[Order], sells: list[Order]) -> tuple[list[Order], list[Order]]:
    """Drop the orders whose MES cannot be met, until none drops."""
    while (kept := (_meetable(buys, sells), _meetable(sells, buys))) != (buys, sells):
        buys, sells = kept
    return buys, sells


def _meetable(own: list[Order], other: list[Order]) -> list[Order]:
    available, ahead, kept = sum(order.leaves for order in other), 0, []
    for order in own:
        if (order.min_size or 0) <= available - ahead:
            kept.append(order)
            ahead += order.leaves
    return kept
