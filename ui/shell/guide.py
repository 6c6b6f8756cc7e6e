"""What a lesson adds to the desks: a banner, a coach panel and a highlight."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from gateways.api.training import Coach, LessonMode, LessonProgress, LessonService, Role
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, Label, row, show_problem
from ui.shell.desks import Desks
from ui.training.coach import CoachPanel
from ui.training.open_tools import open_tools
from ui.training.pointer import Pointer

_BADGES = {LessonMode.ATTEMPT: "LESSON", LessonMode.MODEL: "MODEL SOLUTION"}


class LessonGuide(QFrame):
    """The banner above the desks during a lesson, which follows the coach's steps.

    At each step the guide selects the desk and the instrument, and moves the highlight. The step's
    text goes in `panel`.
    """

    desk_wanted = Signal(str)
    left = Signal()

    def __init__(self, coach: Coach, lesson_service: LessonService, desks: Desks) -> None:
        super().__init__()
        self.coach, self._lesson_service, self._desks = coach, lesson_service, desks
        self._step = -1
        assert desks.trader is not None
        assert desks.operations is not None
        self._pointer = Pointer(desks, desks.trader, desks.operations, desks.ribbons)
        self.highlight = self._pointer.highlight
        self.panel = CoachPanel(coach)
        self.badge = Label(role="caption")
        self.badge.show_text(_BADGES[coach.mode], "accent")
        self.title = Label(coach.card.title, "strong")
        self.note = Label("This market is the lesson's own. Yours is untouched.", "note")
        self.leave = Button("Leave", self.left.emit, "quiet", "Go back to the market")
        labels = self.badge, self.title, self.note.shrinkable()
        layout = row(*labels, self.leave, spacing=12, margins=(12, 2, 6, 2))
        layout.setStretchFactor(self.note, 1)
        self.setLayout(layout)
        self.setObjectName("banner")
        # "Try again" needs the lesson's file. A class's lesson may exist only on the
        # instructor's computer, and may share its ID with a different lesson here.
        local_lessons = [(card.id, card.title) for card in lesson_service.cards()]
        self.panel.again.setEnabled((coach.card.id, coach.card.title) in local_lessons)
        self.panel.debrief_wanted.connect(self.left)
        self.panel.again_wanted.connect(self._try_again)
        desks.views[0].changed.connect(self._refresh)

    @property
    def desks_allowed(self) -> Sequence[str]:
        """The desks that may be shown. A lesson hides the other role's, which has the answers."""
        return [self.coach.card.role]

    def _refresh(self) -> None:
        if self.coach.card.role is Role.OPERATIONS:
            for tool, symbol in open_tools():
                self.coach.note_use(tool, symbol)
        progress = self.coach.progress()
        if progress.step != self._step:
            self._step = progress.step
            self._begin_step(progress)
        self.panel.show_progress(progress)
        self._pointer.ring(progress.point)

    def _begin_step(self, progress: LessonProgress) -> None:
        if progress.desk in self.desks_allowed:
            self.desk_wanted.emit(progress.desk)
        self._desks.views[0].select_symbol(progress.symbol)
        self._pointer.show_bands(progress.point)
        if self.coach.mode is LessonMode.MODEL:
            self._pointer.reveal(progress.point)

    def _try_again(self) -> None:
        start_task(
            self,
            self._lesson_service.begin(self.coach.card.id, LessonMode.ATTEMPT),
            partial(show_problem, self, "Lesson"),
        )
