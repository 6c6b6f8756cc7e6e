"""A book's depth and a firm's places in its queues, for a desk that may see them."""

from collections.abc import Iterator
from itertools import islice

from engine.model.orders import Side
from engine.model.quotes import Top
from engine.model.sessions import CALLS
from engine.rules.auction.pricing import auction_table_of
from engine.state.book import BookSide, Level
from engine.state.state import State
from gateways.api.why import MAX_LEVELS, Depth, QueuePlace


def sees_depth(state: State, firm: str | None) -> bool:
    """Whether a firm may see depth. Market Operations, whose `firm` is None, always may."""
    return firm is None or state.instructor_settings.revealed


def depth_for(state: State, symbol: str, firm: str | None) -> Depth | None:
    """Returns an instrument's depth, or None if it is unknown or the firm may not see depth."""
    if symbol not in state.books or not sees_depth(state, firm):
        return None
    book = state.books[symbol]
    listing = state.listings[symbol]
    in_call = listing.session in CALLS
    table = auction_table_of(book, listing.auction_reference) if in_call else None
    levels = {side: _best_levels(book.side(side)) for side in Side}
    places = (place for side in Side for level in levels[side] for place in _places_in(level, firm))
    return Depth(
        _totals(levels[Side.BUY]), _totals(levels[Side.SELL]), table, tuple(places) if firm else ()
    )


def _best_levels(side: BookSide) -> list[Level]:
    """Returns a side's queue of market orders, and then the queues at its best prices."""
    return [side.market, *(level for _, level in islice(side.levels(), MAX_LEVELS))]


def _totals(levels: list[Level]) -> tuple[Top, ...]:
    return tuple(filter(None, (level.top() for level in levels)))


def _places_in(level: Level, firm: str | None) -> Iterator[QueuePlace]:
    size_ahead = 0
    for orders_ahead, order in enumerate(level.orders.values()):
        if order.owner.firm == firm:
            yield QueuePlace(order.id, orders_ahead, size_ahead)
        size_ahead += order.leaves
