"""The workstation's window."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QLabel, QMainWindow, QSizePolicy, QWidget

from engine.times import date_of
from gateways.desk.protocol import ControlDesk, TradingDesk
from ui.kit.theme import DEFAULT_SIZE, theme
from ui.kit.widgets import STRETCH, Choice, Label, column, frame, message_box, row
from ui.operations.view import OperationsView
from ui.shell.clock import ClockBar
from ui.shell.desks import DESKS, Desks
from ui.shell.markets import Markets, NewMarketDialog, ask_for_market
from ui.shell.menus import menu_bar
from ui.shell.preferences import Preferences
from ui.shell.status import StatusLine
from ui.trader.view import TraderView

_SMALLEST, _LARGEST = QSize(1366, 768), QSize(1920, 1080)
_WIDTH_PER_TEXT_PIXEL = 90


class Window(QMainWindow):
    closed = Signal()

    desks: Desks
    clock: ClockBar
    status: StatusLine

    def __init__(self, markets: Markets, preferences: Preferences) -> None:
        preferences.apply_theme()
        super().__init__()
        self.preferences, self._markets = preferences, markets
        self._parts: list[QWidget] = []
        self.tabs = Choice(DESKS, "tab")
        self.tabs.chosen.connect(lambda: self.show_desk(self.tabs.value))
        self.menus = menu_bar(self)
        self.menus.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Maximum)
        mark = QLabel(pixmap=self.windowIcon().pixmap(22))
        brand = row(mark, Label("Sandown", "large"), spacing=7)
        self._header = row(brand, self.tabs, self.menus, STRETCH, spacing=16, margins=(10, 5, 5, 4))
        self._body = column(self._header, spacing=0)
        self.setCentralWidget(frame("header", self._body))
        self.statusBar().setSizeGripEnabled(False)
        self._place()

    async def sit_at(self, trader: TradingDesk, operations: ControlDesk, title: str) -> None:
        """Show a market, in place of any other."""
        views = await TraderView.of(trader), await OperationsView.of(operations)
        self.stand_up()
        self.desks, self.clock, self.status = (
            Desks(*views),
            ClockBar(views[0]),
            StatusLine(views[0]),
        )
        self._parts = [self.desks, self.clock, self.status]
        self._header.addWidget(self.clock)
        self._body.addWidget(self.desks, 1)
        self.statusBar().addWidget(self.status, 1)
        self.clock.refused.connect(lambda problem: message_box(self, "Clock", problem).open())
        for ribbon in self.desks.ribbons:
            ribbon.time_picked.connect(self.clock.ask_for_jump)
        for view in views:
            view.flush()
        self.setWindowTitle(f"{title} – Sandown")
        self.desks.show()
        self.show()
        self._body.activate()
        self.show_desk(self.tabs.value)

    def show_desk(self, name: str) -> None:
        self.tabs.set(name)
        self.desks.show_desk(name, self.preferences)

    def restyle(self, name: str, size: int) -> None:
        """Text grows only as far as the window has room for it."""
        largest = max(self.width() // _WIDTH_PER_TEXT_PIXEL, theme.size, DEFAULT_SIZE)
        with self.desks.restyled():
            self.preferences.set_theme(name, min(size, largest))

    def ask_for_new_market(self) -> None:
        NewMarketDialog(self, self._markets, date_of(self.clock.view.clock.now)).open()

    def ask_for_stored_market(self) -> None:
        ask_for_market(self, self._markets)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def stand_up(self) -> None:
        """Leave the market's desks, and remember how they were laid out."""
        if self._parts:
            self.preferences.keep("geometry", self.saveGeometry())
            self.desks.remember(self.preferences)
            self.desks.let_go()
        while self._parts:
            part = self._parts.pop()
            part.hide()
            part.deleteLater()

    def _place(self) -> None:
        saved, screen = self.preferences.layout("geometry"), self.screen()
        if saved is None or not self.restoreGeometry(saved):
            # Qt's offscreen platform claims a small screen, and has no edges.
            room = screen.availableSize() if screen.name() else _SMALLEST
            self.resize(room.boundedTo(_LARGEST))
            if screen.name() and self.size() == room:
                self.setWindowState(Qt.WindowState.WindowMaximized)
