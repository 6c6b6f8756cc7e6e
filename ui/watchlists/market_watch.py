"""The Trader desk's table of instruments: the whole market, or one of the user's watchlists."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QMenu

from engine.model.wording import count
from ui.kit.menus import add_item, temporary_menu, without_mnemonics
from ui.kit.remembered import Remembered
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, frame, row
from ui.market import listings
from ui.market.indices import IndexLine
from ui.market.listings import ListingsPanel
from ui.market.view import MarketView
from ui.watchlists.lists import Watchlists
from ui.watchlists.menu import WatchlistCommands

_COLUMNS = (
    listings.SYMBOL,
    listings.NAME,
    listings.SESSION,
    listings.BID,
    listings.OFFER,
    listings.LAST,
    listings.CHANGE,
)
_EMPTY = "Search for an instrument and add it, or right-click one under All instruments."
_NAME_WIDTH = 76
_NARROW = 370


class MarketWatch(ListingsPanel):
    menu_opening = Signal(QMenu, str)
    """The menu of the instrument with this symbol is about to open, and may be given items."""

    def __init__(self, view: MarketView, index: IndexLine) -> None:
        volume = listings.volume_column(view.units)
        optional = "Name", volume.title, "Change"
        super().__init__(view, [*_COLUMNS, volume], optional, index)
        self.watchlists = Watchlists()
        self._commands = WatchlistCommands(self, self.watchlists)
        self.lists_button = Button(
            "", self.offer_lists, "quiet", "Choose, make or rename a watchlist (Ctrl+Shift+W)"
        )
        self.lists_button.setProperty("user_text", True)
        self.filter.setPlaceholderText("Search")
        self.filter.setMinimumWidth(theme.scaled(54))
        self.tools = [self.lists_button, STRETCH, self.filter]
        self.note = Label(role="note").shrinkable()
        self.add = Button("", self._add_selected, "quiet", "Add to this watchlist (Ctrl+Shift+A)")
        footer = row(self.note, self.add, margins=(7, 2, 3, 2))
        footer.setStretch(0, 1)
        self._footer = frame("panel", footer)
        self.body.addWidget(self._footer)
        self.table.installEventFilter(self)
        self.table.viewport().installEventFilter(self)
        self.table.delete_pressed.connect(self._remove_selected)
        self.watchlists.changed.connect(self._show_list)
        view.symbol_changed.connect(self._show_footer)
        self.searched.connect(self._show_footer)
        self._show_list()

    def remembered(self) -> dict[str, Remembered]:
        return self.watchlists.remembered() | self.table.remembered("watch", with_filter=False)

    def offer_lists(self) -> None:
        menu = temporary_menu(self)
        self._commands.fill_lists_menu(menu)
        menu.popup(self.lists_button.menu_position)

    def offer_to_add(self, symbol: str) -> None:
        """Opens the menu that adds an instrument to a list, or removes it from one."""
        menu = temporary_menu(self)
        self._commands.fill_symbol_menu(menu, symbol)
        menu.setActiveAction(menu.actions()[0])
        menu.popup(self.lists_button.menu_position)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Hides the bid and the offer together when the panel is narrow, as beside a ladder."""
        super().resizeEvent(event)
        for column in listings.BID, listings.OFFER:
            self.table.set_column_hidden(column.title, self.width() < theme.scaled(_NARROW))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Opens an instrument's menu. A right click selects no row, so another can be pinned."""
        if watched is self.filter:
            return super().eventFilter(watched, event)
        if isinstance(event, QContextMenuEvent):
            self._offer_instrument_menu(event)
            return True
        return isinstance(event, QMouseEvent) and event.button() == Qt.MouseButton.RightButton

    def _offer_instrument_menu(self, event: QContextMenuEvent) -> None:
        table = self.table
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            listing = table.rows.row(table.rowAt(event.pos().y()))
        else:
            listing = table.only_selected()
        menu = temporary_menu(self)
        if listing:
            self.menu_opening.emit(menu, listing.symbol)
            menu.addSeparator()
            self._commands.fill_symbol_menu(menu, listing.symbol)
            menu.addSeparator()
        add_item(menu, "Export as CSV…", table.ask_to_export)
        menu.popup(event.globalPos())

    def _show_list(self) -> None:
        name = self.watchlists.shown
        short = self.lists_button.fontMetrics().elidedText(
            name or "All", Qt.TextElideMode.ElideRight, theme.scaled(_NAME_WIDTH)
        )
        self.lists_button.setText(f"{without_mnemonics(short)} ▾")
        self.show_only(self.watchlists.lists.get(name), _EMPTY)
        self._show_footer()

    def _show_footer(self) -> None:
        """Says what the list leaves out: the selected instrument, or those of another market."""
        symbols = self.watchlists.lists.get(self.watchlists.shown)
        selected = self._view.symbol
        absent = sum(symbol not in self._view.listings for symbol in symbols or ())
        can_add = symbols is not None and selected not in symbols
        if absent:
            self.note.setText(f"{count(absent, 'instrument')} of other markets not shown")
        else:
            self.note.setText(f"{selected} is not on this list")
        self.add.setText(f"Add {without_mnemonics(selected)}")
        self.add.setVisible(can_add)
        self._footer.setVisible(bool(absent or can_add) and not self.search_problem)

    def _add_selected(self) -> None:
        self._commands.add(self.watchlists.shown, self._view.symbol)

    def _remove_selected(self) -> None:
        name, listing = self.watchlists.shown, self.table.only_selected()
        if name and listing and listing.symbol in self.watchlists.lists[name]:
            self._commands.remove(name, listing.symbol)
