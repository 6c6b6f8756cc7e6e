"""Entering a new order."""

from msgspec.structs import replace

from engine.model.events import OrderAccepted, OrderRejected
from engine.model.ids import order_id
from engine.model.orders import NEW, PRICED, Order, Status
from engine.model.refusals import Refusal, RefusedError
from engine.model.requests import NewOrder
from engine.rules.children import in_parents_account
from engine.rules.orders.checks import check_new, check_request, refuse
from engine.rules.orders.matching import aggress, simply_rests
from engine.rules.orders.pegs import touch_of
from engine.rules.sessions.lifetimes import latest_ehl_expiry
from engine.rules.sessions.parking import initial_place, repriced
from engine.state.state import State


def enter(state: State, request: NewOrder) -> None:
    """Check a new order, accept it into the book, and then trade as much of it as can trade."""
    order = draft_order(state, request)
    try:
        listing = check_request(state, request)
        check_new(state, listing, order)
    except RefusedError as error:
        reject(state, order, error.refusal)
        return
    book = state.books[order.symbol]
    accepted = OrderAccepted(state.now, state.next_execution, order)
    if simply_rests(book, order):
        state.record(accepted)
        return
    touch_before = touch_of(book)
    state.record(accepted)
    order = repriced(state, listing, order)
    aggress(state, listing, order, touch_before)


def reject(state: State, order: Order, refusal: Refusal) -> None:
    """Reject a new order.

    If Market Operations sent it, the refusal is raised and the member is not told (Vol 02 §3.5.1).
    """
    if order.by_operations:
        refuse(refusal)
    # The parent that a refused order names may be another firm's, or may not exist.
    rejected = replace(order, status=Status.REJECTED, parent=0)
    state.record(OrderRejected(state.now, state.next_execution, rejected, refusal))


def draft_order(state: State, request: NewOrder) -> Order:
    """Return the order that a request would become, without checking or recording it."""
    expires_at = request.expires_at
    if request.exclude_hidden and expires_at is not None:
        expires_at = min(expires_at, latest_ehl_expiry(state))
    number = state.last_order + 1
    order = Order(
        id=number,
        symbol=request.symbol,
        side=request.side,
        type=request.type,
        tif=request.tif,
        price=request.price if request.type in PRICED else None,
        size=request.size,
        owner=request.owner,
        account=request.account,
        capacity=request.capacity,
        client_id=request.client_id or (order_id(number) if request.by_operations else ""),
        secondary_id=request.secondary_id,
        entered_at=state.now,
        priority=state.next_execution,
        status=NEW,
    )
    # The optional terms are set in a second step, because CPython is slow to pass more than 15
    # keywords at once. One call with all 25 makes `benchmarks.engine` 5% slower.
    order = replace(
        order,
        place=initial_place(state, request),
        stop_price=request.stop_price,
        peg=request.peg,
        min_size=request.min_size,
        expires_at=expires_at,
        expires_on=request.expires_on,
        exclude_hidden=request.exclude_hidden,
        eod_opt_in=request.eod_opt_in,
        by_operations=request.by_operations,
        parent=request.parent,
    )
    return in_parents_account(state, order) if order.parent else order
