"""The panel that describes the selected lesson or case, starts it, and shows its debrief."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget

from engine.model.wording import count
from gateways.api.case_service import CaseService
from gateways.api.gradebook import Grade, GradebookService
from gateways.api.training import LessonMode, LessonService, Role
from ui.cases.copy_form import open_copy_form
from ui.kit.docks import Panel, scrolling
from ui.kit.menus import without_mnemonics
from ui.kit.tasks import start_task
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, frame, row
from ui.training.attempts import AttemptsPanel
from ui.training.course import CourseItem
from ui.training.debrief_view import DebriefView
from ui.training.taught import TaughtList

_DESKS = {Role.TRADER: "Trader", Role.OPERATIONS: "Operations"}
_MAX_NEXT_TITLE = 34


class ItemPanel(Panel):
    next_wanted = Signal()
    case_copied = Signal(str)

    def __init__(
        self, lesson_service: LessonService, cases: CaseService, gradebook: GradebookService
    ) -> None:
        super().__init__()
        self._lesson_service, self._cases = lesson_service, cases
        self.item: CourseItem | None = None
        self.tabs = Choice({"about": "About", "debrief": "Debrief"}, "quiet")
        self.next = Button("", self.next_wanted.emit, "offer")
        self.tools = [self.tabs, STRETCH, self.next]
        self.about = Label(role="caption").shrinkable()
        self.title = Label(role="huge", wrap=True).shrinkable()
        self.begin = Button("", self.start, "main")
        self.watch = Button("Watch the solution", partial(self._begin_lesson, LessonMode.MODEL))
        self.desk = Choice(_DESKS)
        self.copy = Button("Copy…", self._copy, "quiet", "Make a case of your own from this one")
        self.note = Label(role="note", wrap=True).shrinkable()
        self.summary = Label(role="prose", wrap=True).shrinkable()
        self.warning = Label(role="note", wrap=True).shrinkable()
        self.teaches = TaughtList("WHAT YOU WILL LEARN")
        self.facts = Label(role="muted", wrap=True).shrinkable()
        self.debrief, self.attempts = DebriefView(gradebook), AttemptsPanel()
        body = column(self.summary, self.warning, self.teaches, self.facts, spacing=16)
        body.addWidget(self.attempts, stretch=1)
        about = scrolling(frame("panel", body))
        about.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._pages = QStackedWidget()
        for page in about, self.debrief:
            self._pages.addWidget(page)
        buttons = row(self.begin, self.watch, self.desk, STRETCH, self.copy)
        heading = column(self.about, self.title, spacing=3)
        parts = heading, buttons, self.note, self._pages
        self.setLayout(column(*parts, spacing=14, margins=(18, 16, 18, 10)))
        self.note.hide()
        self.tabs.chosen.connect(lambda: self.show_tab(self.tabs.value))

    def show_item(self, item: CourseItem, grade: Grade | None = None) -> None:
        """Shows an item, with the debrief of `grade` or else of its latest grade."""
        if self.item and item.entry != self.item.entry:
            self.show_problem(None)
        self.item, card, is_case = item, item.card, item.entry.is_case
        place = f"{item.kind} · {item.course}" if item.course else item.kind
        self.about.setText(place.upper())
        self.title.setText(card.title)
        self.summary.show_text(card.problem or card.summary, "down" if card.problem else "")
        self.warning.show_text(card.warning, "warning")
        self.facts.setText("" if card.problem else _facts(item))
        for label in self.summary, self.warning:
            label.setVisible(bool(label.text()))
        self.teaches.show_lines(card.teaches)
        self.begin.setText("Try again" if item.grades else f"Start the {item.kind.lower()}")
        for button in self.begin, self.watch, self.copy:
            button.setEnabled(not card.problem)
        self.watch.setVisible(not is_case)
        self.copy.setVisible(is_case)
        self.desk.setVisible(len(item.desks) > 1)
        if self.desk.value not in item.desks and item.desks:
            self.desk.set(item.desks[0])
        grade = grade or next(reversed(item.grades), None)
        self.debrief.show_grade(grade)
        self.tabs.buttons["debrief"].setEnabled(grade is not None)
        if grade is None and self.tabs.value == "debrief":
            self.show_tab("about")

    def show_next(self, item: CourseItem | None) -> None:
        """Offers a way to the next thing to do, unless that is what the panel shows."""
        self.next.setVisible(item is not None and item is not self.item)
        if item:
            long = len(item.title) > _MAX_NEXT_TITLE
            title = f"{item.title[: _MAX_NEXT_TITLE - 1]}…" if long else item.title
            self.next.setText(without_mnemonics(f"Next: {title}"))

    def show_tab(self, name: str) -> None:
        self.tabs.set(name)
        self._pages.setCurrentIndex(list(self.tabs.buttons).index(name))

    def show_problem(self, problem: str | None) -> None:
        self.note.show_text(problem or "", "down")
        self.note.setVisible(bool(problem))

    def start(self) -> None:
        if (item := self.item) is None or item.card.problem:
            return
        if item.entry.is_case:
            start_task(self, self._cases.begin(item.card.id, self.desk.value), self.show_problem)
        else:
            self._begin_lesson(LessonMode.ATTEMPT)

    def _begin_lesson(self, mode: LessonMode) -> None:
        if self.item:
            start_task(self, self._lesson_service.begin(self.item.card.id, mode), self.show_problem)

    def _copy(self) -> None:
        if self.item:
            open_copy_form(self, self._cases, self.item.card.id, saved=self.case_copied.emit)


def _facts(item: CourseItem) -> str:
    """Returns how long an item takes, where it is played and how it is passed."""
    desks = " or ".join(_DESKS[desk] for desk in item.desks)
    how = (
        "The clock runs, and you share the market with simulated rivals. You are marked out of 100."
        if item.entry.is_case
        else "A coach gives you one step at a time. You pass by meeting every objective."
    )
    return f"About {count(item.card.minutes, 'minute')}, on the {desks} desk. {how}"
