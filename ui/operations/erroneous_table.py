"""The table in which a controller decides which of the examined trades to cancel."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent

from engine.model.trades.trade import Trade
from gateways.api.erroneous import ExaminedTrade
from ui.market import words
from ui.market.trade_columns import TradeColumns
from ui.market.units import Units
from ui.operations.columns import aggressor_column, firm_columns
from ui.tables.columns import Column, chip_column, number_column
from ui.tables.formats import NumberFormat
from ui.tables.table import Table

_DISTANCE = NumberFormat(words.percent, lambda bp: Decimal(bp).scaleb(-2), "%")


class DecisionRow(NamedTuple):
    examined: ExaminedTrade
    cancel: bool

    @property
    def trade(self) -> Trade:
        return self.examined.trade


def _tone(row: DecisionRow) -> str:
    return "warning" if row.examined.outside else "muted"


def _place(row: DecisionRow) -> str:
    if not row.examined.outside:
        return "Inside"
    return "Outside, earlier" if row.examined.before_cause else "Outside"


def _urgency(row: DecisionRow) -> int:
    """Sorts the trades that are proposed for cancelling first, so that they are in view."""
    return int(row.examined.before_cause) if row.examined.outside else 2


def _columns(units: Units) -> list[Column[DecisionRow]]:
    shared = TradeColumns[DecisionRow](units, lambda row: row.trade)
    return [
        chip_column(
            "Decision", "Stands", lambda x: ("Cancel", "down") if x.cancel else ("Stands", "muted")
        ),
        shared.time(),
        shared.price(),
        number_column("Distance", "+000.00%", lambda x: x.examined.distance_bp, _DISTANCE, _tone),
        Column("Range", "Outside, earlier", _place, tone=_tone, sort_by=_urgency),
        shared.size(),
        shared.value(),
        shared.type(),
        *firm_columns(lambda row: row.trade),
        aggressor_column(lambda row: row.trade),
        shared.id(),
    ]


class DecisionTable(Table[DecisionRow]):
    """A click on a decision, or Space on the selected rows, changes between Cancel and Stands."""

    decided = Signal()

    def __init__(self, units: Units) -> None:
        super().__init__(_columns(units), lambda x: x.trade.id, "No live trade is in this period.")
        self.optional_columns = "Trade ID", "Aggressor", "Type"
        place = [each.title for each in self.rows.columns].index("Range")
        self.horizontalHeader().setSortIndicator(place, Qt.SortOrder.AscendingOrder)
        self._examined: list[ExaminedTrade] = []
        self._chosen: set[int] = set()
        self._spared: set[int] = set()
        """The trades that the controller has changed from Cancel to Stands."""
        self.release_when_pointer_rests()
        self.clicked.connect(self._on_clicked)

    @property
    def chosen(self) -> list[ExaminedTrade]:
        return [each for each in self._examined if each.trade.id in self._chosen]

    def show_trades(self, examined: list[ExaminedTrade]) -> None:
        """Lists trades. The decisions are kept, and any new trade stands."""
        if examined != self._examined:
            self._examined = examined
            self._show_decisions()

    def clear(self) -> None:
        self._examined, self._chosen = [], set()
        self.rows.clear()

    def propose(self, numbers: Iterable[int]) -> None:
        """Marks trades for cancelling, except those that the controller has said should stand."""
        self.choose(set(numbers) - self._spared)

    def choose(self, numbers: Iterable[int]) -> None:
        chosen = set(numbers)
        self._spared = (self._spared | self._chosen) - chosen
        self._chosen = chosen
        self._show_decisions()
        self.decided.emit()

    def choose_outside(self) -> None:
        self.choose(each.trade.id for each in self._examined if each.outside)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            current = self.rows.row(self.currentIndex().row())
            self._toggle(self.selected() or ([current] if current else []))
        else:
            super().keyPressEvent(event)

    def _on_clicked(self, index: QModelIndex) -> None:
        if index.column() == 0 and (row := self.rows.row(index.row())):
            self._toggle([row])

    def _toggle(self, rows: list[DecisionRow]) -> None:
        numbers = {row.trade.id for row in rows}
        self.choose(self._chosen - numbers if numbers <= self._chosen else self._chosen | numbers)

    def _show_decisions(self) -> None:
        self.rows.replace([DecisionRow(x, x.trade.id in self._chosen) for x in self._examined])
