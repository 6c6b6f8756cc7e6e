"""The Training desk's two tables: the course with the learner's progress, and past attempts."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit

from gateways.api.training import MAX_NAME_LENGTH, Attempt, LessonCard, LessonService
from ui.kit.docks import Panel
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import STRETCH, Button, Label, column, named
from ui.tables.columns import Column, muted, number_column
from ui.tables.formats import PERCENT
from ui.tables.table import Table
from ui.training import debrief


class CourseRow(NamedTuple):
    """A lesson, and the learner's best attempt at it."""

    card: LessonCard
    best: Attempt | None

    @property
    def badge(self) -> tuple[str, str]:
        """The text and the tone of the row's Best cell."""
        if self.card.problem:
            return "Faulty", "down"
        if self.best is None:
            return "", "muted"
        return ("Passed", "up") if self.best.passed else (f"{self.best.percent}%", "warning")


_LessonColumn, _AttemptColumn = Column[CourseRow], Column[Attempt]
_LESSONS: list[Column[CourseRow]] = [
    _LessonColumn("Lesson", "The close, CPX and the EOD", lambda x: x.card.title, stretches=True),
    _LessonColumn("Course", "For operations", lambda x: x.card.course, tone=muted),
    _LessonColumn("Best", "Passed", lambda x: x.badge[0], tone=lambda x: x.badge[1], chip=True),
]
_ATTEMPTS: list[Column[Attempt]] = [
    _AttemptColumn("When", "0000-00-00 00:00", debrief.when, tone=muted),
    _AttemptColumn("Lesson", "Lesson", lambda x: x.title, stretches=True),
    number_column(
        "Score",
        "100%",
        lambda x: x.percent,
        PERCENT,
        lambda x: "up" if x.passed else "warning",
    ),
]


class CoursePanel(Panel):
    def __init__(self, lesson_service: LessonService) -> None:
        super().__init__()
        self.table = Table(_LESSONS, lambda x: x.card.id, "The lessons will appear here.")
        self.table.rows.tooltip = lambda x: x.card.problem or x.card.summary
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.progress = Label(role="note")
        self.learner = named(
            "Your name", QLineEdit(lesson_service.learner, maxLength=MAX_NAME_LENGTH)
        )
        self.learner.setPlaceholderText("Your name")
        self.learner.setProperty("role", "filter")
        set_scaled_size(self.learner, width=130)
        self.tools = [self.progress, STRETCH, Label("You are", "note"), self.learner]
        self.setLayout(column(self.table))

    def show_course(self, cards: Sequence[LessonCard], attempts: Sequence[Attempt]) -> None:
        worst_first = sorted(attempts, key=lambda attempt: attempt.percent)
        best = {attempt.lesson: attempt for attempt in worst_first}
        entries = [CourseRow(card, best.get(card.id)) for card in cards]
        if [card.id for card in cards] != [entry.card.id for entry in self.table.rows.shown()]:
            self.table.rows.clear()
        self.table.rows.replace(entries)
        passed = sum(bool(entry.best and entry.best.passed) for entry in entries)
        self.progress.setText(f"{passed} of {len(entries)} passed")


class AttemptsPanel(Panel):
    def __init__(self) -> None:
        super().__init__()
        empty = "Each lesson that you finish will appear here."
        self.table = Table(_ATTEMPTS, id, empty, newest_first=True)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.export = Button("Export…", role="quiet", tip="Save every learner's results as CSV")
        self.tools = [STRETCH, self.export]
        self.setLayout(column(self.table))
