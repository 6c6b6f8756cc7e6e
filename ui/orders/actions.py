"""`OrderActions`, through which the ticket, ladder, chart, blotter and keys act on orders."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QObject, QPoint, Signal
from PySide6.QtWidgets import QMenu, QWidget

from engine.model.amendments import amended
from engine.model.orders import Order, OrderType, Side
from engine.model.prices import Price, readable
from engine.model.requests import AmendOrder, CancelOrder, CrossOrder, Leg, MassCancel, NewOrder
from gateways.api.desk import Reply
from gateways.api.why import Question, Subject
from ui.kit.confirmation import FormPreview, PendingReply
from ui.kit.menus import temporary_menu
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task
from ui.market import order_words, words
from ui.market.trader_view import TraderView
from ui.orders.cancel_all import Covered, pause_and_cancel
from ui.orders.flatten import Flatten
from ui.orders.guard import Guard
from ui.orders.limits_dialog import LimitsDialog
from ui.orders.question import OrderQuestion
from ui.orders.repricing import repricing, working_price
from ui.why.dialog import ask_why

_NOT_OPEN = "The order is no longer open."


class OrderActions(QObject):
    """Sends one trader's orders. It asks when the guard says so, and reports every refusal."""

    amend_requested = Signal(Order)
    """The user wants to edit an order's terms, which the ticket then shows."""
    reported = Signal(str, str)
    """The text and tone of an action's result. The text is "" if there is nothing to say."""

    def __init__(self, parent: QWidget, view: TraderView) -> None:
        super().__init__(parent)
        self._parent = parent
        self._view = view
        self.guard = Guard(view)
        self.leg = Leg(view.member.account)
        """The account and capacity of an order that is no child. The ticket sets this."""
        self.focused_order: Callable[[], Order | None] = lambda: None
        """Returns the order that has the keyboard's focus, if one has. The blotter sets this."""
        self._last_used: dict[str, int] = {}
        """The ID of the order that was last sent, moved or selected, by symbol."""
        self._targets: dict[int, Price] = {}
        """The price to which each order is being moved, by its ID, until the venue has replied."""
        self._flattening: set[str] = set()
        """The symbols in which a flatten awaits the venue's reply."""

    def with_parent(self, order: NewOrder) -> NewOrder:
        """Return an order as a child of the parent that is being worked, if it is one."""
        parent = self._view.parent_for(order.symbol, order.side)
        if parent is None:
            return order
        return replace(order, parent=parent.id, account=parent.account, capacity=parent.capacity)

    def place(
        self, symbol: str, side: Side, size: int, price: Price, *, stop: bool = False
    ) -> None:
        """Send a limit order for the day or, with `stop`, a stop order. `size` is in shares."""
        order = self.with_parent(
            NewOrder(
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
        )
        preview = partial(self.guard.of_click, order)
        if preview().caution:
            question = f"{order_words.instruction(order, self._view.units)}?"
            OrderQuestion(
                self._parent, question, words.SIDES[side], preview, lambda _: self.send(order)
            ).open()
        else:
            self._start(self.send(order))

    async def send(self, order: NewOrder | CrossOrder) -> Reply:
        """Send an order that has passed the guard, and make it the one that a nudge moves."""
        reply = await self._view.desk.send(order)
        for number in reply.effect.orders[:1]:
            self._last_used[order.symbol] = number
        return reply

    def select(self, order: Order) -> None:
        """Make an order the one that a nudge in its instrument moves."""
        self._last_used[order.symbol] = order.id

    def move(self, order: Order, price: Price) -> None:
        """Give an order a new working price.

        An order has one amendment in flight at most. Moves that come meanwhile are sent as one.
        """
        preview = self._preview_move(order, price)
        self.select(order)
        if not preview.allowed:
            self._report(preview.text, preview.tone)
        elif preview.caution:
            OrderQuestion(
                self._parent,
                f"Move the order to {order.side} {order.symbol} to {readable(price)}?",
                "Move",
                partial(self._preview_move, order, price),
                lambda _: self._send_move(order, price),
            ).open()
        elif order.id in self._targets:
            self._targets[order.id] = price
        elif price != working_price(self._latest(order) or order):
            self._targets[order.id] = price
            self._start(self._send_moves(order), self._algorithm_warning(order))

    def move_all(self, orders: Sequence[Order], price: Price) -> None:
        """Move orders that share a side and a price, with one question at most."""
        asking = next((x for x in orders if self._preview_move(x, price).caution), None)
        if asking is None or len(orders) == 1:
            for order in orders:
                self.move(order, price)
            return

        async def send(shown: FormPreview) -> Reply:
            moves = (self._send_move(order, price) for order in orders if self._latest(order))
            return next((x for x in await asyncio.gather(*moves) if x.problem), Reply())

        question = f"Move {len(orders):,} orders to {asking.side} {asking.symbol}"
        preview = partial(self._preview_move, asking, price)
        OrderQuestion(
            self._parent, f"{question} to {readable(price)}?", "Move", preview, send
        ).open()

    def nudge(self, symbol: str, ticks: int) -> None:
        """Move an order up by some ticks, or down if `ticks` is negative.

        The order is the one with the focus, or else the one last used in the instrument, or else
        the instrument's only order. Once an order has ended, no other takes its place unasked.
        """
        orders = self._view.open_orders[symbol]
        order = self.focused_order()
        if order is None and symbol in self._last_used:
            order = orders.get(self._last_used[symbol])
        elif order is None and len(orders) == 1:
            [order] = orders.values()
        if order is None:
            problem = "Select the order to move." if orders else f"You have no order in {symbol}."
            self._report(problem, "warning")
        elif (latest := self._latest(order)) is None:
            self._report(_NOT_OPEN, "warning")
        elif (price := self._targets.get(order.id) or working_price(latest)) is None:
            self._report("The order has no price to move.", "warning")
        else:
            self.move(order, self._view.listings[order.symbol].ticks.step(price, ticks))

    def amend(self, order: Order) -> None:
        if latest := self._latest(order):
            self.select(latest)
            self.amend_requested.emit(latest)
        else:
            self._report(_NOT_OPEN, "warning")

    def cancel(self, orders: Iterable[Order]) -> None:
        for order in orders:
            request = CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order.id)
            self._start(self._view.desk.send(request), self._algorithm_warning(order))

    def cancel_all(self, symbol: str) -> None:
        """Cancel all the firm's orders in an instrument, and pause its algorithms there."""
        request = MassCancel(owner=self._view.member.owner(), symbol=symbol)
        self.mass_cancel(request, f"in {symbol}")

    def mass_cancel(self, request: MassCancel, scope: str) -> None:
        """Send a mass cancel, and pause the algorithms that it covers. `scope` describes it."""
        covered = Covered.by(request, self._view)

        def report(reply: Reply) -> None:
            done = covered._replace(orders=[x for x in covered.orders if not self._latest(x)])
            if reply.problem:
                self._report(reply.problem, "down")
            elif not done.empty:
                self._report(f"{done.in_words('Cancelled', scope, 'held')}.", "text")
            else:
                self._report("" if reply.effect.orders else f"Nothing to cancel {scope}.", "text")

        # Even with nothing in view it is sent, because an order may be on its way.
        start_task(self, pause_and_cancel(self._view, request), report)

    def flatten(self, symbol: str, account: str = "") -> None:
        """Close the house's position in an account, which is the trader's own by default."""
        if symbol not in self._flattening:
            self._flattening.add(symbol)
            flatten = Flatten(self._view, self.guard, symbol, account or self._view.member.account)
            start_task(
                self,
                self._flatten_unless_asking(flatten, symbol),
                partial(self._finish_flatten, flatten, symbol),
            )

    def show_menu(self, order: Order, at: QPoint) -> None:
        """Open an order's menu at a point of the screen."""
        menu = temporary_menu(self._parent)
        self.fill_menu(menu, [order])
        menu.popup(at)

    def fill_menu(self, menu: QMenu, orders: list[Order]) -> None:
        """Add the items that amend, cancel and explain some selected orders."""
        first = orders[0]
        live = [order for order in orders if order.live]
        amend = menu.addAction("Amend", partial(self.amend, first))
        amend.setEnabled(len(orders) == 1 and first.live)
        verb = f"Cancel {len(live):,} orders" if len(live) > 1 else "Cancel"
        menu.addAction(verb, partial(self.cancel, live)).setEnabled(bool(live))
        menu.addAction("Why?", partial(self.ask_why, first)).setEnabled(len(orders) == 1)

    def ask_why(self, order: Order) -> None:
        ask_why(self._parent, self._view, Question(Subject.ORDER, order.id))

    def ask_for_limits(self) -> None:
        LimitsDialog(self._parent, self.guard, self._view.profile).open()

    def _start(self, sending: PendingReply, done: str = "") -> None:
        """Run a request, and report its refusal or else `done`."""

        def report(reply: Reply) -> None:
            self._report(reply.problem or done, "down" if reply.problem else "text")

        start_task(self, sending, report)

    def _report(self, text: str, tone: str) -> None:
        self.reported.emit(text, tone)
        if text:
            status_messages.posted.emit(text, tone)

    def _algorithm_warning(self, order: Order) -> str:
        """Return a sentence if a running algorithm sent an order, and so may undo a change."""
        parent = self._view.parents.get(order.parent)
        if parent and parent.is_running and order.algorithm:
            return f"{order.algorithm} sent that order, and goes on until you hold it."
        return ""

    def _latest(self, order: Order) -> Order | None:
        """Return an order as it is now, or None if it has ended."""
        return self._view.open_orders[order.symbol].get(order.id)

    def _repricing(self, order: Order, price: Price) -> AmendOrder:
        ticks = self._view.listings[order.symbol].ticks
        return repricing(self._latest(order) or order, price, ticks)

    def _preview_move(self, order: Order, price: Price) -> FormPreview:
        """Check a move from the price at which the order will be once earlier moves are done."""
        if (old := self._latest(order)) is None:
            return FormPreview.refusal(_NOT_OPEN, "warning")
        new = amended(old, self._repricing(old, price))
        if target := self._targets.get(order.id):
            old = amended(old, self._repricing(old, target))
        return self.guard.of_amendment(FormPreview(""), old, new)

    async def _send_move(self, order: Order, price: Price) -> Reply:
        return await self._view.desk.send(self._repricing(order, price))

    async def _send_moves(self, order: Order) -> Reply:
        """Amend an order until it is at its latest target, has ended, or is refused."""
        try:
            while True:
                price = self._targets[order.id]
                reply = await self._send_move(order, price)
                if reply.problem or self._targets[order.id] == price or not self._latest(order):
                    return reply
        finally:
            del self._targets[order.id]

    async def _flatten_unless_asking(self, flatten: Flatten, symbol: str) -> FormPreview | None:
        """Flatten if there is nothing to ask. Return the result to report, or None to ask."""
        try:
            preview = await flatten.preview()
            if not preview.allowed:
                return preview
            if preview.tone == "warning":
                return None
            if problem := (await flatten.send(preview.detail)).problem:
                return FormPreview.refusal(problem)
            return FormPreview(flatten.result())
        finally:
            self._flattening.discard(symbol)

    async def _flatten_as_shown(self, flatten: Flatten, symbol: str, shown: FormPreview) -> Reply:
        """Flatten after a question. This goes on even if the user then closes the dialog."""
        self._flattening.add(symbol)
        try:
            return await flatten.send(shown.detail)
        finally:
            self._flattening.discard(symbol)

    def _finish_flatten(self, flatten: Flatten, symbol: str, result: FormPreview | None) -> None:
        if result:
            self._report(result.text, result.tone)
            return
        question = OrderQuestion(
            self._parent,
            f"Flatten {symbol}?",
            "Flatten",
            flatten.preview,
            partial(self._flatten_as_shown, flatten, symbol),
        )
        question.accepted.connect(lambda: self._report(flatten.result(), "text"))
        question.open()
