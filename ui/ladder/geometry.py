"""Where a ladder's rows, columns and orders are, for both painting and the pointer."""

from enum import Enum, auto
from itertools import accumulate, pairwise

from PySide6.QtCore import QRect, QSize

from engine.model.orders import Side
from ui.kit.theme import theme

ROW_HEIGHT = 19
EDGE_LINE_HEIGHT = 16
"""The height of each of the two lines above the rows, and of the two below them."""


class Column(Enum):
    ORDERS = auto()
    BID = auto()
    PRICE = auto()
    OFFER = auto()
    VOLUME = auto()


SIDE_OF = {Column.BID: Side.BUY, Column.OFFER: Side.SELL}
COLUMN_OF = {side: column for column, side in SIDE_OF.items()}
_SHARES = 26, 19, 21, 19, 15
"""Each column's percentage of the width."""


class Geometry:
    """The layout at one size. It never depends on the market, so no column moves under a click."""

    def __init__(self, size: QSize) -> None:
        self.width, self._height = size.width(), size.height()
        self.row_height = theme.scaled(ROW_HEIGHT)
        self._line = theme.scaled(EDGE_LINE_HEIGHT)
        self.count = max((self._height - 4 * self._line) // self.row_height, 1)
        self.body = QRect(0, 2 * self._line, self.width, self.count * self.row_height)
        edges = [self.width * share // 100 for share in accumulate(_SHARES, initial=0)]
        self._columns = dict(zip(Column, pairwise(edges), strict=True))

    def row(self, index: int) -> QRect:
        return QRect(0, self.body.top() + index * self.row_height, self.width, self.row_height)

    def pins(self, sign: int) -> QRect:
        """Returns the line next to the rows: above them for 1, and below them for -1."""
        top = self._line if sign > 0 else self.body.bottom() + 1
        return QRect(0, top, self.width, self._line)

    def bands(self, sign: int) -> QRect:
        """Returns the outermost line: at the top for 1, and at the bottom for -1."""
        return self.pins(sign).translated(0, -sign * self._line)

    def cell(self, line: QRect, column: Column) -> QRect:
        left, right = self._columns[column]
        return QRect(left, line.top(), right - left, line.height())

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
