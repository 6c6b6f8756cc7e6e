"""The panel from which the instructor picks a case, and briefs the class on it."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListView, QPlainTextEdit, QWidget

from engine.model.wording import count, listed
from gateways.api.cases import CaseCard
from gateways.api.classroom import Change, ClassView, InstructorService, RunCase
from gateways.api.training import Role
from ui.classroom.exercise_summary import ExerciseSummary
from ui.kit.combo_box import ComboBox
from ui.kit.dialogs import ReadingDialog
from ui.kit.docks import Panel, scrolling
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named, row

_DESKS = {Role.TRADER: "traders", Role.OPERATIONS: "Operations seats"}
_NO_CLASS = "Host a class to run it for seats, or run it alone from the Training desk."
_SOFT_BREAK = re.compile(r"(?<!\n)\n(?!\n| *(?:\d+\.|[-*•]) ) *")
"""A line break in a case's file that begins neither a paragraph nor an item of a list."""


class TeachingNoteDialog(ReadingDialog):
    """The note gives the case away, so it is shown only when it is asked for."""

    def __init__(self, parent: QWidget, card: CaseCard) -> None:
        self.text = named("Teaching note", QPlainTextEdit(readOnly=True, tabChangesFocus=True))
        note = _SOFT_BREAK.sub(" ", card.teaching_note.strip())
        self.text.setPlainText(note or "This case has no teaching note.")
        self.text.setMinimumSize(theme.scaled(640), theme.scaled(400))
        warning = Label("This note gives the case away. Keep it off the projector.", "muted")
        super().__init__(parent, card.title, column(self.text, warning, spacing=10))


class CasePicker(Panel):
    copy_wanted = Signal(str)
    """The instructor wants a changed copy of the case with this ID."""

    def __init__(self, service: InstructorService, apply_change: Callable[[Change], None]) -> None:
        super().__init__()
        self._service, self._apply_change = service, apply_change
        self._cards: list[CaseCard] = []
        self._obstacle = _NO_CLASS
        self.cases = named("Case", ComboBox().shrinkable())
        self.cases.setView(QListView())
        self.cases.setMaxVisibleItems(20)
        tip = "Move the class to the case's market, where the clock waits for you to start"
        self.brief = Button("Brief the class", self._brief, tip=tip)
        self.note = Button("Teaching note…", self._show_note, "quiet")
        self.copy = Button("Copy…", self._copy, "quiet", "Change its sizes, shocks and weights")
        self.about = ExerciseSummary()
        self.state = Label(role="note", wrap=True).shrinkable()
        buttons = row(self.brief, STRETCH, self.note, self.copy, spacing=2)
        parts = self.cases, buttons, self.state, self.about, STRETCH
        self.setLayout(column(scrolling(frame("panel", column(*parts, margins=(10, 8, 10, 4))))))
        self.cases.currentIndexChanged.connect(self._show_card)
        self._show_card()

    @property
    def chosen(self) -> CaseCard | None:
        return next((card for card in self._cards if card.id == self.cases.currentData()), None)

    def showEvent(self, event: QShowEvent) -> None:
        self.read()

    def read(self, select: str = "") -> None:
        """Reads the cases again, as their files may have changed, and selects one by its ID."""
        start_task(self, self._service.cases(), partial(self._show_cases, select))

    def _show_cases(self, select: str, cards: list[CaseCard]) -> None:
        chosen, self._cards = select or self.cases.currentData(), cards
        self.cases.clear()
        for card in cards:
            self.cases.addItem(card.title, card.id)
        self.cases.setCurrentIndex(max(self.cases.findData(chosen), 0))

    def show_class(self, class_view: ClassView) -> None:
        in_lesson = "End the class's lesson first." if class_view.in_lesson else ""
        self._obstacle = in_lesson if class_view.address else _NO_CLASS
        self._show_card()

    def _show_card(self) -> None:
        card = self.chosen
        playable = bool(card and not card.problem)
        self.brief.setEnabled(playable and not self._obstacle)
        self.note.setEnabled(playable)
        self.copy.setEnabled(playable)
        if card and card.problem:
            self.state.show_text(card.problem, "down")
        elif card:
            desks = listed([_DESKS[desk] for desk in card.desks])
            self.state.show_text(f"{count(card.minutes, 'minute')}, for {desks}. {self._obstacle}")
        self.about.show_card(card)

    def _brief(self) -> None:
        if card := self.chosen:
            self._apply_change(RunCase(card.id, wait=True))

    def _show_note(self) -> None:
        if card := self.chosen:
            TeachingNoteDialog(self, card).open()

    def _copy(self) -> None:
        if card := self.chosen:
            self.copy_wanted.emit(card.id)
