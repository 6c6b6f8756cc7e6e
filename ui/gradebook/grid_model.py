"""The Qt model of the gradebook's grid. Its vertical header has the trainees' names."""

from datetime import date
from enum import Enum
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt

from gateways.api.grade_grid import (
    Exercise,
    GradeCell,
    GradeGrid,
    GradeRow,
    ObjectiveKey,
    figure,
    finished_at,
    objectives_by_key,
)
from gateways.api.gradebook import Grade
from ui.gradebook.words import cell_summary, tone_of, verdict
from ui.kit.widgets import plain_tooltip
from ui.tables.model import Index

SELF_REPORTED_MARK = "*"
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class Total(Enum):
    PASSES = "Passes"
    AVERAGE = "Average"


class GridColumn(NamedTuple):
    """A total, an exercise's score, or one objective of an exercise."""

    title: str
    exercise: Exercise | None = None
    objective: ObjectiveKey | None = None

    @property
    def key(self) -> object:
        """Identifies the column when the grid is read again."""
        return self.exercise.title if self.exercise else self.title, self.objective


class CellText(NamedTuple):
    text: str = ""
    tone: str = "text"
    day: str = ""
    number: float | None = None
    """The value by which the cell is sorted."""


class GridModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[GradeRow] = []
        self.columns: list[GridColumn] = []
        self.sorted_by: object = None
        """The key of the column whose highest numbers come first, or None for the names' order."""

    def show_grid(self, grid: GradeGrid, *, with_objectives: bool) -> None:
        self.beginResetModel()
        self.columns = [GridColumn(total.value) for total in Total]
        for exercise in grid.exercises:
            self.columns.append(GridColumn(exercise.title, exercise))
            if with_objectives:
                objectives = exercise.objectives.items()
                self.columns += (GridColumn(title, exercise, key) for key, title in objectives)
        self.rows = list(grid.rows)
        for column in self.columns:
            if column.key == self.sorted_by:
                self.rows.sort(key=lambda row: _merit(row, column), reverse=True)
        self.endResetModel()

    def cell(self, index: Index) -> GradeCell | None:
        exercise = self.columns[index.column()].exercise if index.isValid() else None
        return self.rows[index.row()].cells.get(exercise) if exercise else None

    def text_at(self, index: Index) -> CellText:
        return _text_of(self.rows[index.row()], self.columns[index.column()])

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() or not self.rows else len(self.columns)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> str | None:
        if role == _Role.DisplayRole:
            return self.text_at(index).text
        if role in (_Role.ToolTipRole, _Role.AccessibleDescriptionRole) and (x := self.cell(index)):
            return plain_tooltip(cell_summary(x)) if role == _Role.ToolTipRole else cell_summary(x)
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> str | None:
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        if orientation is Qt.Orientation.Vertical:
            text = self.rows[section].trainee.name
        else:
            title, exercise, objective = self.columns[section]
            text = f"{exercise.title}: {title}" if exercise and objective else title
        return plain_tooltip(text) if role == _Role.ToolTipRole else text


def _merit(row: GradeRow, column: GridColumn) -> float:
    number = _text_of(row, column).number
    return -1 if number is None else number


def _text_of(row: GradeRow, column: GridColumn) -> CellText:
    if column.exercise is None:
        number = row.passes if Total(column.title) is Total.PASSES else row.average
        return CellText() if number is None else CellText(figure(number), number=number)
    if (cell := row.cells.get(column.exercise)) is None:
        return CellText()
    grade = cell.counted
    mark = SELF_REPORTED_MARK if grade.self_reported else ""
    if column.objective:
        if (objective := objectives_by_key(grade).get(column.objective)) is None:
            return CellText()
        text = f"{figure(objective.earned)} of {figure(objective.points)}{mark}"
        tone = "text" if objective.earned * 2 >= objective.points else "warning"
        return CellText(text, tone, number=objective.earned)
    if grade.score is None:
        return CellText(verdict(grade), "muted")
    text = f"{'✓' if grade.passed else '✗'} {figure(grade.score)}{mark}"
    return CellText(text, tone_of(grade), _day_text(grade), grade.score)


def _day_text(grade: Grade) -> str:
    """Returns the day and month in this year, and otherwise the month and year."""
    if (at := finished_at(grade)) is None:
        return ""
    return f"{at.day} {at:%b}" if at.year == date.today().year else f"{at:%b %Y}"
