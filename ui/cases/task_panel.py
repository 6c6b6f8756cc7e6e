"""The Task panel: a seat's briefing, duties, tenders, news, limits and fines, and its score."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QProgressBar, QWidget

from gateways.api.cases import RoundStage
from gateways.api.classroom import LeaderboardRow
from gateways.api.scores import SeatScore
from ui.cases import task_words
from ui.cases.duties import DutySection
from ui.cases.feed import TaskFeed
from ui.cases.robot_logins import RobotLogins
from ui.cases.sections import Section
from ui.cases.solo_controls import SoloControls
from ui.cases.tenders import TenderCard
from ui.kit.docks import Panel, scrolling
from ui.kit.tasks import start_task
from ui.kit.widgets import STRETCH, Button, Label, column, frame, row

_STANDINGS_MS = 2_000
_LAST_MINUTE_MS = 60_000


class TaskPanel(Panel):
    """An open tender stays above the sections, which scroll."""

    debrief_wanted = Signal()

    def __init__(self, feed: TaskFeed) -> None:
        super().__init__()
        self._feed, seat = feed, feed.seat
        self._stage: RoundStage | None = None
        self.role, self.time_left = Label(role="note").shrinkable(), Label(role="strong")
        self.time_left.setAccessibleName("Time left")
        title = row(self.role, self.time_left, margins=(0, 0, 8, 0))
        title.setStretch(0, 1)
        self.tools = [frame("", title)]
        self.tender = TenderCard(feed)
        self.score, self.verdict = Label(role="huge"), Label(wrap=True)
        self.debrief = Button("See the debrief", self.debrief_wanted.emit, "main")
        self.debrief.setAutoDefault(True)
        self._result = frame("panel", column(row(self.score, STRETCH, self.debrief), self.verdict))
        self.criteria, self.penalties = Section("YOUR MARKS"), Section("PENALTIES")
        self.duties, self.limits = DutySection(feed.view), Section("LIMITS")
        self.news, self.settled = Section("FOR YOU ALONE"), Section("LATEST TENDERS")
        self.logins, self.scheme = RobotLogins(seat.service), Section("MARKING SCHEME, OUT OF 100")
        self.briefing = Label(role="prose", wrap=True).shrinkable()
        self.leaderboard = Section("LEADERBOARD")
        self.controls = SoloControls(seat.solo, feed) if seat.solo else None
        self.waiting = Label("The instructor will start the round.", "muted")
        self.bar = QProgressBar(textVisible=False, maximum=1_000)
        self.bar.setAccessibleName("Share of the round that has gone")
        self._lay_out()
        feed.changed.connect(self._show_task)
        feed.view.changed.connect(self._show_time)
        timer = QTimer(self, interval=_STANDINGS_MS)
        timer.timeout.connect(self.read_standings)
        timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._show_task()
        self.tender.show_tenders()
        self.read_standings()

    def take_focus(self) -> None:
        """Focuses the button that the stage offers, or else the text, which the arrows scroll."""
        offered = self.debrief, *([self.controls.start] if self.controls else [])
        next((x for x in offered if x.isVisible()), self._scroll).setFocus()

    def read_standings(self) -> None:
        if self.isVisible() and self._feed.task.stage is not RoundStage.BRIEFING:
            start_task(self, self._feed.seat.standings(), self._show_standings)

    def _lay_out(self) -> None:
        briefing = column(Label("BRIEFING", "caption"), self.briefing, spacing=4)
        self._briefing = frame("panel", briefing)
        self._sections = (
            *(self.duties, self.limits, self.penalties, self.news, self.settled, self.logins),
            *(self.leaderboard, self._briefing, self.scheme, self._result, self.criteria),
        )
        self._body = column(*self._sections, STRETCH, spacing=11, margins=(12, 8, 12, 6))
        self._scroll = scrolling(frame("panel", self._body))
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._scroll.setAccessibleName("Your task")
        footer = column(self.controls or self.waiting, self.bar, spacing=3, margins=(12, 2, 12, 6))
        layout = column(self.tender, self._scroll, footer, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def _show_task(self) -> None:
        if not self.isVisible():
            return
        task, score = self._feed.task, self._feed.own_score
        self.role.setText(task.role)
        self.briefing.setText(task.briefing)
        self.duties.show_duties(task)
        is_live = task.stage is not RoundStage.FINISHED
        self.limits.show_items(task_words.limits(task) if is_live else [])
        fines = score.penalties if score else task.penalties
        self.penalties.show_items([task_words.penalty(fine) for fine in reversed(fines)])
        self.news.show_items(task_words.news(task))
        self.settled.show_items(task_words.settled_tenders(task, self._feed.view.units))
        self.logins.show_endpoints(task.endpoints if is_live else ())
        self.scheme.show_items([] if score else task_words.scheme(task))
        self._show_score(score)
        if task.stage is not self._stage:
            self._begin_stage(task.stage)
        self._show_time()

    def _begin_stage(self, stage: RoundStage) -> None:
        """Puts first what matters in a stage: the briefing before the round, the marks after it."""
        self._stage = stage
        if self.controls is None:
            self.waiting.setVisible(stage is RoundStage.BRIEFING)
        first: dict[RoundStage, tuple[QWidget, ...]] = {
            RoundStage.BRIEFING: (self._briefing, self.scheme),
            RoundStage.FINISHED: (self._result, self.criteria, self.penalties, self.leaderboard),
        }
        for place, section in enumerate(dict.fromkeys((*first.get(stage, ()), *self._sections))):
            self._body.removeWidget(section)
            self._body.insertWidget(place, section)
        self._scroll.verticalScrollBar().setValue(0)
        self.read_standings()

    def _show_score(self, score: SeatScore | None) -> None:
        self._result.setVisible(score is not None)
        if score:
            solo = self._feed.seat.solo
            self.score.setText(f"{score.score:g} of 100")
            problem = solo and solo.problem
            self.verdict.show_text(*((problem, "down") if problem else task_words.verdict(score)))
            self.criteria.show_items(task_words.criteria(score))

    def _show_time(self) -> None:
        feed, task = self._feed, self._feed.task
        if task.stage is RoundStage.FINISHED:
            self.time_left.show_text("Finished", "muted")
            self.bar.setValue(1_000)
            return
        is_late = feed.wall_time_until(task.end) <= _LAST_MINUTE_MS
        self.time_left.show_text(f"{feed.time_until(task.end)} left", "warning" if is_late else "")
        gone = max(feed.view.clock.now - task.start, 0)
        self.bar.setValue(min(1_000 * gone // max(task.end - task.start, 1), 1_000))

    def _show_standings(self, standings: list[LeaderboardRow]) -> None:
        self.leaderboard.show_items(task_words.standings(standings, self._feed.seat.name))
