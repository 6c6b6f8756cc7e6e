"""The firm's orders, fills, positions and trade reports, and the market's advertisements."""

from typing import Any

from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.model.firms import Member
from engine.model.ids import order_id
from engine.model.orders import Order
from engine.model.requests import CancelOrder
from engine.model.sessions import Session
from gateways.api.desk import Reply
from gateways.api.why import Question, Subject
from ui.kit.docks import Panel
from ui.kit.remembered import Remembered, remembered
from ui.kit.tasks import start_task
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, frame, row, set_tone
from ui.market import order_words, words
from ui.market.order_columns import ENTERED_SIZE
from ui.market.trader_view import TraderView
from ui.market.view import Changes
from ui.tables.table import Table
from ui.trader.adverts import Adverts
from ui.trader.amend import AmendDialog
from ui.trader.blotter_columns import (
    OPTIONAL_ORDERS,
    Holding,
    firm_order_columns,
    position_columns,
)
from ui.trader.mass_cancel import MassCancelMenu
from ui.trader.own_trades import OwnTrades
from ui.why.dialog import ask_why


class Blotter(Panel):
    def __init__(self, view: TraderView, member: Member) -> None:
        super().__init__()
        self._view = view
        self._profits: dict[str, int] = {}
        self._sessions: dict[str, Session] = {}
        self.orders = Table(
            firm_order_columns(view),
            lambda x: x.order.id,
            "Your firm's orders will appear here, from the ticket and from FIX.",
            newest_first=True,
        )
        self.trades = OwnTrades(self, view, self._say)
        self.fills, self.reports = self.trades.fills, self.trades.reports
        self.positions = Table(
            position_columns(view.units),
            lambda x: x.symbol,
            "Once you have traded, your positions and profit will appear here.",
        )
        self.orders.optional_columns = OPTIONAL_ORDERS
        self.orders.set_column_hidden(ENTERED_SIZE, True)
        # Orders from a FIX login can come too fast for a row to be clicked, so those alone wait
        # while the pointer is moving.
        self.orders.release_when_pointer_rests()
        self.orders.rows.is_own = lambda x: not x.order.owner.login
        self.positions.rows.is_own = lambda _: True
        self.orders.rows.tooltip = lambda x: (
            f"{order_id(x.order.id)}\n{order_words.summary(x, view)[0]}"
        )
        self.adverts = Adverts(self, view, self._answered)
        titles = "Orders", "Fills", "Positions", self.trades.title, "Adverts"
        self.tabs = Choice(dict(enumerate(titles)), "quiet")
        if not view.profile.reporting.advertisements:
            self.tabs.buttons[4].hide()
            self.tabs.buttons[4].setEnabled(False)
        self.profit, self.note = Label(role="caption"), Label(role="note", wrap=True)
        self.amend = Button("Amend", self._amend, "quiet", "Amend the selected order (Enter)")
        self.cancel = Button("Cancel", self._cancel, "quiet", "Cancel the selected orders (Delete)")
        self.mass_cancel = MassCancelMenu(self, view, member, self._answered)
        self.cancel_all = Button(
            "All…", self._offer_mass_cancel, "quiet", "Cancel many orders at once"
        )
        self._tables: list[Table[Any]] = [self.orders, self.fills, self.positions, self.reports]
        self._tables.append(self.adverts.table)
        trades = self.trades
        buttons: list[list[QWidget]] = [
            [self.amend, self.cancel, self.cancel_all],
            [trades.cancel_fill],
            [],
            [trades.report, trades.answer, trades.cancel_report],
            self.adverts.buttons,
        ]
        self._bars = [
            frame("panel", row(*own, table.filter_box(), spacing=2))
            for own, table in zip(buttons, self._tables, strict=True)
        ]
        self._stack = QStackedWidget()
        for title, table in zip(titles, self._tables, strict=True):
            self._stack.addWidget(table)
            table.setObjectName(title.lower())
        self.tools = [self.tabs, STRETCH, *self._bars]
        self.export = Button("Export…", self._export, "quiet", "Save this table as CSV (Ctrl+E)")
        footer = row(self.note.shrinkable(), self.profit, self.export, margins=(10, 0, 3, 0))
        footer.setStretch(0, 1)
        self.setLayout(column(self._stack, footer, spacing=0))
        for bar in self._bars[1:]:
            bar.hide()
        self._connect()

    def ask_for_report(self) -> None:
        self.tabs.buttons[3].click()
        self.trades.ask_for_report()

    def remembered(self) -> dict[str, Remembered]:
        fields = {"blotter/tab": remembered(self.tabs, personal=True)}
        for table in self._tables:
            fields |= table.remembered(f"blotter/{table.objectName()}")
        return fields

    def _connect(self) -> None:
        self.tabs.chosen.connect(self._show_tab)
        self.orders.selection_changed.connect(self._explain)
        self.orders.activated.connect(self._amend)
        self.orders.why_requested.connect(
            lambda x: ask_why(self, self._view, Question(Subject.ORDER, x.order.id))
        )
        self.positions.activated.connect(self._bring_to_front)
        self.orders.delete_pressed.connect(self._cancel)
        self._view.changed.connect(self._refresh)

    def _refresh(self, changes: Changes) -> None:
        view = self._view
        if changes.reset:
            self.orders.rows.clear()
            self._show_tab()
        self.orders.rows.put(sorted(changes.orders.values(), key=lambda event: event.order.id))
        self.trades.refresh(changes)
        if changes.trades or changes.reset:
            awaited = len(view.awaiting_answer)
            self.tabs.buttons[3].setText(self.trades.title + f" ({awaited})" * bool(awaited))
            set_tone(self.tabs.buttons[3], "warning" if awaited else "")
        self._value_positions(changes)
        # What a stop waits for depends on its instrument's session.
        sessions = {symbol: view.listings[symbol].session for symbol in changes.symbols}
        if new_session := not sessions.items() <= self._sessions.items():
            self._sessions |= sessions
            self.orders.repainter.refresh()
        chosen = [event.order.id for event in self.orders.selected()]
        if (
            (new_session and chosen)
            or (changes.trades and self.tabs.value)
            or changes.orders.keys() & chosen
        ):
            self._explain()
        elif changes.orders:
            self._enable_buttons()

    def _value_positions(self, changes: Changes) -> None:
        """A position changes only with a trade, and its worth only with the market's data."""
        view, rows = self._view, self.positions.rows
        traded = {trade.symbol for trade in changes.trades.values()}
        changed = view.positions.keys() if changes.reset else changes.symbols | traded
        holdings = [
            Holding(symbol, held, view.listings[symbol].statistics.mark)
            for symbol, held in view.positions.items()
            if symbol in changed
        ]
        rows.put(each for each in holdings if each != rows.get(each.symbol))
        self._profits |= {each.symbol: each.profit for each in holdings}
        total = sum(self._profits.values())
        profit = view.units.money(total, signed=True)
        self.profit.show_text(f"P&L {profit}" if self._profits else "", words.direction(total))

    def _bring_to_front(self) -> None:
        for holding in self.positions.selected()[:1]:
            self._view.select_symbol(holding.symbol)

    def _show_tab(self) -> None:
        self._stack.setCurrentIndex(self.tabs.value)
        for bar in self._bars:
            bar.hide()
        self._bars[self.tabs.value].show()
        self._explain()

    def _open_selected(self) -> list[Order]:
        shown = self.orders.selected() if self.tabs.value == 0 else []
        return [event.order for event in shown if event.order.live]

    def _enable_buttons(self) -> None:
        self.amend.setEnabled(len(self._open_selected()) == 1)
        self.cancel_all.setEnabled(any(self._view.open_orders.values()))
        self.cancel.setEnabled(bool(self._open_selected()))

    def _explain(self) -> None:
        self._enable_buttons()
        if self.tabs.value in (1, 3):
            self.trades.explain(self._tables[self.tabs.value])
            return
        picked = self.orders.selected() if self.tabs.value == 0 else []
        self._say(order_words.cause(picked[0], self._view) if len(picked) == 1 else "", "text")

    def _amend(self) -> None:
        if len(orders := self._open_selected()) == 1:
            AmendDialog(self, self._view, orders[0], self._view.desk.send).open()

    def _cancel(self) -> None:
        """It asks nothing, so it cancels nothing that has been scrolled out of view."""
        if self._open_selected() and not self.orders.reveal_selection():
            self._say("The selected order was out of view. Cancel again if you mean it.", "warning")
            return
        for order in self._open_selected():
            request = CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order.id)
            start_task(self, self._view.desk.send(request), self._answered)

    def _export(self) -> None:
        self._tables[self.tabs.value].ask_to_export()

    def _offer_mass_cancel(self) -> None:
        self.mass_cancel.offer(self.cancel_all.menu_position)

    def _answered(self, reply: Reply) -> None:
        if reply.problem:
            self._say(reply.problem, "down")

    def _say(self, text: str, tone: str) -> None:
        self.note.show_text(text, tone)
