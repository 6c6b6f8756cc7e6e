"""The buttons that enter, amend and cancel members' orders, for the Book and Orders panels."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine.model.actions import OnBehalf, RemoveOrders
from engine.model.orders import Order
from engine.model.wording import count
from gateways.api.logins import Operation
from ui.kit.confirmation import FormPreview
from ui.kit.widgets import Button
from ui.market import order_words
from ui.operations.action_dialog import (
    ConfirmDialog,
    HaltShortcut,
    note_field,
)
from ui.operations.member_forms import OrderDialog
from ui.operations.view import OperationsView
from ui.trader.amend import AmendDialog


class _AmendDialog(AmendDialog):
    def __init__(self, parent: QWidget, view: OperationsView, order: Order) -> None:
        note = note_field()
        self.audit_note = note
        super().__init__(parent, view, order, lambda x: view.send(OnBehalf(request=x), note.text()))
        self.form.addRow("Reason", note)
        self.halt_shortcut = HaltShortcut(self, view)
        self.halt_shortcut.set_instruments([order.symbol])


class _CancelDialog(ConfirmDialog):
    def __init__(self, parent: QWidget, view: OperationsView, orders: list[Order]) -> None:
        self._orders = orders
        verb = f"Cancel {count(len(orders), 'order')}"
        action = RemoveOrders(ids=tuple(order.id for order in orders))
        super().__init__(parent, view, f"{verb}?", verb, action)
        self._first = view.track(orders[0])
        self.halt_shortcut.set_instruments([order.symbol for order in orders])

    async def explain(self, operation: Operation) -> FormPreview:
        if len(self._orders) > 1:
            return FormPreview("")
        order = self.view.track(self._first)
        size = self.view.units.size_in_words(order.symbol, order.leaves)
        terms = f"{order.side} {size} {order.symbol} at {order_words.price(order)}"
        return FormPreview(
            f"It is {order.owner.firm}'s, to {terms}.", basis=(order.size, order.price)
        )


class OrderTools:
    def __init__(
        self, parent: QWidget, view: OperationsView, selected: Callable[[], list[Order]]
    ) -> None:
        self._parent = parent
        self._view = view
        self._selected = selected
        self.enter = Button("Enter…", self._enter, "quiet", "Enter an order for a member")
        self.amend = Button("Amend…", self.ask_to_amend, "quiet", "Amend it for its member (Enter)")
        self.cancel = Button("Cancel…", self.ask_to_cancel, "quiet", "Cancel the selected (Delete)")
        self.buttons = self.enter, self.amend, self.cancel
        self.amend.setEnabled(False)
        self.cancel.setEnabled(False)

    def enable(self) -> None:
        self.amend.setEnabled(len(self._selected_open_orders()) == 1)
        self.cancel.setEnabled(bool(self._selected_open_orders()))

    def ask_to_amend(self) -> None:
        orders = self._selected_open_orders()
        if len(orders) == 1:
            _AmendDialog(self._parent, self._view, orders[0]).open()

    def ask_to_cancel(self) -> None:
        if orders := self._selected_open_orders():
            _CancelDialog(self._parent, self._view, orders).open()

    def _selected_open_orders(self) -> list[Order]:
        return [order for order in self._selected() if order.live]

    def _enter(self) -> None:
        OrderDialog(self._parent, self._view, self._view.members[0]).open()
