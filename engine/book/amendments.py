"""Amending an order, and what that does to its priority."""

from collections.abc import Collection
from typing import Any

from msgspec.structs import replace

from engine.book.cancels import reject_change, taken_over
from engine.book.checks import check_exposure, check_request, find_order, refuse
from engine.book.matching import aggress, simply_rests
from engine.book.orders import STOPS, Order, Place
from engine.book.pegs import touch_of
from engine.book.terms import check_positive, check_terms
from engine.commands import AmendOrder
from engine.events import OrderAmended
from engine.listing import Listing
from engine.refusals import Code, Refusal, RefusedError
from engine.sessions.permissions import FIELDS, PERMITS, Field
from engine.state import State


def amend(state: State, request: AmendOrder) -> None:
    old = None
    try:
        listing = check_request(state, request)
        if request.size is not None:
            # Vol 02 §3.10.1.5: this is refused before the order is looked for.
            check_positive(request.size)
        old = find_order(state, request)
        new = _changed(taken_over(old, request), changes := _changes(old, request))
        _check_changes(listing, request, old, changes)
        _check_terms(state, listing, request, old, new)
    except RefusedError as error:
        reject_change(state, request, error.refusal, old)
        return
    if moves := loses_place(old, new):
        new = replace(new, priority=state.next_execution)
    book = state.books[new.symbol]
    touch = touch_of(book) if moves and not simply_rests(book, new) else None
    former = old.client_id, old.owner.login
    state.record(OrderAmended(state.now, state.next_execution, new, *former, request.by_operations))
    if touch:
        aggress(state, listing, new, touch)


def amended(order: Order, request: AmendOrder) -> Order:
    return _changed(order, _changes(order, request))


def _changed(order: Order, changes: dict[Field, Any]) -> Order:
    return replace(order.resized(changes["size"]) if "size" in changes else order, **changes)


def _changes(order: Order, request: AmendOrder) -> dict[Field, Any]:
    return {
        field: value
        for field in FIELDS
        if (value := getattr(request, field)) is not None and value != getattr(order, field)
    }


def loses_place(old: Order, new: Order) -> bool:
    return new.size > old.size or new.price != old.price or new.stop_price != old.stop_price


def why_fixed(listing: Listing, order: Order, field: Field) -> Refusal | None:
    """Why one field of an order cannot be amended now."""
    permits = PERMITS[listing.phase.session]
    if not permits.amend or (order.peg and not permits.amend_pegs):
        return permits.otherwise
    if field not in permits.amend:
        return Refusal(Code.FIELD_FIXED, f"The {FIELDS[field]} cannot be amended in this session.")
    if field == "expires_at" and order.exclude_hidden:
        return Refusal(Code.EHL_EXPIRY_FIXED, "An EHL order's expiry time cannot be amended.")
    if field == "stop_price" and order.type in STOPS and order.place is not Place.UNELECTED:
        return Refusal(Code.FIELD_FIXED, "The stop has been elected, so its stop price is spent.")
    if field == "account" and order.place is Place.UNELECTED:
        return Refusal(Code.FIELD_FIXED, "An unelected stop's account cannot be amended.")
    if field == "account" and order.entered_at < listing.slots[0].start:
        return Refusal(
            Code.FIELD_FIXED,
            "The account can be amended only on the day of the order's entry.",
        )
    return None


def _check_changes(
    listing: Listing, request: AmendOrder, old: Order, changes: Collection[Field]
) -> None:
    refuse(why_fixed(listing, old, "size"))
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
        refuse(why_fixed(listing, old, field))


def _check_terms(
    state: State, listing: Listing, request: AmendOrder, old: Order, new: Order
) -> None:
    if request.by_operations and new == old:
        raise RefusedError(Code.NO_CHANGE, "The order has those terms already.")
    if new.size <= old.filled:
        raise RefusedError(
            Code.BELOW_FILLED, f"The new size must be above the {old.filled:,} already filled."
        )
    check_terms(state, listing, new)
    check_exposure(state, listing, new, old)
