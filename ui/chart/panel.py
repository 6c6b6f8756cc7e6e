"""The chart as a panel, for a desk on which no quote above it names the instrument."""

from ui.chart.chart import Chart
from ui.kit.docks import Panel
from ui.kit.widgets import STRETCH, Label, column
from ui.market.view import MarketView


class ChartPanel(Panel):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._selection = view.selection
        self.chart = Chart(view, view.selection)
        self.symbol = Label(role="strong")
        self.tools = [self.symbol, STRETCH]
        self.setLayout(column(self.chart, margins=(8, 2, 8, 2)))
        self.chart.toolbar.changed.connect(self._show_name)
        self._show_name()

    def _show_name(self) -> None:
        self.symbol.setText("" if self.chart.index else self._selection.symbol)
