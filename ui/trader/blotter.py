"""The blotter, whose tabs list the firm's orders, fills, positions and reports, and all adverts."""

from enum import IntEnum
from typing import Any

from PySide6.QtWidgets import QMenu, QWidget

from engine.model.ids import order_id
from engine.model.orders import Order
from engine.model.sessions import Session
from gateways.api.desk import Reply
from ui.kit.docks import Panel
from ui.kit.remembered import Remembered, remembered
from ui.kit.tabs import Tabs
from ui.kit.widgets import STRETCH, Button, Label, column, frame, row, set_tone
from ui.market import order_words
from ui.market.trader_view import TraderView
from ui.market.view import Changes
from ui.orders.actions import OrderActions
from ui.parents.panel import ClientOrdersPanel
from ui.tables.panel import TablePanel
from ui.tables.table import Table
from ui.trader.account_priority import AccountPriority
from ui.trader.adverts import Adverts
from ui.trader.blotter_columns import OPTIONAL_ORDERS, firm_order_columns
from ui.trader.mass_cancel import MassCancelMenu
from ui.trader.own_trades import OwnTrades
from ui.trader.positions import PositionsTable


class Tab(IntEnum):
    """The blotter's tabs. The selected tab is remembered by its number, so none may change."""

    ORDERS = 0
    FILLS = 1
    POSITIONS = 2
    REPORTS = 3
    ADVERTS = 4
    CLIENTS = 5


class Blotter(Panel):
    def __init__(
        self,
        view: TraderView,
        earlier_days: Button,
        actions: OrderActions,
    ) -> None:
        super().__init__()
        self._actions = actions
        self._view = view
        self._sessions: dict[str, Session] = {}
        self.orders = Table(
            firm_order_columns(view),
            lambda x: x.order.id,
            "Your firm's orders will appear here, from the ticket and from FIX.",
            newest_first=True,
        )
        self.trades = OwnTrades(self, view, actions.guard, self._show_note)
        self.fills = self.trades.fills
        self.reports = self.trades.reports
        self.positions = PositionsTable(view)
        self.orders.optional_columns = OPTIONAL_ORDERS
        self._account_priority = AccountPriority(view, [self.orders, self.fills, self.positions])
        # Orders from a FIX login can arrive too fast for a row to be clicked, so they wait while
        # the pointer is moving. Orders from the ticket appear at once.
        self.orders.release_when_pointer_rests()
        self.orders.rows.is_own = lambda x: not x.order.owner.login
        self.orders.rows.tooltip = lambda x: (
            f"{order_id(x.order.id)}\n{order_words.summary(x, view)[0]}"
        )
        self.adverts = Adverts(self, view, actions.guard, self._show_reply)
        self.clients = ClientOrdersPanel(view, actions.guard)
        self.profit = self.positions.profit
        self.note = Label(role="note", wrap=True)
        self.amend = Button("Amend", self._amend, "quiet", "Amend the selected order (Enter)")
        self.cancel = Button("Cancel", self._cancel, "quiet", "Cancel the selected orders (Delete)")
        self.mass_cancel = MassCancelMenu(self, view, actions)
        self.cancel_all = Button(
            "All…", self._offer_mass_cancel, "quiet", "Cancel many orders at once"
        )
        self.flatten = Button(
            "Flatten", self._flatten, "quiet", "Trade the selected house position to zero"
        )
        trades = self.trades
        self._panels: dict[Tab, TablePanel[Any] | ClientOrdersPanel] = {
            Tab.ORDERS: TablePanel(self.orders),
            Tab.CLIENTS: self.clients,
            Tab.FILLS: TablePanel(self.fills),
            Tab.POSITIONS: TablePanel(self.positions),
            Tab.REPORTS: TablePanel(self.reports),
            Tab.ADVERTS: TablePanel(self.adverts.table),
        }
        self._buttons = {
            Tab.ORDERS: _bar(self.amend, self.cancel, self.cancel_all),
            Tab.FILLS: _bar(trades.cancel_fill),
            Tab.POSITIONS: _bar(self.flatten),
            Tab.REPORTS: _bar(trades.report, trades.answer, trades.cancel_report),
            Tab.ADVERTS: _bar(*self.adverts.buttons),
        }
        """The footer's buttons for each tab. A tab that is not here has a footer of its own."""
        for tab, panel in self._panels.items():
            panel.table.setObjectName(self._title(tab).lower())
            panel.tools.insert(0, STRETCH)
        self.tabs = Tabs(self._panels, self._title)
        if not view.profile.reporting.advertisements:
            self.tabs.buttons[Tab.ADVERTS].hide()
            self.tabs.buttons[Tab.ADVERTS].setEnabled(False)
        if tab_row := self.tabs.choice.layout():
            tab_row.setSpacing(0)  # The IDX's six tabs must fit a small window.
        self.tools = self.tabs.tools
        self.export = Button("Export…", self._export, "quiet", "Save this table as CSV (Ctrl+E)")
        self._totals = _bar(self.profit, earlier_days)
        """The part of the footer that makes way for a note."""
        parts = *self._buttons.values(), self.note.shrinkable(), self._totals, self.export
        footer = row(*parts, spacing=6, margins=(3, 0, 3, 0))
        footer.setStretch(len(self._buttons), 1)
        self._footer = frame("panel", footer)
        self.setLayout(column(self.tabs, self._footer, spacing=0))
        self._connect()
        self._show_footer()

    def show_order(self, number: int) -> None:
        """Show the Orders tab, with an order selected and in view."""
        self.tabs.buttons[Tab.ORDERS].click()
        self.orders.select(number)
        self.orders.reveal_selection()

    def ask_for_report(self) -> None:
        self.tabs.buttons[Tab.REPORTS].click()
        self.trades.ask_for_report()

    def remembered(self) -> dict[str, Remembered]:
        fields = {"blotter/tab": remembered(self.tabs.choice, personal=True)}
        for panel in self._panels.values():
            fields |= panel.table.remembered(f"blotter/{panel.table.objectName()}")
        return fields | self.clients.remembered()

    def _title(self, tab: Tab) -> str:
        return self.trades.title if tab is Tab.REPORTS else tab.name.title()

    def _connect(self) -> None:
        self.tabs.choice.chosen.connect(self._show_footer)
        self.tabs.choice.chosen.connect(self._explain_selection)
        self._actions.focused_order = self._focused_order
        self.orders.fill_menu = lambda menu, rows: self._actions.fill_menu(
            menu, [event.order for event in rows]
        )
        self.positions.fill_menu = self._fill_position_menu
        self.positions.selection_changed.connect(self._enable_buttons)
        self._view.parents_changed.connect(self._enable_buttons)
        self.orders.selection_changed.connect(self._on_order_selected)
        self.orders.selection_changed.connect(self._explain_selection)
        self.orders.activated.connect(self._amend)
        self.orders.why_requested.connect(lambda x: self._actions.ask_why(x.order))
        self.positions.activated.connect(self._select_instrument)
        self.orders.delete_pressed.connect(self._cancel)
        self._view.changed.connect(self._refresh)

    def _refresh(self, changes: Changes) -> None:
        view = self._view
        if changes.reset:
            self.orders.rows.clear()
            self._explain_selection()
        self.orders.rows.put(sorted(changes.orders.values(), key=lambda event: event.order.id))
        self.trades.refresh(changes)
        if changes.trades or changes.reset:
            self._show_awaited_count()
        self.positions.refresh(changes)
        self._account_priority.refresh(changes)
        # What a stop waits for depends on its instrument's session.
        sessions = {symbol: view.listings[symbol].session for symbol in changes.symbols}
        new_session = not sessions.items() <= self._sessions.items()
        if new_session:
            self._sessions |= sessions
            self.orders.repainter.refresh()
        chosen = [event.order.id for event in self.orders.selected()]
        if (
            (new_session and chosen)
            or (changes.trades and self.tabs.selected is not Tab.ORDERS)
            or changes.orders.keys() & chosen
        ):
            self._explain_selection()
        elif changes.orders:
            self._enable_buttons()

    def _show_footer(self) -> None:
        for bar in self._buttons.values():
            bar.hide()
        if selected := self._buttons.get(self.tabs.selected):
            selected.show()
        self._footer.setVisible(selected is not None)

    def _on_order_selected(self) -> None:
        if event := self.orders.only_selected():
            self._actions.select(event.order)

    def _focused_order(self) -> Order | None:
        event = self.orders.only_selected() if self.orders.hasFocus() else None
        return event.order if event else None

    def _fill_position_menu(self, menu: QMenu, rows: object) -> None:
        menu.addAction("Flatten", self._flatten).setEnabled(self.flatten.isEnabled())

    def _flatten(self) -> None:
        if (holding := self.positions.only_selected()) and holding.house:
            self._actions.flatten(holding.symbol, holding.account)

    def _show_awaited_count(self) -> None:
        """Put on the Reports tab the number of trades that wait for the firm's answer."""
        awaited = len(self._view.awaiting_answer)
        button = self.tabs.buttons[Tab.REPORTS]
        button.setText(f"{self.trades.title} ({awaited})" if awaited else self.trades.title)
        set_tone(button, "warning" if awaited else "")

    def _select_instrument(self) -> None:
        for holding in self.positions.selected()[:1]:
            self._view.select_symbol(holding.symbol)

    def _selected_open_orders(self) -> list[Order]:
        shown = self.orders.selected() if self.tabs.selected is Tab.ORDERS else []
        return [event.order for event in shown if event.order.live]

    def _enable_buttons(self) -> None:
        self.amend.setEnabled(len(self._selected_open_orders()) == 1)
        running = any(parent.is_running for parent in self._view.parents.values())
        self.cancel_all.setEnabled(running or any(self._view.open_orders.values()))
        holding = self.positions.only_selected()
        self.flatten.setEnabled(bool(holding and holding.house and holding.position.size))
        self.cancel.setEnabled(bool(self._selected_open_orders()))

    def _explain_selection(self) -> None:
        """Enable the buttons that suit the selected row, and explain that row below the table."""
        self._enable_buttons()
        if self.tabs.selected in (Tab.FILLS, Tab.REPORTS):
            self.trades.explain(self.fills if self.tabs.selected is Tab.FILLS else self.reports)
            return
        picked = self.orders.selected() if self.tabs.selected is Tab.ORDERS else []
        self._show_note(
            order_words.cause(picked[0], self._view) if len(picked) == 1 else "", "text"
        )

    def _amend(self) -> None:
        orders = self._selected_open_orders()
        if len(orders) == 1:
            self._actions.amend(orders[0])

    def _cancel(self) -> None:
        """Cancel the selected orders without asking, provided that the selection is in view."""
        if self._selected_open_orders() and not self.orders.reveal_selection():
            self._show_note(
                "The selected order was out of view. Cancel again if you mean it.", "warning"
            )
            return
        self._actions.cancel(self._selected_open_orders())

    def _export(self) -> None:
        self._panels[self.tabs.selected].table.ask_to_export()

    def _offer_mass_cancel(self) -> None:
        self.mass_cancel.offer(self.cancel_all.menu_position)

    def _show_reply(self, reply: Reply) -> None:
        if reply.problem:
            self._show_note(reply.problem, "down")

    def _show_note(self, text: str, tone: str) -> None:
        self.note.show_text(text, tone)
        self._totals.setVisible(not text)


def _bar(*widgets: QWidget) -> QWidget:
    return frame("panel", row(*widgets, spacing=2))
