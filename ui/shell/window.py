"""The workstation's window."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QLabel, QMainWindow, QSizePolicy, QWidget

from engine.times import date_of
from gateways.desk.protocol import ControlDesk, TradingDesk
from gateways.training import Academy, Coach, Mode
from ui.kit.dialogs import ask_where_to_save
from ui.kit.tasks import start
from ui.kit.theme import DEFAULT_SIZE, theme
from ui.kit.widgets import STRETCH, Choice, Label, column, frame, message_box, row, tell_problem
from ui.operations.view import OperationsView
from ui.shell.clock import ClockBar
from ui.shell.desks import DESKS, Desks
from ui.shell.markets import Markets, NewMarketDialog, ask_for_market
from ui.shell.menus import Menus
from ui.shell.preferences import Preferences
from ui.shell.status import StatusLine
from ui.trader.view import TraderView
from ui.training.bookmarks import RewindDialog, rewind
from ui.training.guide import Guide

_SMALLEST, _LARGEST = QSize(1366, 768), QSize(1920, 1080)
_WIDTH_PER_TEXT_PIXEL = 90


class Window(QMainWindow):
    closed = Signal()

    desks: Desks
    clock: ClockBar
    status: StatusLine

    def __init__(self, markets: Markets, academy: Academy, preferences: Preferences) -> None:
        preferences.apply_theme()
        super().__init__()
        self.preferences, self.markets, self.academy = preferences, markets, academy
        self.guide: Guide | None = None
        """While a lesson or the demo has the desks."""
        self._parts: list[QWidget] = []
        self.tabs = Choice(DESKS, "tab")
        self.tabs.chosen.connect(lambda: self.show_desk(self.tabs.value))
        self.menus = Menus(self)
        self.menus.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Maximum)
        mark = QLabel(pixmap=self.windowIcon().pixmap(22))
        brand = row(mark, Label("Sandown", "large"), spacing=7)
        self._header = row(brand, self.tabs, self.menus, STRETCH, spacing=10, margins=(10, 5, 5, 4))
        self._body = column(self._header, spacing=0)
        self.setCentralWidget(frame("header", self._body))
        self.statusBar().setSizeGripEnabled(False)
        self._place()

    async def sit_at(
        self, trader: TradingDesk, operations: ControlDesk, title: str, coach: Coach | None = None
    ) -> None:
        """Show a market, in place of any other. One that has a coach is a lesson's."""
        views = await TraderView.of(trader), await OperationsView.of(operations)
        in_front = self.desks.views[0].symbol if self._parts and not (coach or self.guide) else ""
        self.stand_up()
        self.desks = Desks(*views, self.academy, self.markets)
        self.clock, self.status = ClockBar(views[0]), StatusLine(views[0])
        self._parts = [self.desks, self.clock, self.status]
        self._take_guide(coach)
        self.desks.training.instructor.told.connect(self.status.say)
        views[0].choose(in_front)
        self._header.addWidget(self.clock)
        self._body.addWidget(self.desks, 1)
        self.statusBar().addWidget(self.status, 1)
        self.clock.refused.connect(lambda problem: message_box(self, "Clock", problem).open())
        for ribbon in self.desks.ribbons:
            ribbon.time_picked.connect(self.clock.ask_for_jump)
            ribbon.dragged_back.connect(partial(rewind, self, self.markets))
            ribbon.rewinds = coach is None
        for view in views:
            view.flush()
        self.setWindowTitle(f"{title} – Sandown")
        self.desks.show()
        self.show()
        self._body.activate()
        self.show_desk(coach.card.role if coach else self.tabs.value)
        if self.guide and self.guide.panel:
            self.desks.seat_coach(self.guide.coach.card.role, self.guide.panel)
            views[0].flush()
            self.guide.panel.main.setFocus()

    def show_desk(self, name: str) -> None:
        """A lesson's layout is its own, and is not remembered."""
        if self.tabs.buttons[name].isEnabled():
            self.tabs.set(name)
            self.desks.show_desk(name, Preferences(None) if self.guide else self.preferences)

    def play_demo(self) -> None:
        start(self, self.academy.begin("", Mode.DEMO), partial(tell_problem, self, "Demo"))

    def ask_to_rewind(self) -> None:
        RewindDialog(self, self.markets, self.clock.view.clock.now).open()

    def ask_to_save(self) -> None:
        def tell(path: Path, problem: str | None) -> None:
            tell_problem(self, "Save market", problem)
            self.status.say(
                "" if problem else f"Saved {path}, with no logins or passwords.", "text"
            )

        def save(path: Path) -> None:
            start(self, self.markets.save_as(path), partial(tell, path))

        ask_where_to_save(self, "market.sandown", save)

    def restyle(self, name: str, size: int) -> None:
        """Text grows only as far as the window has room for it."""
        largest = max(self.width() // _WIDTH_PER_TEXT_PIXEL, theme.size, DEFAULT_SIZE)
        with self.desks.restyled():
            self.preferences.set_theme(name, min(size, largest))

    def ask_for_new_market(self) -> None:
        NewMarketDialog(self, self.markets, date_of(self.clock.view.clock.now)).open()

    def ask_for_stored_market(self) -> None:
        ask_for_market(self, self.markets)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def stand_up(self) -> None:
        """Leave the market's desks, and remember how they were laid out."""
        if self._parts:
            self.preferences.keep("geometry", self.saveGeometry())
            self.preferences.keep("learner", self.academy.learner)
            if self.guide is None:
                self.desks.remember(self.preferences)
            self.desks.let_go()
        while self._parts:
            part = self._parts.pop()
            part.hide()
            part.deleteLater()

    def _take_guide(self, coach: Coach | None) -> None:
        self.guide = guide = Guide(coach, self.academy, self.desks) if coach else None
        for name, button in self.tabs.buttons.items():
            button.setEnabled(guide is None or name in guide.desks_allowed)
        self.menus.suit(own_market=guide is None, teaching=guide is None or guide.panel is None)
        if guide:
            self._parts.append(guide)
            self._body.addWidget(guide)
            guide.desk_wanted.connect(self.show_desk)
            guide.left.connect(partial(self._leave, guide.coach))

    def _leave(self, coach: Coach) -> None:
        def show_debrief(_: None) -> None:
            if coach.mode is not Mode.DEMO:
                self.show_desk("training")
                self.desks.training.read(coach.card.id)

        start(self, self.academy.leave(), show_debrief)

    def _place(self) -> None:
        saved, screen = self.preferences.layout("geometry"), self.screen()
        if saved is None or not self.restoreGeometry(saved):
            # Qt's offscreen platform claims a small screen, and has no edges.
            room = screen.availableSize() if screen.name() else _SMALLEST
            self.resize(room.boundedTo(_LARGEST))
            if screen.name() and self.size() == room:
                self.setWindowState(Qt.WindowState.WindowMaximized)
