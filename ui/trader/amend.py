"""Amending an open order: in the ticket's place for a trader, and in a dialog for Operations."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFormLayout, QWidget

from engine.model.ids import order_id
from engine.model.orders import Order
from engine.model.prices import Price
from engine.model.requests import AmendOrder
from gateways.api.desk import Reply
from ui.kit.confirmation import Confirmation, Form, FormPreview, PendingReply, PreviewDialog
from ui.kit.dialogs import on_edit
from ui.kit.docks import scrolling
from ui.kit.widgets import Button, Label, column, frame, is_enter, row, set_tone
from ui.market import words
from ui.market.price_checks import PriceCheck
from ui.market.trader_view import TraderView
from ui.market.view import Changes, MarketView
from ui.orders.guard import Guard
from ui.trader.amend_fields import AmendFields


class AmendPanel(QWidget, Form[AmendOrder]):
    """Amends one of the trader's orders. Enter sends the amendment, and Esc leaves it."""

    finished = Signal(bool)
    """The panel is no longer needed. The argument is whether the order was amended."""

    def __init__(self, view: TraderView, guard: Guard, order: Order) -> None:
        super().__init__()
        self._view = view
        self.order = order
        form = QFormLayout()
        form.setContentsMargins(10, 8, 10, 0)
        form.setSpacing(4)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        title = Label(role="strong").shrinkable()
        title.show_text(f"Amend: {order.side} {order.symbol}, {order_id(order.id)}", order.side)
        form.addRow(title)
        self.fields = AmendFields(view, order, form, guard.of_amendment)
        self.note = Label(wrap=True).shrinkable()
        self.ok = Button("Amend", role="main", tip="Enter sends the amendment too.")
        self.back = Button("Back", lambda: self.finished.emit(False), tip="Leave it as it is (Esc)")
        set_tone(self.ok, order.side)
        self._confirmation = Confirmation(self, self.ok)
        self.confirm_box, self.notice = self._confirmation.confirm_box, self._confirmation.notice
        self.ok.clicked.connect(self._confirmation.submit)
        buttons = row(self.back, self.ok)
        buttons.setStretch(1, 1)
        parts = self.note, self.notice, self.confirm_box, buttons
        footer = column(*parts, spacing=4, margins=(10, 4, 10, 8))
        layout = column(scrolling(frame("panel", form)), footer, spacing=0)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        on_edit(self, self._confirmation.refresh)
        view.changed.connect(self._on_changes)
        self._confirmation.refresh()

    def fill_in(self, price: Price) -> None:
        """Put a price that was clicked in the field of the order's working price."""
        field = self.fields.working_price
        if field.isVisible() and field.isEnabled():
            field.set(price)
            field.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape or (is_enter(event) and self.back.hasFocus()):
            self.finished.emit(False)
        elif not is_enter(event):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self._confirmation.submit()

    def request(self) -> AmendOrder | str:
        return self.fields.request()

    def make_preview(self, request: AmendOrder) -> FormPreview:
        return self.fields.preview(request)

    def show_preview(self, preview: FormPreview) -> None:
        self.note.show_text(preview.text, preview.tone)

    def send_request(self, request: AmendOrder, shown: FormPreview) -> PendingReply:
        return self._view.desk.send(request)

    def show_reply(self, reply: Reply) -> None:
        if reply.problem:
            self.note.show_text(reply.problem, "down")
        else:
            self.finished.emit(True)

    def _on_changes(self, changes: Changes) -> None:
        if self.order.symbol in changes.symbols or self.order.id in changes.orders:
            self._confirmation.refresh()


class AmendDialog(PreviewDialog[AmendOrder]):
    """Amends any member's order, by way of `send`."""

    def __init__(
        self,
        parent: QWidget,
        view: MarketView,
        order: Order,
        send: Callable[[AmendOrder], PendingReply],
    ) -> None:
        self.form = QFormLayout()
        title = f"{words.SIDES[order.side]} {order.symbol}, order {order_id(order.id)}"
        super().__init__(parent, title, self.form, "Amend")
        self._check = PriceCheck(view.listings[order.symbol], view.profile)
        self._send = send
        self.fields = AmendFields(view, order, self.form, self._check_prices)
        on_edit(self, self.refresh)
        view.changed.connect(self.refresh)
        self.fields.focus_size()

    def request(self) -> AmendOrder | str:
        return self.fields.request()

    def make_preview(self, request: AmendOrder) -> FormPreview:
        return self.fields.preview(request)

    def send_request(self, request: AmendOrder, shown: FormPreview) -> PendingReply:
        return self._send(request)

    def _check_prices(self, preview: FormPreview, old: Order, new: Order) -> FormPreview:
        if (new.price, new.stop_price) == (old.price, old.stop_price):
            return preview
        return self._check.of_order(preview, new, own=False)
