"""An auction's curves, which a trader sees only while depth is revealed."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent

from engine.model.sessions import CALLS
from ui.kit.widgets import Button
from ui.ladder.depth_feed import DepthFeed
from ui.market.view import MarketView
from ui.why.curves import Curves


class AuctionCurves(Curves):
    """The selected instrument's supply and demand in a call, while depth is revealed."""

    changed = Signal()
    """`wanted` may have changed."""

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self._feed = DepthFeed(self, view, view.selection)
        self.draw = Button("Curves", role="quiet", tip="In a call, draw supply and demand")
        self.draw.setCheckable(True)
        self.draw.setChecked(True)
        self.draw.hide()
        self.draw.toggled.connect(self._refresh)
        self._feed.arrived.connect(self._show)
        view.changed.connect(self._refresh)
        view.symbol_changed.connect(self._show)

    @property
    def wanted(self) -> bool:
        """Whether the curves should take the chart's place."""
        return self._available and self.draw.isChecked()

    def showEvent(self, event: QShowEvent) -> None:
        self._feed.refresh()

    @property
    def _available(self) -> bool:
        return self._view.instructor_settings.revealed and self._view.listing.session in CALLS

    def _refresh(self) -> None:
        self.draw.setVisible(self._available)
        self.changed.emit()
        if self.isVisible():
            self._feed.refresh()

    def _show(self) -> None:
        depth = self._feed.depth
        lot = self._view.units.lot(self._view.symbol)
        self.show_table(depth.auction_table if depth else None, lot)
