"""What a lesson or the demo adds to the desks: a banner, a coach panel and a highlight."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QPushButton

from gateways.api.training import Awaiting, Coach, LessonMode, LessonProgress, LessonService, Role
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import Button, Label, row, show_problem
from ui.shell.desks import Desks
from ui.training.coach import CoachPanel
from ui.training.highlight import Highlight, targets
from ui.training.open_tools import open_tools

_OWN_MARKET = "This market is {}'s own. Yours is untouched."
_BADGES = {
    LessonMode.ATTEMPT: "LESSON",
    LessonMode.MODEL: "MODEL SOLUTION",
    LessonMode.DEMO: "DEMO",
}


class LessonGuide(QFrame):
    """The banner above the desks during a lesson or the demo, which follows the coach's steps.

    At each step the guide selects the desk and the instrument, and moves the highlight. A lesson's
    text goes in `panel`. The demo has no panel, and shows captions in the banner.
    """

    desk_wanted = Signal(str)
    left = Signal()

    def __init__(self, coach: Coach, lesson_service: LessonService, desks: Desks) -> None:
        super().__init__()
        self.coach, self._lesson_service, self._desks = coach, lesson_service, desks
        self._step = -1
        self.playing = coach.mode is LessonMode.DEMO
        """Whether the demo is running its tour."""
        self.highlight = Highlight(desks)
        assert desks.trader is not None
        assert desks.operations is not None
        self._trader, self._operations = desks.trader, desks.operations
        self._targets = targets(desks.trader, desks.operations) | {"ribbon": desks.ribbons}
        self.panel = None if self.playing else CoachPanel(coach)
        self.badge = Label(role="caption")
        self.badge.show_text(_BADGES[coach.mode], "accent")
        self.caption = Label(role="giant", wrap=True).shrinkable()
        self.title = Label(coach.card.title, "strong")
        self.note = Label(_OWN_MARKET.format("the demo" if self.playing else "the lesson"), "note")
        self.take = Button(
            "Take over", self.take_over, "main", "Stop the tour, and use its market (Esc)"
        )
        self.replay = Button("Play the tour", partial(self._begin, LessonMode.DEMO), "quiet")
        self.leave = Button("Leave", self.left.emit, "quiet", "Go back to the market")
        labels = self.badge, self.title, self.note.shrinkable(), self.caption
        layout = row(*labels, self.take, self.replay, self.leave, spacing=12, margins=(12, 2, 6, 2))
        for label in self.note, self.caption:
            layout.setStretchFactor(label, 1)
        self.setLayout(layout)
        self.setObjectName("banner")
        self._update_widgets()
        if self.panel:
            # "Try again" needs the lesson's file. A class's lesson may exist only on the
            # instructor's computer, and may share its ID with a different lesson here.
            local_lessons = [(card.id, card.title) for card in lesson_service.cards()]
            self.panel.again.setEnabled((coach.card.id, coach.card.title) in local_lessons)
            self.panel.debrief_wanted.connect(self.left)
            self.panel.again_wanted.connect(partial(self._begin, LessonMode.ATTEMPT))
        else:
            QShortcut(QKeySequence("Esc"), self, self.take_over)
        desks.views[0].changed.connect(self._refresh)

    @property
    def desks_allowed(self) -> Sequence[str]:
        """The desks that may be shown. A lesson hides the other role's, which has the answers."""
        return list(Role) if self.panel is None else [self.coach.card.role]

    def take_over(self) -> None:
        """Stops the demo's tour, and leaves its market running for the user."""
        if self.playing:
            self.playing = False
            self.coach.take_over()
            self.highlight.point_at(())
            self._update_widgets()

    def _update_widgets(self) -> None:
        self.caption.setFixedHeight(theme.scaled(64))
        for widget in self.caption, self.take:
            widget.setVisible(self.playing)
        for widget in self.title, self.note:
            widget.setVisible(not self.playing)
        self.replay.setVisible(self.panel is None and not self.playing)

    def _refresh(self) -> None:
        if self.panel is None and not self.playing:
            return
        if self.coach.card.role is Role.OPERATIONS:
            for tool, symbol in open_tools():
                self.coach.note_use(tool, symbol)
        progress = self.coach.progress()
        if progress.step != self._step:
            self._step = progress.step
            self._begin_step(progress)
        if self.panel:
            self.panel.show_progress(progress)
        elif progress.awaiting is Awaiting.NOTHING:
            self.playing = False
            self._begin(LessonMode.DEMO)
        self.highlight.point_at(self._targets.get(progress.point, ()))

    def _begin_step(self, progress: LessonProgress) -> None:
        self.caption.setText(progress.text)
        if progress.desk in self.desks_allowed:
            self.desk_wanted.emit(progress.desk)
        self._desks.views[0].select_symbol(progress.symbol)
        self._trader.chart.show_bands(progress.point == "chart")
        if self.coach.mode is not LessonMode.ATTEMPT:
            self._reveal_target(progress)

    def _reveal_target(self, progress: LessonProgress) -> None:
        """Opens the tab that a step points at, in the demo or a model solution."""
        panel, *buttons = self._targets.get(progress.point, [self])
        self._trader.quote.details.setChecked(progress.point == "details")
        if progress.point in ("alert", "replay", "review", "report"):
            self._operations.alerts.open_most_serious()
        elif progress.point not in ("auction", "details", "chart"):
            for button in buttons:
                if isinstance(button, QPushButton) and not panel.isVisible():
                    button.click()
        if progress.point == "trades":
            self._operations.trades.run_search(self._operations.view.symbol)

    def _begin(self, mode: LessonMode) -> None:
        start_task(
            self,
            self._lesson_service.begin(self.coach.card.id, mode),
            partial(show_problem, self, "Lesson"),
        )
