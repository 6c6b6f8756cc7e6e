"""The instructor's Class desk, which docks its panels and polls the class for them."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent

from gateways.api.classroom import Change, ClassView, Holdings, InstructorService, Rank, Ranking
from ui.classroom.holdings import HoldingsPanel
from ui.classroom.invitation import Invitation
from ui.classroom.leaderboard import Leaderboard
from ui.classroom.lesson import ClassLessonPanel
from ui.classroom.manager import ClassManager
from ui.classroom.seat import REFRESH_MS
from ui.classroom.seats import SeatsPanel
from ui.kit.docks import Area, Page
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Choice, Label, column, frame, row
from ui.market.view import MarketView

_RANKINGS = {Ranking.HIDDEN: "Hidden", Ranking.PROFIT: "By profit", Ranking.LESSON: "By lesson"}


class ClassDesk(Page):
    def __init__(
        self, view: MarketView, instructor_service: InstructorService, classes: ClassManager
    ) -> None:
        super().__init__()
        self._view, self._instructor_service = view, instructor_service
        self.invitation = Invitation(instructor_service, classes, self._apply_change)
        self.seats = SeatsPanel(view, instructor_service, self._apply_change)
        self.holdings = HoldingsPanel(view)
        self.lesson = ClassLessonPanel(self._apply_change)
        self.leaderboard = Leaderboard(view.units, "The seats will be ranked here.")
        self.ranking = Choice(_RANKINGS, "quiet")
        self.ranking.setToolTip("What the seats are shown")
        self.leaderboard.tools = [STRETCH, self.ranking]
        self.result = Label(role="note", wrap=True).shrinkable()
        self.result.setContentsMargins(10, 3, 10, 4)
        self.depth_note = Label(role="note")
        title = Label("SEATS", "caption")
        bar = row(title, self.depth_note, *self.seats.tools, spacing=6, margins=(10, 3, 3, 3))
        body = column(self.invitation, frame("dockTitle", bar), self.seats, self.result, spacing=0)
        body.setStretch(2, 1)
        self.setCentralWidget(frame("panel", body))
        self.dock("Lesson", self.lesson, Area.RightDockWidgetArea)
        self.dock("Leaderboard", self.leaderboard, Area.RightDockWidgetArea)
        self.dock("Seat", self.holdings, Area.BottomDockWidgetArea)
        self.ranking.chosen.connect(lambda: self._apply_change(Rank(self.ranking.value)))
        self.seats.table.selection_changed.connect(self._read_holdings)
        self.seats.message_posted.connect(self.result.show_text)
        timer = QTimer(self, interval=REFRESH_MS)
        timer.timeout.connect(self.refresh)
        timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        start_task(self, self._instructor_service.lessons(), self.lesson.set_lessons)
        start_task(self, self._instructor_service.roll(), self._show)

    def apply_default_sizes(self, width: int, height: int) -> None:
        side = max(theme.scaled(360), width * 24 // 100)
        form = theme.scaled(150)
        self.resizeDocks(self.docks[:1], [side], Qt.Orientation.Horizontal)
        heights = [form, height - form, height * 30 // 100]
        self.resizeDocks(self.docks, heights, Qt.Orientation.Vertical)

    def refresh(self) -> None:
        if self.isVisible():
            start_task(self, self._instructor_service.roll(), self._show)

    def _apply_change(self, change: Change) -> None:
        def show_outcome(problem: str | None) -> None:
            self.result.show_text(problem or "", "down")
            self.refresh()

        start_task(self, self._instructor_service.change(change), show_outcome)

    def _show(self, class_view: ClassView) -> None:
        for panel in self.invitation, self.seats, self.lesson:
            panel.show_class(class_view)
        # The user may have switched depth on for themselves, before they hosted the class.
        revealed = class_view.address and self._view.instructor_settings.revealed
        self.depth_note.show_text("All see depth" if revealed else "", "warning")
        self.ranking.set(class_view.ranking)
        self.ranking.setEnabled(bool(class_view.address))
        self.leaderboard.show_standings(class_view.ranking, class_view.standings)
        self._read_holdings()

    def _read_holdings(self) -> None:
        """Fetches the selected seat's holdings.

        The previous seat's holdings are cleared at once, and a late reply about that seat is
        dropped.
        """
        seat = self.seats.chosen
        name = seat.name if seat else ""

        def show(holdings: Holdings) -> None:
            if name == self.holdings.seat_name.text():
                self.holdings.show_holdings(name, holdings)

        if name != self.holdings.seat_name.text():
            self.holdings.show_holdings(name, Holdings([], {}))
        if name:
            start_task(self, self._instructor_service.holdings(name), show)
