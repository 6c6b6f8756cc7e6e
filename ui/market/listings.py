"""The table of instruments, and the columns that each desk chooses for it."""

from collections.abc import Sequence
from copy import copy

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from engine.model.listing import Listing
from engine.model.prices import Price, change_bp
from ui.kit.docks import Panel
from ui.kit.widgets import STRETCH, column
from ui.market import words
from ui.market.units import Units
from ui.market.view import Changes, MarketView
from ui.tables.columns import Column, muted, number_column, price_column
from ui.tables.table import Table


def shown_price(listing: Listing) -> Price:
    """Return the indicative price, or else the close, the last price or the previous close."""
    return listing.indicative.price if listing.indicative else listing.statistics.mark


def _last_tone(listing: Listing) -> str:
    return listing.session if listing.indicative else "text" if listing.statistics.last else "faint"


def change_today(listing: Listing) -> int | None:
    today = listing.statistics
    known = listing.indicative or today.last or today.close
    return change_bp(shown_price(listing), today.previous_close) if known else None


SYMBOL = Column[Listing]("Symbol", "KRUC", lambda x: x.symbol, bold=True, no_elide=True)
NAME = Column[Listing](
    "Name",
    "Drakenstein Platinum",
    lambda x: x.instrument.name,
    tone=muted,
    stretches=True,
)
SEGMENT = Column[Listing](
    "Segment", "ZA01", lambda x: x.instrument.segment, tone=muted, no_elide=True
)
SESSION = Column[Listing](
    "Session",
    "Suspended",
    lambda x: words.state(x).short,
    tone=lambda x: words.state(x).tone,
    chip=True,
)
BID: Column[Listing] = price_column(
    "Bid", lambda x: x.quote.bid.price if x.quote.bid else None, lambda _: "buy"
)
OFFER: Column[Listing] = price_column(
    "Offer", lambda x: x.quote.offer.price if x.quote.offer else None, lambda _: "sell"
)
LAST: Column[Listing] = price_column("Last", shown_price, _last_tone, flashes=True)
CHANGE: Column[Listing] = number_column(
    "Change", "+0.00%", change_today, words.CHANGE, lambda x: words.direction(change_today(x))
)


def volume_column(units: Units) -> Column[Listing]:
    return units.size_column(
        "Lots traded" if units.lots else "Volume",
        "0,000,000",
        lambda x: (x.symbol, x.statistics.volume or None),
        tone=muted,
    )


class ListingsPanel(Panel):
    """A searchable table of instruments. Selecting a row selects its instrument on the desk."""

    searched = Signal()
    """A search has begun, changed or ended."""

    def __init__(
        self,
        view: MarketView,
        columns: Sequence[Column[Listing]],
        optional: Sequence[str],
        *above: QWidget,
    ) -> None:
        """`optional` names the columns to hide first, and `above` goes over the table."""
        super().__init__()
        self._view = view
        self.table = Table(columns, lambda x: x.symbol, "")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.optional_columns = optional
        self.table.rows.tooltip = _tooltip
        self.filter = self.table.filter_box(lambda x: f"{x.instrument.name} {x.instrument.segment}")
        self.filter.textChanged.connect(self._search)
        self.filter.returnPressed.connect(self._select_match)
        self.filter.installEventFilter(self)
        self.rows_view: QWidget = self.table
        """The widget that shows the rows, which takes the focus when a search ends."""
        self._searching = False
        self._only: list[str] | None = None
        self._empty_text = ""
        self._listed: list[str] | None = None
        """The symbols that the table holds, in order, or None if it holds the whole market."""
        # Reselecting waits a turn: the table is still changing when it reports a lost selection.
        self._reselect_timer = QTimer(self, interval=0, singleShot=True)
        self._reselect_timer.timeout.connect(self._reselect)
        self.tools = [STRETCH, self.filter]
        self.body = column(*above, self.table, spacing=0)
        self.setLayout(self.body)
        self.table.selection_changed.connect(self._on_selection_changed)
        view.changed.connect(self._refresh)
        view.symbol_changed.connect(self._select_current)

    def show_only(self, symbols: Sequence[str] | None, empty_text: str) -> None:
        """List only some instruments, or with None all. A search still looks through all."""
        listings = self._view.listings
        self._only = None if symbols is None else [x for x in symbols if x in listings]
        self._empty_text = empty_text
        self._list_rows()
        self._reselect()

    def find_instrument(self) -> None:
        self.filter.setFocus()
        self.filter.selectAll()

    @property
    def search_problem(self) -> str:
        """A sentence about the search in progress, or "" if there is none.

        During a search no shortcut may act on the selected instrument, because the user is looking
        for another.
        """
        if not self._searching:
            return ""
        typed = f"“{self.filter.text().strip()[:40]}”"
        matches = self.table.rows.rowCount()
        if match := self._match():
            return f"{typed} finds {match.symbol}. Press Enter to take it."
        if matches == 1:
            return f"No symbol or name begins with {typed}. Pick a row."
        if matches:
            return f"{matches:,} instruments match {typed}. Pick one."
        return f"No match for {typed}. Esc ends the search."

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """In the filter box, Esc ends the search and Down selects the first match."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() == Qt.Key.Key_Escape:
            self.filter.clear()
        elif event.key() == Qt.Key.Key_Down and self.table.rows.rowCount():
            self.table.selectRow(0)
        else:
            return False
        self.rows_view.setFocus()
        return True

    def _search(self, text: str) -> None:
        """Start or end a search.

        No row is selected during a search, so that a click on any row ends it.
        """
        self._searching = bool(text.strip())
        self._list_rows()
        if self._searching:
            self.table.selectionModel().clear()
        else:
            self._select_current()
        self.searched.emit()

    def _list_rows(self) -> None:
        wanted = None if self.filter.text().strip() else self._only
        if wanted != self._listed:
            self._listed = wanted
            listings = self._view.listings
            self.table.rows.clear()
            self.table.rows.put(copy(listings[x]) for x in (listings if wanted is None else wanted))
        self.table.empty_text = self.search_problem or self._empty_text

    def _match(self) -> Listing | None:
        """Return the instrument that Enter would select.

        That is the one whose symbol was typed in full. Failing that, it is the only row shown, if a
        word of its symbol or name begins with what was typed.
        """
        typed = self.filter.text().strip().casefold()
        shown = self.table.rows.shown()
        if exact := next((x for x in shown if x.symbol.casefold() == typed), None):
            return exact
        if len(shown) != 1:
            return None
        names = f" {shown[0].symbol} {shown[0].instrument.name}".casefold()
        return shown[0] if f" {typed}" in names else None

    def _select_match(self) -> None:
        if match := self._match():
            self._view.select_symbol(match.symbol)
            self.filter.clear()
            self.rows_view.setFocus()

    def _refresh(self, changes: Changes) -> None:
        symbols = changes.symbols if self._listed is None else changes.symbols & set(self._listed)
        self.table.rows.put(self._view.copy_listings(symbols))
        if changes.reset:
            self._reselect()

    def _reselect(self) -> None:
        if not self._searching:
            self._select_current()

    def _select_current(self) -> None:
        """Select the row of the desk's selected instrument, ending any search that hides it."""
        symbol = self._view.symbol
        if self._searching or self.table.rows.row_number(symbol) is None:
            self.filter.clear()
        if symbol not in [listing.symbol for listing in self.table.selected()]:
            self.table.clearSelection()
            self.table.select(symbol)

    def _on_selection_changed(self) -> None:
        if picked := self.table.only_selected():
            self._searching = False
            self._view.select_symbol(picked.symbol)
            self.searched.emit()
        else:
            self._reselect_timer.start()


def _tooltip(listing: Listing) -> str:
    lines = [
        listing.instrument.name,
        f"{listing.instrument.segment}, {listing.segment.name}",
        ": ".join(filter(None, (words.state(listing).full, words.halts(listing)))),
    ]
    if listing.indicative:
        lines.append("Last shows the indicative price.")
    return "\n".join(lines)
