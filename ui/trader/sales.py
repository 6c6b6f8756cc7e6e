"""The time and sales panel of the selected instrument."""

from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Signal

from engine.model.events import Printed, PrintRevised
from engine.model.ids import trade_id
from engine.model.prices import as_decimal, readable
from engine.model.times import clock_text
from engine.model.trades.trade import ON_BOOK, TradeType
from gateways.api.why import Question, Subject
from ui.kit.docks import Panel
from ui.kit.widgets import column
from ui.market import trade_words, words
from ui.market.units import Units
from ui.market.view import MarketView, TapeReader
from ui.tables.columns import Column, muted, why_link
from ui.tables.table import Table
from ui.why.dialog import ask_why


class Sale(NamedTuple):
    event: Printed
    move: int
    """The change from the previous price on the book. It is zero for a trade off the book."""
    cancelled: bool = False


def _price(sale: Sale) -> str:
    if sale.cancelled:
        return f"× {readable(sale.event.print.price)}"
    arrow = "↑ " if sale.move > 0 else "↓ " if sale.move else ""
    return arrow + readable(sale.event.print.price)


def _kind_tone(sale: Sale) -> str:
    shown = sale.event.print
    if shown.type is TradeType.AUTOMATIC:
        return "muted"
    return shown.session if shown.type in ON_BOOK else "accent"


def _columns(units: Units) -> list[Column[Sale]]:
    return [
        Column("Time", "00:00:00", lambda x: clock_text(x.event.at), tone=muted),
        Column(
            "Price",
            "↑ 0,000",
            _price,
            lambda x: x.event.print.price,
            lambda x: "faint" if x.cancelled else words.direction(x.move) if x.move else "text",
            value=lambda x: as_decimal(x.event.print.price),
        ),
        Column(
            units.size_title,
            "0,000",
            lambda x: (
                "cancelled" if x.cancelled else units.size(x.event.symbol, x.event.print.size)
            ),
            lambda x: x.event.print.size,
            lambda x: "down" if x.cancelled else "text",
            value=lambda x: (
                None if x.cancelled else units.size_value(x.event.symbol, x.event.print.size)
            ),
        ),
        Column(
            "Type",
            "UT",
            lambda x: x.event.print.type.value,
            tone=_kind_tone,
            no_elide=True,
        ),
        why_link("?"),
    ]


class SalesPanel(Panel):
    price_picked = Signal(object)

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._reader = TapeReader(view.selection)
        self._last_price: int | None = None
        self.table = Table(
            _columns(view.units),
            lambda x: x.event.print.id,
            "Today's trades will appear here.",
            newest_first=True,
        )
        self.table.rows.tooltip = lambda x: (
            f"{trade_words.kind(x.event.print.type, view.profile)} {trade_id(x.event.print.id)}"
        )
        self.table.optional_columns = ("Time",)
        self.table.release_when_pointer_rests()
        self.table.activated.connect(self._pick)
        self.table.why_requested.connect(
            lambda x: ask_why(self, view, Question(Subject.TRADE, x.event.print.id))
        )
        self.setLayout(column(self.table))
        view.changed.connect(self._refresh)

    def _refresh(self) -> None:
        reset, events = self._reader.read()
        if reset:
            self._last_price = None
            self.table.rows.clear()
        sales: dict[int, Sale] = {}
        for event in events:
            if isinstance(event, Printed):
                sales[event.print.id] = self._sale(event)
            elif isinstance(event, PrintRevised):
                number = event.print.id
                shown = event.print
                if old := sales.get(number) or self.table.rows.get(number):
                    sales[number] = Sale(
                        replace(old.event, print=shown), 0, cancelled=not shown.size
                    )
        self.table.rows.put(sales.values())

    def _sale(self, event: Printed) -> Sale:
        if event.print.type not in ON_BOOK:
            return Sale(event, 0)
        price = event.print.price
        move = price - (self._last_price or price)
        self._last_price = price
        return Sale(event, move)

    def _pick(self) -> None:
        for sale in self.table.selected():
            self.price_picked.emit(sale.event.print.price)
