"""Turns an algorithm's `Plan` into new orders, amendments and cancellations."""

from app.broker.algorithms import Child, Plan
from app.crowd.context import Send
from app.crowd.self_match import could_meet
from engine.model.orders import Order, TimeInForce
from engine.model.parents import Parent
from engine.model.requests import AmendOrder, CancelOrder, NewOrder
from engine.model.sessions import Session
from engine.model.trades.caps import Caps
from engine.rules.preview import preview
from engine.state.state import State

_MAX_PARTS = 50
"""The most orders that an algorithm has in the closing call. At any other time it has one."""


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
        return next(iter(self._live), None)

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
        for resting in self._live:
            self._cancel(resting)

    def clear_the_way(self, child: Child) -> bool:
        """Cancel the other algorithms' children that a child would meet, and say if any did."""
        met = could_meet(self.contra_orders(), self._parent.side, child.price, rests=False)
        in_the_way = [order for order in met if order.algorithm]
        for order in in_the_way:
            self._cancel(order)
        return bool(in_the_way)

    @property
    def _parent(self) -> Parent:
        return self._state.parents[self._parent_id]

    @property
    def _live(self) -> list[Order]:
        return [child for child in self._state.children_of(self._parent_id) if child.algorithm]

    def _rest(self, child: Child) -> None:
        """Have a child in the book. One that is there at the right price keeps its place."""
        parent = self._parent
        is_closing = self._state.listings[parent.symbol].session is Session.CLOSING_AUCTION
        if is_closing and parent.room and self._largest_allowed(child) >= child.size:
            self.withdraw()
        for resting in self._live:
            if resting.price != child.price:
                self._reprice(resting, child)
        if is_closing:
            self._enter_in_parts(child)
        elif self.resting is None:
            self._enter(child, TimeInForce.DAY)

    def _reprice(self, resting: Order, child: Child) -> None:
        self.clear_the_way(child)
        request = AmendOrder(
            owner=resting.owner, symbol=resting.symbol, order_id=resting.id, price=child.price
        )
        self._send(request)
        # An amendment that was refused, as for the firm's trading limit, leaves the old price.
        if (still := self._state.orders.get(resting.id)) and still.price != child.price:
            self._cancel(still)

    def _enter_in_parts(self, child: Child) -> None:
        """Enter all that the parent has room for, in as many orders as the firm's cap needs."""
        for _ in range(_MAX_PARTS - len(self._live)):
            if self._parent.room and not self.problem:
                self._enter(child, TimeInForce.DAY)
        if self._parent.room and not self.problem:
            self.problem = f"Under the firm's cap, {_MAX_PARTS} orders cannot hold what is left."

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
        self.clear_the_way(child)
        self._send(request)

    def _largest_allowed(self, child: Child) -> int:
        """Return the largest size that the firm's cap on an order's value allows, or one lot."""
        cap = self._state.caps.get(self._parent.owner.firm, Caps()).order_value
        if cap is None:
            return child.size
        listing = self._state.listings[self._parent.symbol]
        lot = listing.instrument.lot
        return max(cap // max(child.price, listing.statistics.mark) // lot, 1) * lot

    def _cancel(self, order: Order) -> None:
        self._send(CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order.id))
