"""Entering an order."""

from msgspec.structs import replace

from engine.book.checks import check_new, check_request, refuse
from engine.book.lifetimes import latest_ehl_expiry
from engine.book.matching import aggress
from engine.book.orders import PRICED, Order, Status
from engine.book.parking import place_for, repriced
from engine.book.pegs import touch_of
from engine.commands import NewOrder
from engine.events import OrderAccepted, OrderRejected
from engine.ids import order_id
from engine.refusals import Refusal, RefusedError
from engine.sessions.permissions import SESSIONS_OF
from engine.sessions.session import Session
from engine.state import State


def enter(state: State, request: NewOrder) -> None:
    order = draft(state, request)
    try:
        listing = check_request(state, request)
        check_new(state, listing, order)
    except RefusedError as error:
        reject(state, order, error.refusal)
        return
    touch = touch_of(state.books[order.symbol])
    state.record(OrderAccepted(state.now, state.next_execution, order))
    if order.tif in SESSIONS_OF:
        order = repriced(state, listing, order)
    aggress(state, listing, order, touch)


def reject(state: State, order: Order, refusal: Refusal) -> None:
    """Vol 02 §3.5.1: a member is not told of what is refused to Market Operations."""
    refuse(refusal if order.by_operations else None)
    rejected = replace(order, status=Status.REJECTED)
    state.record(OrderRejected(state.now, state.next_execution, rejected, refusal))


def draft(state: State, request: NewOrder) -> Order:
    """The order that a request would become."""
    listing, expires_at = state.listings.get(request.symbol), request.expires_at
    if request.exclude_hidden and expires_at is not None:
        expires_at = min(expires_at, latest_ehl_expiry(state))
    number = state.last_order + 1
    # In the order of its fields. Naming them would add a tenth to the cost of an order.
    return Order(
        number,
        request.symbol,
        request.side,
        request.type,
        request.tif,
        request.price if request.type in PRICED else None,
        request.size,
        request.owner,
        request.account,
        request.capacity,
        request.client_id or (order_id(number) if request.by_operations else ""),
        request.secondary_id,
        state.now,
        state.next_execution,
        Status.NEW,
        0,
        0,
        place_for(request.type, request.tif, listing.phase.session if listing else Session.CLOSED),
        request.stop_price,
        request.peg,
        request.min_size,
        expires_at,
        request.expires_on,
        request.exclude_hidden,
        request.eod_opt_in,
        "",
        request.by_operations,
    )
