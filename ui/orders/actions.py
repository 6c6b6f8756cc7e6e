"""`OrderActions`, through which the ticket, ladder, chart, blotter and keys act on orders."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from engine.model.amendments import amended
from engine.model.orders import Order, OrderType, Side
from engine.model.prices import Price, readable
from engine.model.requests import AmendOrder, CancelOrder, Leg, NewOrder
from gateways.api.desk import Reply
from gateways.api.why import Question, Subject
from ui.kit.confirmation import FormPreview
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task
from ui.market import order_words, words
from ui.market.trader_view import TraderView
from ui.orders.guard import Guard
from ui.orders.question import OrderQuestion
from ui.orders.repricing import repricing, working_price
from ui.why.dialog import ask_why


class OrderActions(QObject):
    """Sends one trader's orders. It asks when the guard says so, and reports every refusal."""

    amend_requested = Signal(Order)
    """The user wants to edit an order's terms, which the ticket then shows."""

    def __init__(self, parent: QWidget, view: TraderView) -> None:
        super().__init__(parent)
        self._parent = parent
        self._view = view
        self.guard = Guard(view)
        self.leg = Leg(view.member.account)
        """The account and capacity of a new order. The ticket keeps this the same as its own."""
        self._targets: dict[int, Price] = {}
        """The price to which each order is being moved, by its ID, until the venue has replied."""

    def place(
        self, symbol: str, side: Side, size: int, price: Price, *, stop: bool = False
    ) -> None:
        """Send a limit order for the day or, with `stop`, a stop order. `size` is in shares."""
        order = NewOrder(
            owner=self._view.member.owner(),
            symbol=symbol,
            side=side,
            size=size,
            account=self.leg.account,
            capacity=self.leg.capacity,
            type=OrderType.STOP if stop else OrderType.LIMIT,
            price=None if stop else price,
            stop_price=price if stop else None,
        )
        preview = partial(self.guard.of_order, FormPreview(""), order)
        send = partial(self._view.desk.send, order)
        if preview().caution:
            question = f"{order_words.instruction(order, self._view.units)}?"
            OrderQuestion(self._parent, question, words.SIDES[side], preview, send).open()
        else:
            start_task(self, send(), self.report_refusal)

    def move(self, order: Order, price: Price) -> None:
        """Give an order a new working price.

        An order has one amendment in flight at most. Moves that come meanwhile are sent as one.
        """
        order = self._view.open_orders[order.symbol].get(order.id, order)
        if self._preview_move(order, price).caution:
            OrderQuestion(
                self._parent,
                f"Move the order to {order.side} {order.symbol} to {readable(price)}?",
                "Move",
                partial(self._preview_move, order, price),
                lambda: self._view.desk.send(self._repricing(order, price)),
            ).open()
        elif order.id in self._targets:
            self._targets[order.id] = price
        elif price != working_price(order):
            self._targets[order.id] = price
            start_task(self, self._send_moves(order), self.report_refusal)

    def cancel(self, orders: Iterable[Order]) -> None:
        for order in orders:
            request = CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order.id)
            start_task(self, self._view.desk.send(request), self.report_refusal)

    def show_menu(self, order: Order, at: QPoint) -> None:
        """Open an order's menu at a point of the screen."""
        menu = QMenu(self._parent)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu, [order])
        menu.popup(at)

    def fill_menu(self, menu: QMenu, orders: list[Order]) -> None:
        """Add the items that amend, cancel and explain some selected orders."""
        first = orders[0]
        live = [order for order in orders if order.live]
        amend = menu.addAction("Amend", partial(self.amend_requested.emit, first))
        amend.setEnabled(len(orders) == 1 and first.live)
        verb = f"Cancel {len(live):,} orders" if len(live) > 1 else "Cancel"
        menu.addAction(verb, partial(self.cancel, live)).setEnabled(bool(live))
        menu.addAction("Why?", partial(self.ask_why, first)).setEnabled(len(orders) == 1)

    def ask_why(self, order: Order) -> None:
        ask_why(self._parent, self._view, Question(Subject.ORDER, order.id))

    def report_refusal(self, reply: Reply) -> None:
        if reply.problem:
            status_messages.posted.emit(reply.problem, "down")

    def _repricing(self, order: Order, price: Price) -> AmendOrder:
        return repricing(order, price, self._view.listings[order.symbol].ticks)

    def _preview_move(self, order: Order, price: Price) -> FormPreview:
        new = amended(order, self._repricing(order, price))
        return self.guard.of_amendment(FormPreview(""), order, new)

    async def _send_moves(self, order: Order) -> Reply:
        """Amend an order until it is at its latest target, or an amendment is refused."""
        try:
            while True:
                price = self._targets[order.id]
                order = self._view.open_orders[order.symbol].get(order.id, order)
                reply = await self._view.desk.send(self._repricing(order, price))
                if reply.problem or self._targets[order.id] == price:
                    return reply
        finally:
            del self._targets[order.id]
