"""Cancelling orders: one at a time, by a mass cancel, or when a login disconnects."""

from msgspec.structs import replace

from engine.model.commands import Disconnect
from engine.model.events import ChangeRejected, MassCancelled, OrderCancelled
from engine.model.listing import Listing
from engine.model.orders import CANCELLED, Expiry, Order, Status
from engine.model.permissions import PERMISSIONS
from engine.model.refusals import Code, Refusal, RefusedError
from engine.model.requests import CancelOrder, MassCancel, Request
from engine.model.scopes import covers_listing, covers_order
from engine.rules.orders.checks import check_request, check_sender, find_order, refuse
from engine.rules.trades.execution import expire
from engine.state.state import State


def cancel(state: State, request: CancelOrder) -> None:
    order = None
    try:
        listing = check_request(state, request)
        order = find_order(state, request)
        refuse(_cancel_refusal(listing))
    except RefusedError as error:
        reject_change(state, request, error.refusal, order)
        return
    cancel_order(state, order, request)


def mass_cancel(state: State, request: MassCancel) -> None:
    """Cancel each of the firm's orders that the request covers, if its session allows that.

    A request that finds no order is still accepted (Vol 02 §3.10.1.9). It is refused if none of the
    instruments that it covers allows cancellation now.
    """
    try:
        _check_scope(state, request)
    except RefusedError as error:
        reject_change(state, request, error.refusal, None)
        return
    orders = [
        order
        for order in state.orders_of(request.owner.firm)
        if covers_order(request, order, state.listings[order.symbol])
    ]
    refusals = {symbol: _cancel_refusal(listing) for symbol, listing in state.listings.items()}
    kept = tuple((order, refusal) for order in orders if (refusal := refusals[order.symbol]))
    cancellable = [order for order in orders if not refusals[order.symbol]]
    state.record(MassCancelled(state.now, request.owner, request.client_id, len(cancellable), kept))
    for order in cancellable:
        cancel_order(state, order, request)


def disconnect(state: State, command: Disconnect) -> None:
    """Expire every live order of a disconnected login (Vol 02 §3.10.1.6).

    That includes its GTC, parked, hidden and stop orders. The firm's other logins keep theirs.
    """
    for order in state.orders_of(command.firm):
        if order.owner.login == command.login:
            expire(state, order, Expiry.DISCONNECT)


def with_request_ids(order: Order, request: Request) -> Order:
    """Return the order under the request's login and client IDs, if the request has a client ID."""
    if not request.client_id:
        return order
    return replace(
        order,
        owner=replace(order.owner, login=request.owner.login),
        client_id=request.client_id,
        secondary_id=request.secondary_id or order.secondary_id,
    )


def reject_change(state: State, request: Request, refusal: Refusal, order: Order | None) -> None:
    """Tell a member that its request was refused. A refusal to Market Operations is raised."""
    if request.by_operations:
        refuse(refusal)
    order_id, status = (order.id, order.status) if order else (None, Status.REJECTED)
    state.record(ChangeRejected(state.now, request.owner.firm, refusal, order_id, status))


def cancel_order(state: State, order: Order, request: Request) -> None:
    ended = replace(with_request_ids(order, request), status=CANCELLED)
    state.record(
        OrderCancelled(state.now, state.next_execution, ended, order.client_id, order.owner.login)
    )


def _cancel_refusal(listing: Listing) -> Refusal | None:
    """Return the reason that the instrument's orders cannot be cancelled now, or None."""
    permissions = PERMISSIONS[listing.phase.session]
    return None if permissions.cancel else permissions.refusal


def _check_scope(state: State, request: MassCancel) -> None:
    if request.symbol:
        check_request(state, request)
    else:
        check_sender(state, request)
    if request.segment and request.segment not in state.profile.segments:
        raise RefusedError(Code.UNKNOWN_SCOPE, "There is no such segment.")
    if request.trader and (request.owner.firm, *request.trader) not in state.members:
        raise RefusedError(Code.UNKNOWN_USER, f"{request.owner.firm} has no such trader.")
    covered = [listing for listing in state.listings.values() if covers_listing(request, listing)]
    refusals = [_cancel_refusal(listing) for listing in covered]
    if refusals and all(refusals):
        refuse(refusals[0])
