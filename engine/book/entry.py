"""Entering, amending and cancelling orders."""

from msgspec.structs import replace

from engine.book.checks import (
    check_amend,
    check_cancel,
    check_new,
    check_positive,
    check_request,
    find_order,
)
from engine.book.matching import aggress
from engine.book.orders import Order, OrderType, Status
from engine.commands import AmendOrder, CancelOrder, Change, NewOrder
from engine.events import ChangeRejected, OrderAccepted, OrderAmended, OrderCancelled, OrderRejected
from engine.refusals import Refusal, RefusedError
from engine.state import State


def enter(state: State, request: NewOrder) -> None:
    order = draft(state, request)
    try:
        listing = check_new(state, request, order)
    except RefusedError as error:
        rejected = replace(order, status=Status.REJECTED)
        state.record(OrderRejected(state.now, state.next_execution, rejected, error.refusal))
        return
    state.record(OrderAccepted(state.now, state.next_execution, order))
    aggress(state, listing, order)


def amend(state: State, request: AmendOrder) -> None:
    old = None
    try:
        listing = check_request(state, request)
        if request.size is not None:
            # Vol 02 §3.10.1.5: this is refused before the order is looked for.
            check_positive(request.size)
        old = find_order(state, request)
        new = _amended(state, old, request)
        check_amend(state, request, old, new)
    except RefusedError as error:
        _reject_change(state, error.refusal, old)
        return
    state.record(OrderAmended(state.now, state.next_execution, new, old.client_id, old.owner.login))
    if new.priority != old.priority:
        aggress(state, listing, new)


def cancel(state: State, request: CancelOrder) -> None:
    old = None
    try:
        listing = check_request(state, request)
        old = find_order(state, request)
        check_cancel(listing)
    except RefusedError as error:
        _reject_change(state, error.refusal, old)
        return
    ended = replace(_taken_over(old, request), status=Status.CANCELLED)
    state.record(
        OrderCancelled(state.now, state.next_execution, ended, old.client_id, old.owner.login)
    )


def draft(state: State, request: NewOrder) -> Order:
    """The order that a request would become."""
    return Order(
        id=state.last_order + 1,
        symbol=request.symbol,
        side=request.side,
        type=request.type,
        tif=request.tif,
        price=request.price if request.type is OrderType.LIMIT else None,
        size=request.size,
        owner=request.owner,
        account=request.account,
        capacity=request.capacity,
        client_id=request.client_id,
        secondary_id=request.secondary_id,
        entered_at=state.now,
        priority=state.next_execution,
        status=Status.NEW,
    )


def _amended(state: State, old: Order, request: AmendOrder) -> Order:
    """A new price or a larger size sends the order to the back of its queue."""
    size = old.size if request.size is None else request.size
    price = old.price if request.price is None else request.price
    loses_place = size > old.size or price != old.price
    return replace(
        _taken_over(old, request),
        size=size,
        price=price,
        account=old.account if request.account is None else request.account,
        priority=state.next_execution if loses_place else old.priority,
    )


def _taken_over(order: Order, request: Change) -> Order:
    """From now on the order answers to the request's login and client ID, if it has them."""
    if not request.client_id:
        return order
    return replace(
        order,
        owner=replace(order.owner, login=request.owner.login),
        client_id=request.client_id,
        secondary_id=request.secondary_id or order.secondary_id,
    )


def _reject_change(state: State, refusal: Refusal, order: Order | None) -> None:
    order_id, status = (order.id, order.status) if order else (None, Status.REJECTED)
    state.record(ChangeRejected(state.now, refusal, order_id, status))
