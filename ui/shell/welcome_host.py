"""Shows the welcome on the user's own market, and takes the user along the way that they choose."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gateways.api.classroom import ClassView
from gateways.api.logins import Gateway, LoginView
from ui.classroom.dialogs import HostDialog
from ui.classroom.manager import ClassManager
from ui.help.pages import Address
from ui.kit.tasks import start_task
from ui.kit.widgets import column
from ui.shell.desks import Desks
from ui.shell.preferences import Preferences
from ui.shell.workspace import Workspace
from ui.welcome.banner import Way, WelcomeBanner

_NEXT_STEPS = {
    Way.LESSON: (
        "Your next lesson is selected. Press Enter to start it, in a market of its own.",
        Address("docs/instructor.md", "the-training-desk"),
    ),
    Way.CLIENT_ORDER: (
        "Work the client's order by hand or by an algorithm. "
        "Review, in the Clients tab, then shows what it cost.",
        Address("docs/client-orders.md"),
    ),
    Way.OPERATIONS: (
        "Pick an instrument. F9 halts it, and F10 resumes it. The Teach menu stages an incident.",
        Address("docs/runbook.md"),
    ),
    Way.CLASS: (
        "Give your trainees the address and the join code below. "
        "They choose File ▸ Join a class in their own Sandown.",
        Address("docs/classroom.md"),
    ),
    Way.PROGRAM: (
        "Client kit… saves the selected login's QuickFIX settings and password. "
        "Your program's messages appear under Wire.",
        Address("docs/fix.md", "connecting"),
    ),
}


class WelcomeHost(QWidget):
    """Is hidden until the welcome is wanted, and builds the banner only then."""

    desk_wanted = Signal(str)
    tour_wanted = Signal()
    page_wanted = Signal(Address)

    _workspace: Workspace
    _desks: Desks

    def __init__(self, window: QWidget, classes: ClassManager, preferences: Preferences) -> None:
        super().__init__(window)
        self.hide()
        self.banner: WelcomeBanner | None = None
        self.wanted = False
        """Whether to show the welcome whenever the workspace is one that offers it."""
        self._classes, self._preferences = classes, preferences
        self._page = Address("README.md")
        self._advised_desk = ""

    @staticmethod
    def is_offered_in(workspace: Workspace) -> bool:
        """Whether this is the user's own market, and not a class's, a lesson's or a tour's."""
        return workspace.markets is not None and not workspace.is_guided

    def set_workspace(self, workspace: Workspace, desks: Desks) -> None:
        self._workspace, self._desks = workspace, desks
        if self.wanted and self.is_offered_in(workspace):
            self._built().show_ways()
            self.show()
        else:
            self.hide()

    def bring_back(self) -> None:
        self.wanted = True
        banner = self._built()
        self.show()
        banner.show_ways(focus=True)

    def follow_desk(self, name: str) -> None:
        """Shows the ways in again when the user leaves the desk that the advice is about."""
        if self.banner and name != self._advised_desk:
            self.banner.show_ways()

    def _built(self) -> WelcomeBanner:
        if self.banner is None:
            self.banner = banner = WelcomeBanner()
            banner.way_chosen.connect(self._go)
            banner.manual_wanted.connect(lambda: self.page_wanted.emit(self._page))
            banner.dismissed.connect(self._dismiss)
            self.setLayout(column(banner, margins=(0, 0, 0, 3)))
        return self.banner

    def _dismiss(self) -> None:
        self.wanted = False
        self._preferences.welcome_is_due = False
        self.hide()

    def _go(self, way: Way) -> None:
        match way:
            case Way.TOUR:
                self.tour_wanted.emit()
            case Way.LESSON:
                self._arrive(way, "training")
                self._desks.training.path.setFocus()
            case Way.CLIENT_ORDER:
                self._arrive(way, "trader")
                assert self._desks.trader is not None
                self._desks.trader.deal_client_order()
            case Way.OPERATIONS:
                self._arrive(way, "operations")
                assert self._desks.operations is not None
                self._desks.operations.board.listings.rows_view.setFocus()
            case Way.CLASS:
                assert self._workspace.instructor_service is not None
                start_task(self._desks, self._workspace.instructor_service.roll(), self._host_class)
            case Way.PROGRAM:
                self._arrive(way, "connections")
                assert self._desks.connections is not None
                logins = self._desks.connections.view.desk.logins()
                start_task(self._desks, logins, self._select_trading_login)

    def _arrive(self, way: Way, desk: str) -> None:
        text, self._page = _NEXT_STEPS[way]
        self._advised_desk = desk
        self._built().show_next_step(text)
        self.desk_wanted.emit(desk)

    def _host_class(self, class_view: ClassView) -> None:
        """Goes to the Class desk, by way of the Host dialog unless a class is hosted already."""
        arrive = partial(self._arrive, Way.CLASS, "class")
        if class_view.address:
            arrive()
        else:
            dialog = HostDialog(self.window(), self._classes)
            dialog.accepted.connect(arrive)
            dialog.open()

    def _select_trading_login(self, logins: list[LoginView]) -> None:
        desk = self._desks.connections
        trading = [login.comp_id for login in logins if login.gateway is Gateway.FIX]
        if desk and trading:
            desk.tabs.choice.buttons["Logins"].click()
            desk.logins.read(select=trading[0])
            desk.logins.table.setFocus()
