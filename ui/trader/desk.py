"""The Trader desk's layout, its shortcuts, and the connections between its panels."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QByteArray, QModelIndex, QSize, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QDockWidget, QMenu, QWidget

from engine.model.events import Announced
from engine.model.firms import Member
from engine.model.orders import Order, Side
from engine.model.parents import Parent
from engine.model.prices import Price
from ui.chart.chart import Chart
from ui.earlier_days.dialog import EarlierDaysButton
from ui.kit.docks import Page, Panel
from ui.kit.menus import add_item
from ui.kit.remembered import Remembered
from ui.kit.status_messages import status_messages
from ui.ladder.ladder import Ladder
from ui.market import listings
from ui.market.indices import IndexLine
from ui.market.news import NewsPanel
from ui.market.selection import Selection
from ui.market.trader_view import TraderView
from ui.notices.alerts_dialog import PriceAlertsDialog
from ui.notices.button import NoticesButton
from ui.notices.cards import NoticeCards
from ui.notices.log import NoticeLog
from ui.notices.notices import Notice
from ui.orders.actions import OrderActions
from ui.review.window import open_review
from ui.trader.blotter import Blotter, Tab
from ui.trader.centre import Centre
from ui.trader.earlier_days import trader_tabs
from ui.trader.layout import TraderLayout
from ui.trader.pinned import PinnedPanel
from ui.trader.sales import SalesPanel
from ui.trader.ticket import Ticket
from ui.watchlists.market_watch import MarketWatch


class TraderDesk(Page):
    wanted = Signal()
    """A notice has been opened, perhaps from another desk, so this desk should be shown."""

    def __init__(
        self, view: TraderView, member: Member, set_up_ladder: Callable[[Ladder], object]
    ) -> None:
        """`set_up_ladder` is called with each ladder as it is made."""
        super().__init__()
        self.view = view
        self.order_actions = OrderActions(self, view)
        self._set_up_ladder = set_up_ladder
        self.index = IndexLine(view)
        self.market_watch = MarketWatch(view, self.index)
        self.chart = self._make_chart(view.selection)
        self.ladder = self._make_ladder(view.selection)
        self.centre = Centre(view, self.chart, self.ladder)
        self.quote, self.auction = self.centre.quote, self.centre.auction
        self.details, self.curves = self.centre.details, self.centre.curves
        self.banner = self.centre.banner
        self.ticket = Ticket(view, member, self.order_actions)
        self.earlier_days = EarlierDaysButton(self, view, partial(trader_tabs, view))
        self.blotter = Blotter(view, self.earlier_days, self.order_actions)
        self.news = NewsPanel(view)
        self.sales = SalesPanel(view)
        self.setCentralWidget(self.centre)
        panels = {
            "Market watch": self.market_watch,
            "News": self.news,
            "Ticket": self.ticket,
            "Time and sales": self.sales,
            "Blotter": self.blotter,
        }
        self.places = TraderLayout(self, panels, list(view.listings))
        self.pinned_chart = PinnedPanel(view, self._make_chart)
        self.pinned_ladder = PinnedPanel(view, self._make_ladder)
        self._pinned: dict[PinnedPanel[Any], QDockWidget] = {
            self.pinned_chart: self.places.add_pinned("Pinned chart", self.pinned_chart),
            self.pinned_ladder: self.places.add_pinned("Pinned ladder", self.pinned_ladder),
        }
        self.notices = NoticeLog(view)
        self.notices.setParent(self)
        self.notices_button = NoticesButton(self.notices)
        """The window puts this in its status bar."""
        self.notice_cards = NoticeCards(self, self._kept_clear)
        self._connect()
        self._bind_keys()

    def remembered(self) -> dict[str, Remembered]:
        fields = self.centre.remembered() | self.pinned_chart.remembered("pinned_chart")
        fields |= self.pinned_ladder.remembered("pinned_ladder")
        fields |= self.market_watch.remembered() | self.notices.remembered()
        fields |= self.news.table.remembered("trader_news") | self.sales.table.remembered("sales")
        return fields | self.ticket.remembered() | self.blotter.remembered()

    def apply_default_sizes(self, width: int, height: int) -> None:
        with_limit = self.ticket.limit.isVisibleTo(self)
        self.places.apply_default_sizes(width, height, with_limit=with_limit)

    def make_room(self) -> None:
        clients = self.blotter.tabs.selected is Tab.CLIENTS
        self.places.make_room(ladder=self.ladder.isVisibleTo(self), clients=clients)

    def restore_layout(self, saved: QByteArray | None, saved_size: QSize | None = None) -> None:
        """Restore a layout, which has no place for a pinned panel if it is an earlier release's."""
        super().restore_layout(saved, saved_size)
        for panel, dock in self._pinned.items():
            if not panel.symbol and not dock.isFloating():
                self.places.put_with_news(dock)

    def add_coach(self, title: str, coach: Panel, width: int, height: int) -> None:
        """Dock a lesson's coach or a case's task above the market watch and the news."""
        self.places.add_coach(title, coach)
        self.order_actions.guard.ignore_sizes()
        self.fit_panels()

    def show_client_order(self, number: int) -> None:
        self._go_to_clients()
        self.blotter.clients.show_parent(number)

    def offer_watchlists(self) -> None:
        self.reveal(self.places.watch)
        self.market_watch.offer_lists()

    def offer_notices(self) -> None:
        self.notices_button.offer_notices()

    def ask_for_alert(self, symbol: str = "") -> None:
        PriceAlertsDialog(self, self.view, self.notices.alerts, symbol or self.view.symbol).open()

    def show_pinned(self, panel: PinnedPanel[Any], symbol: str = "") -> None:
        """Show a pinned panel, and give it the focus.

        With no `symbol`, an open panel keeps its instrument, and a closed one takes the selected.
        """
        dock = self._pinned[panel]
        panel.pin(symbol or (self.view.symbol if dock.isHidden() else panel.symbol))
        self.reveal(dock)
        panel.set_in_view(True)
        self.fit_panels()
        dock.activateWindow()
        panel.setFocus()

    def _make_chart(self, selection: Selection) -> Chart:
        chart = Chart(self.view, selection)
        chart.price_picked.connect(partial(self._fill_ticket, selection))
        chart.order_dragged.connect(self.order_actions.move)
        chart.order_menu_wanted.connect(self.order_actions.show_menu)
        return chart

    def _make_ladder(self, selection: Selection) -> Ladder:
        ladder = Ladder(self.view, selection, self.order_actions)
        ladder.price_picked.connect(partial(self._fill_ticket, selection))
        self._set_up_ladder(ladder)
        return ladder

    def _connect(self) -> None:
        for source in self.quote, self.auction, self.sales:
            source.price_picked.connect(self.ticket.fill_in)
        self.order_actions.amend_requested.connect(self._reveal_ticket)
        self.market_watch.table.clicked.connect(self._watch_clicked)
        self.market_watch.menu_opening.connect(self._fill_instrument_menu)
        self.centre.ladder_switched.connect(self.fit_panels)
        self.blotter.tabs.buttons[Tab.CLIENTS].toggled.connect(self.fit_panels_soon)
        self.view.work_started.connect(self.centre.show_ladder)
        for panel, dock in self._pinned.items():
            dock.visibilityChanged.connect(panel.set_in_view)
            dock.visibilityChanged.connect(self.fit_panels_soon)
        self.notices.posted.connect(self.notice_cards.show_notices)
        for card in self.notice_cards.cards.values():
            card.opened.connect(self._open_notice)
        self.notices_button.opened.connect(self._open_notice)
        self.notices_button.alerts_wanted.connect(self.ask_for_alert)
        self.fitted.connect(self.notice_cards.place)
        self.view.changed.connect(self.notice_cards.place)

    def _bind_keys(self) -> None:
        actions, ticket = self.order_actions, self._prepare_ticket
        on_instrument: list[tuple[str, str, Callable[[str], object]]] = [
            ("Ctrl+B", "Ready the ticket to buy", partial(ticket, Side.BUY)),
            ("Ctrl+S", "Ready the ticket to sell", partial(ticket, Side.SELL)),
            ("Alt+Up", "Move an order up a tick", partial(actions.nudge, ticks=1)),
            ("Alt+Down", "Move an order down a tick", partial(actions.nudge, ticks=-1)),
            ("Ctrl+Shift+Del", "Cancel all in the instrument", actions.cancel_all),
            ("Ctrl+Shift+H", "Flatten the house's position", actions.flatten),
            ("Ctrl+R", "Report a trade", self._ask_for_report),
            ("Ctrl+Shift+A", "Add to a watchlist, or remove", self.market_watch.offer_to_add),
        ]
        for keys, description, act in on_instrument:
            shortcut = self.add_shortcut(keys, description, partial(self._on_instrument, act))
            shortcut.setAutoRepeat(keys.startswith("Alt"))
        self.add_shortcut("Ctrl+Shift+O", "Go to the client orders", self._go_to_clients)
        self.add_shortcut(
            "Ctrl+Shift+D", "Give me a client order", self.deal_client_order
        ).setAutoRepeat(False)
        self.add_shortcut("Ctrl+Shift+X", "Stop working one by hand", partial(self.view.work, None))
        self.add_shortcut("Ctrl+G", "Go to the chart", self.centre.go_to_chart)
        self.add_shortcut("Ctrl+I", "Show the instrument's details", self.quote.details.click)
        QShortcut(QKeySequence.StandardKey.Find, self, self._find)

    def _kept_clear(self) -> list[QWidget]:
        """Return the panels that a notice must not cover. Under a coach, only the news is left."""
        places = self.places
        pinned_ladder = self._pinned[self.pinned_ladder]
        reading = places.coach or places.news
        return [places.ticket, self.ladder, pinned_ladder, reading]

    def _fill_instrument_menu(self, menu: QMenu, symbol: str) -> None:
        for noun, panel in ("chart", self.pinned_chart), ("ladder", self.pinned_ladder):
            add_item(menu, f"Pin a {noun} of {symbol}", partial(self.show_pinned, panel, symbol))
        add_item(menu, f"Set a price alert on {symbol}…", partial(self.ask_for_alert, symbol))

    def _open_notice(self, notice: Notice) -> None:
        """Select a notice's instrument, and show the order, client order or story that it names."""
        self.wanted.emit()
        self.notices.mark_read({notice.key})
        self.view.select_symbol(notice.symbol)
        match notice.subject:
            case Order(id=number):
                self.reveal(self.places.blotter)
                self.blotter.show_order(number)
            case Parent(id=number) if number not in self.view.parents:
                open_review(self, self.view, number)
            case Parent(id=number):
                self.show_client_order(number)
            case Announced() as story:
                self.reveal(self.places.news)
                self.news.show_story(story)

    def _find(self) -> None:
        """Start a search for an instrument.

        The market watch is revealed first. If it stayed closed, the symbol and its Enter would be
        typed into the ticket.
        """
        self.reveal(self.places.watch)
        self.places.watch.activateWindow()
        self.market_watch.find_instrument()

    def _on_instrument(self, act: Callable[[str], object]) -> None:
        """Run a shortcut on the instrument of the pinned panel with the focus, or on the selected.

        Nothing is done while a search for an instrument is unfinished. The keys that the user types
        next are meant for an instrument that has not been found, so they must not reach the ticket.
        """
        focus = QApplication.focusWidget() or self
        pinned = [panel.symbol for panel, dock in self._pinned.items() if dock.isAncestorOf(focus)]
        if pinned:
            act(*pinned)
        elif search_problem := self.market_watch.search_problem:
            self._find()
            self.market_watch.filter.deselect()
            status_messages.posted.emit(search_problem, "down")
        else:
            act(self.view.symbol)

    def _go_to_clients(self) -> None:
        self.reveal(self.places.blotter)
        self.places.blotter.activateWindow()
        self.blotter.tabs.buttons[Tab.CLIENTS].click()
        self.blotter.clients.setFocus()

    def deal_client_order(self) -> None:
        self._go_to_clients()
        self.blotter.clients.deal()

    def _ask_for_report(self, symbol: str) -> None:
        self.view.select_symbol(symbol)
        self.blotter.ask_for_report()

    def _reveal_ticket(self) -> None:
        self.reveal(self.places.ticket)
        self.places.ticket.activateWindow()

    def _prepare_ticket(self, side: Side, symbol: str) -> None:
        self.view.select_symbol(symbol)
        self._reveal_ticket()
        self.ticket.fill_in(side=side)

    def _fill_ticket(self, source: Selection, price: Price, side: Side | None = None) -> None:
        """Put a price on the ticket, after selecting the instrument whose price it is."""
        self.view.select_symbol(source.symbol)
        self.ticket.fill_in(price, side)

    def _watch_clicked(self, index: QModelIndex) -> None:
        """Fill in the ticket: a click on a bid prepares a sale, and on an offer a purchase."""
        rows = self.market_watch.table.rows
        clicked = rows.columns[index.column()]
        listing = rows.row(index.row())
        sides = {listings.BID: Side.SELL, listings.OFFER: Side.BUY, listings.LAST: None}
        if listing and clicked.number and clicked in sides and listing.symbol == self.view.symbol:
            self.ticket.fill_in(clicked.number(listing), sides[clicked])
