"""The warning about an order that could trade with another order of its own firm."""

from collections.abc import Iterable

from engine.model.orders import Order, Place
from engine.model.requests import NewOrder

MEETS_OWN = "It may trade with your firm's own order."


def meets_own(order: NewOrder, own: Iterable[Order]) -> bool:
    """Whether a new order's price reaches any of the firm's orders on the other side."""
    facing = (x for x in own if x.side is not order.side and x.place is Place.BOOK)
    return any(order.price is None or x.accepts(order.price) for x in facing)
