"""The view of `Rows`."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QHeaderView, QLineEdit, QMenu, QTableView

from ui.kit.sweep import Sweep
from ui.kit.theme import theme
from ui.kit.widgets import named
from ui.tables.cells import PADDING, paint_cells, paint_chip
from ui.tables.columns import Column, R
from ui.tables.export import as_text, ask_to_export
from ui.tables.model import Index, Rows

_CELLS_AT_ONCE = 120
_EXPORT = "Ctrl+E"
_Select = QItemSelectionModel.SelectionFlag


class Table(QTableView, Generic[R]):
    picked = Signal()
    """The selection has changed."""
    delete_pressed = Signal()
    asked = Signal(object)
    """A row's link was clicked, or ? was pressed on it."""
    _outgrown = Signal(int, str)
    """A number is too wide for its column."""

    def __init__(
        self,
        columns: Sequence[Column[R]],
        key: Callable[[R], Hashable],
        empty: str,
        *,
        newest_first: bool = False,
    ) -> None:
        """`empty` says what will appear here."""
        super().__init__()
        self.rows = Rows(columns, key)
        self.rows.setParent(self)
        self.empty = empty
        self.optional: Sequence[str] = ()
        """The titles of the columns to hide when space is short, first to last."""
        self._left_out: set[str] = set()
        self._kept: list[Hashable] | None = None
        self.sweep = Sweep(self.viewport(), self._band)
        self.setModel(self.rows)
        self.rows.shifted.connect(self.viewport().update)
        self._samples = [column.sample for column in columns]
        self._outgrown.connect(self._widen, Qt.ConnectionType.QueuedConnection)
        self._set_up(Qt.SortOrder.DescendingOrder if newest_first else Qt.SortOrder.AscendingOrder)
        self.rows.about_to_shift.connect(self._keep_selection)
        self.rows.shifted.connect(self._restore_selection)
        self.clicked.connect(self._follow_link)
        theme.changed.connect(self._fit)
        self._fit()
        if any(column.flashes for column in columns):
            timer = QTimer(self, interval=120)
            timer.timeout.connect(self.rows.end_flashes)
            timer.start()

    def selected(self) -> list[R]:
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        numbers = {number for span in spans for number in range(span.top(), span.bottom() + 1)}
        rows = map(self.rows.row, sorted(numbers))
        return [row for row in rows if row is not None]

    def select(self, key: Hashable) -> None:
        if (number := self.rows.number_of(key)) is not None:
            self.selectRow(number)

    def leave_out(self, title: str, out: bool) -> None:
        (self._left_out.add if out else self._left_out.discard)(title)
        self._fit()

    def filter_box(self, also: Callable[[R], str] = lambda _: "") -> QLineEdit:
        """A field that keeps the rows in which each of its words appears."""

        def apply(text: str) -> None:
            words = text.casefold().split()

            def accepts(row: R) -> bool:
                cells = [
                    also(row),
                    *(c.text(row) for c in self.rows.columns if not (c.number or c.link)),
                ]
                return all(word in " ".join(cells).casefold() for word in words)

            self.rows.filter(accepts if words else lambda _: True)

        box = named("Filter", QLineEdit(placeholderText="Filter"))
        box.setMaximumWidth(130)
        box.setProperty("role", "filter")
        box.textChanged.connect(apply)
        return box

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if self._kept is None:
            self.picked.emit()

    def dataChanged(self, first: Index, last: Index, roles: Sequence[int] = ()) -> None:
        self.sweep.refresh()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Enter, QEvent.Type.Leave, QEvent.Type.Hide):
            self.rows.hold(event.type() == QEvent.Type.Enter)
            self.viewport().update()
        return super().viewportEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.keyCombination() == QKeySequence(_EXPORT)[0]:  # type: ignore[index]
            self.ask_to_export()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.delete_pressed.emit()
        elif event.text() == "?":
            for row in self.selected()[:1]:
                self.asked.emit(row)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy", QKeySequence("Ctrl+C"), self._copy).setEnabled(bool(self.selected()))
        menu.addAction("Export as CSV…", QKeySequence(_EXPORT), self.ask_to_export)
        menu.popup(event.globalPos())

    def ask_to_export(self) -> None:
        ask_to_export(self, self.rows, self.objectName() or "table")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(as_text(self.rows.columns, self.selected()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.viewport().rect().adjusted(16, 4, -16, -4)
        with QPainter(self.viewport()) as painter:
            for index, text in paint_cells(painter, self, self.rows, event.rect()):
                self._outgrown.emit(index, text)
            painter.setFont(theme.font())
            if not self.rows.rowCount():
                painter.setPen(theme.colour("muted"))
                painter.drawText(
                    area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.empty
                )
            elif self.rows.waiting:
                area.setTop(area.bottom() - theme.scaled(20))
                painter.fillRect(area.adjusted(-16, 0, 16, 4), theme.colour("panel"))
                paint_chip(painter, area, "New rows wait until the pointer leaves", "accent")

    def _band(self) -> int:
        return _CELLS_AT_ONCE // len(self.rows.columns) * self.verticalHeader().defaultSectionSize()

    def _follow_link(self, index: QModelIndex) -> None:
        if self.rows.columns[index.column()].link and (row := self.rows.row(index.row())):
            self.asked.emit(row)

    def _set_up(self, order: Qt.SortOrder) -> None:
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, order)
        header.setSectionsClickable(True)
        header.setMinimumSectionSize(1)
        header.sortIndicatorChanged.connect(
            lambda at, way: self.rows.sort(at, way if at >= 0 else order)
        )
        header.sortIndicatorChanged.connect(self._fit)
        self.rows.sort(-1, order)

    def _fit(self) -> None:
        """Spare width goes to the stretching column, or else is shared."""
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(theme.scaled(22))
        columns, room = self.rows.columns, self.viewport().width()
        widths = {n: self._width(n) for n, x in enumerate(columns) if x.title not in self._left_out}
        for title in self.optional:
            if sum(widths.values()) > room:
                del widths[[column.title for column in columns].index(title)]
        growing = [index for index in widths if columns[index].stretches] or list(widths)
        share, odd = divmod(max(room - sum(widths.values()), 0), len(growing))
        for index in range(len(columns)):
            self.setColumnHidden(index, index not in widths)
            if index in widths:
                extra = share * (index in growing) + odd * (index == growing[0])
                self.setColumnWidth(index, widths[index] + extra)

    def _width(self, index: int) -> int:
        column, title = self.rows.columns[index], self.rows.title(index)
        sample = theme.width(
            self._samples[index], bold=column.bold or column.chip, small=column.chip
        )
        return max(sample + 6 * column.chip, theme.width(title, small=True) + 2) + 2 * PADDING + 1

    def _widen(self, index: int, text: str) -> None:
        """A number is never cut short."""
        if theme.width(text) > theme.width(self._samples[index]):
            self._samples[index] = text
            self._fit()

    def _keep_selection(self) -> None:
        self._kept = [self.rows.key(row) for row in self.selected()]

    def _restore_selection(self) -> None:
        kept, rows, selection = self._kept or [], self.rows, QItemSelection()
        numbers = [number for key in kept if (number := rows.number_of(key)) is not None]
        for number in numbers:
            selection.select(rows.index(number, 0), rows.index(number, len(rows.columns) - 1))
        self.setAutoScroll(False)
        if numbers:
            self.selectionModel().setCurrentIndex(rows.index(numbers[0], 0), _Select.NoUpdate)
        self.selectionModel().select(selection, _Select.ClearAndSelect)
        self.setAutoScroll(True)
        self._kept = None
        if len(numbers) != len(kept):
            self.picked.emit()
