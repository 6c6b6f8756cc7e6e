"""Trading at the closing price: the closing price cross, and the dark EOD volume auction."""

from engine.model.listing import Listing
from engine.model.orders import Expiry, Place, Side
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.trades.statistics import CloseMethod
from engine.model.trades.trade import Trade, TradeType
from engine.rules.auction.uncrossing import match_at
from engine.rules.trades.closing import set_close
from engine.rules.trades.execution import (
    after_automatic_trades,
    expire,
    pair_off,
    print_auction,
    print_trade,
)
from engine.state.state import State


def cross_at_close(state: State, listing: Listing) -> None:
    """Match the resting orders that accept the closing price, and expire any market orders left."""
    trades = match_at(state, listing, listing.statistics.mark, TradeType.AUTOMATIC)
    for trade in trades:
        print_trade(state, trade)
    after_automatic_trades(state, listing, trades)
    for order in state.books[listing.symbol].market_orders():
        expire(state, order, Expiry.NO_LIQUIDITY)


def move_close(state: State, listing: Listing, price: Price, method: CloseMethod) -> None:
    """Change the closing price and, during the closing price cross, match orders at the new one."""
    set_close(state, listing, price, method)
    if listing.session is Session.CLOSING_PRICE_CROSS:
        cross_at_close(state, listing)


def uncross_at_close(state: State, listing: Listing) -> None:
    """Uncross the end-of-day volume auction at the closing price.

    The orders in the EOD container trade first with the book's orders that have opted in, and then
    with each other. Minimum execution sizes are ignored.
    """
    book = state.books[listing.symbol]
    close = listing.statistics.mark
    kind = TradeType.VOLUME_AUCTION
    container = [order for order in book.orders_in(Place.EOD_CONTAINER) if order.accepts(close)]
    dark = {side: [order for order in container if order.side is side] for side in Side}
    trades: list[Trade] = []
    print_id = state.last_trade + 1
    for side in Side.SELL, Side.BUY:
        contra = book.side(side.opposite)
        opted_in = (order for order in contra if order.eod_opt_in and order.accepts(close))
        trades += pair_off(state, dark[side], opted_in, close, kind, print_id)
    trades += pair_off(state, dark[Side.SELL], dark[Side.BUY], close, kind, print_id)
    if trades:
        print_auction(state, listing, trades)
