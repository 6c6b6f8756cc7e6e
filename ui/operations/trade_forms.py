"""The dialogs that correct a trade, cancel the selected trades, and cancel a range of trades."""

from PySide6.QtWidgets import QWidget

from engine.model import actions
from engine.model.ids import trade_id
from engine.model.scopes import name_at
from engine.model.sessions import Scope
from engine.model.times import DAY, MINUTE, SECOND
from engine.model.trades.trade import Trade
from engine.model.wording import count
from gateways.api.logins import Operation
from ui.kit.confirmation import FormPreview, PendingReply
from ui.kit.fields import PriceField, SizeField, TimeField
from ui.kit.theme import theme
from ui.kit.widgets import Choice, Label, frame, row
from ui.market import trade_words
from ui.market.price_checks import PriceCheck
from ui.operations.action_dialog import ActionDialog, ConfirmDialog
from ui.operations.columns import trade_columns
from ui.operations.view import OperationsView
from ui.tables.table import Table

IRREVERSIBLE = "This cannot be undone."


class CorrectDialog(ActionDialog):
    def __init__(self, parent: QWidget, view: OperationsView, trade: Trade) -> None:
        self._trade = trade
        listing = view.listings[trade.symbol]
        units = view.units
        self.price = PriceField(f"Price in {units.name}")
        self.quantity = SizeField("Size")
        self.price.ticks = listing.ticks
        self.quantity.step = listing.instrument.lot
        self.quantity.scale = units.lot(trade.symbol) if trade.on_book else 1
        self.price.set(trade.price)
        self.quantity.set(trade.size)
        size = units.size_title if trade.on_book else units.shares_title
        fields = {units.caption(): self.price, size: self.quantity}
        super().__init__(parent, view, f"Correct {trade_id(trade.id)}", "Correct", fields)
        self.halt_shortcut.set_instruments([trade.symbol])
        self.price.setFocus()
        self.price.selectAll()

    def request(self) -> Operation | str:
        trade = self._trade
        price = self.price.value
        size = self.quantity.value
        if price is None or size is None or (price, size) == (trade.price, trade.size):
            terms = trade_words.terms(trade, self.view.units)
            return f"It is {terms}. Give another price, or a smaller size."
        # A term that was not edited keeps any correction that is made meanwhile.
        return actions.CorrectTrade(
            trade_id=trade.id,
            price=None if price == trade.price else price,
            size=None if size == trade.size else size,
        )

    async def explain(self, operation: Operation) -> FormPreview:
        assert isinstance(operation, actions.CorrectTrade)
        [trade] = await self.view.desk.trades((operation.trade_id,)) or [self._trade]
        now = FormPreview(f"It is {trade_words.terms(trade, self.view.units)} now.", basis=trade)
        if operation.price is None:
            return now
        check = PriceCheck(self.view.listings[trade.symbol], self.view.profile)
        return check.against(now, operation.price, trade.price, "its present price")


class CancelDialog(ConfirmDialog):
    def __init__(self, parent: QWidget, view: OperationsView, trades: list[Trade]) -> None:
        self._ids = tuple(trade.id for trade in trades)
        verb = f"Cancel {count(len(trades), 'trade')}"
        action = actions.CancelTrades(ids=self._ids)
        super().__init__(parent, view, f"{verb}?", verb, action, IRREVERSIBLE)
        self.halt_shortcut.set_instruments([trade.symbol for trade in trades])

    async def explain(self, operation: Operation) -> FormPreview:
        trades = await self.view.desk.trades(self._ids)
        terms = (
            f"It is {trade_words.terms(trades[0], self.view.units)}. " if len(trades) == 1 else ""
        )
        return FormPreview(terms + self.warning, basis=trades)


class RangeDialog(ActionDialog):
    """Lists the trades in a range of time and price, and cancels exactly those that it lists.

    A trade that happens after the list was made is not cancelled.
    """

    destructive = True

    def __init__(self, parent: QWidget, view: OperationsView, selected: list[Trade]) -> None:
        listing = view.listings[selected[0].symbol] if selected else view.listing
        self.scope = Choice({scope: name_at(listing, scope) for scope in Scope})
        self.since = TimeField("From time")
        self.until = TimeField("To time")
        self.low = PriceField("Lowest price")
        self.high = PriceField("Highest price")
        self.since.set(min((trade.at for trade in selected), default=view.clock.now - 5 * MINUTE))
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
        self.table.optional_columns = "Sell account", "Buy account", "Aggressor", "Value", "Status"
        self.table.setMinimumSize(theme.scaled(620), theme.scaled(190))
        self.form.addRow(self.table)
        self._listed: tuple[Operation, frozenset[int]] | None = None
        """The range that the table was last filled for, and the trades that it was filled with."""
        self.halt_shortcut.set_instruments([listing.symbol])
        self.timer.timeout.disconnect()

    def request(self) -> Operation | str:
        if self.low.unreadable or self.high.unreadable:
            return f"Give prices in {self.view.units.name}, or leave them empty."
        midnight = self.view.clock.now // DAY * DAY
        return actions.CancelRange(
            scope=self.scope.value,
            name=self.scope.buttons[self.scope.value].text(),
            since=midnight + self.since.value,
            until=midnight + self.until.value + SECOND - 1,
            low=self.low.value,
            high=self.high.value,
        )

    async def make_preview(self, request: Operation) -> FormPreview:
        """Find the trades in the range.

        Until the user edits the range, no trade is added to those that the table already lists. So
        a trade that is made while the dialog is open is not cancelled unread.
        """
        dry_run = await self.view.desk.act(request, dry_run=True)
        if dry_run.problem:
            return FormPreview.refusal(dry_run.problem)
        ids = dry_run.effect.revised
        if self._listed and self._listed[0] == request:
            ids = tuple(number for number in ids if number in self._listed[1])
        if not ids:
            return FormPreview.refusal("The trades that were listed are no longer in that range.")
        if ids != dry_run.effect.revised:
            dry_run = await self.view.desk.act(actions.CancelTrades(ids=ids), dry_run=True)
        trades = await self.view.desk.trades(ids)
        text = f"{dry_run.effect.summary(done=False)} {IRREVERSIBLE}"
        return FormPreview(text, basis=trades, detail=(request, trades))

    def show_preview(self, preview: FormPreview) -> None:
        super().show_preview(preview)
        request, trades = preview.detail or (None, [])
        self._listed = request and (request, frozenset(trade.id for trade in trades))
        self.table.rows.clear()
        self.table.rows.put(trades)

    def send_request(self, request: Operation, shown: FormPreview) -> PendingReply:
        _, trades = shown.detail
        return super().send_request(actions.CancelTrades(ids=tuple(x.id for x in trades)), shown)
