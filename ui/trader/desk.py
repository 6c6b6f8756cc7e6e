"""The Trader desk's layout, its shortcuts, and the connections between its panels."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget

from engine.model.firms import Member
from engine.model.orders import Side
from ui.chart.chart import Chart
from ui.earlier_days.dialog import EarlierDaysButton
from ui.kit.docks import Area, Page, Panel
from ui.kit.remembered import Remembered, remembered
from ui.kit.status_messages import status_messages
from ui.kit.theme import theme
from ui.kit.widgets import column, frame, row
from ui.market import listings
from ui.market.indices import IndexLine
from ui.market.listings import ListingsPanel
from ui.market.news import NewsPanel
from ui.market.trader_view import TraderView
from ui.orders.actions import OrderActions
from ui.trader.auction import AuctionPanel
from ui.trader.blotter import Blotter
from ui.trader.depth import DepthPanel
from ui.trader.details import DetailsPanel
from ui.trader.earlier_days import trader_tabs
from ui.trader.quote import QuotePanel
from ui.trader.sales import SalesPanel
from ui.trader.ticket import Ticket

_WATCH = [
    listings.SYMBOL,
    listings.NAME,
    listings.SESSION,
    listings.BID,
    listings.OFFER,
    listings.LAST,
    listings.CHANGE,
]


class TraderDesk(Page):
    def __init__(self, view: TraderView, member: Member) -> None:
        super().__init__()
        self.view = view
        volume = listings.volume_column(view.units)
        self.index = IndexLine(view)
        optional = "Name", volume.title, "Change"
        self.market_watch = ListingsPanel(view, [*_WATCH, volume], optional, self.index)
        self.quote = QuotePanel(view)
        self.auction = AuctionPanel(view)
        self.chart = Chart(view, view.selection)
        self.order_actions = OrderActions(self, view)
        self.ticket = Ticket(view, member, self.order_actions)
        self.earlier_days = EarlierDaysButton(self, view, partial(trader_tabs, view))
        self.blotter = Blotter(view, self.earlier_days, self.order_actions)
        self.news = NewsPanel(view)
        self.sales = SalesPanel(view)
        self.details = DetailsPanel(view)
        self._middle = QStackedWidget()
        # A chart that has not yet been shown overstates its width, and would squeeze the ticket.
        self._middle.setMinimumWidth(theme.scaled(324))
        self._middle.addWidget(self.chart)
        self._middle.addWidget(self.details)
        self.ladder = DepthPanel(view)
        self._middle.addWidget(self.ladder.curves)
        self.quote.details.toggled.connect(self._show_middle)
        self.ladder.changed.connect(self._show_middle)
        QShortcut(QKeySequence("Ctrl+I"), self, self.quote.details.click)
        centre = column(
            self.quote, self.auction, row(self._middle, self.ladder), margins=(10, 6, 10, 2)
        )
        centre.setStretch(2, 1)
        self.setCentralWidget(frame("panel", centre))
        self._watch_dock = self.dock("Market watch", self.market_watch, Area.LeftDockWidgetArea)
        self.dock("News", self.news, Area.LeftDockWidgetArea)
        self._ticket_dock = self.dock("Ticket", self.ticket, Area.RightDockWidgetArea)
        self.dock("Time and sales", self.sales, Area.RightDockWidgetArea)
        self.dock("Blotter", self.blotter, Area.BottomDockWidgetArea)
        for source in self.quote, self.auction, self.chart, self.sales, self.ladder:
            source.price_picked.connect(self.ticket.fill_in)
        self.market_watch.table.clicked.connect(self._watch_clicked)
        acts: dict[str, Callable[[], object]] = {
            "Ctrl+B": partial(self._prepare_ticket, Side.BUY),
            "Ctrl+S": partial(self._prepare_ticket, Side.SELL),
            "Ctrl+R": self.blotter.ask_for_report,
        }
        for keys, act in acts.items():
            QShortcut(QKeySequence(keys), self, partial(self._unless_searching, act))
        QShortcut(QKeySequence.StandardKey.Find, self, self._find)

    def remembered(self) -> dict[str, Remembered]:
        fields = {
            **self.chart.remembered("chart"),
            "depth/curves": remembered(self.ladder.draw, personal=True),
            "details": remembered(self.quote.details),
        }
        fields |= self.market_watch.table.remembered("watch", with_filter=False)
        fields |= self.news.table.remembered("trader_news") | self.sales.table.remembered("sales")
        return fields | self.ticket.remembered() | self.blotter.remembered()

    def apply_default_sizes(self, width: int, height: int) -> None:
        watch, news, ticket, sales, blotter = self.docks[:5]
        form = theme.scaled(448 if self.ticket.limit.isVisibleTo(self) else 424)
        widths = [
            max(
                theme.scaled(386) + theme.width(max(self.view.listings, key=len), bold=True),
                width * 26 // 100,
            ),
            max(theme.scaled(286), width * 16 // 100),
        ]
        self.resizeDocks([watch, ticket], widths, Qt.Orientation.Horizontal)
        heights = [
            height * 70 // 100,
            height * 30 // 100,
            form,
            max(height - form, 80),
            height * 26 // 100,
        ]
        self.resizeDocks([watch, news, ticket, sales, blotter], heights, Qt.Orientation.Vertical)

    def add_coach(self, coach: Panel, width: int, height: int) -> None:
        """Dock a lesson's coach above the market watch and the news."""
        watch, news = self.docks[:2]
        dock = self.dock("Coach", coach, Area.LeftDockWidgetArea, closable=False)
        self.splitDockWidget(dock, watch, Qt.Orientation.Vertical)
        self.splitDockWidget(watch, news, Qt.Orientation.Vertical)
        watch.setVisible(len(self.view.listings) > 1)
        # Qt shows a new child on the loop's next turn, and gives no size to a hidden dock.
        dock.show()
        self.apply_default_sizes(width, height)
        self.resizeDocks(
            [dock], [max(theme.scaled(340), width * 22 // 100)], Qt.Orientation.Horizontal
        )
        below = [news] if watch.isHidden() else [watch, news]
        below_height = theme.scaled(140)
        self.resizeDocks(
            [dock, *below],
            [height - below_height * len(below), *[below_height] * len(below)],
            Qt.Orientation.Vertical,
        )

    def _show_middle(self) -> None:
        """Show the details, the auction's curves or the chart in the middle of the desk."""
        drawn = self.ladder.curves if self.ladder.draws_curves else self.chart
        self._middle.setCurrentWidget(self.details if self.quote.details.isChecked() else drawn)

    def _find(self) -> None:
        """Start a search for an instrument.

        The market watch is revealed first. If it stayed closed, the symbol and its Enter would be
        typed into the ticket.
        """
        self.reveal(self._watch_dock)
        self._watch_dock.activateWindow()
        self.market_watch.find_instrument()

    def _unless_searching(self, act: Callable[[], object]) -> None:
        """Run a shortcut's action, unless a search for an instrument is unfinished.

        The keys that the user types next are meant for an instrument that has not been found, so
        they must not reach the ticket.
        """
        if search_problem := self.market_watch.search_problem:
            self._find()
            self.market_watch.filter.deselect()
            status_messages.posted.emit(search_problem, "down")
        else:
            act()

    def _prepare_ticket(self, side: Side) -> None:
        self.reveal(self._ticket_dock)
        self._ticket_dock.activateWindow()
        self.ticket.fill_in(side=side)

    def _watch_clicked(self, index: QModelIndex) -> None:
        """Fill in the ticket: a click on a bid prepares a sale, and on an offer a purchase."""
        rows = self.market_watch.table.rows
        clicked = rows.columns[index.column()]
        listing = rows.row(index.row())
        sides = {listings.BID: Side.SELL, listings.OFFER: Side.BUY, listings.LAST: None}
        if listing and clicked.number and clicked in sides and listing.symbol == self.view.symbol:
            self.ticket.fill_in(clicked.number(listing), sides[clicked])
