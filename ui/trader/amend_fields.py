"""The fields of an amendment to an open order, and its preview."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.model.amendments import amended, amendment_refusal, loses_priority
from engine.model.orders import Order, Place
from engine.model.permissions import AMENDABLE_FIELDS, AmendableField
from engine.model.prices import Price
from engine.model.requests import AmendOrder
from engine.model.sessions import Session
from engine.model.times import DAY, SECOND
from ui.kit.confirmation import FormPreview
from ui.kit.fields import DateField, PriceField, SizeField, TimeField
from ui.kit.widgets import Label, plain_tooltip
from ui.market import order_words, words
from ui.market.view import MarketView
from ui.orders.repricing import works_at_stop_price

Check = Callable[[FormPreview, Order, Order], FormPreview]
"""Adds any warning to an amendment's preview, given the order before and after."""


class AmendFields:
    def __init__(self, view: MarketView, order: Order, form: QFormLayout, check: Check) -> None:
        """Add to `form` a field for each of the order's terms."""
        order = view.track(order)
        self._view = view
        self._order = order
        self._listing = view.listings[order.symbol]
        units = view.units
        self.quantity = SizeField(f"Total {units.size_title.lower()}")
        self.min_size = SizeField("Minimum size")
        self.price = PriceField(units.caption())
        self.stop = PriceField(units.caption("Hard limit" if order.peg else "Stop"))
        self.time = TimeField("Expiry time")
        self.date = DateField("Expiry date")
        self.account = QLineEdit(order.account, maxLength=8)
        self.account.setAccessibleName("Account")
        self.account.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._numbers: dict[AmendableField, PriceField] = {
            "size": self.quantity,
            "stop_price": self.stop,
            "price": self.price,
            "min_size": self.min_size,
        }
        self.working_price = self.stop if works_at_stop_price(order) else self.price
        self._check = check
        self._fill(form)

    def focus_size(self) -> None:
        self.quantity.setFocus()
        self.quantity.selectAll()

    def request(self) -> AmendOrder | str:
        """Return an amendment of only the edited terms, which undoes no change made meanwhile."""
        order = self._order
        units = self._view.units
        typed: dict[AmendableField, Any] = {
            name: field.value for name, field in self._numbers.items()
        }
        for name, field in self._numbers.items():
            if typed[name] is None and getattr(order, name) is not None:
                if isinstance(field, SizeField):
                    return field.wanted(units.counted_in, AMENDABLE_FIELDS[name])
                return f"Give the {AMENDABLE_FIELDS[name]} in {units.name}."
        typed |= {
            "account": self.account.text(),
            "expires_on": order.expires_on and self.date.value,
        }
        if (
            order.expires_at is not None
            and self.time.value != order.expires_at % DAY // SECOND * SECOND
        ):
            typed["expires_at"] = self._view.clock.now // DAY * DAY + self.time.value
        edited: dict[str, Any] = {
            name: value for name, value in typed.items() if value != getattr(order, name)
        }
        return AmendOrder(owner=order.owner, symbol=order.symbol, order_id=order.id, **edited)

    def preview(self, request: AmendOrder) -> FormPreview:
        order = self._view.track(self._order)
        if not order.live:
            return FormPreview.refusal(f"The order is now {order_words.status(order)[0].lower()}.")
        if refusal := amendment_refusal(self._listing, order, "size"):
            return FormPreview.refusal(refusal.text)
        new = amended(order, request)
        preview = self._outcome(order, new)
        if (terms := self._terms(order)) != self._terms(self._order):
            since = f"The order has since become {terms}, and keeps whatever you do not edit."
            preview = FormPreview(
                f"{preview.text} {since}", "warning", basis=(preview.basis, terms)
            )
        return self._check(preview, order, new)

    def _fill(self, form: QFormLayout) -> None:
        """Add a field for each term that the order has, and disable any that cannot be amended."""
        order = self._order
        listing = self._listing
        for name, field in self._numbers.items():
            if isinstance(field, SizeField):
                field.step = listing.instrument.lot
                field.scale = self._view.units.lot(order.symbol)
            else:
                field.ticks = listing.ticks
            field.set(getattr(order, name))
        self.time.set(order.expires_at or 0)
        if order.expires_on:
            self.date.set(order.expires_on)
        fields: dict[AmendableField, QWidget] = {
            "expires_at": self.time,
            "expires_on": self.date,
            "account": self.account,
        }
        for name, widget in (self._numbers | fields).items():
            if getattr(order, name) is not None:
                form.addRow(Label(widget.accessibleName(), "muted"), widget)
                refusal = amendment_refusal(self._listing, order, name)
                widget.setEnabled(refusal is None)
                widget.setToolTip(plain_tooltip(refusal.text if refusal else ""))
        if order.parent:
            self.account.setEnabled(False)
            self.account.setToolTip(plain_tooltip("It is the client order's account."))

    def _terms(self, order: Order) -> str:
        size = self._view.units.size_in_words(order.symbol, order.size)
        terms = f"{size} at {order_words.price(order)}"
        if order.stop_price:
            terms += f" with a stop or limit of {words.price(order.stop_price)}"
        return terms

    def _outcome(self, order: Order, new: Order) -> FormPreview:
        """Return whether the amended order would trade, keep its priority or lose it."""
        if (at := self._would_trade_at(new)) is not None:
            text = f"At this price it trades at once, starting at {words.price(at)}."
            return FormPreview(text, "warning", basis="trades")
        text, tone = "The order keeps its place in the queue.", "muted"
        if loses_priority(order, new):
            text, tone = "A new price or a larger size goes to the back of the queue.", "warning"
        if order.filled:
            filled = self._view.units.size_in_words(order.symbol, order.filled)
            text += f" The size includes the {filled} already filled."
        return FormPreview(text, tone)

    def _would_trade_at(self, order: Order) -> Price | None:
        """Return the first price at which an order would trade at once, if it would."""
        best = self._listing.quote.best(order.side.opposite)
        matching = self._listing.session is Session.CONTINUOUS and order.place is Place.BOOK
        return (
            best.price if matching and best and best.price and order.accepts(best.price) else None
        )
