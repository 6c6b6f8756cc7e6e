"""The price at which an open order works, and the amendment that moves it to another."""

from msgspec.structs import replace

from engine.model.orders import Order, Place
from engine.model.prices import Price
from engine.model.requests import AmendOrder
from engine.model.ticks import Ticks


def working_price(order: Order) -> Price | None:
    """Return the price at which to draw an order, and which a drag or a nudge changes.

    That is an unelected stop's stop price, a peg's hard limit, and otherwise the limit price.
    """
    return order.stop_price if works_at_stop_price(order) else order.price


def repricing(order: Order, price: Price, ticks: Ticks) -> AmendOrder:
    """Return the amendment that gives an order a new working price.

    An unelected stop limit order's limit keeps its distance from the stop price.
    """
    request = AmendOrder(owner=order.owner, symbol=order.symbol, order_id=order.id)
    if not works_at_stop_price(order):
        return replace(request, price=price)
    if order.peg or not (order.price and order.stop_price):
        return replace(request, stop_price=price)
    limit = ticks.nearest(max(price + order.price - order.stop_price, 0))
    return replace(request, price=limit, stop_price=price)


def works_at_stop_price(order: Order) -> bool:
    return order.place is Place.UNELECTED or order.peg is not None
