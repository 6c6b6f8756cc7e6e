"""Level 1: the best bid and offer of an instrument."""

from engine.model.orders import Side
from engine.model.prices import Price
from engine.model.value import Value


class Top(Value):
    """The total size and number of the orders at one price. Market orders have no price."""

    price: Price | None
    size: int
    orders: int


class Quote(Value):
    """The best bid and offer, and the market orders that wait in an auction call.

    During a call, the bid may be above the offer.
    """

    bid: Top | None = None
    offer: Top | None = None
    market_bid: Top | None = None
    market_offer: Top | None = None

    def best(self, side: Side) -> Top | None:
        return self.bid if side is Side.BUY else self.offer
