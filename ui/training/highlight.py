"""The ring that is drawn around the widget which a lesson's step points at."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from ui.kit.theme import theme
from ui.operations.desk import OperationsDesk
from ui.trader.blotter import Tab
from ui.trader.desk import TraderDesk


def targets(trader: TraderDesk, operations: OperationsDesk) -> dict[str, Sequence[QWidget]]:
    """Maps each `PointerTarget` to its widget, followed by the buttons that reveal the widget."""
    blotter = trader.blotter
    trader_tabs = blotter.tabs.buttons
    operations_tabs = operations.tabs.buttons
    detail = operations.alerts.detail
    return {
        "watch": [trader.market_watch],
        "news": [trader.news],
        "session": [trader.quote.state],
        "quote": [trader.quote],
        "auction": [trader.auction, trader.quote.state],
        "chart": [trader.chart, trader.curves, trader.quote.details],
        "curves": [trader.curves, trader.chart],
        "depth": [trader.ladder, trader.quote.ladder],
        "details": [trader.details, trader.quote.details],
        "ticket": [trader.ticket],
        "orders": [blotter.orders, trader_tabs[Tab.ORDERS]],
        "fills": [blotter.fills, trader_tabs[Tab.FILLS]],
        "positions": [blotter.positions, trader_tabs[Tab.POSITIONS]],
        "reports": [blotter.reports, trader_tabs[Tab.REPORTS]],
        "clients": [blotter.clients, trader_tabs[Tab.CLIENTS]],
        "sales": [trader.sales],
        "board": [operations.board],
        "control": [operations.control],
        "alerts": [operations.alerts],
        "alert": [detail, operations_tabs["Alert"]],
        "replay": [detail.replay, operations.tools["Replay…"]],
        "review": [detail.review, operations.tools["Review trades…"]],
        "report": [detail.report, operations.tools["Report…"]],
        "book": [operations.book, operations_tabs["Book"]],
        "trades": [operations.trades, operations_tabs["Trades"]],
        "members": [operations.members, operations_tabs["Members"]],
        "announce": [operations.announce, operations_tabs["News"]],
    }


class Highlight(QWidget):
    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._over = over
        self.target: QWidget | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def point_at(self, candidates: Sequence[QWidget]) -> None:
        """Draws the ring around the first visible candidate, or hides it if none is visible."""
        seen = (
            widget
            for widget in candidates
            if widget.isVisible() and widget.window() is self._over.window()
        )
        self.target = target = next(seen, None)
        self.setVisible(target is not None)
        if target is not None:
            ring = self._area_of(target).adjusted(-4, -3, 4, 3) & self._over.rect()
            if self.geometry() != ring:
                self.setGeometry(ring)
                self.raise_()

    def _area_of(self, widget: QWidget) -> QRect:
        """Returns a widget's rectangle, less any part that has been scrolled out of sight."""
        area = QRect(widget.mapTo(self._over, QPoint()), widget.size())
        parent = widget.parentWidget()
        return area if parent is None or widget is self._over else area & self._area_of(parent)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.colour("warning"), 2))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 6, 6)
