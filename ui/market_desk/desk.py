"""The Market desk: the overview on a tab."""

from PySide6.QtWidgets import QWidget

from ui.kit.docks import Page
from ui.market.view import MarketView
from ui.market_desk.overview import Overview


class MarketDesk(Page):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self.overview = overview = Overview(view)
        self.setCentralWidget(overview)
        self.targets: dict[str, QWidget] = {
            "index": overview.index,
            "map": overview.map,
            "movers": overview.movers,
            "auctions": overview.auctions,
            "ticker": overview.ticker,
        }
        """The parts that a tour can point at, by the names that its file uses."""

    def add_tools(self, tools: QWidget) -> None:
        """Put some buttons at the end of the ticker's line."""
        self.overview.foot.addWidget(tools)
