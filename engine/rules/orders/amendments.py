"""Amending an order. An order that loses its priority is matched again, like a new order."""

from collections.abc import Collection

from msgspec.structs import replace

from engine.model.amendments import amendment_refusal, changes_of, loses_priority, with_changes
from engine.model.events import OrderAmended
from engine.model.listing import Listing
from engine.model.orders import Order
from engine.model.permissions import AmendableField
from engine.model.refusals import Code, RefusedError
from engine.model.requests import AmendOrder
from engine.rules.orders.cancels import reject_change, with_request_ids
from engine.rules.orders.checks import check_exposure, check_request, find_order, refuse
from engine.rules.orders.matching import aggress, simply_rests
from engine.rules.orders.pegs import touch_of
from engine.rules.orders.terms import check_positive, check_terms
from engine.state.state import State


def amend(state: State, request: AmendOrder) -> None:
    old = None
    try:
        listing = check_request(state, request)
        if request.size is not None:
            # Vol 02 §3.10.1.5: this is refused before the order is looked for.
            check_positive(request.size)
        old = find_order(state, request)
        changes = changes_of(old, request)
        new = with_changes(with_request_ids(old, request), changes)
        _check_changes(listing, request, old, changes)
        _check_terms(state, listing, request, old, new)
    except RefusedError as error:
        reject_change(state, request, error.refusal, old)
        return
    requeued = loses_priority(old, new)
    if requeued:
        new = replace(new, priority=state.next_execution)
    book = state.books[new.symbol]
    amended = OrderAmended(
        state.now, state.next_execution, new, old.client_id, old.owner.login, request.by_operations
    )
    if not requeued or simply_rests(book, new):
        state.record(amended)
        return
    touch_before = touch_of(book)
    state.record(amended)
    aggress(state, listing, new, touch_before)


def _check_changes(
    listing: Listing, request: AmendOrder, old: Order, changes: Collection[AmendableField]
) -> None:
    """Refuse an amendment that changes a field which is fixed, whether for good or for now."""
    # Any session that allows amendments allows one of size, so this tests the session itself.
    refuse(amendment_refusal(listing, old, "size"))
    retyped = request.type not in (None, old.type) or request.peg not in (None, old.peg)
    if retyped or (old.price is None and "price" in changes):
        raise RefusedError(Code.TYPE_CHANGED, "An amendment cannot change the order's type.")
    if request.tif not in (None, old.tif):
        raise RefusedError(Code.TIF_CHANGED, "An amendment cannot change the time in force.")
    if request.exclude_hidden not in (None, old.exclude_hidden):
        raise RefusedError(Code.FIELD_FIXED, "Whether an order is EHL cannot be amended.")
    if request.eod_opt_in not in (None, old.eod_opt_in):
        raise RefusedError(
            Code.FIELD_FIXED, "Whether an order joins the EOD auction cannot be amended."
        )
    for field in changes:
        refuse(amendment_refusal(listing, old, field))


def _check_terms(
    state: State, listing: Listing, request: AmendOrder, old: Order, new: Order
) -> None:
    """Refuse an amendment whose new values are not valid."""
    if request.by_operations and new == old:
        raise RefusedError(Code.NO_CHANGE, "The order has those terms already.")
    if new.size <= old.filled:
        raise RefusedError(
            Code.BELOW_FILLED, f"The new size must be above the {old.filled:,} already filled."
        )
    check_terms(state, listing, new)
    check_exposure(state, listing, new, old)
