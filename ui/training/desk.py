"""The Training desk: the course, past attempts, and a debrief."""

from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QShowEvent

from gateways.api.errors import UserError
from gateways.api.spreadsheet import save_csv
from gateways.api.training import Attempt, LessonCard, LessonMode, LessonService
from ui.kit.dialogs import ask_where_to_save
from ui.kit.docks import Area, Page
from ui.kit.theme import theme
from ui.training import debrief
from ui.training.course import AttemptsPanel, CoursePanel
from ui.training.lessons import LessonPanel


class TrainingDesk(Page):
    def __init__(self, lesson_service: LessonService) -> None:
        super().__init__()
        self._lesson_service = lesson_service
        self._cards: dict[str, LessonCard] = {}
        self._own_attempts: list[Attempt] = []
        self.course = CoursePanel(lesson_service)
        self.attempts = AttemptsPanel()
        self.lesson = LessonPanel(lesson_service)
        self.setCentralWidget(self.lesson)
        self.dock("Lessons", self.course, Area.LeftDockWidgetArea)
        self.dock("Attempts", self.attempts, Area.LeftDockWidgetArea)
        self.course.table.selection_changed.connect(self._lesson_picked)
        self.course.table.activated.connect(self._lesson_activated)
        self.course.learner.textEdited.connect(self._rename)
        self.attempts.table.selection_changed.connect(self._attempt_picked)
        self.attempts.export.clicked.connect(self._export)

    def showEvent(self, event: QShowEvent) -> None:
        self.read()

    def apply_default_sizes(self, width: int, height: int) -> None:
        tops = self.docks[::2]
        widths = [max(theme.scaled(440), width * 28 // 100), theme.scaled(300)]
        self.resizeDocks(tops, widths[: len(tops)], Qt.Orientation.Horizontal)
        listed, form = max(theme.scaled(440), height * 60 // 100), theme.scaled(460)
        heights = [listed, max(height - listed, 80), form, max(height - form, 80)]
        self.resizeDocks(self.docks, heights[: len(self.docks)], Qt.Orientation.Vertical)

    def read(self, select: str = "") -> None:
        """Reloads the lessons and attempts, and selects the lesson whose ID is `select`.

        With no `select` and no selection, the first lesson not yet passed is selected. The lessons
        are read again each time, because the user may have edited their files.
        """
        lesson_service = self._lesson_service
        table = self.course.table
        self._cards = {card.id: card for card in lesson_service.cards()}
        name = lesson_service.learner.casefold()
        self._own_attempts = [
            attempt for attempt in self._every_attempt() if attempt.learner.casefold() == name
        ]
        self.course.show_course(list(self._cards.values()), self._own_attempts)
        self.attempts.table.rows.replace(self._own_attempts)
        if select or not table.selected():
            passed = {attempt.lesson for attempt in self._own_attempts if attempt.passed}
            not_passed = (lesson_id for lesson_id in self._cards if lesson_id not in passed)
            table.select(select or next(not_passed, next(iter(self._cards))))
        self._lesson_picked()
        # A class's lesson may exist only on the instructor's computer, so select its attempt.
        if (
            select not in self._cards
            and self._own_attempts
            and self._own_attempts[-1].lesson == select
        ):
            self.attempts.table.select(id(self._own_attempts[-1]))

    def _every_attempt(self) -> list[Attempt]:
        try:
            return self._lesson_service.attempts()
        except UserError as error:
            self.lesson.show_problem(str(error))
            return []

    def _rename(self, name: str) -> None:
        self._lesson_service.learner = " ".join(name.split())
        self.read()

    def _lesson_picked(self) -> None:
        for card, _ in self.course.table.selected()[:1]:
            latest = next(
                (attempt for attempt in reversed(self._own_attempts) if attempt.lesson == card.id),
                None,
            )
            self.attempts.table.clearSelection()
            self.lesson.show_lesson(card, latest)

    def _lesson_activated(self, index: QModelIndex) -> None:
        """Starts the activated lesson, selecting it first if an attempt was selected instead."""
        if entry := self.course.table.rows.row(index.row()):
            if not self.course.table.selected():
                self.course.table.select(entry.card.id)
            self.lesson.start(LessonMode.ATTEMPT)

    def _attempt_picked(self) -> None:
        for attempt in self.attempts.table.selected()[:1]:
            missing = LessonCard(
                attempt.lesson, "", attempt.title, problem="Its file is not on this computer."
            )
            self.course.table.clearSelection()
            self.lesson.show_lesson(self._cards.get(attempt.lesson, missing), attempt)

    def _export(self) -> None:
        rows = list(debrief.rows_of(self._every_attempt()))
        ask_where_to_save(
            self,
            "results.csv",
            lambda path: self.lesson.save_file(path, partial(save_csv, path, rows)),
        )
