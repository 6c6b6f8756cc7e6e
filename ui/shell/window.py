"""The workstation's main window."""

from contextlib import ExitStack
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QScreen
from PySide6.QtWidgets import QApplication, QMainWindow, QWidget

from gateways.api.case_service import CaseService
from gateways.api.gradebook import GradebookService
from gateways.api.tours import TourPhase, TourRequest, TourService
from gateways.api.training import Coach, LessonService
from ui.cases.banner import CaseBanner
from ui.classroom.banner import SeatBanner
from ui.classroom.bookmarks import rewind
from ui.classroom.manager import ClassManager
from ui.classroom.messages import MessageBanner
from ui.classroom.what_if import ShockRepeater
from ui.gradebook.opening import open_gradebook
from ui.kit.docks import Page
from ui.kit.remembered import Remembered
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task
from ui.kit.theme import DEFAULT_SIZE, SIZES, theme
from ui.kit.widgets import Choice, column, frame, message_box, show_problem
from ui.market.trader_view import TraderView
from ui.market_desk.desk import MarketDesk
from ui.market_desk.wall import Wall
from ui.market_desk.wall_controls import WallButtons
from ui.operations.view import OperationsView
from ui.shell.case_guide import CaseGuide
from ui.shell.clock import ClockBar
from ui.shell.desks import DESKS, WIDTH_PER_TEXT_PIXEL, Desks
from ui.shell.faults import FaultBanner
from ui.shell.guide import LessonGuide
from ui.shell.header import Header
from ui.shell.help import LogDialog
from ui.shell.manual_host import ManualHost
from ui.shell.menus import Menus
from ui.shell.preferences import Preferences
from ui.shell.status import StatusLine
from ui.shell.welcome_host import WelcomeHost
from ui.shell.workspace import ShownRound, Workspace
from ui.shell.workspace_fields import WorkspaceFields
from ui.tours.guide import TourGuide
from ui.tours.step_display import TOUR_DESKS

_SMALLEST, _LARGEST = QSize(1366, 768), QSize(1920, 1080)
_SAVE_FIELDS_MS = 5_000
"""How often the fields are stored, so that a crash loses little of a draft."""


def _room_on(screen: QScreen) -> QSize:
    """Qt's offscreen platform, whose screen has no name, claims a small screen but has no edges."""
    return screen.availableSize() if screen.name() else _SMALLEST


def _largest_text(width: int) -> int:
    """Returns the largest text size at which every desk fits a width."""
    return max(width // WIDTH_PER_TEXT_PIXEL, DEFAULT_SIZE)


class Window(QMainWindow):
    """Shows one `Workspace` at a time.

    The tabs, the menus and the fault and seat banners last as long as the window. The desks, the
    clock, the status line and a lesson's or a case's guide are rebuilt for each workspace.
    """

    closed = Signal()

    workspace: Workspace
    desks: Desks
    clock: ClockBar
    status: StatusLine

    def __init__(
        self,
        lesson_service: LessonService,
        tours: TourService,
        cases: CaseService,
        gradebook: GradebookService,
        classes: ClassManager,
        preferences: Preferences,
        log: Path,
    ) -> None:
        widest = max(_room_on(screen).width() for screen in QApplication.screens())
        preferences.apply_theme(_largest_text(widest))
        super().__init__()
        self._apply_style_sheet()
        theme.changed.connect(self._apply_style_sheet)
        self.preferences, self.lesson_service, self.classes = preferences, lesson_service, classes
        self.tours, self.cases, self.gradebook = tours, cases, gradebook
        self.case_guide: CaseGuide | None = None
        """The guide of the round in which the user has a seat, if any."""
        self.case_banner: CaseBanner | None = None
        self.guide: LessonGuide | None = None
        """The guide of the lesson that is running, if any."""
        self.tour_guide: TourGuide | None = None
        """The guide of every tour, once the first has begun."""
        self.first_desk: str | None = None
        """The desk to show first, in place of the desk that the user was last on."""
        self._workspace_widgets: list[QWidget] = []
        """The widgets that are replaced with the workspace. Empty while none is open."""
        self._saved_fields = WorkspaceFields(preferences)
        save_timer = QTimer(self, interval=_SAVE_FIELDS_MS)
        save_timer.timeout.connect(self._save_fields)
        save_timer.start()
        self._log = log
        self._shock_repeater = ShockRepeater(self)
        self.faults = FaultBanner(self.show_log)
        status_messages.posted.connect(self._show_message)
        self.tabs = Choice(DESKS, "tab")
        self.tabs.chosen.connect(lambda: self.show_desk(self.tabs.value))
        self.wall = Wall(self)
        self.wall.set_follows_story(preferences.text("wall_follows_story") != "no")
        self.wall.changed.connect(self._save_wall_setting)
        self.wall.chosen.connect(lambda symbol: self.desks.go_to_instrument(symbol))
        self.closed.connect(self.wall.close)
        self.menus = Menus(self, classes, tours, self.wall)
        self.menus.desk_wanted.connect(self.show_desk)
        self.menus.style_wanted.connect(self.restyle)
        self.menus.tours.chosen.connect(self.play_tour)
        self.help = ManualHost(self)
        self.menus.manual_wanted.connect(self.help.toggle)
        self.menus.glossary_wanted.connect(self.help.open_glossary)
        self.menus.words_wanted.connect(self.help.explainer.list_words)
        self.menus.log_wanted.connect(self.show_log)
        self.menus.leave_class_wanted.connect(self.leave_class)
        self.header = Header(self.tabs, self.menus)
        self.banner = SeatBanner(classes)
        self.banner.left.connect(self.leave_class)
        self.messages = MessageBanner(classes)
        self.menus.messages_wanted.connect(self.messages.show_all)
        self._body = column(self.header, self.faults, self.banner, self.messages, spacing=0)
        self.welcome = WelcomeHost(self, classes, preferences)
        self.welcome.desk_wanted.connect(self.show_desk)
        self.welcome.tour_wanted.connect(self.play_tour)
        self.welcome.page_wanted.connect(self.help.open_at)
        self.menus.welcome_wanted.connect(self.welcome.bring_back)
        self._body.addWidget(self.welcome)
        self._body.addWidget(self.help, 1)
        self.setCentralWidget(frame("header", self._body))
        self.statusBar().setSizeGripEnabled(False)
        self._restore_geometry()

    async def open_workspace(self, workspace: Workspace) -> None:
        """Shows a workspace in place of the current one.

        Raises UnansweredError if the venue does not answer. The current workspace then stays.
        """
        with ExitStack() as on_failure:
            trader = await TraderView.open(workspace.trader) if workspace.trader else None
            if trader:
                on_failure.callback(trader.close)
            operations = (
                await OperationsView.open(workspace.operations) if workspace.operations else None
            )
            on_failure.pop_all()
        coach = workspace.coach
        self.close_workspace()
        self.workspace = workspace
        self.desks = Desks(
            workspace,
            trader,
            operations,
            self.lesson_service,
            self.cases,
            self.gradebook,
            self.classes,
            self._shock_repeater,
        )
        self.desks.gradebook_wanted.connect(partial(open_gradebook, self, self.gradebook))
        self.desks.desk_wanted.connect(self.show_desk)
        self._shock_repeater.follow(operations, workspace.rewinder)
        views = self.desks.views
        self.clock = ClockBar(views[0], workspace.round.speed if workspace.round else None)
        self.status = StatusLine(views[0])
        if self.desks.trader and workspace.offers_trader_desk:
            self.status.add_button(self.desks.trader.notices_button)
            self.desks.trader.wanted.connect(partial(self.show_desk, "trader"))
        self._workspace_widgets = [self.desks, self.clock, self.status]
        self._set_up_guide(coach)
        self._set_up_tour(workspace)
        self._set_up_round(workspace.round)
        self._enable_tabs()
        self.menus.set_workspace(workspace, self.desks, self.clock)
        self.help.set_desks(self.desks)
        self.welcome.set_workspace(workspace, self.desks)
        self.show_class_state()
        self.desks.page_built.connect(self._restore_fields_of)
        self.desks.page_built.connect(self._offer_wall_on)
        self.header.set_clock(self.clock)
        self._body.addWidget(self.desks, 1)
        self.statusBar().addWidget(self.status, 1)
        self.clock.refused.connect(lambda problem: message_box(self, "Clock", problem).open())
        for ribbon in self.desks.ribbons:
            ribbon.time_picked.connect(self.clock.ask_for_jump)
            ribbon.can_rewind = workspace.rewinder is not None
            if workspace.rewinder:
                ribbon.dragged_back.connect(partial(rewind, self, workspace.rewinder))
        views[0].select_symbol(workspace.first_symbol)
        for view in views:
            view.flush()
        self._saved_fields.restore(workspace, self.desks, self._fields())
        self._saved_fields.restore_author(workspace, self.desks)
        self.wall.show_market(views[0], workspace.title)
        self.setWindowTitle(f"{workspace.title} – Sandown")
        self.desks.show()
        self.show()
        self._body.activate()
        wanted = coach.card.role if coach else self.first_desk or self.tabs.value
        if self.case_guide:
            wanted = self.case_guide.desk
        self.first_desk = None
        self.show_desk(wanted if wanted in self.desks.pages else next(iter(self.desks.pages)))
        if self.guide:
            self.desks.add_coach(self.guide.coach.card.role, "Coach", self.guide.panel)
            views[0].flush()
            self.guide.panel.main.setFocus()
        if self.case_guide:
            self.case_guide.dock_panel()

    def show_class_state(self) -> None:
        """Follows a change in the seat's connection, or a new notice from its host."""
        self.banner.refresh()
        self.messages.refresh()
        if self.case_guide:
            self.case_guide.feed.refresh()

    def show_desk(self, name: str) -> None:
        """Shows a desk if its tab is enabled. A lesson or a task ignores the saved layouts."""
        if self.tabs.buttons[name].isEnabled():
            self.help.close_manual()
            self.tabs.set(name)
            layouts = Preferences(None) if self.workspace.has_own_layout else self.preferences
            self.desks.show_desk(name, layouts)
            self.welcome.follow_desk(name)

    def play_tour(self, tour: str = "") -> None:
        """Begins the tour with this name or file, or else the first."""

        def show_outcome(problem: str | None) -> None:
            self._show_message("", "text")
            show_problem(self, "Tour", problem)

        self._show_message("Preparing the tour…", "text")
        start_task(self, self.tours.begin(TourRequest(tour)), show_outcome)

    def leave_class(self) -> None:
        start_task(self, self.classes.leave())

    def restyle(self, name: str, size: int) -> None:
        """Sets the theme and the text size, which grows only as far as the window has room."""
        largest = max(_largest_text(self.width()), theme.size)
        with self.desks.preserving_layouts():
            self.preferences.set_theme(name, min(size, largest))
        if largest < size <= SIZES[-1]:
            self._show_message("The window must be wider for larger text.", "warning")

    def show_log(self) -> None:
        LogDialog(self, self._log).open()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def close_workspace(self) -> None:
        """Saves the desks' layouts and fields, and then deletes the desks."""
        if self._workspace_widgets:
            self.preferences.set_value("geometry", self.saveGeometry())
            self.preferences.set_value("learner", self.lesson_service.learner)
            self._save_fields()
            if not (self.workspace.is_guided or self.workspace.round):
                self.desks.save_layouts(self.preferences)
            self.preferences.flush()
            self.desks.close_views()
        self.header.set_clock(None)
        while self._workspace_widgets:
            part = self._workspace_widgets.pop()
            part.hide()
            part.deleteLater()

    def _fields(self) -> dict[str, Remembered]:
        def choose_desk(name: str) -> None:
            if name in self.desks.pages:
                self.tabs.set(name)

        desk = Remembered(lambda: self.tabs.value, choose_desk, personal=True)
        return {"desk": desk} | self.desks.remembered() | self.clock.remembered()

    def _save_fields(self) -> None:
        if self._workspace_widgets:
            self._saved_fields.save(self.workspace, self.desks, self._fields())

    def _save_wall_setting(self) -> None:
        self.preferences.set_value("wall_follows_story", "yes" if self.wall.follows_story else "no")

    def _restore_fields_of(self, page: Page) -> None:
        self._saved_fields.restore(self.workspace, self.desks, page.remembered())

    def _offer_wall_on(self, page: Page) -> None:
        if isinstance(page, MarketDesk):
            page.add_tools(WallButtons(self.wall))

    def _apply_style_sheet(self) -> None:
        self.setStyleSheet(theme.sheet)

    def _show_message(self, text: str, tone: str) -> None:
        if self._workspace_widgets:
            self.status.show_message(text, tone)

    def _set_up_guide(self, coach: Coach | None) -> None:
        self.guide = guide = LessonGuide(coach, self.lesson_service, self.desks) if coach else None
        if guide:
            self._workspace_widgets.append(guide)
            self._body.addWidget(guide)
            guide.desk_wanted.connect(self.show_desk)
            guide.left.connect(partial(self._leave_lesson, guide.coach))

    def _set_up_tour(self, workspace: Workspace) -> None:
        if workspace.tour and self.tour_guide is None:
            banners = column(spacing=0)
            self._body.insertLayout(self._body.indexOf(self.help), banners)
            self.tour_guide = TourGuide(self, banners, self.tours, self.show_desk)
            self.tour_guide.captioned.connect(self.wall.show_caption)
        if self.tour_guide:
            self.tour_guide.set_workspace(workspace.tour, workspace.title, self.desks)

    def _set_up_round(self, shown_round: ShownRound | None) -> None:
        seat = shown_round.seat if shown_round else None
        self.case_guide = guide = CaseGuide(seat, self.desks, self.cases) if seat else None
        self.case_banner = None
        if shown_round:
            self.case_banner = banner = CaseBanner(shown_round.title, guide.feed if guide else None)
            self._workspace_widgets.append(banner)
            self._body.addWidget(banner)
            if guide:
                guide.desk_wanted.connect(self.show_desk)
                banner.left.connect(partial(guide.ask_to_leave, self._show_case))

    def _enable_tabs(self) -> None:
        guide = self.guide or self.case_guide
        allowed = guide.desks_allowed if guide else list(DESKS)
        if self.workspace.tour is TourPhase.PLAYING:
            allowed = TOUR_DESKS
        for name, button in self.tabs.buttons.items():
            is_offered = name in self.desks.pages
            button.setEnabled(is_offered and name in allowed)
            button.setVisible(is_offered)

    def _show_case(self, case: str) -> None:
        if self.tabs.buttons["training"].isEnabled():
            self.show_desk("training")
            self.desks.training.read(case)

    def _leave_lesson(self, coach: Coach) -> None:
        def show_debrief(problem: str | None) -> None:
            show_problem(self, "Leave", problem)
            self.banner.refresh()
            if not problem:
                self.show_desk("training")
                self.desks.training.read(coach.card.id)

        start_task(self, self.lesson_service.leave(), show_debrief)

    def _restore_geometry(self) -> None:
        saved = self.preferences.byte_array("geometry")
        screen = self.screen()
        if saved is None or not self.restoreGeometry(saved):
            room = _room_on(screen)
            self.resize(room.boundedTo(_LARGEST))
            if screen.name() and self.size() == room:
                self.setWindowState(Qt.WindowState.WindowMaximized)
