"""Every order in the book of the instrument in front, with its owner."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMessageBox

from engine.book.orders import Order, Place, Side
from engine.commands import RemoveOrder
from engine.ids import order_id
from engine.times import clock_text
from ui.kit.docks import Panel
from ui.kit.tasks import start
from ui.kit.widgets import STRETCH, Button, Label, column, message_box, row
from ui.market import order_words, words
from ui.market.view import MarketView
from ui.tables.columns import Column, numbers
from ui.tables.table import Table

_EVERY_FRAMES = 3


def _priority(order: Order) -> int:
    """The book by price and then time, with market orders first. Then what is out of sight."""
    if order.place is not Place.BOOK:
        return 10**50 + order.priority
    rank = -(10**20) if order.price is None else -order.side.sign * order.price
    return rank * 10**20 + order.priority


def _state(order: Order) -> str:
    return "" if order.place is Place.BOOK else order_words.status(order)[0]


def _table(side: Side) -> Table[Order]:
    columns: list[Column[Order]] = [
        Column(
            "Bid" if side is Side.BUY else "Offer",
            "000,000",
            order_words.price,
            _priority,
            lambda x: side if x.place is Place.BOOK else "faint",
        ),
        numbers("Size", "00,000", lambda x: x.leaves),
        Column("Firm", "HADEDA", lambda x: x.owner.firm),
        Column("State", "Unelected", _state, tone=lambda x: order_words.status(x)[1], chip=True),
        Column("Entered", "00:00:00", lambda x: clock_text(x.entered_at), tone=lambda _: "muted"),
        Column("Order ID", "O00000000000", lambda x: order_id(x.id), tone=lambda _: "muted"),
    ]
    table = Table(
        columns, lambda x: x.id, f"There are no {'bids' if side is Side.BUY else 'offers'}."
    )
    table.optional = "Entered", "Order ID"
    table.rows.tip = lambda x: f"{order_id(x.id)}: {order_words.kind(x)}, {order_words.validity(x)}"
    table.rows.sort(0)
    return table


class DepthPanel(Panel):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view, self._frames = view, 0
        self.tables = {side: _table(side) for side in Side}
        self.symbol, self.result = Label(role="strong"), Label(role="note").yielding()
        self.cancel = Button(
            "Cancel order…", self._ask, "quiet", "Cancel the selected orders (Delete)"
        )
        self.cancel.setEnabled(False)
        self.tools = [self.symbol, STRETCH, self.cancel]
        self.result.setContentsMargins(10, 2, 10, 2)
        self.setLayout(column(row(*self.tables.values(), spacing=4), self.result, spacing=0))
        for table in self.tables.values():
            table.picked.connect(lambda table=table: self._picked(table))
            table.delete_pressed.connect(self._ask)
        view.chosen.connect(self._start_over)
        view.changed.connect(self._tick)

    def showEvent(self, event: QShowEvent) -> None:
        self._start_over()

    def _start_over(self) -> None:
        self.symbol.setText(self._view.symbol)
        self.result.clear()
        for table in self.tables.values():
            table.rows.clear()
        self._read()

    def _tick(self) -> None:
        """An order behind the best price changes no market data, so the book is read anew."""
        self._frames += 1
        if self._frames % _EVERY_FRAMES == 0:
            self._read()

    def _read(self) -> None:
        symbol = self._view.symbol

        def show(orders: list[Order]) -> None:
            for side, table in self.tables.items() if symbol == self._view.symbol else ():
                table.rows.replace([order for order in orders if order.side is side])

        if self.isVisible():
            start(self, self._view.desk.depth(symbol), show)

    def _selected(self) -> list[Order]:
        return [order for table in self.tables.values() for order in table.selected()]

    def _picked(self, table: Table[Order]) -> None:
        for other in self.tables.values():
            if other is not table and table.selected():
                other.clearSelection()
        self.cancel.setEnabled(bool(self._selected()))

    def _ask(self) -> None:
        if not (orders := self._selected()):
            return
        first, firms = orders[0], {order.owner.firm for order in orders}
        what = f"{words.orders_of(len(orders), len(firms))} in {first.symbol}"
        if len(orders) == 1:
            terms = f"{first.side} {first.leaves:,} {first.symbol} at {order_words.price(first)}"
            what = f"{first.owner.firm}'s order to {terms}"
        box = message_box(self, "Cancel orders", f"Cancel {what}?")
        confirm = box.addButton(
            f"Cancel {words.count(len(orders), 'order')}", QMessageBox.ButtonRole.DestructiveRole
        )
        box.setDefaultButton(box.addButton("Keep", QMessageBox.ButtonRole.RejectRole))
        confirm.clicked.connect(lambda: start(self, self._remove(orders), self._report))
        box.open()

    async def _remove(self, orders: list[Order]) -> tuple[int, list[str]]:
        replies = [await self._view.desk.send(RemoveOrder(order_id=order.id)) for order in orders]
        problems = [reply.problem for reply in replies if reply.problem]
        return len(orders) - len(problems), problems

    def _report(self, outcome: tuple[int, list[str]]) -> None:
        done, problems = outcome
        failed = f" {len(problems):,} not: {problems[0]}" if problems else ""
        self.result.say(
            f"Cancelled {words.count(done, 'order')}.{failed}", "down" if problems else "text"
        )
        self._read()
