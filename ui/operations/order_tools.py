"""The buttons that act on members' orders, wherever those are listed."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine.book.orders import Order
from engine.commands import OnBehalf, RemoveOrders
from engine.wording import count
from ui.kit.widgets import Button
from ui.market import order_words
from ui.operations.confirm import Confirm, pass_on_halt, reason_field
from ui.operations.member_forms import OrderDialog
from ui.operations.view import OperationsView
from ui.trader.amend import AmendDialog


class _AmendDialog(AmendDialog):
    def __init__(self, parent: QWidget, view: OperationsView, order: Order) -> None:
        self.why = why = reason_field()
        super().__init__(parent, view, order, lambda x: view.send(OnBehalf(request=x), why.text()))
        self.form.addRow("Reason", why)
        pass_on_halt(self, view)


class OrderTools:
    def __init__(
        self, parent: QWidget, view: OperationsView, chosen: Callable[[], list[Order]]
    ) -> None:
        self._parent, self._view, self._chosen = parent, view, chosen
        self.enter = Button("Enter…", self._enter, "quiet", "Enter an order for a member")
        self.amend = Button("Amend…", self.ask_to_amend, "quiet", "Amend it for its member (Enter)")
        self.cancel = Button("Cancel…", self.ask_to_cancel, "quiet", "Cancel the selected (Delete)")
        self.buttons = self.enter, self.amend, self.cancel
        self.amend.setEnabled(False)
        self.cancel.setEnabled(False)

    def enable(self) -> None:
        self.amend.setEnabled(len(self._open()) == 1)
        self.cancel.setEnabled(bool(self._open()))

    def ask_to_amend(self) -> None:
        if len(orders := self._open()) == 1:
            _AmendDialog(self._parent, self._view, orders[0]).open()

    def ask_to_cancel(self) -> None:
        if not (orders := self._open()):
            return
        first, what = orders[0], count(len(orders), "order")
        size = self._view.units.sized(first.symbol, first.leaves)
        terms = f"{first.side} {size} {first.symbol} at {order_words.price(first)}"
        detail = f"It is {first.owner.firm}'s, to {terms}." * (len(orders) == 1)
        action = RemoveOrders(ids=tuple(order.id for order in orders))
        Confirm(
            self._parent, self._view, f"Cancel {what}?", f"Cancel {what}", action, detail
        ).open()

    def _open(self) -> list[Order]:
        return [order for order in self._chosen() if order.live]

    def _enter(self) -> None:
        OrderDialog(self._parent, self._view, self._view.members[0]).open()
