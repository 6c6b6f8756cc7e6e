"""The panel of every order in the selected instrument's book, with its owner."""

from dataclasses import replace

from PySide6.QtGui import QShowEvent

from engine.model.ids import order_id
from engine.model.orders import Order, Place, Side
from gateways.api.why import Question, Subject
from ui.kit.docks import Panel
from ui.kit.tasks import start_task
from ui.kit.widgets import Label, row
from ui.market import order_words
from ui.market.order_columns import OrderColumns
from ui.market.view import Changes
from ui.operations.order_tools import OrderTools
from ui.operations.view import OperationsView
from ui.replay.why import ask_why_with_cascade
from ui.tables.columns import Column, why_link
from ui.tables.table import Table


def _priority(order: Order) -> int:
    """Return a sort key: market orders first, then price and time, then orders out of sight."""
    if order.place is not Place.BOOK:
        return 10**50 + order.priority
    rank = -(10**20) if order.price is None else -order.side.sign * order.price
    return rank * 10**20 + order.priority


def _state(order: Order) -> str:
    return "" if order.place is Place.BOOK else order_words.status(order)[0]


def _table(side: Side, view: OperationsView) -> Table[Order]:
    shared = OrderColumns[Order](view.units, lambda order: order)
    columns: list[Column[Order]] = [
        replace(
            shared.price(),
            title="Bid" if side is Side.BUY else "Offer",
            number=_priority,
            tone=lambda order: side if order.place is Place.BOOK else "faint",
        ),
        shared.leaves(),
        shared.firm(),
        shared.type(),
        shared.validity(),
        replace(shared.status(), title="State", text=_state),
        shared.time(lambda _: view.clock.now, "Entered"),
        shared.id(),
        *shared.booking(),
        why_link("?"),
    ]
    table = Table(
        columns, lambda x: x.id, f"There are no {'bids' if side is Side.BUY else 'offers'}."
    )
    table.optional_columns = "Parent", "Account", "Order ID", "Entered", "Validity"
    table.rows.tooltip = lambda x: (
        f"{order_id(x.id)}: {order_words.kind(x)}, {order_words.validity(x)}"
    )
    table.rows.is_own = lambda x: x.by_operations
    table.rows.sort(0)
    table.release_when_pointer_rests()
    return table


class BookPanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self.tables = {side: _table(side, view) for side in Side}
        self.symbol = Label(role="strong")
        self.order_tools = OrderTools(self, view, self._selected)
        self.tools = [self.symbol, *self.order_tools.buttons]
        self.setLayout(row(*self.tables.values(), spacing=4))
        for table in self.tables.values():
            table.selection_changed.connect(lambda table=table: self._keep_one_selection(table))
            table.why_requested.connect(
                lambda x: ask_why_with_cascade(self, view, Question(Subject.ORDER, x.id))
            )
            table.activated.connect(self.order_tools.ask_to_amend)
            table.delete_pressed.connect(self.order_tools.ask_to_cancel)
        view.symbol_changed.connect(self._reset)
        view.changed.connect(self._on_changes)
        self._reset()

    def showEvent(self, event: QShowEvent) -> None:
        self._read()

    def _reset(self) -> None:
        self.symbol.setText(f"{self._view.symbol}  ")
        for table in self.tables.values():
            table.rows.clear()
        self._read()

    def _on_changes(self, changes: Changes) -> None:
        symbol = self._view.symbol
        if changes.reset or any(x.order.symbol == symbol for x in changes.orders.values()):
            self._read()

    def _read(self) -> None:
        symbol = self._view.symbol

        def show(orders: list[Order]) -> None:
            if symbol == self._view.symbol:
                for side, table in self.tables.items():
                    table.rows.replace([order for order in orders if order.side is side])
            self.order_tools.enable()

        if self.isVisible():
            start_task(self, self._view.desk.depth(symbol), show)

    def _selected(self) -> list[Order]:
        return [order for table in self.tables.values() for order in table.selected()]

    def _keep_one_selection(self, table: Table[Order]) -> None:
        """Clear the other side's selection when a row of `table` is selected."""
        for other in self.tables.values():
            if other is not table and table.selected():
                other.clearSelection()
        self.order_tools.enable()
