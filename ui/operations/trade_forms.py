"""The forms that correct one trade, and cancel a range of them."""

from PySide6.QtWidgets import QWidget

from engine import commands
from engine.ids import trade_id
from engine.operations.scopes import name_at
from engine.sessions.session import Scope
from engine.times import DAY, MINUTE, SECOND
from engine.trades.trade import Trade
from gateways.desk.protocol import Reply
from gateways.logins import Operation
from ui.kit.fields import PriceField, SizeField, TimeField
from ui.kit.tasks import start
from ui.kit.theme import theme
from ui.kit.widgets import Choice, Label, frame, row
from ui.market import trade_words
from ui.operations.columns import trade_columns
from ui.operations.confirm import ActionDialog
from ui.operations.view import OperationsView
from ui.tables.table import Table


class CorrectDialog(ActionDialog):
    def __init__(self, parent: QWidget, view: OperationsView, trade: Trade) -> None:
        self._trade, listing, units = trade, view.listings[trade.symbol], view.units
        self.price, self.quantity = PriceField(f"Price in {units.name}"), SizeField("Size")
        self.price.ticks, self.quantity.step = listing.ticks, listing.instrument.lot
        self.quantity.scale = units.lot(trade.symbol) if trade.on_book else 1
        self.price.set(trade.price)
        self.quantity.set(trade.size)
        size = units.size_title if trade.on_book else units.shares_title
        fields = {units.caption(): self.price, size: self.quantity}
        super().__init__(parent, view, f"Correct {trade_id(trade.id)}", "Correct", fields)
        self.warning = f"It is {trade_words.terms(trade, units)} now."
        self.price.setFocus()
        self.price.selectAll()

    def operation(self) -> Operation | str:
        price, size = self.price.value, self.quantity.value
        if price is None or size is None or (price, size) == (self._trade.price, self._trade.size):
            return f"{self.warning} Give another price, or a smaller size."
        return commands.CorrectTrade(trade_id=self._trade.id, price=price, size=size)


class RangeDialog(ActionDialog):
    """It cancels the trades that it lists, and none that comes while it is open."""

    destructive = True

    def __init__(self, parent: QWidget, view: OperationsView, chosen: list[Trade]) -> None:
        listing = view.listings[chosen[0].symbol] if chosen else view.listing
        self.scope = Choice({scope: name_at(listing, scope) for scope in Scope})
        self.since, self.until = TimeField("From time"), TimeField("To time")
        self.low, self.high = PriceField("Lowest price"), PriceField("Highest price")
        self.since.set(min((trade.at for trade in chosen), default=view.clock.now - 5 * MINUTE))
        self.until.set(view.clock.now)
        for field in self.low, self.high:
            field.setPlaceholderText("Any")
        for time in self.since, self.until:
            time.setSizePolicy(self.low.sizePolicy())
        fields = {
            "In": self.scope,
            "Time": frame("header", row(self.since, Label("to", "muted"), self.until)),
            view.units.caption(): frame("header", row(self.low, Label("to", "muted"), self.high)),
        }
        super().__init__(parent, view, "Cancel a range of trades", "Cancel these trades", fields)
        self.table = Table(
            trade_columns(view.units), lambda x: x.id, "The trades in the range will appear here."
        )
        self.table.optional = "Value", "Status"
        self.table.setMinimumSize(theme.scaled(620), theme.scaled(190))
        self.form.addRow(self.table)
        self.warning = "This cannot be undone."
        self._shown: tuple[int, ...] = ()
        self.timer.timeout.disconnect()

    def operation(self) -> Operation | str:
        if self.low.unreadable or self.high.unreadable:
            return f"Give prices in {self.view.units.name}, or leave them empty."
        midnight = self.view.clock.now // DAY * DAY
        return commands.CancelRange(
            scope=self.scope.value,
            name=self.scope.buttons[self.scope.value].text(),
            since=midnight + self.since.value,
            until=midnight + self.until.value + SECOND - 1,
            low=self.low.value,
            high=self.high.value,
        )

    def foresee(self, reply: Reply) -> None:
        def show(trades: list[Trade]) -> None:
            self._shown = tuple(trade.id for trade in trades)
            self.table.rows.clear()
            self.table.rows.put(trades)
            ActionDialog.foresee(self, reply)

        self.ok.setEnabled(False)
        start(self, self.view.desk.trades(reply.effect.revised), show)

    def submit(self) -> None:
        self.send(commands.CancelTrades(ids=self._shown))
