"""What an amendment makes of an order, and which of the order's fields may be amended."""

from typing import Any

from msgspec.structs import replace

from engine.model.commands import AmendOrder
from engine.model.listing import Listing
from engine.model.orders import STOPS, Order, Place
from engine.model.permissions import FIELDS, PERMITS, Field
from engine.model.refusals import Code, Refusal


def amended(order: Order, request: AmendOrder) -> Order:
    return with_changes(order, changes_of(order, request))


def with_changes(order: Order, changes: dict[Field, Any]) -> Order:
    return replace(order.resized(changes["size"]) if "size" in changes else order, **changes)


def changes_of(order: Order, request: AmendOrder) -> dict[Field, Any]:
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
