"""The firm's orders, fills and positions."""

from typing import Any

from PySide6.QtWidgets import QStackedWidget

from engine.book.orders import Order
from engine.commands import CancelOrder
from engine.ids import order_id
from engine.reference.firms import Member
from gateways.desk.protocol import Reply
from ui.kit.docks import Panel
from ui.kit.tasks import start
from ui.kit.widgets import STRETCH, Button, Choice, Label, column
from ui.market import order_words, words
from ui.market.view import Changes, MarketView
from ui.tables.table import Table
from ui.trader.amend import AmendDialog
from ui.trader.blotter_columns import FILLS, OPTIONAL_ORDERS, ORDERS, POSITIONS, Holding
from ui.trader.mass_cancel import MassCancelMenu


class Blotter(Panel):
    def __init__(self, view: MarketView, member: Member) -> None:
        super().__init__()
        self._view = view
        self.orders = Table(
            ORDERS,
            lambda x: x.order.id,
            "Your firm's orders will appear here, from the ticket and from FIX.",
            newest_first=True,
        )
        self.fills = Table(
            FILLS, lambda x: x.execution, "Each fill will appear here.", newest_first=True
        )
        self.positions = Table(
            POSITIONS,
            lambda x: x.symbol,
            "Once you have traded, your positions and profit will appear here.",
        )
        self.orders.optional = OPTIONAL_ORDERS
        self.orders.rows.tip = lambda x: f"{order_id(x.order.id)}\n{order_words.happened(x)[0]}"
        self.tabs = Choice({0: "Orders", 1: "Fills", 2: "Positions"}, "quiet")
        self.profit, self.note = Label(role="caption"), Label(role="note", wrap=True)
        self.amend = Button("Amend", self._amend, "quiet", "Amend the selected order (Enter)")
        self.cancel = Button("Cancel", self._cancel, "quiet", "Cancel the selected orders (Delete)")
        self.mass_cancel = MassCancelMenu(self, view, member, self._answered)
        self.cancel_all = Button(
            "All…", self._offer_mass_cancel, "quiet", "Cancel many orders at once"
        )
        self._tables: list[Table[Any]] = [self.orders, self.fills, self.positions]
        self._filters = [table.filter_box() for table in self._tables]
        self._stack = QStackedWidget()
        for table in self._tables:
            self._stack.addWidget(table)
        self.tools = [
            self.tabs,
            STRETCH,
            self.profit,
            STRETCH,
            self.amend,
            self.cancel,
            self.cancel_all,
            *self._filters,
        ]
        self.note.setContentsMargins(10, 3, 10, 3)
        self.setLayout(column(self._stack, self.note, spacing=0))
        self._connect()

    def _connect(self) -> None:
        self.tabs.chosen.connect(self._show_tab)
        self.orders.picked.connect(self._explain)
        self.orders.activated.connect(self._amend)
        self.positions.activated.connect(
            lambda: self._view.choose(self.positions.selected()[0].symbol)
        )
        self.orders.delete_pressed.connect(self._cancel)
        self._view.changed.connect(self._refresh)

    def _refresh(self, changes: Changes) -> None:
        view = self._view
        if changes.afresh:
            self.orders.rows.clear()
            self.fills.rows.clear()
            self._show_tab()
        self.orders.rows.put(sorted(changes.orders.values(), key=lambda event: event.order.id))
        self.fills.rows.put(changes.fills)
        holdings = [
            Holding(s, held, view.listings[s].statistics.mark) for s, held in view.positions.items()
        ]
        self.positions.rows.replace(holdings)
        total = sum(holding.profit for holding in holdings)
        profit = words.money(total, view.profile.currency, signed=True)
        self.profit.say(f"P&L {profit}" if holdings else "", words.direction(total))
        if changes.orders:
            self._enable()

    def _show_tab(self) -> None:
        self._stack.setCurrentIndex(self.tabs.value)
        for index, box in enumerate(self._filters):
            box.setVisible(index == self.tabs.value)
        self._explain()

    def _open_selected(self) -> list[Order]:
        shown = self.orders.selected() if self.tabs.value == 0 else []
        return [event.order for event in shown if event.order.live]

    def _enable(self) -> None:
        self.amend.setEnabled(len(self._open_selected()) == 1)
        self.cancel_all.setEnabled(bool(self._view.open_orders))
        self.cancel.setEnabled(bool(self._open_selected()))

    def _explain(self) -> None:
        self._enable()
        picked = self.orders.selected() if self.tabs.value == 0 else []
        self._say(order_words.cause(picked[0]) if len(picked) == 1 else "", "text")

    def _amend(self) -> None:
        if len(orders := self._open_selected()) == 1:
            AmendDialog(self, self._view, orders[0]).open()

    def _cancel(self) -> None:
        for order in self._open_selected():
            request = CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order.id)
            start(self, self._view.desk.send(request), self._answered)

    def _offer_mass_cancel(self) -> None:
        self.mass_cancel.popup(self.cancel_all.mapToGlobal(self.cancel_all.rect().bottomLeft()))

    def _answered(self, reply: Reply) -> None:
        if reply.problem:
            self._say(reply.problem, "down")

    def _say(self, text: str, tone: str) -> None:
        self.note.say(text, tone)
        self.note.setVisible(bool(text))
