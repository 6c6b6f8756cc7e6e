"""Brings into view the part of a desk that a step of a lesson or a tour points at."""

from collections.abc import Sequence

from PySide6.QtWidgets import QPushButton, QWidget

from gateways.api.alerts import Alert
from ui.operations.desk import OperationsDesk
from ui.trader.desk import TraderDesk
from ui.training.highlight import Highlight, targets

ABOUT_AN_ALERT = "alert", "replay", "review", "report"


class Pointer:
    def __init__(
        self,
        over: QWidget,
        trader: TraderDesk,
        operations: OperationsDesk,
        ribbons: Sequence[QWidget],
    ) -> None:
        self.highlight = Highlight(over)
        self.targets = targets(trader, operations) | {"ribbon": ribbons}
        self._trader, self._operations = trader, operations

    def ring(self, point: str) -> None:
        """Draws the ring around a target, or else around the button that would reveal it."""
        self.highlight.point_at(self.targets.get(point, ()))

    def show_bands(self, point: str) -> None:
        self._trader.chart.show_bands(point == "chart")

    def reveal(self, point: str) -> None:
        """Opens the tab that has a target, for someone who is only watching."""
        self._trader.quote.details.setChecked(point == "details")
        if point in ABOUT_AN_ALERT:
            if self.open_alert() is None:
                self._operations.alerts.open_most_serious()
        elif point in self.targets and point not in ("auction", "details", "chart"):
            panel, *buttons = self.targets[point]
            for button in buttons:
                if isinstance(button, QPushButton) and not panel.isVisible():
                    button.click()
        if point == "trades":
            self._operations.trades.run_search(self._operations.view.symbol)

    def open_alert(self) -> Alert | None:
        """Shows and returns the selected instrument's most serious alert, if it has one."""
        queue, symbol = self._operations.alerts.table, self._operations.view.symbol
        for row in queue.rows.shown():
            if row.alerts[-1].symbol == symbol:
                queue.clearSelection()
                queue.select(row.key)
                queue.stepped.emit()
                return row.alerts[-1]
        return None
