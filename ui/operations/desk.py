"""The Operations desk's layout, its shortcuts, and the connections between its panels."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDockWidget

from engine.model.ids import order_id, trade_id
from engine.model.operations.news import News
from engine.model.orders import Order
from engine.model.trades.trade import Trade
from gateways.api.alerts import Alert, AlertKind
from ui.chart.panel import ChartPanel
from ui.earlier_days.dialog import EarlierDaysButton
from ui.incident.dialog import open_report
from ui.incident.greeting import HandoverGreeting
from ui.incident.handover import open_handover
from ui.kit.docks import Area, Page, Panel
from ui.kit.remembered import Remembered, remembered
from ui.kit.tabs import Tabs
from ui.kit.theme import theme
from ui.kit.widgets import Button, column, frame, row
from ui.operations.alerts.panel import AlertsPanel
from ui.operations.announce import AnnouncePanel
from ui.operations.audit import AuditPanel
from ui.operations.blotters import OrdersPanel, TradesPanel
from ui.operations.board import Board
from ui.operations.book import BookPanel
from ui.operations.close_warning import CloseWarning
from ui.operations.control import ControlPanel
from ui.operations.earlier_days import operations_tabs
from ui.operations.erroneous_dialog import open_erroneous_trades
from ui.operations.limits import LimitsPanel
from ui.operations.logins import LoginsPanel
from ui.operations.members import MembersPanel
from ui.operations.result_line import ResultLine
from ui.operations.view import OperationsView
from ui.replay.read_ahead import ReadAhead
from ui.replay.target import Target
from ui.replay.window import open_replay

_CHART = "Chart"
_WIDE = 1500
"""The least width at which a coach, the board, the chart and Control fit side by side."""
_SOME_INSTRUMENTS = 15
"""On a narrow desk, a board of more than this many instruments takes width from the chart."""
_FEW_INSTRUMENTS = 6
"""A board of no more than this many instruments leaves most of its width to the chart."""


class OperationsDesk(Page):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self.view = view
        self._coach: QDockWidget | None = None
        self.earlier_days = EarlierDaysButton(self, view, partial(operations_tabs, view))
        self.result_line = ResultLine(view)
        self.close_warning = CloseWarning(view)
        self.greeting = HandoverGreeting(view)
        self.board = Board(view)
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
                "Orders": self.orders,
                "Trades": self.trades,
                "Members": self.members,
                "Limits": self.limits,
                "Logins": self.logins,
                "News": self.announce,
                "Audit": self.audit,
            }
        )
        self._add_docks()
        self._add_shortcuts()
        self.tools = self._add_tools()
        """The buttons that open the desk's other windows, by their texts."""
        tools = row(*self.tools.values(), self.earlier_days, spacing=0)
        bar = row(self.result_line, tools, margins=(10, 2, 3, 2))
        bar.setStretch(0, 1)
        banners = self.greeting, self.close_warning
        top = column(*banners, frame("panel", bar), spacing=0, margins=(0, 0, 0, 5))
        self.setMenuWidget(frame("header", top))
        self.alerts.activated.connect(self._show_alert)
        self.alerts.activated.connect(lambda: self._read_ahead(self.alerts.detail.alerts))
        self.orders.table.selection_changed.connect(
            lambda: self._read_ahead(self.orders.table.selected())
        )
        self.trades.table.selection_changed.connect(
            lambda: self._read_ahead(self.trades.table.selected())
        )
        self.alerts.detail.place_wanted.connect(self._go_to)
        self.board.picked.connect(self.control.reset_scope)
        self.board.listings.searched.connect(self.control.refresh)
        self.close_warning.picked.connect(self.board.go_to)
        self.result_line.drafted.connect(self._show_draft)
        view.halt_pressed.connect(partial(self._press, self.control.halt_now))

    def _add_docks(self) -> None:
        """Put the board, the chart and Control on top, and the details and the alerts below."""
        right, bottom = Area.RightDockWidgetArea, Area.BottomDockWidgetArea
        self.setCentralWidget(self.board)
        for corner in Qt.Corner.BottomLeftCorner, Qt.Corner.BottomRightCorner:
            self.setCorner(corner, bottom)
        self._control = self.dock("Control", self.control, right, scrolls=True)
        self._alerts = self.dock("Alerts", self.alerts, bottom)
        self._details = self.dock("Details", self.tabs, bottom, captioned=False)
        self._chart = self.dock(_CHART, self.chart, right)
        self.splitDockWidget(self._chart, self._control, Qt.Orientation.Horizontal)
        self.splitDockWidget(self._details, self._alerts, Qt.Orientation.Horizontal)

    def _add_tools(self) -> dict[str, Button]:
        view, detail = self.view, self.alerts.detail
        tools: list[tuple[str, str, str, Callable[[], object]]] = [
            (
                "Replay…",
                "Ctrl+R",
                "Replay the alert that is shown, or the instrument's day",
                self._tool(detail.replay, lambda: open_replay(self, view, Target(view.symbol))),
            ),
            (
                "Review trades…",
                "Ctrl+Shift+E",
                "Review the instrument's erroneous trades",
                self._tool(detail.review, partial(open_erroneous_trades, self, view)),
            ),
            (
                "Report…",
                "Ctrl+Shift+R",
                "Write an incident's report",
                self._tool(detail.report, partial(open_report, self, view)),
            ),
            (
                "Handover…",
                "Ctrl+Shift+V",
                "Hand over what is still in force",
                partial(open_handover, self, view),
            ),
        ]
        buttons = {}
        for text, keys, description, act in tools:
            self.add_shortcut(keys, description, act).setAutoRepeat(False)
            buttons[text] = Button(text, act, "quiet", f"{description} ({keys})")
        return buttons

    def _add_shortcuts(self) -> None:
        control, offers = self.control, self.result_line
        shortcuts: list[tuple[str, str, Callable[[], object]]] = [
            ("Ctrl+Shift+A", "Open the most serious alert", self._open_most_serious),
            ("F7", "The next instrument that needs attention", self.board.attention.pick_next),
            ("F8", "Pause", partial(self._press, control.pause_now)),
            ("F9", "Halt", partial(self._press, control.halt_now)),
            ("F10", "Resume", partial(self._press, control.resume_now)),
            (
                "Ctrl+F10",
                "Schedule the resumption, or call it off",
                partial(self._press, control.schedule_or_call_off),
            ),
            ("Shift+F9", "Do the same to its warrants", offers.repeat_for_warrants),
            ("Ctrl+Shift+M", "Draft the notice of the last action", offers.draft_notice),
            ("Ctrl+G", "Go to the chart", self._go_to_chart),
        ]
        for keys, description, act in shortcuts:
            self.add_shortcut(keys, description, act).setAutoRepeat(False)
        QShortcut(QKeySequence.StandardKey.Find, self, self.board.listings.find_instrument)

    def apply_default_sizes(self, width: int, height: int) -> None:
        form = max(theme.scaled(330), width * 20 // 100)
        queue = max(theme.scaled(400), width * 31 // 100)
        below = (height - theme.scaled(34)) * (48 if height < theme.scaled(700) else 50) // 100
        is_wide = width >= theme.scaled(_WIDE)
        instruments = len(self.view.listings)
        is_crowded = not is_wide and instruments > _SOME_INSTRUMENTS
        widths = {self._chart: width * (24 if is_crowded else 30) // 100}
        if self._coach:
            self._place_chart(beside_board=is_wide)
            widths[self._coach] = max(theme.scaled(400 if is_wide else 450), width * 24 // 100)
            below = height * 41 // 100
        if instruments <= _FEW_INSTRUMENTS:
            shared = width - form - (widths[self._coach] if self._coach else 0)
            widths[self._chart] = max(widths[self._chart], shared * 55 // 100)
        if self.dockWidgetArea(self._alerts) == self.dockWidgetArea(self._control):
            widths[self._control] = queue
            heights = {self._control: theme.scaled(262), self._alerts: height - theme.scaled(300)}
        else:
            widths |= {self._control: form, self._details: width - queue, self._alerts: queue}
            heights = {self._alerts: below}
        if self.tabifiedDockWidgets(self._chart):
            del widths[self._chart]
        self.resize_docks(widths, Qt.Orientation.Horizontal)
        self.resize_docks(heights | {self._details: below}, Qt.Orientation.Vertical)

    def _place_chart(self, *, beside_board: bool) -> None:
        """Move the chart between the board's side and a tab behind the alerts."""
        chart, is_tab = self._chart, bool(self.tabifiedDockWidgets(self._chart))
        if chart.isHidden() or chart.isFloating() or is_tab != beside_board:
            return
        if beside_board:
            self.addDockWidget(Area.RightDockWidgetArea, chart)
            self.splitDockWidget(chart, self._control, Qt.Orientation.Horizontal)
        else:
            self.tabifyDockWidget(self._alerts, chart)
            self._alerts.raise_()
        self._lay_out()

    def restore_layout(self, saved: QByteArray | None, saved_size: QSize | None = None) -> None:
        """Restore a layout. One that has no place for the chart gets it at the board's left."""
        super().restore_layout(saved, saved_size)
        lacks_chart = saved is not None and _CHART.encode("utf-16-be") not in saved.data()
        if lacks_chart and self.corner(Qt.Corner.BottomRightCorner) == Area.RightDockWidgetArea:
            self.setCorner(Qt.Corner.BottomLeftCorner, Area.BottomDockWidgetArea)
            self.addDockWidget(Area.LeftDockWidgetArea, self._chart)
            self._chart.show()
            self.forget_sizes()

    def add_coach(self, title: str, coach: Panel, width: int, height: int) -> None:
        """Dock a coach or a task at the left of the board."""
        self._coach = self.dock(title, coach, Area.LeftDockWidgetArea, closable=False)
        self._coach.show()
        self.apply_default_sizes(width, height)
        self.forget_sizes()

    def remembered(self) -> dict[str, Remembered]:
        """Return the fields to restore in the next run.

        The Control panel's scope and reason are left out, because each serves only one action.
        """
        fields = {
            "board/grouping": remembered(self.board.grouping, personal=True),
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

    def _press(self, act: Callable[[], object]) -> None:
        """Act for a function key, if the Control panel shows what it would act on.

        The key acts even if its button is greyed, since the venue knows the state a frame sooner.
        """
        if not self.isVisible() or self._is_searching():
            return
        if self.reveal(self._control):
            act()
        else:
            problem = "The Control panel was hidden, so nothing was done. Press the key again."
            self.view.acted.emit(problem, "warning")

    def _tool(self, on_alert: Button, on_instrument: Callable[[], object]) -> Callable[[], None]:
        """Return an action on the alert that is shown, or else on the selected instrument."""

        def act() -> None:
            if self._is_searching():
                return
            shown = self.alerts.detail.alerts
            is_about = bool(shown) and shown[-1].symbol in ("", self.view.symbol)
            if is_about and on_alert.isVisible() and on_alert.isEnabled():
                on_alert.click()
            else:
                on_instrument()

        return act

    def _is_searching(self) -> bool:
        """Whether a search leaves no instrument selected. If it does, the result line says so."""
        if problem := self.board.listings.search_problem:
            self.view.acted.emit(f"{problem} Nothing was done.", "down")
        return bool(problem)

    def _show_draft(self, news: News) -> None:
        self.reveal(self._details)
        self.tabs.select_panel(self.announce)
        self.announce.draft(news)

    def _go_to_chart(self) -> None:
        self.reveal(self._chart)
        self.chart.chart.setFocus()

    def _open_most_serious(self) -> None:
        self.reveal(self._alerts)
        self.alerts.open_most_serious()

    def _read_ahead(self, picked: Sequence[Alert | Order | Trade]) -> None:
        for chosen in picked[:1]:
            ReadAhead.of(self.view).read(chosen.symbol)

    def _show_alert(self, alert: Alert) -> None:
        """Select an alert's instrument, and show the alert in full."""
        self.board.go_to(alert.symbol)
        self.reveal(self._details)
        self.tabs.select_panel(self.alerts.detail)

    def _go_to(self, alert: Alert) -> None:
        """Show the order, trade, login, firm or instrument that an alert is about, or the News."""
        self.board.go_to(alert.symbol)
        self.reveal(self._details)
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
