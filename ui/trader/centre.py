"""The middle of the Trader desk: the selected instrument's quote and chart, and its ladder."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QStackedWidget

from ui.chart.chart import Chart
from ui.kit.remembered import Remembered, remembered
from ui.kit.theme import theme
from ui.kit.widgets import column, row
from ui.ladder.ladder import Ladder
from ui.market.trader_view import TraderView
from ui.parents.banner import WorkingBanner
from ui.trader.auction import AuctionPanel
from ui.trader.auction_curves import AuctionCurves
from ui.trader.details import DetailsPanel
from ui.trader.quote import QuotePanel

_LADDER_WIDTHS = 256, 340


class Centre(QFrame):
    """The ladder is as tall as the quote and chart together, so no banner of theirs moves it."""

    ladder_switched = Signal()

    def __init__(self, view: TraderView, chart: Chart, ladder: Ladder) -> None:
        super().__init__()
        self.setObjectName("panel")
        self._chart, self._ladder = chart, ladder
        self.banner = WorkingBanner(view)
        self.quote = QuotePanel(view)
        self.auction = AuctionPanel(view)
        self.details = DetailsPanel(view)
        self.curves = AuctionCurves(view)
        self._stack = QStackedWidget()
        # Tables that have not yet been shown overstate their sizes, and would squeeze the ticket.
        self._stack.setMinimumSize(theme.scaled(300), theme.scaled(90))
        for widget in chart, self.details, self.curves:
            self._stack.addWidget(widget)
        call = row(self.auction, self.curves.draw, spacing=2)
        call.setStretch(0, 1)
        instrument = column(self.quote, call, self._stack, margins=(10, 6, 10, 2))
        instrument.setStretch(2, 1)
        ladder.hide()
        side_by_side = row(instrument, ladder, spacing=0)
        side_by_side.setStretch(0, 1)
        layout = column(self.banner, side_by_side, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.quote.details.toggled.connect(self._choose_from_stack)
        self.curves.changed.connect(self._choose_from_stack)
        self.quote.ladder.toggled.connect(self._switch_ladder)
        ladder.depth_revealed.connect(self.show_ladder)

    def remembered(self) -> dict[str, Remembered]:
        return {
            **self._chart.remembered("chart"),
            **self._ladder.remembered("ladder"),
            "ladder/open": remembered(self.quote.ladder),
            "depth/curves": remembered(self.curves.draw, personal=True),
            "details": remembered(self.quote.details),
        }

    def show_ladder(self) -> None:
        self.quote.ladder.setChecked(True)

    def go_to_ladder(self) -> None:
        """Shows the ladder and gives it the focus or, if it has the focus, hides it."""
        if self._ladder.hasFocus():
            self.quote.ladder.setChecked(False)
        else:
            self.show_ladder()
            self._ladder.activateWindow()
            self._ladder.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def go_to_chart(self) -> None:
        self.quote.details.setChecked(False)
        self._chart.activateWindow()
        self._chart.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Gives the ladder a share of the width, which none of its texts can change."""
        super().resizeEvent(event)
        narrowest, widest = map(theme.scaled, _LADDER_WIDTHS)
        self._ladder.setFixedWidth(min(max(self.width() * 36 // 100, narrowest), widest))

    def _switch_ladder(self, shown: bool) -> None:
        if self._ladder.isAncestorOf(self.window().focusWidget() or self):
            # Qt would pass the focus on, and the ladder's keys would then act on another panel.
            self.quote.ladder.setFocus()
        self._ladder.setVisible(shown)
        self.ladder_switched.emit()

    def _choose_from_stack(self) -> None:
        drawn = self.curves if self.curves.wanted else self._chart
        self._stack.setCurrentWidget(self.details if self.quote.details.isChecked() else drawn)
