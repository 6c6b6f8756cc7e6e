"""The whole market on one screen. The Market desk and the wall each show one."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ui.kit.widgets import column, row
from ui.market.view import MarketView
from ui.market_desk.headline import Headline


class Overview(QWidget):
    chosen = Signal(str)
    """The user has asked to go to the instrument that has this symbol."""

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self.headline = Headline(view)
        self._map_place = column()
        top = row(self.headline, self._map_place, spacing=5)
        top.setStretch(0, 1)
        top.setStretch(1, 2)
        self.setLayout(top)
        view.changed.connect(self.headline.redraw)

    def set_zoom(self, zoom: float) -> None:
        """Multiply the size of all text, as the wall does."""
        self.headline.set_zoom(zoom)
