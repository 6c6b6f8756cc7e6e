"""What is at a point of a ladder, and what the user is doing there."""

from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect

from engine.model.orders import Side
from engine.model.prices import Price
from ui.ladder.contents import OrderGroup
from ui.ladder.geometry import Column, Geometry, shared
from ui.ladder.pins import Pin, band_pins, market_pins
from ui.ladder.rows import Rows


class Spot(NamedTuple):
    """A cell of the ladder, with the firm's orders that are drawn there."""

    price: Price
    column: Column
    group: OrderGroup | None = None


@dataclass
class Interaction:
    """The state of the pointer and the keyboard, as the ladder draws it."""

    armed: bool = False
    size: int | None = None
    """The number of shares that a click would order."""
    hover: Spot | Pin | None = None
    cursor: Price | None = None
    """The row that the keys act on."""
    cursor_group: tuple[Side, str] | None = None
    """The `kind` of the group that the keys act on, or None for the first in the row."""
    moving: OrderGroup | None = None
    """The orders that are being dragged, or have been picked up with a key."""

    @property
    def target(self) -> Price | None:
        """The row of the cursor or, with no cursor, the row under the pointer."""
        if self.cursor is None and isinstance(self.hover, Spot):
            return self.hover.price
        return self.cursor

    def group_at_cursor(self, rows: Rows) -> OrderGroup | None:
        groups = [] if self.cursor is None else groups_in(rows, self.cursor)
        return next((x for x in groups if self.cursor_group in (None, x.kind)), None)


def groups_in(rows: Rows, row: Price) -> list[OrderGroup]:
    """Returns the firm's orders in a row. The fold has those of every price that it stands for."""
    groups = rows.contents.groups
    if row == rows.axis.fold and (folded := rows.axis.folded):
        low, high = folded
        return [group for price in groups if low <= price <= high for group in groups[price]]
    return groups.get(row, [])


def placed_groups(rows: Rows, geometry: Geometry, index: int) -> list[tuple[OrderGroup, QRect]]:
    """Returns the firm's orders in a row, each group with its part of the cell."""
    groups = groups_in(rows, rows.prices[index])
    parts = shared(geometry.cell(geometry.row(index), Column.ORDERS), len(groups))
    return list(zip(groups, parts, strict=True))


def spot_at(rows: Rows, geometry: Geometry, point: QPoint) -> Spot | Pin | None:
    column = geometry.column_at(point.x())
    if column is None:
        return None
    if (index := geometry.row_at(point.y())) is not None:
        under = (x for x, part in placed_groups(rows, geometry, index) if part.contains(point))
        return Spot(rows.prices[index], column, next(under, None))
    for sign in 1, -1:
        for pinned, pin in market_pins(rows, sign).items():
            if geometry.pin(sign, pinned).contains(point):
                return pin
        pins = band_pins(rows, sign, short=geometry.short)
        for pin, part in zip(pins, shared(geometry.bands(sign), len(pins)), strict=True):
            if part.contains(point):
                return pin
    return None
