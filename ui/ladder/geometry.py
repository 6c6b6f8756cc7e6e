"""Where a ladder's rows, columns and orders are, for both painting and the pointer."""

from enum import Enum, auto
from itertools import accumulate, pairwise

from PySide6.QtCore import QRect, QSize

from engine.model.orders import Side
from ui.kit.theme import theme

_ROOMY = 19, 16
"""The height of a row, and of each of the two lines above the rows and the two below them."""
_TIGHT = 17, 14
_FEWEST_ROOMY_ROWS = 14
MIN_HEIGHT = 5 * _TIGHT[0] + 3 * _TIGHT[1]


class Column(Enum):
    ORDERS = auto()
    BID = auto()
    PRICE = auto()
    OFFER = auto()
    VOLUME = auto()


SIDE_OF = {Column.BID: Side.BUY, Column.OFFER: Side.SELL}
COLUMN_OF = {side: column for column, side in SIDE_OF.items()}
_SHARES = 24, 20, 21, 20, 15
"""Each column's percentage of the width."""


class Geometry:
    """The layout at one size. It never depends on the market, so no column moves under a click."""

    def __init__(self, size: QSize) -> None:
        self.width, height = size.width(), size.height()
        row, line = map(theme.scaled, _ROOMY)
        self.short = height < _FEWEST_ROOMY_ROWS * row + 4 * line
        """Whether the rows are tighter, and the bands have only the line at the bottom."""
        self.row_height, self._line = map(theme.scaled, _TIGHT if self.short else _ROOMY)
        top = self._line if self.short else 2 * self._line
        self.count = max((height - top - 2 * self._line) // self.row_height, 1)
        self.body = QRect(0, top, self.width, self.count * self.row_height)
        edges = [self.width * share // 100 for share in accumulate(_SHARES, initial=0)]
        self._columns = dict(zip(Column, pairwise(edges), strict=True))

    def row(self, index: int) -> QRect:
        return QRect(0, self.body.top() + index * self.row_height, self.width, self.row_height)

    def pins(self, sign: int) -> QRect:
        """Returns the line next to the rows: above them for 1, and below them for -1."""
        top = self.body.top() - self._line if sign > 0 else self.body.bottom() + 1
        return QRect(0, top, self.width, self._line)

    def bands(self, sign: int) -> QRect:
        """Returns the outermost line: at the top for 1, and at the bottom for -1."""
        return self.pins(sign).translated(0, -sign * self._line)

    def cell(self, line: QRect, column: Column) -> QRect:
        left, right = self._columns[column]
        return QRect(left, line.top(), right - left, line.height())

    def pin(self, sign: int, column: Column) -> QRect:
        """Returns the room for a column's pin. A price needs more than a column of sizes has."""
        cell, extra = self.cell(self.pins(sign), column), theme.scaled(12)
        if column is Column.OFFER:
            return cell.adjusted(0, 0, extra, 0)
        return cell.adjusted(
            -extra * (column is Column.BID), 0, -extra * (column is Column.ORDERS), 0
        )

    def row_at(self, y: int) -> int | None:
        index = (y - self.body.top()) // self.row_height
        return index if 0 <= index < self.count else None

    def column_at(self, x: int) -> Column | None:
        return next(
            (key for key, (left, right) in self._columns.items() if left <= x < right), None
        )


def shared(area: QRect, count: int) -> list[QRect]:
    """Divides an area into `count` parts of equal width."""
    edges = [area.left() + area.width() * part // max(count, 1) for part in range(count + 1)]
    return [QRect(left, area.top(), right - left, area.height()) for left, right in pairwise(edges)]
