"""A table's rows, stored by key and kept sorted. Changing one row takes logarithmic time."""

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from itertools import count, islice
from time import monotonic
from typing import Generic

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from sortedcontainers import SortedList

from ui.kit.widgets import plain_tooltip
from ui.tables.columns import Column, R

Index = QModelIndex | QPersistentModelIndex
_SortKey = tuple[object, int, Hashable]
"""A row's value in the sorted column, its place in the order of arrival, and its key."""
_Role = Qt.ItemDataRole

FLASH_SECONDS = 0.35


class TableModel(QAbstractTableModel, Generic[R]):
    """A Qt model of rows that are put in by key, and shown filtered and sorted.

    Qt is told only that rows were added or removed at the end and that all their contents changed.
    `about_to_shift` and `shifted` are emitted before and after rows change places, so that `Table`
    can keep its selection by key.

    While the model is held, no row changes places, so that a click lands on the row that the user
    aimed at. The moves wait until the model is released.
    """

    about_to_shift = Signal()
    shifted = Signal()

    def __init__(self, columns: Sequence[Column[R]], key: Callable[[R], Hashable]) -> None:
        super().__init__()
        self.columns = columns
        self.key = key
        self.tooltip: Callable[[R], str] | None = None
        self.is_own: Callable[[R], bool] = lambda _: False
        """Whether the user caused a row. Such a row appears at once, even while held."""
        self.flashes: dict[tuple[Hashable, int], tuple[float, bool]] = {}
        """When each cell's flash ends and whether its number rose, by row key and column."""
        self._rows: dict[Hashable, R] = {}
        self._arrival_numbers: dict[Hashable, int] = {}
        self._arrivals = count()
        self._sort_keys: dict[Hashable, _SortKey] = {}
        self._order: SortedList[_SortKey] = SortedList()
        self._dirty: set[Hashable] = set()
        self._removed: set[Hashable] = set()
        self._sort_column = -1
        self._descending = False
        self._accepts: Callable[[R], bool] = lambda _: True
        self.held = False
        self._count = 0

    def row(self, number: int) -> R | None:
        """Return the row that is shown at a position, if there is one."""
        if not 0 <= number < min(self._count, len(self._order)):
            return None
        return self._rows[self._order[-1 - number if self._descending else number][2]]

    def shown(self) -> list[R]:
        """Return the rows that pass the filter, from top to bottom."""
        return [row for row in map(self.row, range(self._count)) if row is not None]

    def get(self, key: Hashable) -> R | None:
        return self._rows.get(key)

    def contains(self, key: Hashable) -> bool:
        return key in self._rows

    def row_number(self, key: Hashable) -> int | None:
        if key not in self._sort_keys:
            return None
        index = self._order.index(self._sort_keys[key])
        return len(self._order) - 1 - index if self._descending else index

    def is_removed(self, row: R) -> bool:
        """Whether a row has been removed, and is still shown only because `hold` keeps it there."""
        return self.key(row) in self._removed

    @property
    def pending_count(self) -> int:
        """The number of new rows that are waiting for the model to be released."""
        new = (key for key in self._dirty if key not in self._sort_keys)
        return sum(self._sort_key_for(key) is not None for key in new)

    def put(self, rows: Iterable[R]) -> None:
        """Add rows, each in place of any row that has the same key."""
        changed = []
        own = set()
        for row in rows:
            key = self.key(row)
            if key in self._sort_keys:
                self._flash(key, row)
                changed.append(key)
            elif key not in self._arrival_numbers:
                self._arrival_numbers[key] = next(self._arrivals)
                if self.held and self.is_own(row):
                    own.add(key)
            self._rows[key] = row
            self._removed.discard(key)
            self._dirty.add(key)
        if own:
            self.about_to_shift.emit()
            self._move({key: self._sort_key_for(key) for key in own})
        elif not self._apply_moves():
            self._repaint(changed)

    def replace(self, rows: Sequence[R]) -> None:
        """Make `rows` the table's whole contents."""
        was_removed = self._removed
        self._removed = self._rows.keys() - map(self.key, rows)
        self._dirty |= self._removed
        self._repaint(self._removed)

        def has_changed(row: R) -> bool:
            key = self.key(row)
            return self._rows.get(key) != row or key in was_removed

        self.put(filter(has_changed, rows))

    def trim(self, limit: int, keep: Container[Hashable] = ()) -> None:
        """Drop the oldest rows beyond `limit`, except those whose keys are in `keep`.

        A model that is held drops nothing until the excess is twenty times the limit.
        """
        if (excess := len(self._rows) - limit) > (20 * limit if self.held else 0):
            self._removed.update(key for key in islice(self._rows, excess) if key not in keep)
            self._rearrange(only=self._removed)

    def clear(self) -> None:
        self.about_to_shift.emit()
        for index in self._rows, self._arrival_numbers, self._sort_keys, self._dirty, self._removed:
            index.clear()
        self._order.clear()
        self._move({})

    def hold(self, held: bool) -> None:
        """Hold or release the model.

        While it is held, cells still change but no row moves or leaves. A new row appears only if
        `is_own` accepts it, or if the table is empty.
        """
        self.held = held
        self._apply_moves()

    def filter(self, accepts: Callable[[R], bool]) -> None:
        self._accepts = accepts
        self._rearrange()

    def end_flashes(self) -> None:
        now = monotonic()
        ended = [cell for cell, (until, _) in self.flashes.items() if until <= now]
        for cell in ended:
            del self.flashes[cell]
        self._repaint({key for key, _ in ended})

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Sort by a column. Column -1 sorts the rows in the order that they arrived."""
        self.about_to_shift.emit()
        self._sort_column = column
        self._descending = order == Qt.SortOrder.DescendingOrder
        self._order.clear()
        self._sort_keys.clear()
        self._rearrange(announced=True)

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> str | None:
        if (
            role not in (_Role.DisplayRole, _Role.ToolTipRole)
            or (row := self.row(index.row())) is None
        ):
            return None
        if role == _Role.DisplayRole:
            return self.columns[index.column()].text(row)
        return plain_tooltip(self.tooltip(row)) if self.tooltip else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> str | Qt.AlignmentFlag | None:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        if role == _Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if column.number else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        return self.title(section) if role == _Role.DisplayRole else None

    def title(self, section: int) -> str:
        """Return a column's title, with an arrow if the table is sorted by that column."""
        title = self.columns[section].title
        if section != self._sort_column:
            return title
        return f"{title} ↓" if self._descending else f"{title} ↑"

    def _sort_key_for(self, key: Hashable) -> _SortKey | None:
        """Return where a row belongs in the order, or None if it is removed or filtered out."""
        row = self._rows[key]
        if key in self._removed or not self._accepts(row):
            return None
        value = self.columns[self._sort_column].sort_key(row) if self._sort_column >= 0 else 0
        return value, self._arrival_numbers[key], key

    def _rearrange(self, announced: bool = False, only: set[Hashable] | None = None) -> None:
        """Move every row, or `only` some, to where it belongs, even while the model is held.

        `announced` means that the caller has already emitted `about_to_shift`.
        """
        self._dirty |= set(self._rows) if only is None else only
        if not announced:
            self.about_to_shift.emit()
        self._move(self._take_moves())

    def _apply_moves(self) -> bool:
        """Move the changed rows unless the model is held, and return whether any moved."""
        if self.held and self._count:
            return False
        if moves := self._take_moves():
            self.about_to_shift.emit()
            self._move(moves)
        else:
            self._forget_removed()
        return bool(moves)

    def _take_moves(self) -> dict[Hashable, _SortKey | None]:
        """Return the new sort key of each changed row that must move, and forget the changes."""
        wanted = {key: self._sort_key_for(key) for key in self._dirty}
        self._dirty = set()
        return {key: place for key, place in wanted.items() if place != self._sort_keys.get(key)}

    def _move(self, moves: dict[Hashable, _SortKey | None]) -> None:
        for key, place in moves.items():
            if key in self._sort_keys:
                self._order.remove(self._sort_keys.pop(key))
            if place is not None:
                self._order.add(place)
                self._sort_keys[key] = place
        self._forget_removed()
        self._resize(len(self._order))
        self._repaint(self._sort_keys)
        self.shifted.emit()

    def _forget_removed(self) -> None:
        """Delete the removed rows, except those that are still shown while the model is held."""
        for key in self._removed - self._sort_keys.keys():
            self._removed.remove(key)
            self._dirty.discard(key)
            del self._rows[key], self._arrival_numbers[key]

    def _resize(self, size: int) -> None:
        if size > self._count:
            self.beginInsertRows(QModelIndex(), self._count, size - 1)
            self._count = size
            self.endInsertRows()
        elif size < self._count:
            self.beginRemoveRows(QModelIndex(), size, self._count - 1)
            self._count = size
            self.endRemoveRows()

    def _flash(self, key: Hashable, row: R) -> None:
        for index, column in enumerate(self.columns):
            if column.flashes and column.number:
                old = column.number(self._rows[key])
                new = column.number(row)
                if old is not None and new is not None and old != new:
                    self.flashes[key, index] = monotonic() + FLASH_SECONDS, new > old

    def _repaint(self, keys: Iterable[Hashable]) -> None:
        if self._count and any(key in self._sort_keys for key in keys):
            last = self.index(self._count - 1, len(self.columns) - 1)
            self.dataChanged.emit(self.index(0, 0), last)
