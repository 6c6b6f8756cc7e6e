"""Electing stops: making them market or limit orders when the last price reaches them."""

from collections import deque

from msgspec.structs import replace

from engine.model.events import OrderElected
from engine.model.listing import Listing
from engine.model.orders import Order, Place, Side
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.rules.orders.matching import aggress
from engine.rules.orders.pegs import touch_of
from engine.state.book import Book
from engine.state.state import State


def is_triggered(stop: Order, listing: Listing) -> bool:
    """Whether the last price-forming trade was at or past the order's stop price."""
    last = listing.statistics.last_formed
    return last is not None and (last - (stop.stop_price or 0)) * stop.side.sign >= 0


def elect(state: State, listing: Listing) -> bool:
    """Elect the stops that the last price has reached. Return whether any was elected.

    Each stop trades as a new incoming order, and its trades may add more stops to the queue. If one
    trips a breaker, those still in the queue stay unelected until the uncrossing.
    """
    book = state.books[listing.symbol]
    if not _any_triggered(state, book, listing):
        return False
    queue: deque[tuple[int, Price]] = deque()
    tested = {side: stops[0][0] - 1 if stops else 0 for side, stops in book.triggers.items()}
    any_elected = False
    while listing.session is Session.CONTINUOUS and (last := listing.statistics.last_formed):
        queue.extend((number, last) for number in _newly_triggered(book, last, tested))
        tested = {side: max(tested[side], last * side.sign) for side in Side}
        if not queue:
            break
        number, elected_by = queue.popleft()
        any_elected = True
        order = replace(state.orders[number], place=Place.BOOK, priority=state.next_execution)
        touch = touch_of(book)
        state.record(OrderElected(state.now, state.next_execution, order, elected_by))
        aggress(state, listing, order, touch)
    return any_elected


def _any_triggered(state: State, book: Book, listing: Listing) -> bool:
    """Whether either side's next stop is triggered.

    Testing these two first keeps a book with many stops about 14% faster in `benchmarks.scale`.
    """
    for stops in book.triggers.values():
        if stops and is_triggered(state.orders[stops[0][2]], listing):
            return True
    return False


def _newly_triggered(book: Book, last: Price, tested: dict[Side, int]) -> list[int]:
    """Return the IDs of the stops that a price triggers: the furthest from it first, then oldest.

    `tested` gives, for each side, the signed price up to which stops have been queued already.
    """
    ranked = [
        (trigger - last * side.sign, priority, number)
        for side, stops in book.triggers.items()
        for trigger, priority, number in stops.irange(
            (tested[side] + 1, 0, 0), (last * side.sign + 1, 0, 0)
        )
    ]
    return [number for _, _, number in sorted(ranked)]
