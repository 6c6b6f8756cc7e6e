"""Entering an order."""

from msgspec.structs import replace

from engine.model.events import OrderAccepted, OrderRejected
from engine.model.ids import order_id
from engine.model.orders import BOOK, PLAIN, PRICED, Order, Status
from engine.model.permissions import SESSIONS_OF_TIF
from engine.model.refusals import Refusal, RefusedError
from engine.model.requests import NewOrder
from engine.rules.orders.checks import check_new, check_request, refuse
from engine.rules.orders.matching import aggress, simply_rests
from engine.rules.orders.pegs import touch_of
from engine.rules.sessions.lifetimes import latest_ehl_expiry
from engine.rules.sessions.parking import initial_place, repriced
from engine.state.state import State

_NEW = Status.NEW


def enter(state: State, request: NewOrder) -> None:
    order = draft_order(state, request)
    try:
        listing = check_request(state, request)
        check_new(state, listing, order)
    except RefusedError as error:
        reject(state, order, error.refusal)
        return
    book = state.books[order.symbol]
    accepted = OrderAccepted(state.now, state.next_execution, order)
    if order.tif not in SESSIONS_OF_TIF and simply_rests(book, order):
        state.record(accepted)
    else:
        touch = touch_of(book)
        state.record(accepted)
        aggress(state, listing, repriced(state, listing, order), touch)


def reject(state: State, order: Order, refusal: Refusal) -> None:
    """Vol 02 §3.5.1: a member is not told of what is refused to Market Operations."""
    refuse(refusal if order.by_operations else None)
    rejected = replace(order, status=Status.REJECTED)
    state.record(OrderRejected(state.now, state.next_execution, rejected, refusal))


def draft_order(state: State, request: NewOrder) -> Order:
    """The order that a request would become."""
    expires_at = request.expires_at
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
        _NEW,
        0,
        0,
        BOOK
        if request.type in PLAIN and request.tif not in SESSIONS_OF_TIF
        else initial_place(state, request),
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
