"""Pegged orders have no price of their own. They take one from the visible book when needed."""

from engine.book.book import Book
from engine.book.orders import Expiry, Order, Peg, Side
from engine.listing import Listing
from engine.prices import Price
from engine.reference.sizes import reserve_size
from engine.state import State
from engine.trades.execution import expire
from engine.value import Value


class Touch(Value):
    """The best visible prices."""

    bid: Price | None
    offer: Price | None


def touch_of(book: Book) -> Touch:
    return Touch(book.bids.best, book.offers.best)


def peg_price(order: Order, touch: Touch, listing: Listing) -> Price | None:
    """None while the order is inactive: its price is missing, or is beyond a limit."""
    if order.peg is Peg.MID:
        followed = price = (touch.bid + touch.offer) // 2 if touch.bid and touch.offer else None
    else:
        followed = touch.bid if order.side is Side.BUY else touch.offer
        # Half a tick inside, so that it never trades at or through a visible price.
        tick = listing.ticks.at((followed or 0) + order.side.sign)
        price = followed and followed + order.side.sign * (tick // 2)
        if price and (limits := listing.price_limits) and not limits.allow(price):
            return None
    if followed is None or order.stop_price is None:
        return price
    return price if (order.stop_price - followed) * order.side.sign > 0 else None


def active_pegs(
    book: Book, side: Side, touch: Touch, listing: Listing
) -> list[tuple[Price, Order]]:
    """One side's, with their prices, in price and then time priority."""
    own = (order for order in book.pegs.values() if order.side is side)
    priced = [(price, order) for order in own if (price := peg_price(order, touch, listing))]
    return sorted(priced, key=lambda each: (-side.sign * each[0], each[1].priority))


def expire_if_small(state: State, listing: Listing, number: int) -> None:
    """A pegged order that has traded stays only if its remainder is still large in size."""
    order = state.orders.get(number)
    if (
        order
        and order.peg
        and order.leaves < (reserve_size(listing.instrument, listing.segment) or 0)
    ):
        expire(state, order, Expiry.BELOW_MRS)
