"""Sends the orders of an instructor's scenario, from simulated firms, in one instrument."""

from itertools import takewhile

from app.crowd.context import Send
from app.crowd.pricing import PriceGrid, whole_lots
from engine.model.events import OrderAccepted
from engine.model.firms import Member
from engine.model.orders import OrderType, Side, TimeInForce
from engine.model.prices import Price
from engine.model.requests import CancelOrder, NewOrder
from engine.state.state import State


class OrderSender:
    def __init__(self, state: State, symbol: str, send: Send) -> None:
        self.state, self._send = state, send
        self.listing = state.listings[symbol]
        self.book = state.books[symbol]
        self.grid = PriceGrid(state, self.listing)

    @property
    def clip(self) -> int:
        """The size of an ordinary order: a 2,000th of the average daily volume, in whole lots."""
        listed = self.listing.instrument
        return max((listed.adv or 200_000) // 2_000 // listed.lot, 1) * listed.lot

    def size_up_to(self, side: Side, limit: Price) -> int:
        """The visible size that an order of this side would meet, up to its limit."""
        price = self.grid.nearest(limit)
        other = self.book.side(side.opposite)
        return sum(order.leaves for order in takewhile(lambda order: order.accepts(price), other))

    def enter(
        self,
        member: Member,
        side: Side,
        size: int,
        price: Price | None,
        tif: TimeInForce = TimeInForce.DAY,
    ) -> int:
        """Send an order in whole lots and on the tick. Returns its ID, or 0 if it is rejected."""
        events = self._send(
            NewOrder(
                owner=member.owner(),
                symbol=self.listing.symbol,
                side=side,
                size=whole_lots(self.state, self.listing, size),
                account=member.account,
                price=None if price is None else self.grid.nearest(price),
                type=OrderType.MARKET if price is None else OrderType.LIMIT,
                tif=tif,
            )
        )
        return next((event.order.id for event in events if type(event) is OrderAccepted), 0)

    def cancel(self, order_id: int) -> None:
        if order := self.state.orders.get(order_id):
            self._send(CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order_id))


def simulated_members(state: State) -> list[Member]:
    return [member for member in state.members.values() if member.simulated]


def unsuspended_members(state: State) -> list[Member]:
    """The simulated members that may trade, or all of them if none may."""
    crowd = simulated_members(state)
    return [member for member in crowd if not state.suspension_of(member.owner())] or crowd
