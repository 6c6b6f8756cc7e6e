"""Moving orders into and out of the book as sessions change.

An order for a particular session is parked until that session begins, and is then injected. When
the session ends, the order expires or is parked again.
"""

from msgspec.structs import replace

from engine.model.events import OrderInjected, OrderParked, OrderRepriced
from engine.model.listing import Listing
from engine.model.orders import BOOK, PEGS, STOPS, Expiry, Order, OrderType, Place, TimeInForce
from engine.model.permissions import SESSIONS_OF_TIF
from engine.model.requests import NewOrder
from engine.model.sessions import AFTER_THE_CLOSE, HELD, Session
from engine.rules.sessions.lifetimes import session_is_over
from engine.rules.trades.execution import expire
from engine.state.state import State

_TOO_LATE_FOR_PEGS = AFTER_THE_CLOSE | {Session.CLOSING_AUCTION, Session.POST_CLOSE}
_AT_THE_CLOSE = frozenset({Session.CLOSING_PRICE_CROSS, Session.EOD_VOLUME_AUCTION})


def initial_place(state: State, request: NewOrder) -> Place:
    """Return where a new order is held at first."""
    if request.type in STOPS:
        return Place.UNELECTED
    if request.type in PEGS:
        return Place.HIDDEN
    if request.tif not in SESSIONS_OF_TIF:
        return BOOK
    listing = state.listings.get(request.symbol)
    if listing is None or listing.session not in SESSIONS_OF_TIF[request.tif]:
        return Place.PARKED
    return Place.EOD_CONTAINER if request.tif is TimeInForce.GDX else Place.BOOK


def withdraw_orders(state: State, listing: Listing, session: Session | None) -> None:
    """Expire or park the orders that may not stay in the book for the session that is beginning.

    A `session` of None means that a call has just uncrossed, and the next session has not begun.
    """
    book = state.books[listing.symbol]
    short_lived = [state.orders[number] for number in book.short_lived]
    for order in sorted(short_lived, key=lambda order: order.priority):
        _withdraw_if_due(state, listing, order, session)
    if session in _TOO_LATE_FOR_PEGS:
        for peg in book.orders_in(Place.HIDDEN):
            if not (peg.eod_opt_in and peg.type is OrderType.PEGGED_LIMIT):
                expire(state, peg, Expiry.CLOSING_CALL)
    if session is Session.POST_CLOSE:
        for order in book.orders_in(Place.EOD_CONTAINER):
            expire(state, order, Expiry.SESSION_OVER)
        # A GTT order is still here only if the day was shortened.
        for _, number in list(book.expiries):
            expire(state, state.orders[number], Expiry.END_OF_DAY)


def _withdraw_if_due(state: State, listing: Listing, order: Order, session: Session | None) -> None:
    """Expire or park one visible order, unless its terms let it stay for the session."""
    if order.exclude_hidden and session is not Session.CONTINUOUS:
        expire(state, order, Expiry.EHL_SESSION)
    elif order.tif is TimeInForce.SESSION:
        closed = session is None and listing.session is Session.CLOSING_AUCTION
        if closed or session_is_over(listing, order.entered_at):
            expire(state, order, Expiry.SESSION_OVER)
    elif order.tif in SESSIONS_OF_TIF:
        # A halt or pause keeps the book as it is, since the order's own session may resume.
        if session in HELD or session in SESSIONS_OF_TIF[order.tif]:
            return
        if order.tif is TimeInForce.GFA:
            parked = replace(order, place=Place.PARKED)
            state.record(OrderParked(state.now, state.next_execution, parked))
        else:
            expire(state, order, Expiry.SESSION_OVER)


def inject(state: State, listing: Listing) -> None:
    """Bring in the orders whose session has begun, behind the orders that are already there."""
    book = state.books[listing.symbol]
    session = listing.session
    due = [order for order in book.orders_in(Place.PARKED) if session in SESSIONS_OF_TIF[order.tif]]
    if session in _AT_THE_CLOSE:
        due += book.orders_in(Place.HIDDEN)
    for order in due:
        if session in _AT_THE_CLOSE and not order.accepts(listing.statistics.mark):
            expire(state, order, Expiry.WORSE_THAN_CLOSE)
            continue
        order = repriced(state, listing, order)
        dark = order.tif is TimeInForce.GDX or order.type in PEGS
        # The EOD container ranks by time alone, so a GDX order keeps the time that it has.
        priority = order.priority if order.tif is TimeInForce.GDX else state.next_execution
        injected = replace(
            order, place=Place.EOD_CONTAINER if dark else Place.BOOK, priority=priority
        )
        state.record(OrderInjected(state.now, state.next_execution, injected))


def repriced(state: State, listing: Listing, order: Order) -> Order:
    """Give a CPX order the closing price as its limit during the cross, and return the order."""
    close = listing.statistics.close
    in_session = order.tif is TimeInForce.CPX and listing.session is Session.CLOSING_PRICE_CROSS
    if not in_session or order.price in (None, close):
        return order
    restated = replace(order, price=close, priority=state.next_execution)
    state.record(OrderRepriced(state.now, state.next_execution, restated))
    return restated
