"""Amending an open order."""

from collections.abc import Callable, Coroutine
from typing import Any

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.book.amendments import amended, loses_place, why_fixed
from engine.book.orders import Order, Place
from engine.commands import AmendOrder
from engine.ids import order_id
from engine.prices import Price
from engine.sessions.permissions import Field
from engine.sessions.session import Session
from engine.times import DAY
from gateways.desk.protocol import Reply
from ui.kit.dialogs import FormDialog
from ui.kit.fields import DateField, PriceField, SizeField, TimeField
from ui.kit.tasks import start
from ui.kit.widgets import plain_tip
from ui.market import words
from ui.market.view import MarketView

Send = Callable[[AmendOrder], Coroutine[Any, Any, Reply]]


class AmendDialog(FormDialog):
    def __init__(self, parent: QWidget, view: MarketView, order: Order, send: Send) -> None:
        form = self.form = QFormLayout()
        title = f"{words.SIDES[order.side]} {order.symbol}, order {order_id(order.id)}"
        super().__init__(parent, title, form, "Amend")
        self._view, self._order, self._listing = view, order, view.listings[order.symbol]
        units = view.units
        self.quantity = SizeField(f"Total {units.size_title.lower()}")
        self.min_size = SizeField("Minimum execution size")
        self.price = PriceField(f"Price, {units.name}")
        self.stop = PriceField(f"{'Hard limit' if order.peg else 'Stop price'}, {units.name}")
        self.time, self.date = TimeField("Expiry time"), DateField("Expiry date")
        self.account = QLineEdit(order.account, maxLength=8)
        self.account.setAccessibleName("Account")
        self._numbers: dict[Field, PriceField] = {
            "size": self.quantity,
            "stop_price": self.stop,
            "price": self.price,
            "min_size": self.min_size,
        }
        self._send = send
        self._fill(form)
        self._explain()
        self.quantity.setFocus()
        self.quantity.selectAll()

    def submit(self) -> None:
        start(self, self._send(self._amendment()), lambda reply: self.finish(reply.problem))

    def _fill(self, form: QFormLayout) -> None:
        order, listing = self._order, self._listing
        for name, field in self._numbers.items():
            if isinstance(field, SizeField):
                field.step, field.scale = listing.instrument.lot, self._view.units.lot(order.symbol)
            else:
                field.ticks = listing.ticks
            field.set(getattr(order, name))
            field.textChanged.connect(self._explain)
        self.time.set(order.expires_at or 0)
        if order.expires_on:
            self.date.set(order.expires_on)
        fields: dict[Field, QWidget] = {
            "expires_at": self.time,
            "expires_on": self.date,
            "account": self.account,
        }
        for name, widget in (self._numbers | fields).items():
            if getattr(order, name) is not None:
                form.addRow(widget.accessibleName(), widget)
                fixed = why_fixed(self._listing, order, name)
                widget.setEnabled(fixed is None)
                widget.setToolTip(plain_tip(fixed.text if fixed else ""))

    def _amendment(self) -> AmendOrder:
        order = self._order
        retimed = order.expires_at is not None and self.time.value != order.expires_at % DAY
        return AmendOrder(
            owner=order.owner,
            symbol=order.symbol,
            order_id=order.id,
            size=self.quantity.value,
            price=self.price.value,
            account=self.account.text(),
            stop_price=self.stop.value,
            min_size=self.min_size.value,
            expires_at=self._view.clock.now // DAY * DAY + self.time.value if retimed else None,
            expires_on=order.expires_on and self.date.value,
        )

    def _explain(self) -> None:
        order, new = self._order, amended(self._order, self._amendment())
        unreadable = any(
            f.value is None and getattr(order, name) is not None
            for name, f in self._numbers.items()
        )
        fixed = why_fixed(self._listing, order, "size")
        self.ok.setEnabled(not (unreadable or fixed))
        units = self._view.units
        filled = f" The size includes the {units.sized(order.symbol, order.filled)} already filled."
        filled *= bool(order.filled)
        if fixed or unreadable:
            wanted = f"Give sizes in whole {units.counted_in}, and prices in {units.name}."
            self.note.say(fixed.text if fixed else wanted, "down")
        elif (at := self._would_trade_at(new)) is not None:
            self.note.say(
                f"At this price it trades at once, starting at {words.price(at)}.", "warning"
            )
        elif loses_place(order, new):
            self.note.say(
                f"A new price or a larger size goes to the back of the queue.{filled}", "warning"
            )
        else:
            self.note.say(f"The order keeps its place in the queue.{filled}", "muted")

    def _would_trade_at(self, order: Order) -> Price | None:
        best = self._listing.quote.best(order.side.opposite)
        matching = self._listing.session is Session.CONTINUOUS and order.place is Place.BOOK
        return (
            best.price if matching and best and best.price and order.accepts(best.price) else None
        )
