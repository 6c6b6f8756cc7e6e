"""The whole market on one screen. The Market desk and the wall each show one."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from ui.kit.widgets import column, frame, row
from ui.market.view import Changes, MarketView
from ui.market_desk.activity import ActivityCard
from ui.market_desk.figures import MarketFigures
from ui.market_desk.headline import Headline
from ui.market_desk.index_chart import IndexChart
from ui.market_desk.list_card import ListCard
from ui.market_desk.rankings import Rankings
from ui.market_desk.spotlight import Stage
from ui.market_desk.ticker import Ticker

_REFRESH_MS = 300
"""How often the figures may change. Any faster and they could not be read."""
_GAP = 5


class Overview(QWidget):
    """Shows nothing that is private to a firm or to Market Operations, whichever view it has."""

    chosen = Signal(str)
    """The user has asked to go to the instrument that has this symbol."""

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self.figures = figures = MarketFigures(view)
        figures.update(view.listings)
        rankings = Rankings(figures)
        self.headline, self.activity = Headline(figures), ActivityCard(figures)
        self.chart = IndexChart(view) if figures.has_index else None
        self.stage = Stage(view)
        self.risers = ListCard("Risers", rankings.risers)
        self.fallers = ListCard("Fallers", rankings.fallers)
        self.most_traded = ListCard("Most traded", rankings.most_traded)
        self.auctions = ListCard("Auctions", rankings.auctions)
        self.ticker = Ticker(view)
        links = self.risers, self.fallers, self.most_traded, self.auctions, self.ticker
        self._cards = self.headline, self.activity, *links
        self._arrange()
        for part in self.stage, *links:
            part.chosen.connect(self.chosen)
        self._stale: set[str] = set()
        self._has_old_bars = False
        self._timer = QTimer(self, interval=_REFRESH_MS, singleShot=True)
        self._timer.timeout.connect(self.refresh)
        view.changed.connect(self._on_changes)

    def set_zoom(self, zoom: float) -> None:
        """Multiply the size of all text, as the wall does."""
        for part in *self._cards, self.stage, self.chart:
            if part:
                part.set_zoom(zoom)

    def refresh(self) -> None:
        """Show the market as it is now, without waiting for the timer."""
        self._timer.stop()
        if not self.isVisible():
            return
        self.figures.update(self._stale)
        self._stale = set()
        for card in self._cards:
            card.redraw()
        if self.chart:
            if self._has_old_bars:
                self.chart.start_afresh()
            self.chart.refresh()
        self._has_old_bars = False

    def showEvent(self, event: QShowEvent) -> None:
        self._stale = set(self._view.listings)
        self.refresh()

    def _on_changes(self, changes: Changes) -> None:
        self._has_old_bars |= changes.reset or changes.revised
        if self.isVisible():
            self._stale.update(self._view.listings if changes.reset else changes.symbols)
            if not self._timer.isActive():
                self._timer.start()
            if self.figures.interrupted:
                # The map counts down at every frame, so these countdowns keep step with it.
                self.figures.update(self._stale)
                self._stale = set()
                self.headline.redraw()
                self.auctions.redraw()

    def _arrange(self) -> None:
        """Put the index beside the map or, if there is no index to chart, in a strip above it."""
        fixed = QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed
        for card in self.headline, self.activity, self.ticker:
            card.setSizePolicy(*fixed)
        self.map = frame("panel", column(self.stage, margins=(8, 6, 7, 6)))
        if self.chart:
            self.chart.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self.index = frame("panel", column(self.headline, self.chart, self.activity, spacing=0))
            top = _shared(row(self.index, self.map, spacing=_GAP), 33, 67)
        else:
            self.index = frame("panel", row(self.headline, self.activity))
            top = _shared(column(self.index, self.map, spacing=_GAP), 0, 1)
        movers = row(self.risers, self.fallers, self.most_traded, spacing=_GAP)
        self.movers = frame("header", _shared(movers, 1, 1, 1))
        lists = _shared(row(self.auctions, self.movers, spacing=_GAP), 33, 67)
        self.foot = _shared(row(self.ticker, spacing=_GAP), 1)
        """The ticker's line, at whose end the desk puts its buttons."""
        self.setLayout(_shared(column(top, lists, self.foot, spacing=_GAP), 74, 26, 0))


def _shared(box: QBoxLayout, *shares: int) -> QBoxLayout:
    for number, share in enumerate(shares):
        box.setStretch(number, share)
    return box
