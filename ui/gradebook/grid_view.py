"""The gradebook's grid, whose names and headings stay in view as it scrolls."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QRect, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from gateways.api.grade_grid import GradeGrid, GradeRow
from ui.gradebook.grid_model import GridModel
from ui.help.shown_text import USER_TEXT
from ui.kit.static_text import draw_text
from ui.kit.theme import theme
from ui.kit.widgets import is_enter
from ui.tables.cells import PADDING
from ui.tables.model import Index

_TOTAL_WIDTH, _EXERCISE_WIDTH, _OBJECTIVE_WIDTH, _NAME_WIDTH = 70, 124, 112, 170
_ROW_HEIGHT, _HEADING_HEIGHT = 24, 64
_Select = QItemSelectionModel.SelectionFlag


class GridView(QTableView):
    open_pressed = Signal()
    """The user has clicked the current cell, or pressed Enter on it."""
    delete_pressed = Signal()
    rename_pressed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.cells = GridModel()
        self.cells.setParent(self)
        self.empty_text = ""
        self._grid, self._with_objectives = GradeGrid((), (), {}), False
        self.setHorizontalHeader(_Headings(self))
        self.setVerticalHeader(_Names(self))
        self.setModel(self.cells)
        self.setItemDelegate(_CellPainter(self))
        self.setAccessibleName("Grades")
        self.setProperty(USER_TEXT, True)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().sectionPressed.disconnect()
        self.horizontalHeader().sectionClicked.connect(self.sort_by)
        self.clicked.connect(self.open_pressed)
        theme.changed.connect(self._fit)

    def show_grid(self, grid: GradeGrid, *, with_objectives: bool) -> None:
        """Shows a grid, and keeps the current cell, the selected trainees and the scrolling."""
        cells, current = self.cells, self.currentIndex()
        selected = {row.trainee.id for row in self.selected_rows()}
        trainee = cells.rows[current.row()].trainee.id if current.isValid() else None
        key = cells.columns[current.column()].key if current.isValid() else None
        scrolled = [
            (bar, bar.value()) for bar in (self.horizontalScrollBar(), self.verticalScrollBar())
        ]
        self._grid, self._with_objectives = grid, with_objectives
        cells.show_grid(grid, with_objectives=with_objectives)
        self._fit()
        column = next((i for i, each in enumerate(cells.columns) if each.key == key), 0)
        selection = QItemSelection()
        for number, row in enumerate(cells.rows):
            if row.trainee.id in selected:
                selection.select(cells.index(number, column), cells.index(number, column))
            if row.trainee.id == trainee:
                self.selectionModel().setCurrentIndex(cells.index(number, column), _Select.NoUpdate)
        self.selectionModel().select(selection, _Select.ClearAndSelect)
        self.updateGeometries()
        for bar, value in scrolled:
            bar.setValue(value)

    def sort_by(self, column: int) -> None:
        """Puts a column's highest numbers first, or goes back to the names' order."""
        key = self.cells.columns[column].key
        self.cells.sorted_by = None if self.cells.sorted_by == key else key
        self.show_grid(self._grid, with_objectives=self._with_objectives)

    def selected_rows(self) -> list[GradeRow]:
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        numbers = {number for span in spans for number in range(span.top(), span.bottom() + 1)}
        return [self.cells.rows[number] for number in sorted(numbers)]

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        self.verticalHeader().viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event):
            self.open_pressed.emit()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            if not event.isAutoRepeat():
                self.delete_pressed.emit()
        elif event.key() == Qt.Key.Key_F2:
            self.rename_pressed.emit()
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Does nothing, where Qt would search a column of scores for the typed letters."""

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.cells.rows:
            super().paintEvent(event)
            return
        with QPainter(self.viewport()) as painter:
            painter.setFont(theme.font())
            painter.setPen(theme.colour("muted"))
            centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.viewport().rect(), centred, self.empty_text)

    def _fit(self) -> None:
        for header in self.horizontalHeader(), self.verticalHeader():
            header.setVisible(bool(self.cells.rows))
        self.verticalHeader().setDefaultSectionSize(theme.scaled(_ROW_HEIGHT))
        for number, column in enumerate(self.cells.columns):
            width = _OBJECTIVE_WIDTH if column.objective else _EXERCISE_WIDTH
            self.setColumnWidth(number, theme.scaled(width if column.exercise else _TOTAL_WIDTH))


class _Header(QHeaderView):
    def __init__(self, orientation: Qt.Orientation, view: GridView) -> None:
        super().__init__(orientation, view)
        self._view = view
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(1)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)


class _Headings(_Header):
    def __init__(self, view: GridView) -> None:
        super().__init__(Qt.Orientation.Horizontal, view)

    def sizeHint(self) -> QSize:
        return QSize(0, theme.scaled(_HEADING_HEIGHT))

    def paintSection(self, painter: QPainter, area: QRect, section: int) -> None:
        cells = self._view.cells
        column = cells.columns[section]
        is_exercise = column.exercise is not None and column.objective is None
        _paint_ground(painter, area, "panel", starts_group=is_exercise)
        room = area.adjusted(PADDING, 2, -2, -4)
        caption = QRect(room.left(), room.top(), room.width(), theme.scaled(14))
        if column.exercise:
            text = column.exercise.title if column.objective else column.exercise.kind.upper()
            draw_text(painter, caption, text, "faint" if column.objective else "muted", small=True)
        room.setTop(caption.bottom() + 1)
        is_sorted = column.key == cells.sorted_by
        painter.setFont(theme.font(bold=is_exercise, small=True))
        painter.setPen(theme.colour("accent" if is_sorted else "text" if is_exercise else "muted"))
        metrics = painter.fontMetrics()
        title = f"↓ {column.title}" if is_sorted else column.title
        title = metrics.elidedText(title, Qt.TextElideMode.ElideRight, room.width() * 5 // 2)
        if column.exercise is None:
            foot = Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight
            painter.drawText(area.adjusted(0, 0, -PADDING, -4), foot, title)
            return
        room.setHeight(metrics.height() * 3)
        painter.drawText(room, Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap, title)


class _Names(_Header):
    def __init__(self, view: GridView) -> None:
        super().__init__(Qt.Orientation.Vertical, view)

    def sizeHint(self) -> QSize:
        return QSize(theme.scaled(_NAME_WIDTH), 0)

    def paintSection(self, painter: QPainter, area: QRect, section: int) -> None:
        selected = self._view.selectionModel().rowIntersectsSelection(section)
        _paint_ground(painter, area, "selection" if selected else "panel")
        name = self._view.cells.rows[section].trainee.name
        draw_text(painter, area.adjusted(2 * PADDING, 0, -PADDING, 0), name, "text")


class _CellPainter(QStyledItemDelegate):
    def __init__(self, view: GridView) -> None:
        super().__init__(view)
        self._cells = view.cells

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        area, state = option.rect, option.state
        column, cell = self._cells.columns[index.column()], self._cells.text_at(index)
        is_exercise = column.exercise is not None and column.objective is None
        ground = "selection" if state & QStyle.StateFlag.State_Selected else "panel"
        _paint_ground(painter, area, ground, starts_group=is_exercise)
        room = area.adjusted(PADDING, 0, -PADDING, 0)
        if cell.text:
            is_total, is_words = column.exercise is None, cell.number is None
            draw_text(painter, room, cell.text, cell.tone, right=is_total, small=is_words)
        if cell.day:
            draw_text(painter, room, cell.day, "muted", right=True, small=True)
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(theme.colour("accent"))
            painter.drawRect(area.adjusted(0, 0, -1, -1))


def _paint_ground(painter: QPainter, area: QRect, tone: str, *, starts_group: bool = False) -> None:
    painter.fillRect(area, theme.colour(tone))
    painter.fillRect(area.left(), area.bottom(), area.width(), 1, theme.colour("line"))
    if starts_group:
        painter.fillRect(area.left(), area.top(), 1, area.height(), theme.colour("line"))
