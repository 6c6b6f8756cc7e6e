"""The order book by price level, which a trader sees only while an instructor reveals it."""

from decimal import Decimal
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.model.prices import as_decimal, readable
from engine.model.sessions import CALLS
from gateways.api.why import Depth
from ui.kit.tasks import start_task
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import STRETCH, Button, Label, column, row
from ui.ladder.depth_feed import DepthFeed
from ui.market.view import MarketView
from ui.tables.columns import Column
from ui.tables.table import Table
from ui.why.curves import Curves

_MARKET = 10**30
"""The stand-in price of a market bid, above every real price. A market offer has its negative."""


class PriceLevel(NamedTuple):
    price: int | None = None
    bid: int | None = None
    offer: int | None = None


class _Row(NamedTuple):
    """A row is keyed by its number, so that it keeps its place as the prices change."""

    number: int
    level: PriceLevel


def _levels(depth: Depth) -> list[PriceLevel]:
    """Return the book's price levels, from the highest down."""
    bids = {top.price or _MARKET: top.size for top in depth.bids}
    offers = {top.price or -_MARKET: top.size for top in depth.offers}
    prices = sorted(bids.keys() | offers.keys(), reverse=True)
    return [PriceLevel(price, bids.get(price), offers.get(price)) for price in prices]


def _numbered(levels: list[PriceLevel]) -> list[_Row]:
    return [_Row(number, level) for number, level in enumerate(levels)]


def _price_text(row: _Row) -> str:
    if (price := row.level.price) is None:
        return ""
    return "market" if abs(price) == _MARKET else readable(price)


def _price_value(row: _Row) -> Decimal | None:
    price = row.level.price
    return None if price is None or abs(price) == _MARKET else as_decimal(price)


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


class DepthPanel(QWidget):
    price_picked = Signal(object)
    changed = Signal()

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        units = view.units
        self.curves = Curves()
        columns: list[Column[_Row]] = [
            units.size_column(
                "Bid", "00,000", lambda x: (view.symbol, x.level.bid), tone=lambda _: "buy"
            ),
            Column(
                "Price",
                "00,000",
                _price_text,
                lambda x: x.level.price,
                value=_price_value,
                bold=True,
            ),
            units.size_column(
                "Offered", "00,000", lambda x: (view.symbol, x.level.offer), tone=lambda _: "sell"
            ),
        ]
        self.table = Table(columns, lambda x: x.number, "The book is empty.")
        self.table.rows.is_own = lambda _: True
        self.table.horizontalHeader().setSectionsClickable(False)
        self.table.setSelectionMode(Table.SelectionMode.NoSelection)
        self._best_row = 0
        self.draw = Button(
            "Curves", self.changed.emit, "quiet", "In a call, draw supply and demand"
        )
        self.draw.setCheckable(True)
        self.draw.setChecked(True)
        set_scaled_size(self, width=206)
        self.setLayout(
            column(row(Label("DEPTH", "caption"), STRETCH, self.draw), self.table, spacing=2)
        )
        self.table.clicked.connect(self._pick)
        self.hide()
        view.symbol_changed.connect(self.table.rows.clear)
        view.changed.connect(self._on_changes)

    @property
    def draws_curves(self) -> bool:
        return self._view.instructor_settings.revealed and self._in_call and self.draw.isChecked()

    @property
    def _in_call(self) -> bool:
        return self._view.listing.session in CALLS

    def _on_changes(self) -> None:
        symbol = self._view.symbol
        self.setVisible(self._view.instructor_settings.revealed)
        self.draw.setEnabled(self._in_call)
        self.changed.emit()
        if self._view.instructor_settings.revealed:
            start_task(self, self._view.desk.ladder(symbol), partial(self._show, symbol))

    def _show(self, symbol: str, depth: Depth | None) -> None:
        """Show the book, centred on the best price.

        While the pointer is over the table, the best price stays in the same row and the other
        levels shift round it.
        """
        if depth is None or symbol != self._view.symbol:
            return
        rows = self.table.rows
        levels = _levels(depth)
        self.curves.show_table(depth.auction_table, self._view.units.lot(symbol))
        best = self._best_of(levels)
        if rows.held and rows.rowCount():
            shift = self._best_row - best
            levels = [PriceLevel()] * shift + levels[max(-shift, 0) :]
            levels += [PriceLevel()] * (rows.rowCount() - len(levels))
            rows.replace(_numbered(levels))
        else:
            self._best_row = best
            rows.replace(_numbered(levels))
            self.table.scrollTo(rows.index(best, 0), Table.ScrollHint.PositionAtCenter)

    def _best_of(self, levels: list[PriceLevel]) -> int:
        """Return the index of the indicative price or, outside a call, of the best offer or bid."""
        listing = self._view.listing
        best = listing.indicative or listing.quote.offer or listing.quote.bid
        price = best.price if best and best.price else listing.statistics.mark
        return min(sum((level.price or 0) > price for level in levels), max(len(levels) - 1, 0))

    def _pick(self, index: QModelIndex) -> None:
        _, level = self.table.rows.row(index.row()) or (0, PriceLevel())
        if level.price and abs(level.price) != _MARKET:
            self.price_picked.emit(level.price)
