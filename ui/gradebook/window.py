"""The gradebook's window: the grid, one cell's attempts, and the menus that tidy and export."""

import asyncio

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QHideEvent, QKeyEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QMenu, QSplitter, QWidget

from engine.model.wording import count
from gateways.api.errors import UserError
from gateways.api.grade_grid import OUTSIDE_A_CLASS, GradeGrid, grid_of
from gateways.api.gradebook import NO_CLASS, GradebookContents, GradebookService
from ui.gradebook.attempts import GradeCellPanel
from ui.gradebook.exporting import Exporter
from ui.gradebook.grid_model import SELF_REPORTED_MARK
from ui.gradebook.grid_view import GridView
from ui.gradebook.trainee_dialogs import MergeDialog, RenameDialog, delete_dialog
from ui.kit.combo_box import ComboBox
from ui.kit.menus import add_item, temporary_menu
from ui.kit.search_field import SearchField
from ui.kit.tasks import start_task
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import STRETCH, Button, Label, column, named, row

_CHECK_MS = 2_000
"""How often the window looks for new results while it is shown."""
_LEGEND = (
    f"A cell has the best attempt, out of 100.   ✓ passed   ✗ not passed   "
    f"{SELF_REPORTED_MARK} self-reported by the seat   Click a cell for its debrief."
)
_NOTHING_YET = "Scores appear here when a lesson or a case is finished, alone or in a class."


class GradebookWindow(QDialog):
    def __init__(self, parent: QWidget, gradebook: GradebookService) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Gradebook")
        self.resize(parent.size() * 0.92)
        self._gradebook = gradebook
        self._everything = self._of_class = self.shown = GradeGrid((), (), {})
        self._loaded: object = None
        """The revision and the class that were last asked for."""
        self._loading = False
        self.classes = named("Class", ComboBox())
        set_scaled_size(self.classes, width=190)
        self.search = SearchField("Show only the trainees whose names have these words")
        self.search.setPlaceholderText("Find a trainee")
        self.search.setProperty("role", "")
        self.objectives = QCheckBox("Objectives")
        self.total = Label(role="note")
        self.trainee_button = Button(
            "Trainee ▾", self._offer_changes, tip="Rename, merge or delete"
        )
        self.export_button = Button(
            "Export ▾", self._offer_exports, tip="Save the rows that are shown"
        )
        self.grid = GridView()
        self.attempts = GradeCellPanel(gradebook)
        self.problems = Label(role="note", wrap=True)
        self.note = Label(role="note", wrap=True)
        self.exporter = Exporter(self, gradebook)
        self._timer = QTimer(self, interval=_CHECK_MS)
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=5)
        self._splitter.addWidget(self.grid)
        self._splitter.addWidget(self.attempts)
        self._splitter.setStretchFactor(0, 1)
        filters = self.classes, self.search, self.objectives, self.total
        tools = row(*filters, STRETCH, self.trainee_button, self.export_button, spacing=10)
        legend = Label(_LEGEND, "note").shrinkable()
        body = column(
            tools, self.problems, self._splitter, self.note, legend, margins=(12, 10, 12, 8)
        )
        body.setStretchFactor(self._splitter, 1)
        self.setLayout(body)
        for widget in self.attempts, self.problems, self.note:
            widget.hide()
        self.grid.setFocus()

    def _connect(self) -> None:
        grid = self.grid
        self._timer.timeout.connect(self.refresh)
        self.classes.activated.connect(self.refresh)
        self.search.searched.connect(self._show_grid)
        self.objectives.toggled.connect(self._show_grid)
        self.attempts.dismissed.connect(self._close_attempts)
        self.exporter.reported.connect(self._show_note)
        grid.open_pressed.connect(self._open_attempts)
        grid.rename_pressed.connect(self._rename)
        grid.delete_pressed.connect(self._delete)
        grid.selectionModel().currentChanged.connect(self._show_attempts)
        grid.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        grid.customContextMenuRequested.connect(lambda at: self._offer_at(grid.viewport(), at))
        names = grid.verticalHeader()
        names.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        names.customContextMenuRequested.connect(self._offer_at_name)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence("Ctrl+E"), self, self._offer_exports)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._timer.start()
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._timer.stop()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Makes Esc close the attempts before it closes the window."""
        if event.key() == Qt.Key.Key_Escape and self.attempts.isVisible():
            self._close_attempts()
        else:
            super().keyPressEvent(event)

    def refresh(self) -> None:
        """Reads the gradebook on a worker thread, if it or the chosen class has changed."""
        wanted = self._gradebook.revision(), self.classes.currentData()
        if wanted != self._loaded and not self._loading:
            self._loaded, self._loading = wanted, True
            start_task(self, asyncio.to_thread(_read, self._gradebook, wanted[1]), self._show_read)

    def _show_read(self, read: tuple[GradebookContents, GradeGrid, GradeGrid]) -> None:
        contents, self._everything, self._of_class = read
        self._loading = False
        self.problems.show_text("\n".join(contents.problems), "down")
        self.problems.setVisible(bool(contents.problems))
        self._list_classes(contents)
        self._show_grid()
        if self.isVisible():
            self.refresh()

    def _list_classes(self, contents: GradebookContents) -> None:
        options = [(None, "All classes"), *reversed(contents.classes), (NO_CLASS, OUTSIDE_A_CLASS)]
        box, chosen = self.classes, self.classes.currentData()
        if [number for number, _ in options] != [box.itemData(i) for i in range(box.count())]:
            box.clear()
            for number, title in options:
                box.addItem(title, number)
            box.setCurrentIndex(0 if chosen is None else max(box.findData(chosen), 0))

    def _show_grid(self) -> None:
        self.shown = self._of_class.named(self.search.text())
        everyone, shown = len(self._everything.rows), len(self.shown.rows)
        self.grid.empty_text = "No trainee matches." if everyone else _NOTHING_YET
        self.grid.show_grid(self.shown, with_objectives=self.objectives.isChecked())
        self.total.setText(
            ("" if shown == everyone else f"{shown:,} of ") + count(everyone, "trainee")
        )
        for button in self.trainee_button, self.export_button:
            button.setEnabled(bool(shown))
        if not self.grid.currentIndex().isValid():
            self.attempts.hide()
        self._show_attempts()

    def _open_attempts(self) -> None:
        index = self.grid.currentIndex()
        if self.attempts.isHidden() and self.grid.cells.cell(index):
            self.attempts.show()
            width = theme.scaled(480)
            self._splitter.setSizes([self._splitter.width() - width, width])
            self._show_attempts()
            self.grid.scrollTo(index)

    def _close_attempts(self) -> None:
        self.attempts.hide()
        self.grid.setFocus()

    def _show_attempts(self) -> None:
        cells, index = self.grid.cells, self.grid.currentIndex()
        if index.isValid() and not self.attempts.isHidden():
            exercise = cells.columns[index.column()].exercise
            name, title = cells.rows[index.row()].trainee.name, exercise.title if exercise else ""
            self.attempts.show_cell(name, title, cells.cell(index), self.shown.class_titles)

    def _show_note(self, text: str, tone: str) -> None:
        self.note.show_text(text, tone)
        self.note.show()

    def _offer_exports(self) -> None:
        if not self.shown.rows:
            return
        menu, exporter, grid = temporary_menu(self), self.exporter, self.shown
        add_item(menu, "Excel workbook…", lambda: exporter.ask_for_xlsx(grid))
        add_item(menu, "CSV…", lambda: exporter.ask_for_csv(grid))
        add_item(menu, "A PDF for each trainee…", lambda: exporter.ask_for_pdfs(grid))
        add_item(menu, "Lesson attempts as CSV…", lambda: exporter.ask_for_lesson_results(grid))
        menu.popup(self.export_button.menu_position)

    def _offer_changes(self) -> None:
        self._trainee_menu().popup(self.trainee_button.menu_position)

    def _offer_at(self, widget: QWidget, at: QPoint) -> None:
        self._trainee_menu().popup(widget.mapToGlobal(at))

    def _offer_at_name(self, at: QPoint) -> None:
        names = self.grid.verticalHeader()
        if (number := names.logicalIndexAt(at)) >= 0:
            if not self.grid.selectionModel().rowIntersectsSelection(number):
                self.grid.selectRow(number)
            self._offer_at(names, at)

    def _trainee_menu(self) -> QMenu:
        menu, rows = temporary_menu(self), self.grid.selected_rows()
        chosen = self.shown._replace(rows=rows)
        if not rows:
            menu.addAction("Select a trainee first").setEnabled(False)
        for text, act, enabled in (
            ("Save as PDF…", lambda: self.exporter.ask_for_pdfs(chosen), True),
            ("Rename…\tF2", self._rename, len(rows) == 1),
            ("Merge…", self._merge, len(self._everything.rows) > 1),
            ("Delete…\tDel", self._delete, True),
        ):
            add_item(menu, text, act).setEnabled(bool(rows) and enabled)
        return menu

    def _rename(self) -> None:
        if len(rows := self.grid.selected_rows()) == 1:
            self._ask(RenameDialog(self, self._gradebook, rows[0].trainee))

    def _merge(self) -> None:
        if merged := [row.trainee for row in self.grid.selected_rows()]:
            everyone = [row.trainee for row in self._everything.rows]
            self._ask(MergeDialog(self, self._gradebook, merged, everyone))

    def _delete(self) -> None:
        chosen = {row.trainee.id for row in self.grid.selected_rows()}
        if rows := [row for row in self._everything.rows if row.trainee.id in chosen]:
            self._ask(delete_dialog(self, self._gradebook, rows))

    def _ask(self, dialog: QDialog) -> None:
        dialog.accepted.connect(self.refresh)
        dialog.open()


def _read(
    gradebook: GradebookService, class_number: int | None
) -> tuple[GradebookContents, GradeGrid, GradeGrid]:
    """Returns the contents, the grid of everything, and the grid of one class."""
    try:
        contents = gradebook.contents()
    except UserError as error:
        contents = GradebookContents(problems=[str(error)])
    everything = grid_of(contents)
    return (
        contents,
        everything,
        everything if class_number is None else grid_of(contents, class_number),
    )
