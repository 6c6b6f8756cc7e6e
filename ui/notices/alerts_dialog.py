"""The dialog that sets, lists and removes price alerts."""

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.model.prices import CENT, change_bp, readable
from ui.kit.dialogs import FormDialog
from ui.kit.fields import PriceField
from ui.kit.theme import theme
from ui.kit.widgets import Button
from ui.market import words
from ui.market.symbol_box import SymbolBox
from ui.market.view import MarketView
from ui.notices.price_alerts import PriceAlert, PriceAlerts
from ui.tables.columns import Column, number_column, price_column
from ui.tables.table import Table


class PriceAlertsDialog(FormDialog):
    def __init__(self, parent: QWidget, view: MarketView, alerts: PriceAlerts, symbol: str) -> None:
        self._view, self._alerts = view, alerts
        self.symbol = SymbolBox(view)
        self.symbol.set(symbol)
        self.price = PriceField("Price")
        form = QFormLayout()
        form.addRow("Instrument", self.symbol)
        form.addRow(view.units.caption(), self.price)
        super().__init__(parent, "Price alerts", form, "Set alert")
        self.table = Table(self._columns(), lambda x: x, "Your price alerts will appear here.")
        self.table.setObjectName("price-alerts")
        self.table.setMinimumHeight(theme.scaled(140))
        self.table.rows.is_own = lambda _: True
        self.remove = Button("Remove", self._remove, tip="Remove the selected alerts (Delete)")
        self.body.insertWidget(self.body.indexOf(self.buttons), self.table, 1)
        self.buttons.insertWidget(0, self.remove)
        self.setTabOrder(self.price, self.table)
        self.table.delete_pressed.connect(self._remove)
        self.table.selection_changed.connect(self._enable_remove)
        self.symbol.currentIndexChanged.connect(self._suggest_price)
        alerts.changed.connect(self._list_alerts)
        view.changed.connect(self._follow_market)
        self._suggest_price()
        self._list_alerts()

    def submit(self) -> None:
        price = self.price.value
        highest = self._view.profile.limits.price_cents * CENT
        if price is None or not 0 < price <= highest:
            self.finish(f"Give a price in {self._view.units.name}, up to {readable(highest)}.")
        else:
            self.finish(self._alerts.add(self.symbol.value, price))

    def _columns(self) -> list[Column[PriceAlert]]:
        def distance(alert: PriceAlert) -> int:
            return change_bp(alert.price, self._view.listings[alert.symbol].statistics.mark)

        return [
            Column("Symbol", "KRUC", lambda x: x.symbol, bold=True, no_elide=True),
            Column("When it", "rises to", lambda x: "rises to" if x.rising else "falls to"),
            price_column("Price", lambda x: x.price),
            number_column("From last", "+00.00%", distance, words.CHANGE),
        ]

    def _suggest_price(self) -> None:
        listing = self._view.listings[self.symbol.value]
        self.price.ticks = listing.ticks
        self.price.set(listing.statistics.mark)
        self.price.selectAll()
        self._state_price()

    def _state_price(self) -> None:
        listing = self._view.listings[self.symbol.value]
        self._stated = (
            f"{listing.symbol} is at {readable(listing.statistics.mark)}. "
            "You are told once, when a trade on the book reaches your price."
        )
        self.note.show_text(self._stated)

    def _list_alerts(self) -> None:
        self.table.rows.replace(self._alerts.waiting)
        self._enable_remove()

    def _follow_market(self) -> None:
        """Keeps the distances and the stated price live, but leaves a refusal in view."""
        self.table.repainter.refresh()
        if self.note.text() == self._stated:
            self._state_price()

    def _enable_remove(self) -> None:
        self.remove.setEnabled(bool(self.table.selected()))

    def _remove(self) -> None:
        self._alerts.remove(self.table.selected())
