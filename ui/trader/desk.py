"""The Trader desk's layout, its shortcuts, and the connections between its panels."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QStackedWidget, QWidget

from engine.model.events import Announced
from engine.model.firms import Member
from engine.model.orders import Order, Side
from ui.chart.chart import Chart
from ui.earlier_days.dialog import EarlierDaysButton
from ui.kit.docks import Page, Panel
from ui.kit.menus import add_item
from ui.kit.remembered import Remembered, remembered
from ui.kit.status_messages import status_messages
from ui.kit.theme import theme
from ui.kit.widgets import column, frame, row
from ui.market import listings
from ui.market.indices import IndexLine
from ui.market.news import NewsPanel
from ui.market.trader_view import TraderView
from ui.notices.alerts_dialog import PriceAlertsDialog
from ui.notices.button import NoticesButton
from ui.notices.cards import NoticeCards
from ui.notices.log import NoticeLog
from ui.notices.notices import Notice
from ui.trader.auction import AuctionPanel
from ui.trader.blotter import Blotter, Tab
from ui.trader.depth import DepthPanel
from ui.trader.details import DetailsPanel
from ui.trader.earlier_days import trader_tabs
from ui.trader.layout import TraderLayout
from ui.trader.quote import QuotePanel
from ui.trader.sales import SalesPanel
from ui.trader.ticket import Ticket
from ui.watchlists.market_watch import MarketWatch


class TraderDesk(Page):
    wanted = Signal()
    """A notice has been opened, perhaps from another desk, so this desk should be shown."""

    def __init__(self, view: TraderView, member: Member) -> None:
        super().__init__()
        self.view = view
        self.index = IndexLine(view)
        self.market_watch = MarketWatch(view, self.index)
        self.quote = QuotePanel(view)
        self.auction = AuctionPanel(view)
        self.chart = Chart(view, view.selection)
        self.ticket = Ticket(view, member)
        self.earlier_days = EarlierDaysButton(self, view, partial(trader_tabs, view))
        self.blotter = Blotter(view, member, self.earlier_days)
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
        centre = column(
            self.quote, self.auction, row(self._middle, self.ladder), margins=(10, 6, 10, 2)
        )
        centre.setStretch(2, 1)
        self.setCentralWidget(frame("panel", centre))
        panels = {
            "Market watch": self.market_watch,
            "News": self.news,
            "Ticket": self.ticket,
            "Time and sales": self.sales,
            "Blotter": self.blotter,
        }
        self.places = TraderLayout(self, panels, max(view.listings, key=len))
        self.notices = NoticeLog(view)
        self.notices.setParent(self)
        self.notices_button = NoticesButton(self.notices)
        """The window puts this in its status bar."""
        self.notice_cards = NoticeCards(self, self._kept_clear)
        self._connect()
        self._bind_keys()

    def remembered(self) -> dict[str, Remembered]:
        fields = {
            **self.chart.remembered("chart"),
            "depth/curves": remembered(self.ladder.draw, personal=True),
            "details": remembered(self.quote.details),
        }
        fields |= self.market_watch.remembered() | self.notices.remembered()
        fields |= self.news.table.remembered("trader_news") | self.sales.table.remembered("sales")
        return fields | self.ticket.remembered() | self.blotter.remembered()

    def apply_default_sizes(self, width: int, height: int) -> None:
        ticket = theme.scaled(448 if self.ticket.limit.isVisibleTo(self) else 424)
        self.places.apply_default_sizes(width, height, ticket)

    def add_coach(self, coach: Panel, width: int, height: int) -> None:
        """Dock a lesson's coach above the market watch and the news."""
        self.places.add_coach(coach, with_watch=len(self.view.listings) > 1)
        self.fit_panels()

    def offer_watchlists(self) -> None:
        self.reveal(self.places.watch)
        self.market_watch.offer_lists()

    def offer_notices(self) -> None:
        self.notices_button.offer_notices()

    def ask_for_alert(self, symbol: str = "") -> None:
        PriceAlertsDialog(self, self.view, self.notices.alerts, symbol or self.view.symbol).open()

    def _connect(self) -> None:
        for source in self.quote, self.auction, self.chart, self.sales, self.ladder:
            source.price_picked.connect(self.ticket.fill_in)
        self.market_watch.table.clicked.connect(self._watch_clicked)
        self.market_watch.menu_opening.connect(self._fill_instrument_menu)
        self.notices.posted.connect(self.notice_cards.show_notices)
        for card in self.notice_cards.cards.values():
            card.opened.connect(self._open_notice)
        self.notices_button.opened.connect(self._open_notice)
        self.notices_button.alerts_wanted.connect(self.ask_for_alert)
        self.fitted.connect(self.notice_cards.place)
        self.view.changed.connect(self.notice_cards.place)

    def _bind_keys(self) -> None:
        on_instrument: list[tuple[str, str, Callable[[], object]]] = [
            ("Ctrl+B", "Ready the ticket to buy", partial(self._prepare_ticket, Side.BUY)),
            ("Ctrl+S", "Ready the ticket to sell", partial(self._prepare_ticket, Side.SELL)),
            ("Ctrl+R", "Report a trade", self.blotter.ask_for_report),
            ("Ctrl+Shift+A", "Add to a watchlist, or remove", self.market_watch.offer_to_add),
        ]
        for keys, description, act in on_instrument:
            self.add_shortcut(keys, description, partial(self._unless_searching, act))
        self.add_shortcut("Ctrl+I", "Show the instrument's details", self.quote.details.click)
        QShortcut(QKeySequence.StandardKey.Find, self, self._find)

    def _kept_clear(self) -> list[QWidget]:
        """Return the panels that a notice must not cover."""
        return [self.places.ticket, self.ladder, *filter(None, [self.places.coach])]

    def _fill_instrument_menu(self, menu: QMenu, symbol: str) -> None:
        add_item(menu, f"Set a price alert on {symbol}…", partial(self.ask_for_alert, symbol))

    def _open_notice(self, notice: Notice) -> None:
        """Select a notice's instrument, and show the order, client order or story that it names."""
        self.wanted.emit()
        self.notices.mark_read({notice.key})
        self.view.select_symbol(notice.symbol)
        match notice.subject:
            case Order(id=number):
                self.reveal(self.places.blotter)
                self.blotter.tabs.buttons[Tab.ORDERS].click()
                self.blotter.orders.select(number)
            case Announced() as story:
                self.reveal(self.places.news)
                self.news.show_story(story)

    def _show_middle(self) -> None:
        """Show the details, the auction's curves or the chart in the middle of the desk."""
        drawn = self.ladder.curves if self.ladder.draws_curves else self.chart
        self._middle.setCurrentWidget(self.details if self.quote.details.isChecked() else drawn)

    def _find(self) -> None:
        """Start a search for an instrument.

        The market watch is revealed first. If it stayed closed, the symbol and its Enter would be
        typed into the ticket.
        """
        self.reveal(self.places.watch)
        self.places.watch.activateWindow()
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
        self.reveal(self.places.ticket)
        self.places.ticket.activateWindow()
        self.ticket.fill_in(side=side)

    def _watch_clicked(self, index: QModelIndex) -> None:
        """Fill in the ticket: a click on a bid prepares a sale, and on an offer a purchase."""
        rows = self.market_watch.table.rows
        clicked = rows.columns[index.column()]
        listing = rows.row(index.row())
        sides = {listings.BID: Side.SELL, listings.OFFER: Side.BUY, listings.LAST: None}
        if listing and clicked.number and clicked in sides and listing.symbol == self.view.symbol:
            self.ticket.fill_in(clicked.number(listing), sides[clicked])
