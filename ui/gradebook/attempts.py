"""The panel with a trainee's attempts at one exercise, and the debrief of the selected one."""

from PySide6.QtCore import Signal

from engine.model.wording import count
from gateways.api.grade_grid import SELF_REPORTED, WHICH_COUNTS, GradeCell
from gateways.api.gradebook import Grade, GradebookService
from ui.gradebook.grid_model import SELF_REPORTED_MARK
from ui.gradebook.words import time_text, tone_of, verdict
from ui.kit.docks import Panel
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, named, row
from ui.tables.columns import Column, muted
from ui.tables.table import Table
from ui.training.debrief_view import DebriefView

_LISTED_AT_ONCE = 4


class GradeCellPanel(Panel):
    dismissed = Signal()

    def __init__(self, gradebook: GradebookService) -> None:
        super().__init__()
        self._cell: GradeCell | None = None
        self._class_titles: dict[int, str] = {}
        self.trainee = Label(role="large").shrinkable()
        self.exercise = Label(role="muted").shrinkable()
        self.table = named(
            "Attempts", Table(self._columns(), lambda grade: grade.id, "No attempt.")
        )
        self.table.optional_columns = ["Class"]
        self.hint = Label("Pick a score to see its attempts.", "muted")
        self.rule = Label(WHICH_COUNTS, "note", wrap=True)
        self.about = Label(role="note", wrap=True).shrinkable()
        self.debrief = DebriefView(gradebook)
        heading = row(self.trainee, Button("Dismiss", self.dismissed.emit, "quiet"))
        heading.setStretch(0, 1)
        parts = heading, self.exercise, self.hint, self.table, self.rule, self.about, self.debrief
        body = column(*parts, STRETCH, margins=(14, 8, 12, 8))
        body.setStretchFactor(self.debrief, 1)
        self.setLayout(body)
        self.table.selection_changed.connect(self._show_debrief)

    def show_cell(
        self, trainee: str, exercise: str, cell: GradeCell | None, class_titles: dict[int, str]
    ) -> None:
        """Lists the attempts. The one that counts is selected, unless another already is."""
        if (trainee, exercise, cell) == (self.trainee.text(), self.exercise.text(), self._cell):
            return
        self.trainee.setText(trainee)
        self.exercise.setText(exercise)
        self.table.setVisible(bool(exercise))
        self.hint.setVisible(not exercise)
        self._cell, self._class_titles = cell, class_titles
        grades = list(reversed(cell.grades)) if cell else []
        picked = self.table.only_selected()
        self.table.rows.replace([])
        self.table.rows.replace(grades)
        self.table.setFixedHeight(theme.scaled(28 + 22 * min(len(grades) or 1, _LISTED_AT_ONCE)))
        self.rule.setVisible(len(grades) > 1)
        if cell:
            still_listed = picked and any(grade.id == picked.id for grade in grades)
            self.table.select((picked if picked and still_listed else cell.counted).id)
        self._show_debrief()

    def _columns(self) -> list[Column[Grade]]:
        def result(grade: Grade) -> str:
            return verdict(grade) + (SELF_REPORTED_MARK if grade.self_reported else "")

        def class_title(grade: Grade) -> str:
            return self._class_titles.get(grade.class_number, "").partition(",")[0]

        def counts(grade: Grade) -> str:
            counted = self._cell and self._cell.counted.id == grade.id and grade.score is not None
            return "Counts" if counted else ""

        def spelt_out(grade: Grade) -> str:
            return verdict(grade) + (", self-reported" if grade.self_reported else "")

        return [
            Column("Finished", "2026-00-00 00:00", time_text),
            Column("Result", "Not passed, 00.0*", result, tone=tone_of, copied=spelt_out),
            Column("Class", "Outside a class", class_title, tone=muted, stretches=True),
            Column(" ", "Counts", counts, tone=lambda _: "accent", chip=True),
        ]

    def _show_debrief(self) -> None:
        grade = self.table.only_selected()
        self.about.setText(self._facts(grade) if grade else "")
        self.about.setVisible(bool(self.about.text()))
        scored = grade if grade and grade.score is not None else None
        self.debrief.show_grade(scored)
        self.debrief.setVisible(scored is not None)

    def _facts(self, grade: Grade) -> str:
        renamed = grade.name and grade.name.casefold() != self.trainee.text().casefold()
        facts = (
            f"{SELF_REPORTED_MARK} {SELF_REPORTED}" if grade.self_reported else "",
            f"Recorded under the name {grade.name}." if renamed else "",
            f"Opened {count(grade.starts, 'time')}." if grade.starts > 1 else "",
        )
        return " ".join(filter(None, facts))
