"""The meter of the firm's trading limit, below the ticket. It is hidden if there is no limit."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from ui.kit.widgets import Label, plain_tooltip
from ui.market import limits
from ui.market.trader_view import TraderView


class LimitMeter(QWidget):
    def __init__(self, view: TraderView) -> None:
        super().__init__()
        self._view = view
        self.figures = {
            name: Label(role="note") for name in ("Opening", "Current", "Planned", "Limit")
        }
        self.bar = QProgressBar(textVisible=False, maximum=100)
        self.bar.setAccessibleName("Share of the trading limit that is used")
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 4, 10, 6)
        grid.setVerticalSpacing(1)
        for line, (name, figure) in enumerate(self.figures.items()):
            figure.setAlignment(Qt.AlignmentFlag.AlignRight)
            grid.addWidget(
                Label(f"{name} position" if line < 3 else "Trading limit", "note"), line, 0
            )
            grid.addWidget(figure, line, 1)
        grid.addWidget(self.bar, len(self.figures), 0, 1, 2)
        self.setToolTip(plain_tooltip(limits.EXPLANATION))
        view.changed.connect(self._refresh)

    def _refresh(self) -> None:
        limit = self._view.limits[self._view.member.firm]
        money = self._view.units.money
        self.setVisible(limit.limit is not None)
        if limit.limit is not None:
            opening, current, planned, allowed = self.figures.values()
            opening.show_text(money(limit.opening, signed=True))
            current.show_text(money(limit.current, signed=True), "text")
            planned.show_text(money(limit.planned, signed=True), limits.tone(limit))
            allowed.show_text(money(limit.limit), "text")
            self.bar.setValue(min(limits.percent_used(limit) or 0, 100))
