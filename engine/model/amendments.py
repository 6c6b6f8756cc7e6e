"""How an amendment changes an order, and which of the order's fields may be amended."""

from typing import Any

from msgspec.structs import replace

from engine.model.listing import Listing
from engine.model.orders import STOPS, Order, Place
from engine.model.permissions import AMENDABLE_FIELDS, PERMISSIONS, AmendableField
from engine.model.refusals import Code, Refusal
from engine.model.requests import AmendOrder


def amended(order: Order, request: AmendOrder) -> Order:
    """Return the order as the request would leave it."""
    return with_changes(order, changes_of(order, request))


def with_changes(order: Order, changes: dict[AmendableField, Any]) -> Order:
    return replace(order.resized(changes["size"]) if "size" in changes else order, **changes)


def changes_of(order: Order, request: AmendOrder) -> dict[AmendableField, Any]:
    """Return the new value of each field that the request changes."""
    return {
        field: value
        for field in AMENDABLE_FIELDS
        if (value := getattr(request, field)) is not None and value != getattr(order, field)
    }


def loses_priority(old: Order, new: Order) -> bool:
    """Whether an amendment sends the order to the back of the queue.

    A peg's hard limit is held in `stop_price`, so a new hard limit loses priority too.
    """
    return new.size > old.size or new.price != old.price or new.stop_price != old.stop_price


def amendment_refusal(listing: Listing, order: Order, field: AmendableField) -> Refusal | None:
    """Return the reason that a field of the order cannot be amended now, or None if it can."""
    permissions = PERMISSIONS[listing.session]
    if not permissions.amend or (order.peg and not permissions.amend_pegs):
        return permissions.refusal
    if field not in permissions.amend:
        return Refusal(
            Code.FIELD_FIXED, f"The {AMENDABLE_FIELDS[field]} cannot be amended in this session."
        )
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
