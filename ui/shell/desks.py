"""The desks of one workspace, stacked so that one is shown at a time, each under a ribbon."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import cast

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QStackedWidget

from gateways.api.case_service import CaseService
from gateways.api.classroom import InstructorService
from gateways.api.gradebook import GradebookService
from gateways.api.training import LessonService, Role
from ui.cases.copy_form import open_copy_form
from ui.classroom.controls import InstructorPanel
from ui.classroom.desk import ClassDesk
from ui.classroom.manager import ClassManager
from ui.classroom.seat import SeatDesk
from ui.classroom.what_if import ShockRepeater
from ui.connections.desk import ConnectionsDesk
from ui.kit.docks import Page, Panel
from ui.kit.remembered import Remembered
from ui.kit.theme import theme
from ui.kit.widgets import column, frame
from ui.ladder.ladder import Ladder
from ui.market.trader_view import TraderView
from ui.market.view import MarketView
from ui.market_desk.desk import MarketDesk
from ui.operations.desk import OperationsDesk
from ui.operations.view import OperationsView
from ui.shell.lazy_pages import LazyPages
from ui.shell.preferences import Preferences
from ui.shell.ribbon import Ribbon
from ui.shell.workspace import Workspace
from ui.trader.desk import TraderDesk
from ui.training.desk import TrainingDesk

WIDTH_PER_TEXT_PIXEL = 90
"""The window width that every desk fits in, as a multiple of the text size in pixels."""
DESKS = {
    "trader": "Trader",
    "operations": "Operations",
    "connections": "Connections",
    "training": "Training",
    "class": "Class",
    "market": "Market",
}
"""Each desk's title by its name, in the order of the tabs and of Ctrl+1 onwards."""


def _set_up_ladder(workspace: Workspace, ladder: Ladder) -> None:
    """Lets an instructor switch depth on. A lesson's books are sparse, so its ladder is compact."""
    if workspace.may_teach and workspace.operations:
        ladder.depth_switch.operate_through(workspace.operations, workspace.instructor_service)
    if workspace.is_guided:
        ladder.compact.setChecked(True)


class Desks(QStackedWidget):
    """Builds the desks that a workspace offers, and saves and restores their layouts.

    The Trader and Operations desks are built at once, and any other when it is first wanted.
    """

    page_built = Signal(Page)
    gradebook_wanted = Signal()
    desk_wanted = Signal(str)

    def __init__(
        self,
        workspace: Workspace,
        trader: TraderView | None,
        operations: OperationsView | None,
        lesson_service: LessonService,
        cases: CaseService,
        gradebook: GradebookService,
        classes: ClassManager,
        shock_repeater: ShockRepeater,
    ) -> None:
        super().__init__()
        self.views: list[MarketView] = [view for view in (trader, operations) if view]
        """One or two views. The first is the trader's and the last is Operations', if present."""
        instructor_view = operations if workspace.is_instructor else None
        self._shock_repeater = shock_repeater
        self._own_desk = "trader" if workspace.offers_trader_desk else "operations"
        set_up_ladder = partial(_set_up_ladder, workspace)
        self.trader = TraderDesk(trader, trader.member, set_up_ladder) if trader else None
        self.operations = OperationsDesk(operations) if operations else None
        builders: dict[str, Callable[[], Page]] = {}
        if trader_desk := self.trader:
            builders["trader"] = lambda: trader_desk
        if operations_desk := self.operations:
            builders["operations"] = lambda: operations_desk
        if instructor_view:
            builders["connections"] = partial(ConnectionsDesk, instructor_view)
        builders["training"] = partial(
            TrainingDesk,
            self.views[0],
            lesson_service,
            cases,
            gradebook,
            self.gradebook_wanted.emit,
        )
        if service := workspace.instructor_service:
            builders["class"] = partial(self._build_class_desk, workspace, service, cases, classes)
        elif classes.seat and not (workspace.is_guided or workspace.solo):
            builders["class"] = partial(SeatDesk, self.views[-1], classes.seat)
        builders["market"] = self._build_market_desk
        seat = workspace.round_seat or classes.seat
        if self.operations and seat and not workspace.is_instructor:
            # A seat's actions are signed with the seat's name, whatever is typed.
            self.operations.audit.author.setText(seat.name)
            self.operations.audit.author.setReadOnly(True)
        self.pages = LazyPages(builders, self._add_page)
        self.ribbons = [Ribbon(self.views[0 if name == "trader" else -1]) for name in self.pages]
        # A trainee's Training and Class desks have other panels than an instructor's, so their
        # layouts are stored under other keys.
        self._layout_keys = {
            name: name if workspace.is_instructor or name in list(Role) else f"seat_{name}"
            for name in self.pages
        }
        self._laid_out: set[str] = set()
        """The desks whose layouts have been restored, which happens when each is first shown."""
        for view in self.views:
            view.setParent(self)
        self._columns = {
            name: column(ribbon, spacing=0)
            for name, ribbon in zip(self.pages, self.ribbons, strict=True)
        }
        for name, layout in self._columns.items():
            self.addWidget(frame("header", layout))
            if name in list(Role):
                self.pages.get(name)
        if trader and operations:
            # Every desk has the same instrument selected, so "next session" has one meaning.
            trader.symbol_changed.connect(lambda: operations.select_symbol(trader.symbol))
            operations.symbol_changed.connect(lambda: trader.select_symbol(operations.symbol))

    @property
    def connections(self) -> ConnectionsDesk | None:
        return cast(ConnectionsDesk | None, self.pages.get("connections"))

    @property
    def training(self) -> TrainingDesk:
        return cast(TrainingDesk, self.pages["training"])

    @property
    def classroom(self) -> Page | None:
        return self.pages.get("class")

    @property
    def market(self) -> MarketDesk:
        return cast(MarketDesk, self.pages["market"])

    @cached_property
    def instructor(self) -> InstructorPanel:
        """The instructor's controls, which the Teach menu uses before the Class desk is built."""
        assert self.operations is not None
        panel = InstructorPanel(self.operations.view, self._shock_repeater)
        panel.setParent(self)
        panel.hide()
        return panel

    def _build_class_desk(
        self,
        workspace: Workspace,
        service: InstructorService,
        cases: CaseService,
        classes: ClassManager,
    ) -> ClassDesk:
        """An instructor who has joined from another computer gets none of the host's files."""
        desk = ClassDesk(self.views[-1], service, classes, self.instructor, workspace.rewinder)
        picker, gradebook = desk.exercises.case, desk.exercises.gradebook
        picker.copy_wanted.connect(lambda case: open_copy_form(desk, cases, case, picker.read))
        gradebook.clicked.connect(self.gradebook_wanted)
        if classes.seat:
            picker.copy.hide()
            gradebook.hide()
        return desk

    def _build_market_desk(self) -> MarketDesk:
        desk = MarketDesk(self.views[0])
        desk.overview.chosen.connect(self.go_to_instrument)
        return desk

    def go_to_instrument(self, symbol: str) -> None:
        """Selects an instrument, and asks for the Trader desk, or Operations' if there is none.

        A second click or Enter must not trade. So the desks ignore the mouse for the length of a
        double click, and the focus goes to the market watch.
        """
        self.views[0].select_symbol(symbol)
        self.desk_wanted.emit(self._own_desk)
        if self.trader and self.current_name == "trader":
            self.trader.market_watch.table.setFocus()
        ignore_mouse = partial(self.setAttribute, Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        ignore_mouse(True)
        QTimer.singleShot(QApplication.doubleClickInterval(), self, lambda: ignore_mouse(False))

    def _add_page(self, name: str, page: Page) -> None:
        self._columns[name].addWidget(page)
        page.show()
        self.page_built.emit(page)

    @property
    def current_name(self) -> str:
        """The name of the desk that is shown."""
        return list(self.pages)[self.currentIndex()]

    def minimumSizeHint(self) -> QSize:
        """Caps the minimum width, which a desk overstates until it has been shown."""
        hint = super().minimumSizeHint()
        return QSize(min(hint.width(), theme.size * WIDTH_PER_TEXT_PIXEL), hint.height())

    def show_desk(self, name: str, preferences: Preferences) -> None:
        """Shows a desk. The first time, its layout is restored from `preferences`."""
        page = self.pages[name]
        self.setCurrentIndex(list(self.pages).index(name))
        for other in self.pages.built.values():
            other.set_floating_hidden(other is not page)
        if name not in self._laid_out and self.isVisible():
            self._laid_out.add(name)
            key = self._layout_keys[name]
            self._columns[name].activate()
            page.restore_layout(preferences.byte_array(key), preferences.size(f"{key}_size"))

    def add_coach(self, role: Role, title: str, coach: Panel) -> None:
        """Docks a lesson's coach panel, or a case's Task panel, on the desk of a role."""
        if desk := self.trader if role is Role.TRADER else self.operations:
            desk.add_coach(title, coach, desk.width(), desk.height())
            desk.save_default_layout()

    def search_problem(self, name: str) -> str:
        """Why an instrument search on the named desk is unfinished, or "" if none is."""
        if name == "trader" and self.trader:
            return self.trader.market_watch.search_problem
        if name == "operations" and self.operations:
            return self.operations.board.listings.search_problem
        return ""

    def show_earlier_days(self) -> None:
        """Opens the Earlier days window of the Trader desk if that is shown, or of Operations."""
        on_trader = self.current_name == "trader"
        if desk := self.trader if on_trader else self.operations or self.trader:
            desk.earlier_days.show_dialog()

    def reset_layout(self, name: str) -> None:
        self.pages[name].restore_layout(None)

    @contextmanager
    def preserving_layouts(self) -> Iterator[None]:
        """Keeps the desks' layouts through a change of theme or text size.

        Applying a style sheet shrinks the panels, so their sizes are put back. After a change of
        text size the panels get their default sizes.
        """
        size = theme.size
        states = {name: self.pages[name].saveState() for name in self._laid_out}
        yield
        for name, state in states.items():
            self.pages[name].restoreState(state)
            if theme.size != size:
                self.pages[name].forget_sizes()

    def remembered(self) -> dict[str, Remembered]:
        """Returns the remembered fields of the built desks, in the order in which to restore them.

        The instrument comes first, because selecting an instrument resets the ticket.
        """
        view = self.views[0]
        fields = {"symbol": Remembered(lambda: view.symbol, view.select_symbol)}
        for page in self.pages.built.values():
            fields |= page.remembered()
        return fields

    def save_layouts(self, preferences: Preferences) -> None:
        for name in self._laid_out:
            page, key = self.pages[name], self._layout_keys[name]
            page.set_floating_hidden(False)
            preferences.set_value(key, page.saveState())
            preferences.set_value(f"{key}_size", page.size())

    def close_views(self) -> None:
        for view in self.views:
            view.close()
