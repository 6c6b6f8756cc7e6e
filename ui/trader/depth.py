"""The book by price, for a trader to whom an instructor has revealed it."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from engine.prices import readable
from engine.sessions.session import CALLS
from gateways.why.answer import Depth
from ui.kit.tasks import start
from ui.kit.theme import size_with_text
from ui.kit.widgets import STRETCH, Button, Label, column, row
from ui.market.view import MarketView
from ui.tables.columns import Column
from ui.tables.table import Table
from ui.why.curves import Curves

_MARKET = 10**30
"""Sorts market bids above every price, and market offers below."""


class Rung(NamedTuple):
    price: int
    bid: int | None
    offer: int | None


def _rungs(depth: Depth) -> list[Rung]:
    bids = {top.price or _MARKET: top.size for top in depth.bids}
    offers = {top.price or -_MARKET: top.size for top in depth.offers}
    return [
        Rung(price, bids.get(price), offers.get(price)) for price in bids.keys() | offers.keys()
    ]


class DepthPanel(QWidget):
    price_picked = Signal(object)
    changed = Signal()

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view, units = view, view.units
        self.curves = Curves()
        columns: list[Column[Rung]] = [
            units.column("Bid", "00,000", lambda x: (view.symbol, x.bid), tone=lambda _: "buy"),
            Column(
                "Price",
                "000,000",
                lambda x: "market" if abs(x.price) == _MARKET else readable(x.price),
                lambda x: x.price,
                bold=True,
            ),
            units.column(
                "Offered", "00,000", lambda x: (view.symbol, x.offer), tone=lambda _: "sell"
            ),
        ]
        self.table = Table(columns, lambda x: x.price, "The book is empty.")
        self.table.rows.sort(1, Qt.SortOrder.DescendingOrder)
        self.draw = Button(
            "Curves", self.changed.emit, "quiet", "In a call, draw supply and demand"
        )
        self.draw.setCheckable(True)
        self.draw.setChecked(True)
        size_with_text(self, width=210)
        self.setLayout(
            column(row(Label("DEPTH", "caption"), STRETCH, self.draw), self.table, spacing=2)
        )
        self.table.clicked.connect(self._pick)
        self.hide()
        view.changed.connect(self._follow)

    @property
    def draws_curves(self) -> bool:
        return self._view.stage.revealed and self._in_call and self.draw.isChecked()

    @property
    def _in_call(self) -> bool:
        return self._view.listing.session in CALLS

    def _follow(self) -> None:
        symbol = self._view.symbol
        self.setVisible(self._view.stage.revealed)
        self.draw.setEnabled(self._in_call)
        self.changed.emit()
        if self._view.stage.revealed:
            start(self, self._view.desk.ladder(symbol), partial(self._show, symbol))

    def _show(self, symbol: str, depth: Depth | None) -> None:
        """It stays on the best prices, unless the pointer is over it."""
        if depth is None or symbol != self._view.symbol:
            return
        rows, listing = self.table.rows, self._view.listing
        rows.replace(_rungs(depth))
        self.curves.show_working(depth.reckoning, self._view.units.lot(symbol))
        best = listing.indicative or listing.quote.offer or listing.quote.bid
        if best and (at := rows.number_of(best.price)) is not None and not self.table.underMouse():
            self.table.scrollTo(rows.index(at, 0), Table.ScrollHint.PositionAtCenter)

    def _pick(self) -> None:
        for rung in self.table.selected()[:1]:
            if abs(rung.price) != _MARKET:
                self.price_picked.emit(rung.price)
