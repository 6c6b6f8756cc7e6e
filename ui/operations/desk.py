"""The Operations desk's layout, its shortcuts, and the connections between its panels."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from engine.model.ids import order_id, trade_id
from gateways.api.alerts import Alert, AlertKind
from ui.chart.panel import ChartPanel
from ui.earlier_days.dialog import EarlierDaysButton
from ui.kit.docks import Area, Page, Panel
from ui.kit.remembered import Remembered, remembered
from ui.kit.tabs import Tabs
from ui.kit.theme import theme
from ui.kit.widgets import Button
from ui.operations.alerts.panel import AlertsPanel
from ui.operations.announce import AnnouncePanel
from ui.operations.audit import AuditPanel
from ui.operations.blotters import OrdersPanel, TradesPanel
from ui.operations.board import Board
from ui.operations.book import BookPanel
from ui.operations.control import ControlPanel
from ui.operations.earlier_days import operations_tabs
from ui.operations.limits import LimitsPanel
from ui.operations.logins import LoginsPanel
from ui.operations.members import MembersPanel
from ui.operations.view import OperationsView


class OperationsDesk(Page):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self.view = view
        self.earlier_days = EarlierDaysButton(self, view, partial(operations_tabs, view))
        self.board = Board(view, self.earlier_days)
        self.alerts = AlertsPanel(view)
        self.control = ControlPanel(view, lambda: self.board.listings.search_problem)
        self.book = BookPanel(view)
        self.chart = ChartPanel(view)
        self.orders = OrdersPanel(view)
        self.trades = TradesPanel(view)
        self.members = MembersPanel(view)
        self.logins = LoginsPanel(view)
        self.announce = AnnouncePanel(view)
        self.audit = AuditPanel(view)
        self.limits = LimitsPanel(view)
        self.tabs = Tabs(
            {
                "Book": self.book,
                "Alert": self.alerts.detail,
                "Chart": self.chart,
                "Orders": self.orders,
                "Trades": self.trades,
                "Members": self.members,
                "Limits": self.limits,
                "Logins": self.logins,
                "News": self.announce,
                "Audit": self.audit,
            }
        )
        self.setCentralWidget(self.board)
        self._control = self.dock("Control", self.control, Area.RightDockWidgetArea, scrolls=True)
        self.dock("Alerts", self.alerts, Area.RightDockWidgetArea)
        self._details = self.dock("Details", self.tabs, Area.BottomDockWidgetArea)
        self.alerts.activated.connect(self._show_alert)
        self.alerts.detail.place_wanted.connect(self._go_to)
        control = self.control
        board = self.board
        for picked in board.tiles.pressed, board.table.pressed, board.listings.filter.textEdited:
            picked.connect(control.reset_scope)
        for key, button in ("F8", control.pause), ("F9", control.halt), ("F10", control.resume):
            QShortcut(QKeySequence(key), self, partial(self._press, button)).setAutoRepeat(False)
        board.listings.searched.connect(control.refresh)
        view.halt_pressed.connect(partial(self._press, control.halt))
        QShortcut(QKeySequence.StandardKey.Find, self, self.board.listings.find_instrument)

    def apply_default_sizes(self, width: int, height: int) -> None:
        control, alerts, details = self.docks[:3]
        side = max(theme.scaled(350), width * 24 // 100)
        form = theme.scaled(262)
        self.resizeDocks([control], [side], Qt.Orientation.Horizontal)
        heights = [form, height - form, height * 46 // 100]
        self.resizeDocks([control, alerts, details], heights, Qt.Orientation.Vertical)

    def add_coach(self, coach: Panel, width: int, height: int) -> None:
        """Dock a lesson's coach at the left of the board."""
        self.setCorner(Qt.Corner.BottomLeftCorner, Area.BottomDockWidgetArea)
        dock = self.dock("Coach", coach, Area.LeftDockWidgetArea, closable=False)
        dock.show()
        self.apply_default_sizes(width, height)
        self.resizeDocks(
            [dock], [max(theme.scaled(450), width * 30 // 100)], Qt.Orientation.Horizontal
        )
        self.resizeDocks([self._details], [height * 41 // 100], Qt.Orientation.Vertical)

    def remembered(self) -> dict[str, Remembered]:
        """Return the fields to restore in the next run.

        The Control panel's scope and reason are left out, because each serves only one action.
        """
        fields = {
            "board/look": remembered(self.board.mode, personal=True),
            "orders/search": remembered(self.orders.search),
            "trades/search": remembered(self.trades.search),
        }
        fields |= self.announce.remembered() | self.board.table.remembered(
            "board", with_filter=False
        )
        for name in "alerts", "orders", "trades", "members", "limits", "logins", "audit":
            fields |= getattr(self, name).table.remembered(name)
        fields |= self.chart.chart.remembered("operations_chart")
        return fields | {"operations/tab": remembered(self.tabs.choice, personal=True)}

    def _press(self, button: Button) -> None:
        """Press a Control button for a function key, if the panel shows what it would act on."""
        if not self.isVisible():
            return
        if search_problem := self.board.listings.search_problem:
            self.view.acted.emit(f"{search_problem} Nothing was done.", "down")
        elif self.reveal(self._control):
            button.click()
        else:
            problem = "The Control panel was hidden, so nothing was done. Press the key again."
            self.view.acted.emit(problem, "warning")

    def _show_alert(self, alert: Alert) -> None:
        """Select an alert's instrument, and show the alert in full."""
        self.board.listings.filter.clear()
        self.view.select_symbol(alert.symbol)
        self._details.show()
        self.tabs.select_panel(self.alerts.detail)

    def _go_to(self, alert: Alert) -> None:
        """Show the order, trade, login, firm or instrument that an alert is about, or the News."""
        self.board.listings.filter.clear()
        self.view.select_symbol(alert.symbol)
        self._details.show()
        if alert.order:
            self.tabs.select_panel(self.orders)
            self.orders.run_search(order_id(alert.order), alert.order)
        elif alert.trade:
            self.tabs.select_panel(self.trades)
            self.trades.run_search(trade_id(alert.trade), alert.trade)
        elif alert.comp_id:
            self.tabs.select_panel(self.logins)
            self.logins.read(alert.comp_id)
        elif alert.kind in (AlertKind.REJECTS, AlertKind.RUNAWAY):
            self.tabs.select_panel(self.members)
            self.members.go_to(alert.firm)
        elif alert.kind is AlertKind.MOVE:
            self.tabs.select_panel(self.trades)
            self.trades.run_search(alert.symbol)
        else:
            self.tabs.select_panel(self.book if alert.symbol else self.announce)
