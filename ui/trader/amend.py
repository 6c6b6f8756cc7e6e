"""Amending an open order."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.book.orders import Order
from engine.commands import AmendOrder
from engine.ids import order_id
from engine.prices import Price
from engine.sessions.session import Session
from gateways.desk.protocol import Reply
from ui.kit.dialogs import FormDialog
from ui.kit.fields import PriceField, SizeField
from ui.kit.tasks import start
from ui.market import words
from ui.market.view import MarketView


class AmendDialog(FormDialog):
    def __init__(self, parent: QWidget, view: MarketView, order: Order) -> None:
        self.quantity, self.price = SizeField("Total size"), PriceField("Limit price in cents")
        self.account = QLineEdit(order.account, maxLength=8)
        form = QFormLayout()
        form.addRow("Total size", self.quantity)
        form.addRow("Price, cents", self.price)
        form.addRow("Account", self.account)
        title = f"{words.SIDES[order.side]} {order.symbol}, order {order_id(order.id)}"
        super().__init__(parent, title, form, "Amend")
        self._view, self._order = view, order
        instrument = view.listings[order.symbol].instrument
        self.quantity.step, self.price.step = instrument.lot, instrument.tick
        self.quantity.set(order.size)
        self.price.set(order.price)
        self.price.setEnabled(order.price is not None)
        for field in self.quantity, self.price:
            field.textChanged.connect(self._explain)
        self._explain()
        self.quantity.setFocus()
        self.quantity.selectAll()

    def submit(self) -> None:
        order = self._order
        amendment = AmendOrder(
            owner=order.owner,
            symbol=order.symbol,
            order_id=order.id,
            size=self.quantity.value,
            price=self.price.value,
            account=self.account.text(),
        )
        start(self, self._view.desk.send(amendment), self._answered)

    def _answered(self, reply: Reply) -> None:
        self.finish(reply.problem)

    def _would_trade_at(self, price: Price | None) -> Price | None:
        listing, side = self._view.listings[self._order.symbol], self._order.side
        best = listing.quote.best(side.opposite)
        if listing.session is not Session.CONTINUOUS or not (price and best and best.price):
            return None
        return best.price if (price - best.price) * side.sign >= 0 else None

    def _explain(self) -> None:
        order, size, price = self._order, self.quantity.value, self.price.value
        readable = size is not None and (price is None) == (order.price is None)
        self.ok.setEnabled(readable)
        filled = f" The size includes the {order.filled:,} already filled." if order.filled else ""
        if size is None or not readable:
            self.note.say("Give a whole number of shares, and a price in cents.", "down")
        elif (at := self._would_trade_at(price)) is not None:
            self.note.say(
                f"At this price it trades at once, starting at {words.price(at)}.", "warning"
            )
        elif size > order.size or price != order.price:
            self.note.say(
                f"A new price or a larger size goes to the back of the queue.{filled}", "warning"
            )
        else:
            self.note.say(f"The order keeps its place in the queue.{filled}", "muted")
