"""The Training desk: the courses as paths, beside the selected lesson or case and its debrief."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit

from gateways.api.case_service import CaseService
from gateways.api.cases import CaseCard
from gateways.api.errors import UserError
from gateways.api.gradebook import Grade, GradebookService
from gateways.api.training import MAX_NAME_LENGTH, Course, CourseEntry, LessonCard, LessonService
from ui.kit.docks import Area, Page
from ui.kit.menus import add_item, temporary_menu
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named, row
from ui.market.view import MarketView
from ui.training.course import CourseItem, entry_of, next_item, progress_through
from ui.training.item_panel import ItemPanel
from ui.training.path_view import PathView
from ui.training.printing import print_handout, save_handout

_MISSING = "Its file is not on this computer."


class TrainingDesk(Page):
    def __init__(
        self,
        view: MarketView,
        lesson_service: LessonService,
        cases: CaseService,
        gradebook: GradebookService,
        open_gradebook: Callable[[], object],
    ) -> None:
        super().__init__()
        self._view, self._lesson_service, self._cases = view, lesson_service, cases
        self._gradebook = gradebook
        self._courses: list[Course] = []
        self._cards: list[LessonCard | CaseCard] = []
        self._grades: list[Grade] = []
        self.path = PathView()
        self.lesson = ItemPanel(lesson_service, cases, gradebook)
        self.progress = Label(role="note")
        self.learner = named(
            "Your name", QLineEdit(maxLength=MAX_NAME_LENGTH, placeholderText="Your name")
        )
        self.learner.setProperty("role", "filter")
        set_scaled_size(self.learner, width=130)
        tip = "The sessions and breakers of this market, for a trainee"
        self.handout = Button("Handout ▾", self._offer_handout, "quiet", tip)
        self.gradebook = Button(
            "Gradebook…",
            open_gradebook,
            "quiet",
            "Every learner's results",
        )
        tools = self.handout, self.gradebook, Label("You are", "note"), self.learner
        bar = row(
            Label("YOUR PATH", "caption"), self.progress, STRETCH, *tools, margins=(14, 3, 6, 3)
        )
        path = column(self.path, margins=(4, 0, 0, 0))
        self.setCentralWidget(frame("panel", column(frame("dockTitle", bar), path, spacing=0)))
        self.dock(
            "Lesson or case", self.lesson, Area.RightDockWidgetArea, closable=False, captioned=False
        )
        self.path.currentRowChanged.connect(self._show_selected)
        self.path.started.connect(self._start_selected)
        self.learner.textEdited.connect(self._rename)
        self.lesson.next_wanted.connect(self._select_next)
        self.lesson.case_copied.connect(self._select_case)
        self.lesson.attempts.opened.connect(self._open_debrief)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.learner.setText(self._lesson_service.learner)
        self._reload()
        self.path.setFocus()

    def apply_default_sizes(self, width: int, height: int) -> None:
        wanted = max(theme.scaled(440), width * 32 // 100)
        self.resizeDocks(self.docks, [wanted], Qt.Orientation.Horizontal)

    def read(self, just_left: str) -> None:
        """Shows the lesson or case that the learner has just left, at its debrief if it has one."""
        self._reload()
        if self._grades and self._grades[-1].exercise == just_left:
            self._open_debrief(self._grades[-1])
        else:
            for is_case in True, False:
                self.path.select(CourseEntry(just_left, is_case))

    def _reload(self) -> None:
        """Reads the files again, since the user may have edited them."""
        self._courses = self._lesson_service.courses()
        self._cards = [*self._lesson_service.cards(), *self._cases.cards()]
        self._show_progress()

    def _show_progress(self) -> None:
        """Shows the learner's grades. With nothing selected, the next thing to do is selected."""
        selected = self.path.selected
        self._grades = self._own_grades()
        courses = progress_through(self._courses, self._cards, self._grades)
        self.path.show_courses(courses, next_item(courses, next(reversed(self._grades), None)))
        self.lesson.attempts.table.rows.replace(self._grades)
        passed, total = sum(x.passed for x in courses), sum(len(x.items) for x in courses)
        self.progress.setText(f"{passed} of {total} passed")
        if selected:
            self.path.select(selected.entry)
        if self.path.selected is None:
            self.path.select((self.path.next_item or courses[0].items[0]).entry)

    def _own_grades(self) -> list[Grade]:
        try:
            grades = self._gradebook.grades_of(self._lesson_service.learner)
        except UserError as error:
            self.lesson.show_problem(str(error))
            return []
        return [grade for grade in grades if grade.score is not None]

    def _rename(self, name: str) -> None:
        self._lesson_service.learner = " ".join(name.split())
        self.path.setCurrentRow(-1)
        self._show_progress()

    def _show_selected(self) -> None:
        if item := self.path.selected:
            self._show(item)

    def _show(self, item: CourseItem, grade: Grade | None = None) -> None:
        self.lesson.show_item(item, grade)
        self.lesson.show_next(self.path.next_item)

    def _start_selected(self) -> None:
        self._show_selected()
        self.lesson.start()

    def _select_next(self) -> None:
        if item := self.path.next_item:
            self.path.select(item.entry)
            self.path.setFocus()
            self.lesson.show_tab("about")

    def _select_case(self, case: str) -> None:
        self._reload()
        self.path.select(CourseEntry(case, is_case=True))

    def _open_debrief(self, grade: Grade) -> None:
        """Shows a grade. A class's lesson or case may exist only on the instructor's computer."""
        self.path.select_graded(grade)
        missing = (
            CaseCard(grade.exercise, grade.title, problem=_MISSING)
            if entry_of(grade).is_case
            else LessonCard(grade.exercise, "", grade.title, problem=_MISSING)
        )
        self._show(self.path.selected or CourseItem(missing, "", 0, [grade]), grade)
        self.lesson.show_tab("debrief")

    def _offer_handout(self) -> None:
        menu, profile = temporary_menu(self), self._view.profile
        add_item(menu, "Print…", partial(print_handout, self, profile))
        add_item(menu, "Save as PDF…", partial(save_handout, self, profile))
        menu.popup(self.handout.menu_position)
