"""Time and sales for the instrument in front."""

from typing import NamedTuple

from PySide6.QtCore import Signal

from engine.events import Printed
from engine.ids import trade_id
from engine.prices import readable
from engine.times import clock_text
from engine.trades.trade import TradeType
from ui.kit.docks import Panel
from ui.kit.widgets import column
from ui.market import words
from ui.market.view import MarketView, TapeReader
from ui.tables.columns import Column, numbers
from ui.tables.table import Table

_KINDS = {
    TradeType.AUTOMATIC: "Automatic trade",
    TradeType.UNCROSSING: "Uncrossing trade",
    TradeType.CROSS: "Cross trade",
    TradeType.VOLUME_AUCTION: "EOD volume auction trade",
}


class Sale(NamedTuple):
    event: Printed
    move: int
    """From the price before."""


def _price(sale: Sale) -> str:
    arrow = "↑ " if sale.move > 0 else "↓ " if sale.move else ""
    return arrow + readable(sale.event.print.price)


_COLUMNS: list[Column[Sale]] = [
    Column("Time", "00:00:00", lambda x: clock_text(x.event.at), tone=lambda _: "muted"),
    Column(
        "Price",
        "↑ 000,000",
        _price,
        lambda x: x.event.print.price,
        lambda x: words.direction(x.move) if x.move else "text",
    ),
    numbers("Size", "00,000", lambda x: x.event.print.size),
    Column(
        "Type",
        "UT",
        lambda x: x.event.print.type.value,
        tone=lambda x: (
            "muted" if x.event.print.type is TradeType.AUTOMATIC else x.event.print.session
        ),
    ),
]


class SalesPanel(Panel):
    price_picked = Signal(object)

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._reader = TapeReader(view)
        self._last: int | None = None
        self.table = Table(
            _COLUMNS,
            lambda x: x.event.print.id,
            "Today's trades will appear here.",
            newest_first=True,
        )
        self.table.rows.tip = lambda x: f"{_KINDS[x.event.print.type]} {trade_id(x.event.print.id)}"
        self.table.activated.connect(self._pick)
        self.setLayout(column(self.table))
        view.changed.connect(self._refresh)

    def _refresh(self) -> None:
        afresh, events = self._reader.read()
        if afresh:
            self._last = None
            self.table.rows.clear()
        sales = []
        for event in events:
            if isinstance(event, Printed):
                sales.append(Sale(event, event.print.price - (self._last or event.print.price)))
                self._last = event.print.price
        self.table.rows.put(sales)

    def _pick(self) -> None:
        for sale in self.table.selected():
            self.price_picked.emit(sale.event.print.price)
