"""The panel from which the instructor runs one lesson for the whole class."""

from collections import Counter
from collections.abc import Callable

from PySide6.QtWidgets import QListView, QProgressBar

from gateways.api.classroom import Change, ClassView, EndLesson, RunLesson
from gateways.api.training import LessonCard, LessonReport
from ui.classroom.exercise_summary import ExerciseSummary
from ui.kit.combo_box import ComboBox
from ui.kit.docks import Panel, scrolling
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named, row

_ABOUT = "Each seat gets its own copy of the lesson, with the same numbers."
_MAX_FAULTS = 3


def _commonest_faults(reports: list[LessonReport]) -> list[str]:
    """Returns a line on each of the questions and objectives that the most seats got wrong."""
    questions = Counter(
        f"wrong at step {answer.step}: {answer.question}"
        for report in reports
        for answer in report.answers
        if not answer.right
    )
    objectives = Counter(f"missed: {title}" for report in reports for title in report.missed)
    faults = *questions.most_common(_MAX_FAULTS), *objectives.most_common(_MAX_FAULTS)
    return [f"{seats} of {len(reports)} {fault}" for fault, seats in faults]


class ClassLessonPanel(Panel):
    def __init__(self, apply_change: Callable[[Change], None]) -> None:
        super().__init__()
        self.lessons = named("Lesson", ComboBox().shrinkable())
        self.lessons.setMaxVisibleItems(20)
        self._cards: dict[str, LessonCard] = {}
        self.lessons.setView(QListView())
        self.run = Button(
            "Run for the class", lambda: apply_change(RunLesson(self.lessons.currentData()))
        )
        tip = "Those who are past the briefing are scored as they stand"
        self.end = Button("End it", lambda: apply_change(EndLesson()), tip=tip)
        self.state = Label(_ABOUT, "note", wrap=True).shrinkable()
        self.bar = QProgressBar(textVisible=False)
        parts = self.lessons, row(self.run, self.end, STRETCH), self.state, self.bar
        self.faults = Label(wrap=True).shrinkable()
        self._heading = Label(role="strong", wrap=True).shrinkable()
        self._review = frame("panel", column(self._heading, self.faults, spacing=4))
        self._review.hide()
        self.about = ExerciseSummary()
        self.lessons.currentIndexChanged.connect(lambda: self.about.show_card(self._chosen))
        body = column(*parts, self._review, self.about, STRETCH, margins=(10, 8, 10, 4))
        self.setLayout(column(scrolling(frame("panel", body))))

    @property
    def _chosen(self) -> LessonCard | None:
        return self._cards.get(self.lessons.currentData())

    def set_lessons(self, cards: list[LessonCard]) -> None:
        chosen = self.lessons.currentData()
        self._cards = {card.id: card for card in cards}
        self.lessons.clear()
        for card in cards:
            self.lessons.addItem(card.title, card.id)
        self.lessons.setCurrentIndex(max(self.lessons.findData(chosen), 0))

    def show_class(self, class_view: ClassView) -> None:
        self.run.setEnabled(
            bool(class_view.address and self.lessons.count()) and not class_view.in_lesson
        )
        self.lessons.setEnabled(not class_view.in_lesson)
        self.end.setEnabled(class_view.in_lesson)
        self.bar.setVisible(class_view.in_lesson)
        results = [
            seat.results[-1] for seat in class_view.seats if seat.results and not seat.removed
        ]
        done = sum(result.percent is not None for result in results)
        self.bar.setMaximum(max(len(results), 1))
        self.bar.setValue(done)
        reports = [seat.report for seat in class_view.seats if seat.report and not seat.removed]
        faults = _commonest_faults(reports)
        self._heading.setText(f"Most missed in “{class_view.lessons[-1]}”" if faults else "")
        self.faults.show_text("\n".join(faults))
        self._review.setVisible(bool(faults))
        if class_view.in_lesson:
            # Select the running lesson, so that "End it" sits beside the right title. A script or
            # another instructor may have started that lesson.
            if self.lessons.currentText() != class_view.lessons[-1]:
                self.lessons.setCurrentIndex(self.lessons.findText(class_view.lessons[-1]))
            self.state.show_text(
                f"{class_view.lessons[-1]}: {done} of {len(results)} finished.", "text"
            )
        else:
            self.lessons.setCurrentIndex(max(self.lessons.currentIndex(), 0))
            warning = self._chosen and self._chosen.warning
            self.state.show_text(warning or _ABOUT, "warning" if warning else "")
