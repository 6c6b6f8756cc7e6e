"""Running one lesson for the whole class."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QListView, QProgressBar

from gateways.api.classroom import Change, ClassView, EndLesson, RunLesson
from gateways.api.training import LessonCard
from ui.kit.docks import Panel
from ui.kit.widgets import STRETCH, Button, Label, column, named, row

_ABOUT = "Each seat gets its own copy of the lesson, with the same numbers."


class ClassLessonPanel(Panel):
    def __init__(self, make: Callable[[Change], None]) -> None:
        super().__init__()
        self.lessons = named("Lesson", QComboBox(maxVisibleItems=20))
        self._warnings: dict[str, str] = {}
        self.lessons.setView(QListView())
        self.lessons.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.run = Button("Run for the class", lambda: make(RunLesson(self.lessons.currentData())))
        tip = "Those who are past the briefing are scored as they stand"
        self.end = Button("End it", lambda: make(EndLesson()), tip=tip)
        self.state, self.bar = (
            Label(_ABOUT, "note", wrap=True).shrinkable(),
            QProgressBar(textVisible=False),
        )
        parts = self.lessons, row(self.run, self.end, STRETCH), self.state, self.bar
        self.setLayout(column(*parts, STRETCH, margins=(10, 8, 10, 4)))

    def offer(self, cards: list[LessonCard]) -> None:
        chosen = self.lessons.currentData()
        self._warnings = {card.id: card.warning for card in cards}
        self.lessons.clear()
        for card in cards:
            self.lessons.addItem(card.title, card.id)
        self.lessons.setCurrentIndex(max(self.lessons.findData(chosen), 0))

    def show_roll(self, roll: ClassView) -> None:
        self.run.setEnabled(bool(roll.address and self.lessons.count()) and not roll.in_lesson)
        self.lessons.setEnabled(not roll.in_lesson)
        self.end.setEnabled(roll.in_lesson)
        self.bar.setVisible(roll.in_lesson)
        marks = [seat.results[-1] for seat in roll.seats if seat.results and not seat.removed]
        done = sum(mark.percent is not None for mark in marks)
        self.bar.setMaximum(max(len(marks), 1))
        self.bar.setValue(done)
        if roll.in_lesson:
            # A script or another instructor may have started it, and "End it" is beside this list.
            if self.lessons.currentText() != roll.lessons[-1]:
                self.lessons.setCurrentIndex(self.lessons.findText(roll.lessons[-1]))
            self.state.show_text(f"{roll.lessons[-1]}: {done} of {len(marks)} finished.", "text")
        else:
            self.lessons.setCurrentIndex(max(self.lessons.currentIndex(), 0))
            warning = self._warnings.get(self.lessons.currentData())
            self.state.show_text(*((warning, "warning") if warning else (_ABOUT, "")))
