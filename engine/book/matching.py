"""An incoming order against the book, in continuous trading and the closing price cross."""

from engine.book.book import BookSide
from engine.book.breakers import Breach, References, breach_of
from engine.book.orders import Expiry, Order, TimeInForce
from engine.listing import Listing
from engine.prices import Price
from engine.sessions.session import Session
from engine.sessions.transitions import start_call
from engine.state import State
from engine.trades.execution import count, expire, move_references, print_trade, trade
from engine.trades.trade import Trade, TradeType

MATCHING = frozenset({Session.CONTINUOUS, Session.CLOSING_PRICE_CROSS})


def aggress(state: State, listing: Listing, order: Order) -> None:
    """Trade what can be traded now, then leave the remainder in the book or expire it."""
    if listing.session not in MATCHING:
        return
    opposite = state.books[order.symbol].side(order.side.opposite)
    if order.tif is TimeInForce.FOK and (obstacle := _bars_full_fill(listing, order, opposite)):
        expire(state, order, *obstacle)
        return
    trades, breach = _sweep(state, listing, order, opposite)
    if trades:
        count(state, listing, trades)
        move_references(state, listing, _references_after(listing.references, trades))
    if (rest := state.orders.get(order.id)) and not may_rest(rest):
        expire(state, rest, Expiry.BREAKER if breach else _unfilled(rest), breach)
    if breach:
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
    return order.price is not None and order.tif is TimeInForce.DAY


def _sweep(
    state: State, listing: Listing, order: Order, opposite: BookSide
) -> tuple[list[Trade], Breach | None]:
    """The references move only afterwards, so one order cannot walk the band along with it."""
    trades: list[Trade] = []
    while (price := fill_price(listing, order, opposite.best_price())) is not None:
        if breach := breach_of(listing.bands(), price):
            return trades, breach
        trades.append(trade(state, order, next(iter(opposite)), price, TradeType.AUTOMATIC))
        print_trade(state, listing, trades[-1])
        if order.id not in state.orders:
            break
        order = state.orders[order.id]
    return trades, None


def _bars_full_fill(
    listing: Listing, order: Order, opposite: BookSide
) -> tuple[Expiry, Breach | None] | None:
    wanted, breach = order.leaves, None
    for resting, level in opposite.levels():
        if (price := fill_price(listing, order, resting)) is None:
            break
        breach = breach or breach_of(listing.bands(), price)
        wanted -= level.size
        if wanted <= 0:
            return (Expiry.WOULD_BREACH, breach) if breach else None
    return Expiry.NOT_IN_FULL, None


def _references_after(before: References, trades: list[Trade]) -> References:
    static = trades[0].price if before.static_awaited else before.static
    return References(static, trades[-1].price)


def _unfilled(order: Order) -> Expiry:
    return Expiry.IMMEDIATE if order.tif is TimeInForce.IOC else Expiry.NO_LIQUIDITY
