"""Rows by key, kept in order. A change costs the logarithm of the table's size."""

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from itertools import count, islice
from time import monotonic
from typing import Any, Generic

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from sortedcontainers import SortedList

from ui.kit.widgets import plain_tip
from ui.tables.columns import Column, R

Index = QModelIndex | QPersistentModelIndex
_Place = tuple[Any, int, Hashable]
_Role = Qt.ItemDataRole

FLASH_SECONDS = 0.35


class Rows(QAbstractTableModel, Generic[R]):
    """Rows come and go at the end, and their contents shift. `Table` keeps the selection by key."""

    about_to_shift = Signal()
    shifted = Signal()

    def __init__(self, columns: Sequence[Column[R]], key: Callable[[R], Hashable]) -> None:
        super().__init__()
        self.columns, self.key = columns, key
        self.tip: Callable[[R], str] | None = None
        self.own: Callable[[R], bool] = lambda _: False
        """Whether a row is the user's own doing. A new one appears at once, even while held."""
        self.flashes: dict[tuple[Hashable, int], tuple[float, bool]] = {}
        """By key and column: when each flash ends, and whether the number rose."""
        self._rows: dict[Hashable, R] = {}
        self._serials: dict[Hashable, int] = {}
        self._next_serial = count()
        self._places: dict[Hashable, _Place] = {}
        self._order: SortedList[_Place] = SortedList()
        self._unplaced: set[Hashable] = set()
        self._gone: set[Hashable] = set()
        self._sort_column, self._descending = -1, False
        self._accepts: Callable[[R], bool] = lambda _: True
        self.held = False
        self._count = 0

    def row(self, number: int) -> R | None:
        if not 0 <= number < min(self._count, len(self._order)):
            return None
        return self._rows[self._order[-1 - number if self._descending else number][2]]

    def shown(self) -> list[R]:
        return [row for row in map(self.row, range(self._count)) if row is not None]

    def get(self, key: Hashable) -> R | None:
        return self._rows.get(key)

    def holds(self, key: Hashable) -> bool:
        return key in self._rows

    def number_of(self, key: Hashable) -> int | None:
        if key not in self._places:
            return None
        index = self._order.index(self._places[key])
        return len(self._order) - 1 - index if self._descending else index

    def is_gone(self, row: R) -> bool:
        """It has been removed, and keeps its place only because the rows are held."""
        return self.key(row) in self._gone

    @property
    def waiting(self) -> int:
        """New rows that cannot be shown while the rest are held."""
        new = (key for key in self._unplaced if key not in self._places)
        return sum(self._place_for(key) is not None for key in new)

    def put(self, rows: Iterable[R]) -> None:
        changed, own = [], set()
        for row in rows:
            key = self.key(row)
            if key in self._places:
                self._flash(key, row)
                changed.append(key)
            elif key not in self._serials:
                self._serials[key] = next(self._next_serial)
                if self.held and self.own(row):
                    own.add(key)
            self._rows[key] = row
            self._gone.discard(key)
            self._unplaced.add(key)
        if own:
            self.about_to_shift.emit()
            self._move({key: self._place_for(key) for key in own})
        elif not self._settle():
            self._repaint(changed)

    def replace(self, rows: Sequence[R]) -> None:
        self._gone, was_gone = self._rows.keys() - map(self.key, rows), self._gone
        self._unplaced |= self._gone
        self._repaint(self._gone)
        self.put(x for x in rows if self._rows.get(key := self.key(x)) != x or key in was_gone)

    def trim(self, most: int, keep: Container[Hashable] = ()) -> None:
        """Drop the rows that came first. Held rows stay until there are far too many."""
        if (excess := len(self._rows) - most) > (20 * most if self.held else 0):
            self._gone.update(key for key in islice(self._rows, excess) if key not in keep)
            self._rearrange(only=self._gone)

    def clear(self) -> None:
        self._gone = set(self._rows)
        self._rearrange()

    def hold(self, held: bool) -> None:
        """While held, rows change where they are, and none moves or goes. Only `own` ones come."""
        self.held = held
        self._settle()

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
        """By column -1, rows are in the order that they first came."""
        self.about_to_shift.emit()
        self._sort_column, self._descending = column, order == Qt.SortOrder.DescendingOrder
        self._order.clear()
        self._places.clear()
        self._rearrange(announced=True)

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if (
            role not in (_Role.DisplayRole, _Role.ToolTipRole)
            or (row := self.row(index.row())) is None
        ):
            return None
        if role == _Role.DisplayRole:
            return self.columns[index.column()].text(row)
        return plain_tip(self.tip(row)) if self.tip else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        if role == _Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if column.number else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        return self.title(section) if role == _Role.DisplayRole else None

    def title(self, section: int) -> str:
        arrow = (" ↓" if self._descending else " ↑") * (section == self._sort_column)
        return self.columns[section].title + arrow

    def _place_for(self, key: Hashable) -> _Place | None:
        row = self._rows[key]
        if key in self._gone or not self._accepts(row):
            return None
        value = self.columns[self._sort_column].sort_key(row) if self._sort_column >= 0 else 0
        return value, self._serials[key], key

    def _rearrange(self, announced: bool = False, only: set[Hashable] | None = None) -> None:
        """The user asked for this, so it happens even while the rows are held."""
        self._unplaced |= set(self._rows) if only is None else only
        if not announced:
            self.about_to_shift.emit()
        self._move(self._moves())

    def _settle(self) -> bool:
        """True if any row moved."""
        if self.held and self._count:
            return False
        if moves := self._moves():
            self.about_to_shift.emit()
            self._move(moves)
        else:
            self._forget_gone()
        return bool(moves)

    def _moves(self) -> dict[Hashable, _Place | None]:
        wanted = {key: self._place_for(key) for key in self._unplaced}
        self._unplaced = set()
        return {key: place for key, place in wanted.items() if place != self._places.get(key)}

    def _move(self, moves: dict[Hashable, _Place | None]) -> None:
        for key, place in moves.items():
            if key in self._places:
                self._order.remove(self._places.pop(key))
            if place is not None:
                self._order.add(place)
                self._places[key] = place
        self._forget_gone()
        self._resize(len(self._order))
        self._repaint(self._places)
        self.shifted.emit()

    def _forget_gone(self) -> None:
        """Those that keep their places while the rows are held are forgotten later."""
        for key in self._gone - self._places.keys():
            self._gone.remove(key)
            self._unplaced.discard(key)
            del self._rows[key], self._serials[key]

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
                old, new = column.number(self._rows[key]), column.number(row)
                if old is not None and new is not None and old != new:
                    self.flashes[key, index] = monotonic() + FLASH_SECONDS, new > old

    def _repaint(self, keys: Iterable[Hashable]) -> None:
        if self._count and any(key in self._places for key in keys):
            last = self.index(self._count - 1, len(self.columns) - 1)
            self.dataChanged.emit(self.index(0, 0), last)
