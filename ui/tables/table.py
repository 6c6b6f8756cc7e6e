"""The table widget, which shows a `TableModel`."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPoint,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QHelpEvent,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QHeaderView, QLineEdit, QMenu, QTableView, QToolTip, QWidget

from ui.kit.remembered import Remembered
from ui.kit.repainter import BandRepainter
from ui.kit.theme import theme
from ui.kit.widgets import named, plain_tooltip, with_whole_text
from ui.tables.cells import PADDING, cell_lines, paint_cells, paint_chip, row_height, text_width
from ui.tables.columns import Column, R
from ui.tables.export import ask_to_export, clipboard_text
from ui.tables.model import Index, TableModel
from ui.tables.widths import ColumnWidths

_CELLS_AT_ONCE = 120
_POINTER_REST_MS = 1_000
_MAX_LINES = 3
_LEAST_TALL_ROWS = 4
_EXPORT = "Ctrl+E"
_Select = QItemSelectionModel.SelectionFlag


class Table(QTableView, Generic[R]):
    """A table that fits its columns to its width, and holds its rows still under the pointer."""

    selection_changed = Signal()
    """The selection has changed, and not merely moved with its rows."""
    delete_pressed = Signal()
    why_requested = Signal(object)
    """A row's link was clicked, or ? was pressed on it."""
    _outgrown = Signal()
    """A text has been painted that is too wide for its column."""

    def __init__(
        self,
        columns: Sequence[Column[R]],
        key: Callable[[R], Hashable],
        empty_text: str,
        *,
        newest_first: bool = False,
    ) -> None:
        """`key` identifies a row, and `empty_text` is shown while there are no rows."""
        super().__init__()
        self.rows = TableModel(columns, key)
        self.rows.setParent(self)
        self.empty_text = empty_text
        self.optional_columns: Sequence[str] = ()
        """The titles of the columns to hide when space is short, first to last."""
        self._hidden = {column.title for column in columns if column.export_only}
        self.fill_menu: Callable[[QMenu, list[R]], object] | None = None
        """Adds items for the selected rows to the top of the right-click menu."""
        self._kept_selection: list[Hashable] | None = None
        self._filter: QLineEdit | None = None
        self.pointer_rest: QTimer | None = None
        self.repainter = BandRepainter(self.viewport(), self._band_height)
        self.setModel(self.rows)
        self.rows.shifted.connect(self.viewport().update)
        self._widths = ColumnWidths(self.rows)
        self._outgrown.connect(self._fit, Qt.ConnectionType.QueuedConnection)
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
        """Return the selected rows, without removed ones that are still shown under the pointer."""
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        numbers = {number for span in spans for number in range(span.top(), span.bottom() + 1)}
        rows = map(self.rows.row, sorted(numbers))
        return [row for row in rows if row is not None and not self.rows.is_removed(row)]

    def only_selected(self) -> R | None:
        """Return the selected row if exactly one is selected."""
        selected = self.selected()
        return selected[0] if len(selected) == 1 else None

    def reveal_selection(self) -> bool:
        """Return whether any selected row is in view, and scroll to the first if none is."""
        numbers = (self.rows.row_number(self.rows.key(row)) or 0 for row in self.selected())
        # Qt does not scroll to a cell of a hidden column.
        if not (indexes := [self.rows.index(number, self.columnAt(0)) for number in numbers]):
            return False
        tops = (self.rowViewportPosition(index.row()) for index in indexes)
        if any(0 <= top < self.viewport().height() for top in tops):
            return True
        self.scrollTo(indexes[0])
        return False

    def release_when_pointer_rests(self) -> None:
        """Hold the rows only while the pointer moves. This suits rows that soon go out of date."""
        self.setMouseTracking(True)
        self.pointer_rest = QTimer(self, interval=_POINTER_REST_MS, singleShot=True)
        self.pointer_rest.timeout.connect(lambda: self.hold(False))

    def hold(self, held: bool) -> None:
        self.rows.hold(held)
        self._fit_rows()
        self.viewport().update()

    def remembered(self, name: str, *, with_filter: bool = True) -> dict[str, Remembered]:
        """Return the sort order and the filter, as fields to restore in the next run."""
        fields = {f"{name}/sort": Remembered(self._sorted_by, self._sort_by, personal=True)}
        if self._filter and with_filter:
            fields[f"{name}/filter"] = Remembered(self._filter.text, self._filter.setText)
        return fields

    def select(self, key: Hashable) -> None:
        if (number := self.rows.row_number(key)) is not None:
            self.selectRow(number)

    def set_optional_columns(self, titles: Sequence[str]) -> None:
        """Change which columns are hidden when space is short, in a table that may be in view."""
        self.optional_columns = titles
        self._fit()

    def set_column_hidden(self, title: str, hidden: bool) -> None:
        if hidden:
            self._hidden.add(title)
        else:
            self._hidden.discard(title)
        self._fit()

    def natural_width(self) -> int:
        """Return the width that the shown columns need, by the texts painted so far."""
        shown = (n for n in range(len(self.rows.columns)) if not self.isColumnHidden(n))
        return sum(map(self._widths.whole, shown))

    def filter_box(self, extra_text: Callable[[R], str] = lambda _: "") -> QLineEdit:
        """Make a field that shows only the rows whose text has every word that is typed.

        Numbers and links are not searched. `extra_text` gives more of a row's text to search.
        """

        def apply(text: str) -> None:
            words = text.casefold().split()

            def accepts(row: R) -> bool:
                cells = [
                    extra_text(row),
                    *(c.text(row) for c in self.rows.columns if not (c.number or c.link)),
                ]
                return all(word in " ".join(cells).casefold() for word in words)

            self.rows.filter(accepts if words else lambda _: True)

        box = self._filter = named("Filter", QLineEdit(placeholderText="Filter"))
        box.setMaximumWidth(theme.scaled(130))
        box.setProperty("role", "filter")
        box.textChanged.connect(apply)
        return box

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if self._kept_selection is None:
            self.selection_changed.emit()

    def dataChanged(self, first: Index, last: Index, roles: Sequence[int] = ()) -> None:
        self.repainter.refresh()

    def viewportEvent(self, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QHelpEvent) and (tip := self._whole_text_at(event.pos())):
            QToolTip.showText(event.globalPos(), plain_tooltip(tip), self)
            return True
        if kind in (QEvent.Type.Leave, QEvent.Type.Hide):
            self.hold(False)
        elif self.pointer_rest is None and kind == QEvent.Type.Enter:
            self.hold(True)
        elif self.pointer_rest and kind in (QEvent.Type.MouseMove, QEvent.Type.MouseButtonPress):
            self.rows.hold(True)
            self.pointer_rest.start()
        return super().viewportEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        elif event.keyCombination() == QKeySequence(_EXPORT)[0]:  # type: ignore[index]
            self.ask_to_export()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            if not event.isAutoRepeat():
                self.delete_pressed.emit()
        elif event.text() == "?":
            for row in self.selected()[:1]:
                self.why_requested.emit(row)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self.fill_menu and (selected := self.selected()):
            self.fill_menu(menu, selected)
            menu.addSeparator()
        menu.addAction("Copy", QKeySequence("Ctrl+C"), self._copy).setEnabled(bool(self.selected()))
        menu.addAction("Export as CSV…", QKeySequence(_EXPORT), self.ask_to_export)
        at = event.globalPos()
        if event.reason() is QContextMenuEvent.Reason.Keyboard and self.reveal_selection():
            row = self.currentIndex().row()
            under_row = self.rowViewportPosition(row) + self.rowHeight(row)
            at = self.viewport().mapToGlobal(QPoint(event.pos().x(), under_row))
        menu.popup(at)

    def ask_to_export(self) -> None:
        ask_to_export(self, self.rows, self.objectName() or "table")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(clipboard_text(self.rows.columns, self.selected()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()
        else:
            self._fit_rows()

    def paint_empty(self, port: QWidget) -> None:
        with QPainter(port) as painter:
            painter.setFont(theme.font())
            painter.setPen(theme.colour("muted"))
            centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(port.rect().adjusted(16, 4, -16, -4), centred, self.empty_text)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.rows.rowCount():
            self._widths.forget_prose()
            self.paint_empty(self.viewport())
            return
        area = self.viewport().rect().adjusted(16, 4, -16, -4)
        with QPainter(self.viewport()) as painter:
            if paint_cells(painter, self, self.rows, event.rect(), self._widths.record):
                self._outgrown.emit()
            if self.rows.pending_count:
                area.setTop(area.bottom() - theme.scaled(20))
                painter.fillRect(area.adjusted(-16, 0, 16, 4), theme.colour("panel"))
                until = "rests" if self.pointer_rest else "leaves"
                paint_chip(painter, area, f"New rows wait until the pointer {until}", "accent")

    def _whole_text_at(self, point: QPoint) -> str:
        """Return the tooltip of a cell that is cut short: its text, and its row's own tooltip."""
        index = self.indexAt(point)
        if (row := self.rows.row(index.row())) is None:
            return ""
        column, cell = self.rows.columns[index.column()], self.visualRect(index)
        text, room = column.text(row), cell.width() - 2 * PADDING
        if all(
            text_width(column, x) <= room for x in cell_lines(column, text, room, cell.height())
        ):
            return ""
        return with_whole_text(text, self.rows.tooltip(row) if self.rows.tooltip else "")

    def _sorted_by(self) -> str:
        """Return the sorted column's title, after a minus sign if the order is descending."""
        header = self.horizontalHeader()
        if not 0 <= (index := header.sortIndicatorSection()) < len(self.rows.columns):
            return ""
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        title = self.rows.columns[index].title
        return f"-{title}" if descending else title

    def _sort_by(self, text: str) -> None:
        order = Qt.SortOrder.DescendingOrder if text[:1] == "-" else Qt.SortOrder.AscendingOrder
        for index, column in enumerate(self.rows.columns):
            if column.title == text.removeprefix("-"):
                self.horizontalHeader().setSortIndicator(index, order)

    def _band_height(self) -> int:
        """Return the height of the band of rows that `repainter` repaints at a time."""
        return _CELLS_AT_ONCE // len(self.rows.columns) * self.verticalHeader().defaultSectionSize()

    def _follow_link(self, index: QModelIndex) -> None:
        if self.rows.columns[index.column()].link and (row := self.rows.row(index.row())):
            self.why_requested.emit(row)

    def _set_up(self, order: Qt.SortOrder) -> None:
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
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
        """Size the columns and the rows, and hide optional columns until the rest fit."""
        widths = self._widths.share(self.viewport().width(), self._hidden, self.optional_columns)
        for index in range(len(self.rows.columns)):
            self.setColumnHidden(index, index not in widths)
            if index in widths:
                self.setColumnWidth(index, widths[index])
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Give the rows the lines that their prose needs, while enough rows stay in view."""
        if self.rows.held and self.rows.rowCount():
            return
        lines = 1
        for index, column in enumerate(self.rows.columns):
            if column.wraps and not self.isColumnHidden(index):
                room = self.columnWidth(index) - 2 * PADDING
                text = self._widths.texts[index]
                lines = max(lines, len(cell_lines(column, text, room, row_height(_MAX_LINES))))
        while lines > 1 and row_height(lines) * _LEAST_TALL_ROWS > self.viewport().height():
            lines -= 1
        self.verticalHeader().setDefaultSectionSize(row_height(lines))

    def _keep_selection(self) -> None:
        self._kept_selection = [self.rows.key(row) for row in self.selected()]

    def _restore_selection(self) -> None:
        kept = self._kept_selection or []
        rows = self.rows
        selection = QItemSelection()
        numbers = [number for key in kept if (number := rows.row_number(key)) is not None]
        for number in numbers:
            selection.select(rows.index(number, 0), rows.index(number, len(rows.columns) - 1))
        self.setAutoScroll(False)
        if numbers:
            self.selectionModel().setCurrentIndex(rows.index(numbers[0], 0), _Select.NoUpdate)
        self.selectionModel().select(selection, _Select.ClearAndSelect)
        self.setAutoScroll(True)
        self._kept_selection = None
        if len(numbers) != len(kept):
            self.selection_changed.emit()
