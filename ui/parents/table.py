"""The table of a firm's client orders, with a bar under each that shows how much is done."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from PySide6.QtCore import QRect
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu

from engine.model.ids import parent_id
from engine.model.parents import Parent
from gateways.api.costs import Cost, Costs
from ui.kit.theme import theme
from ui.kit.widgets import is_enter
from ui.market import words
from ui.market.units import Units
from ui.parents import parent_words
from ui.parents.commands import Command
from ui.review import formats
from ui.tables.cells import PADDING
from ui.tables.columns import Column, chip_column, muted, number_column, price_column
from ui.tables.formats import NumberFormat
from ui.tables.table import Table

_OPTIONAL = (
    "Client order ID",
    "Instruction",
    "Account",
    "Benchmark",
    "Arrival cost",
    "VWAP cost",
    "Limit",
    "Until",
)
_PARTICIPATION = NumberFormat(
    lambda tenths: formats.participation(tenths / 10), lambda x: Decimal(x).scaleb(-1), "%"
)


class ParentRow(NamedTuple):
    parent: Parent
    costs: Costs | None
    """The figures that the desk last gave, which may be a moment older than `parent`."""

    @property
    def against_arrival(self) -> Cost | None:
        return self.costs.against_arrival if self.costs else None

    @property
    def against_vwap(self) -> Cost | None:
        return self.costs.against_vwap if self.costs else None

    @property
    def dominant(self) -> bool:
        """Whether the order is so much of the volume that its cost against VWAP says little."""
        return bool(self.costs and self.costs.dominant)


def _participation(row: ParentRow) -> int | None:
    percent = row.costs.participation if row.costs else None
    return None if percent is None else round(10 * percent)


def _cost_columns(
    name: str, cost_of: Callable[[ParentRow], Cost | None], units: Units
) -> list[Column[ParentRow]]:
    """Return the columns of a cost in basis points and in money."""

    def tone(row: ParentRow) -> str:
        return "muted" if name == "VWAP" and row.dominant else formats.cost_tone(cost_of(row))

    def money(row: ParentRow) -> int | None:
        return cost.money if (cost := cost_of(row)) else None

    return [
        number_column(
            f"{name} bp", "+00.0", lambda x: formats.tenths_of_bp(cost_of(x)), formats.BP, tone
        ),
        number_column(f"{name} cost", "+00,000.00", money, units.gain, tone),
    ]


def _columns(units: Units) -> list[Column[ParentRow]]:
    def size(title: str, shares_of: Callable[[Parent], int]) -> Column[ParentRow]:
        return units.size_column(title, "00,000", lambda x: (x.parent.symbol, shares_of(x.parent)))

    def text(title: str, sample: str, text_of: Callable[[Parent], str]) -> Column[ParentRow]:
        return Column(title, sample, lambda x: text_of(x.parent), tone=muted)

    return [
        Column[ParentRow]("Symbol", "KRU", lambda x: x.parent.symbol, bold=True, no_elide=True),
        Column[ParentRow](
            "Side", "Buy", lambda x: words.SIDES[x.parent.side], tone=lambda x: x.parent.side
        ),
        size(units.size_title, lambda x: x.size),
        size("Done", lambda x: x.filled),
        size("Left", lambda x: x.left),
        number_column("Average", "00,000.0", lambda x: x.parent.average, words.AVERAGE),
        number_column("Part.", "00.0%", _participation, _PARTICIPATION),
        *_cost_columns("Arrival", lambda x: x.against_arrival, units),
        *_cost_columns("VWAP", lambda x: x.against_vwap, units),
        price_column("Limit", lambda x: x.parent.limit),
        replace(
            chip_column("Status", "Cancelled", lambda x: parent_words.status(x.parent)),
            copied=lambda x: parent_words.exported_status(x.parent),
        ),
        text("Until", "the close", parent_words.end_text),
        text("Benchmark", "Arrival", lambda x: parent_words.BENCHMARKS[x.benchmark].name),
        text("Account", "00000000", lambda x: x.account),
        replace(text("Instruction", "n" * 24, lambda x: x.instruction), stretches=True),
        text("Client order ID", parent_id(0), lambda x: parent_id(x.id)),
    ]


class ParentTable(Table[ParentRow]):
    def __init__(self, units: Units, commands: Callable[[], list[Command]]) -> None:
        """`commands` gives what the table's keys and its menu can do now."""
        super().__init__(_columns(units), lambda x: x.parent.id, "", newest_first=True)
        self._commands = commands
        self.optional_columns = (*_OPTIONAL, units.size_title, "Average", "Part.")
        self.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.setAccessibleName("Client orders")
        self.rows.is_own = lambda _: True
        self.rows.tooltip = lambda x: parent_words.description(x.parent, units)
        self.fill_menu = self._add_commands

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Run the command that has the key. A key that is held down runs it only once."""
        pressed = "Return" if is_enter(event) else QKeySequence(event.keyCombination()).toString()
        pressed = "Del" if pressed == "Backspace" else pressed
        command = next((command for command in self._commands() if command.key == pressed), None)
        if command is None:
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            command.run()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        done = [column.title for column in self.rows.columns].index("Done")
        with QPainter(self.viewport()) as painter:
            for number in range(max(self.rowAt(event.rect().top()), 0), self.rows.rowCount()):
                first, last = (self.visualRect(self.rows.index(number, done + x)) for x in (0, 1))
                if first.top() > event.rect().bottom() or not (row := self.rows.row(number)):
                    break
                _paint_progress(painter, first.united(last), row.parent)

    def _add_commands(self, menu: QMenu, selected: list[ParentRow]) -> None:
        for command in self._commands():
            menu.addAction(command.text, QKeySequence(command.key), command.run)


def _paint_progress(painter: QPainter, cells: QRect, parent: Parent) -> None:
    """Paint a bar along the foot of some cells. Shares in open orders are paler than done ones."""
    bar = QRect(cells.left() + PADDING, cells.bottom() - 2, cells.width() - 2 * PADDING, 3)
    painter.fillRect(bar, theme.colour("faint", 90))
    for shares, alpha in (parent.filled + parent.open, 110), (parent.filled, 255):
        width = bar.width() * shares // parent.size
        painter.fillRect(bar.left(), bar.top(), width, 3, theme.colour(parent.side, alpha))
