"""The Market desk: the overview on a tab."""

from ui.kit.docks import Page
from ui.market.view import MarketView
from ui.market_desk.overview import Overview


class MarketDesk(Page):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self.overview = Overview(view)
        self.setCentralWidget(self.overview)
