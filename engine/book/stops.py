"""Electing stop orders."""

from collections import deque

from msgspec.structs import replace

from engine.book.book import Book
from engine.book.matching import aggress
from engine.book.orders import Order, Place
from engine.book.pegs import touch_of
from engine.events import OrderElected
from engine.listing import Listing
from engine.prices import Price
from engine.sessions.session import Session
from engine.state import State


def is_triggered(stop: Order, listing: Listing) -> bool:
    last = listing.statistics.last_formed
    return last is not None and (last - (stop.stop_price or 0)) * stop.side.sign >= 0


def elect(state: State, listing: Listing) -> bool:
    """True if any was elected. Each is a new incoming order, whose trades may elect more.

    If one trips a breaker, those still in the queue stay unelected until the uncrossing.
    """
    book, last = state.books[listing.instrument.symbol], listing.statistics.last_formed
    if last is None or book.calm[0] < last < book.calm[1]:
        return False
    queue: deque[int] = deque()
    elected_by: dict[int, Price] = {}
    tested = None
    while listing.session is Session.CONTINUOUS and (last := listing.statistics.last_formed):
        for number in _triggered(book, last) if last != tested else ():
            if number not in elected_by:
                elected_by[number] = last
                queue.append(number)
        if not queue:
            break
        tested, stop = last, state.orders[queue.popleft()]
        order = replace(stop, place=Place.BOOK, priority=state.next_execution)
        touch = touch_of(book)
        state.record(OrderElected(state.now, state.next_execution, order, elected_by[stop.id]))
        aggress(state, listing, order, touch)
    return bool(elected_by)


def _triggered(book: Book, last: Price) -> list[int]:
    """Furthest from the last price first, then oldest."""
    found = [
        (trigger - last * side.sign, priority, number)
        for side, stops in book.triggers.items()
        for trigger, priority, number in stops.irange(maximum=(last * side.sign + 1, 0, 0))
    ]
    return [number for _, _, number in sorted(found)]
