"""The instructor's desk, which docks its panels round the chart and polls the class for them."""

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSplitter

from gateways.api.classroom import Change, ClassView, Holdings, InstructorService, Rank, Ranking
from gateways.api.desk import Rewinder
from gateways.api.scores import Penalty
from ui.chart.chart import Chart
from ui.classroom.bookmarks import BookmarksPanel
from ui.classroom.controls import InstructorPanel
from ui.classroom.exercises import ExercisesPanel
from ui.classroom.holdings import HoldingsPanel
from ui.classroom.invitation import Invitation
from ui.classroom.leaderboard import Leaderboard
from ui.classroom.manager import ClassManager
from ui.classroom.seat import REFRESH_MS
from ui.classroom.seat_dialogs import WaiveDialog
from ui.classroom.seats import SeatsPanel
from ui.kit.docks import Area, Page, Panel
from ui.kit.remembered import Remembered, remembered
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Choice, Label, column, frame, row
from ui.market.view import MarketView

_RANKINGS = {
    Ranking.HIDDEN: "Hidden",
    Ranking.PROFIT: "By profit",
    Ranking.LESSON: "By lesson",
    Ranking.CASE: "By case",
}
_CONTROLS = "Controls"
_NO_REWIND = "A round cannot be rewound. Run it again on the same seed, from Past rounds."


def _no_bookmarks() -> Panel:
    panel, note = Panel(), Label(_NO_REWIND, "muted", wrap=True)
    panel.setLayout(column(note, STRETCH, margins=(10, 8, 10, 4)))
    return panel


class ClassDesk(Page):
    def __init__(
        self,
        view: MarketView,
        instructor_service: InstructorService,
        classes: ClassManager,
        controls: InstructorPanel,
        rewinder: Rewinder | None,
    ) -> None:
        super().__init__()
        self._view, self._instructor_service = view, instructor_service
        self._class_view: ClassView | None = None
        self.controls = controls
        self.bookmarks = BookmarksPanel(rewinder) if rewinder else None
        self.invitation = Invitation(instructor_service, classes, self._apply_change)
        self.chart = Chart(view, view.selection)
        self.seats = SeatsPanel(view, instructor_service, self._apply_change)
        self.holdings = HoldingsPanel(view)
        self.exercises = ExercisesPanel(instructor_service, self._apply_change)
        self.lesson = self.exercises.lesson
        self.leaderboard = Leaderboard(view.units, "The seats will be ranked here.")
        self.ranking = Choice(_RANKINGS, "quiet")
        self.ranking.setToolTip("What the seats are shown")
        self.leaderboard.tools = [self.ranking, STRETCH]
        self.result = Label(role="note", wrap=True).shrinkable()
        self.depth_note = Label(role="note")
        self._lay_out_centre()
        self._dock_panels()
        self.ranking.chosen.connect(lambda: self._apply_change(Rank(self.ranking.value)))
        self.seats.table.selection_changed.connect(self._show_seat)
        self.seats.message_posted.connect(self._show_result)
        self.holdings.progress.waiver_wanted.connect(self._ask_to_waive)
        self.add_shortcut("Ctrl+Shift+F", "Freeze or unfreeze the seats", self.seats.freeze.click)
        self.add_shortcut("Ctrl+Shift+M", "Message every seat", self.seats.message_all.click)
        timer = QTimer(self, interval=REFRESH_MS)
        timer.timeout.connect(self.refresh)
        timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        start_task(self, self._instructor_service.roll(), self._show)

    def remembered(self) -> dict[str, Remembered]:
        return self.chart.remembered("class_chart") | {
            "shock/way": remembered(self.controls.way),
            "shock/percent": remembered(self.controls.percent),
        }

    def restore_layout(self, saved: QByteArray | None, saved_size: QSize | None = None) -> None:
        """Restores a layout. One that has no place for the controls gives way to the default."""
        has_controls = saved is not None and saved.contains(_CONTROLS.encode("utf-16-be"))
        super().restore_layout(saved if has_controls else None, saved_size)

    def apply_default_sizes(self, width: int, height: int) -> None:
        controls = self._controls_dock
        sides = {
            Area.LeftDockWidgetArea: max(theme.scaled(290), width * 17 // 100),
            Area.RightDockWidgetArea: max(theme.scaled(340), width * 24 // 100),
        }
        areas = {dock: self.dockWidgetArea(dock) for dock in self.docks}
        widths = {dock: sides[area] for dock, area in areas.items() if area in sides}
        self.resize_docks(widths, Qt.Orientation.Horizontal)
        exercises = min(height * 56 // 100, theme.scaled(400))
        heights = dict.fromkeys(self.docks, height - exercises)
        heights[self._exercises_dock] = exercises
        heights[controls] = form = min(theme.scaled(460), height - theme.scaled(100))
        heights[self._bookmarks_dock] = height - form
        self.resize_docks(heights, Qt.Orientation.Vertical)

    def refresh(self) -> None:
        if self.isVisible():
            start_task(self, self._instructor_service.roll(), self._show)

    def _lay_out_centre(self) -> None:
        title = Label("SEATS", "caption")
        self.depth_note.setContentsMargins(4, 0, 4, 0)
        bar = row(title, self.depth_note, *self.seats.tools, spacing=4, margins=(10, 3, 3, 3))
        self._seated = frame("panel", column(frame("dockTitle", bar), self.seats, spacing=0))
        self._seated.hide()
        self.result.setContentsMargins(10, 3, 10, 4)
        self.result.hide()
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=5)
        split.addWidget(frame("panel", column(self.chart, margins=(8, 2, 8, 2))))
        split.addWidget(self._seated)
        split.setSizes([1_000, 1_100])
        body = column(frame("panel", column(self.invitation, self.result)), split, spacing=5)
        body.setStretch(1, 1)
        self.setCentralWidget(frame("header", body))

    def _dock_panels(self) -> None:
        left, right = Area.LeftDockWidgetArea, Area.RightDockWidgetArea
        self._controls_dock = self.dock(_CONTROLS, self.controls, left, scrolls=True)
        self.controls.show()
        # A round has the same docks as any market, so that one stored layout serves both.
        self._bookmarks_dock = self.dock("Bookmarks", self.bookmarks or _no_bookmarks(), left)
        self._exercises_dock = self.dock("Exercises", self.exercises, right, captioned=False)
        seat = self.dock("Seat", self.holdings, right, captioned=False)
        self.tabifyDockWidget(
            seat, self.dock("Leaderboard", self.leaderboard, right, captioned=False)
        )
        seat.raise_()

    def _apply_change(self, change: Change) -> None:
        def show_outcome(problem: str | None) -> None:
            self._show_result(problem or "", "down")
            self.refresh()

        start_task(self, self._instructor_service.change(change), show_outcome)

    def _show_result(self, text: str, tone: str) -> None:
        self.result.show_text(text, tone)
        self.result.setVisible(bool(text))

    def _show(self, class_view: ClassView) -> None:
        self._class_view = class_view
        self.invitation.show_class(class_view)
        self.seats.show_class(class_view)
        self.exercises.show_class(class_view, self._view.clock.now)
        self._seated.setVisible(bool(class_view.address or class_view.seats))
        # The user may have switched depth on for themselves, before they hosted the class.
        revealed = class_view.address and self._view.instructor_settings.revealed
        self.depth_note.show_text("All see depth" if revealed else "", "warning")
        self.ranking.set(class_view.ranking)
        self.ranking.setEnabled(bool(class_view.address))
        for ranking in Ranking.PROFIT, Ranking.LESSON:
            self.ranking.buttons[ranking].setVisible(class_view.round is None)
        self.leaderboard.show_standings(class_view.ranking, class_view.standings)
        self._show_seat()

    def _show_seat(self) -> None:
        """Shows the selected seat's progress, and fetches its holdings.

        The previous seat's holdings are cleared at once, and a late reply about that seat is
        dropped.
        """
        seat = self.seats.chosen
        name = seat.name if seat else ""

        def show(holdings: Holdings) -> None:
            if name == self.holdings.seat_name.text():
                self.holdings.show_holdings(name, holdings)

        self.holdings.progress.show_seat(seat, self.seats.in_round.get(name))
        if name != self.holdings.seat_name.text():
            self.holdings.show_holdings(name, Holdings([], {}))
        if name:
            start_task(self, self._instructor_service.holdings(name), show)

    def _ask_to_waive(self, seat: str, penalty: Penalty) -> None:
        if self._class_view and (live := self._class_view.round):
            dialog = WaiveDialog(self, self._instructor_service, live.number, seat, penalty)
            dialog.accepted.connect(self.refresh)
            dialog.open()
