"""Turns an algorithm's `Plan` into new orders, amendments and cancellations."""

from app.broker.algorithms import Child, Plan
from app.crowd.context import Send
from app.crowd.self_match import could_meet
from engine.model.orders import Order, TimeInForce
from engine.model.parents import Parent
from engine.model.requests import AmendOrder, CancelOrder, NewOrder
from engine.model.trades.caps import Caps
from engine.rules.preview import preview
from engine.state.state import State


class ChildOrders:
    """The orders of one parent's algorithm. Children that were sent by hand are left alone."""

    def __init__(self, state: State, parent_id: int, send: Send) -> None:
        self._state = state
        self._parent_id = parent_id
        self._send = send
        self.problem = ""
        """Why the exchange would have refused an order, which was therefore not sent."""

    @property
    def resting(self) -> Order | None:
        children = self._state.children_of(self._parent_id)
        return next((child for child in children if child.algorithm), None)

    def contra_orders(self) -> list[Order]:
        """Return the firm's live orders on the other side of the parent's instrument."""
        parent = self._parent
        if not self._state.open_shares(parent.owner.firm)[parent.symbol, parent.side.opposite]:
            return []
        orders = self._state.orders_of(parent.owner.firm)
        return [o for o in orders if o.symbol == parent.symbol and o.side is not parent.side]

    def carry_out(self, plan: Plan) -> None:
        if plan.take:
            if not plan.rest or self._parent.room < plan.take.size:
                self.withdraw()
            self._enter(plan.take, TimeInForce.IOC)
        elif plan.rest:
            self._rest(plan.rest)
        else:
            self.withdraw()

    def withdraw(self) -> None:
        if resting := self.resting:
            self._cancel(resting)

    @property
    def _parent(self) -> Parent:
        return self._state.parents[self._parent_id]

    def _rest(self, child: Child) -> None:
        """Have a child in the book. One that is there at the right price keeps its place."""
        resting = self.resting
        is_closing = self._parent.tactic.at_close and child.size == self._parent.left
        if resting and is_closing and self._parent.room:
            self._cancel(resting)
        elif resting and resting.price != child.price:
            self._reprice(resting, child)
        if self.resting is None:
            self._enter(child, TimeInForce.DAY)

    def _reprice(self, resting: Order, child: Child) -> None:
        self._clear_the_way(child)
        request = AmendOrder(
            owner=resting.owner, symbol=resting.symbol, order_id=resting.id, price=child.price
        )
        self._send(request)
        # An amendment that was refused, as for the firm's trading limit, leaves the old price.
        if (still := self.resting) and still.price != child.price:
            self._cancel(still)

    def _enter(self, child: Child, tif: TimeInForce) -> None:
        parent = self._parent
        if not (size := min(child.size, parent.room, self._largest_allowed(child))):
            return
        request = NewOrder(
            owner=parent.owner,
            symbol=parent.symbol,
            secondary_id=parent.tactic.algo.upper(),
            side=parent.side,
            size=size,
            account=parent.account,
            price=child.price,
            tif=tif,
            parent=parent.id,
        )
        if refusal := preview(self._state, request).refusal:
            self.problem = refusal.text
            return
        self._clear_the_way(child)
        self._send(request)

    def _largest_allowed(self, child: Child) -> int:
        """Return the largest size that the firm's cap on an order's value allows, or one lot."""
        cap = self._state.caps.get(self._parent.owner.firm, Caps()).order_value
        if cap is None:
            return child.size
        listing = self._state.listings[self._parent.symbol]
        lot = listing.instrument.lot
        return max(cap // max(child.price, listing.statistics.mark) // lot, 1) * lot

    def _clear_the_way(self, child: Child) -> None:
        """Cancel any child of the firm's other algorithms that this one would trade with."""
        for order in could_meet(self.contra_orders(), self._parent.side, child.price, rests=False):
            if order.algorithm:
                self._cancel(order)

    def _cancel(self, order: Order) -> None:
        self._send(CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order.id))
