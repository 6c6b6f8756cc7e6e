"""Pricing pegged orders. A peg stores no price, and takes one from the visible book when needed."""

from collections.abc import Callable

from engine.model.listing import Listing
from engine.model.orders import Expiry, Order, Peg, Side
from engine.model.prices import Price
from engine.model.reference.sizes import reserve_size
from engine.model.value import Value
from engine.rules.trades.execution import expire
from engine.state.book import Book
from engine.state.state import State


class Touch(Value):
    """The best visible bid and offer, with EHL orders left out."""

    bid: Price | None
    offer: Price | None

    @property
    def mid(self) -> Price | None:
        return (self.bid + self.offer) // 2 if self.bid and self.offer else None


def touch_of(book: Book) -> Touch:
    return Touch(book.bids.best_without_ehl(), book.offers.best_without_ehl())


def followed_price(order: Order, touch: Touch) -> Price | None:
    """Return the price that a peg follows, the mid or its own side's best, if the book has it."""
    if order.peg is Peg.MID:
        return touch.mid
    return touch.bid if order.side is Side.BUY else touch.offer


def breaches_hard_limit(order: Order, followed: Price) -> bool:
    """Whether the price that a pegged limit order follows is at or past its hard limit."""
    return order.stop_price is not None and (followed - order.stop_price) * order.side.sign >= 0


def peg_price(order: Order, touch: Touch, listing: Listing) -> Price | None:
    """Return the price at which a peg trades with an incoming order, or None if it is inactive.

    A peg is inactive while the price that it follows is missing or has reached its hard limit, and
    while its own price would be outside the day's price limits.
    """
    followed = followed_price(order, touch)
    if followed is None or breaches_hard_limit(order, followed):
        return None
    if order.peg is Peg.MID:
        return followed
    # A primary peg improves on the price that it follows by half a tick.
    tick = listing.ticks.at(followed + order.side.sign)
    price = followed + order.side.sign * (tick // 2)
    limits = listing.price_limits
    return price if limits is None or limits.allow(price) else None


def active_pegs(
    book: Book, side: Side, touch: Touch, listing: Listing
) -> list[tuple[Price, Order]]:
    """Return one side's pegs that an incoming order can meet, with their prices, in priority."""
    return ranked_pegs(book, side, lambda order: peg_price(order, touch, listing))


def ranked_pegs(
    book: Book, side: Side, price_of: Callable[[Order], Price | None]
) -> list[tuple[Price, Order]]:
    """Return the pegs of one side that `price_of` can price, in price and then time priority."""
    own = (order for order in book.pegs.values() if order.side is side)
    priced = [(price, order) for order in own if (price := price_of(order))]
    return sorted(priced, key=lambda match: (-side.sign * match[0], match[1].priority))


def expire_if_below_mrs(state: State, listing: Listing, order_id: int) -> None:
    """Expire a pegged order if its fills have left it below the minimum reserve size (MRS)."""
    order = state.orders.get(order_id)
    if order is None or order.peg is None:
        return
    if order.leaves < (reserve_size(listing.instrument, listing.segment) or 0):
        expire(state, order, Expiry.BELOW_MRS)
