"""Self-match prevention: a crowd firm never has a buy and a sell that could trade together."""

from collections.abc import Iterable

from engine.model.orders import Order, Place, Side
from engine.model.prices import Price

_TRADING_NOW = Place.BOOK, Place.HIDDEN


def could_meet(
    orders: Iterable[Order], side: Side, limit: Price | None, *, rests: bool, is_stop: bool = False
) -> list[Order]:
    """Return the orders that a new order could trade with, at once or, if it `rests`, later.

    Two unelected stops cannot meet, because a rise elects one and a fall elects the other.
    """
    return [
        order
        for order in orders
        if order.side is not side
        and (limit is None or order.accepts(limit))
        and (rests or order.place in _TRADING_NOW)
        and not (is_stop and order.place is Place.UNELECTED)
    ]
