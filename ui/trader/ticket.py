"""The order ticket: the form, a preview of what the order would do, and the last order's result."""

import asyncio

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from engine.model.descriptions.effects import Effect
from engine.model.events import AnyOrderEvent
from engine.model.firms import Member
from engine.model.orders import PRICED, Place, Side
from engine.model.preview import Outcome
from engine.model.prices import Price
from engine.model.requests import NewOrder
from gateways.api.desk import Reply
from ui.kit.confirmation import Confirmation, Form, FormPreview
from ui.kit.docks import Panel, scrolling
from ui.kit.remembered import Remembered
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, is_enter, set_tone
from ui.market import order_words, words
from ui.market.price_checks import market_price
from ui.market.trader_view import TraderView
from ui.market.view import Changes
from ui.orders.actions import OrderActions
from ui.trader import outcomes
from ui.trader.limit_meter import LimitMeter
from ui.trader.order_form import IncompleteFormError, OrderForm, Orders
from ui.trader.styles import STYLES, TWO_SIDED, Style


class _SendButton(Button):
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Ignore the second half of a double click, which would send the same order again."""


class Ticket(Panel, Form[Orders]):
    def __init__(
        self, view: TraderView, member: Member, actions: OrderActions | None = None
    ) -> None:
        super().__init__()
        self._actions = actions or OrderActions(self, view)
        self._view = view
        self._events_in_flight: dict[int, AnyOrderEvent] | None = None
        """The order events received since an order was sent, or None if no reply is awaited."""
        self._sent: dict[int, AnyOrderEvent] = {}
        self._default_price = ""
        """The price that the ticket last suggested, to tell it from a price that was typed."""
        self.form = OrderForm(view, member)
        self.preview = Label(wrap=True).shrinkable()
        self.result = Label(role="note", wrap=True).shrinkable()
        self.worth = Label(role="note")
        self.limit = LimitMeter(view)
        self.send = _SendButton("", role="main", tip="Enter sends the order too.")
        self._confirmation = Confirmation(self, self.send, button_states_request=True)
        self.confirm_box = self._confirmation.confirm_box
        self.notice = self._confirmation.notice
        self.send.clicked.connect(self._confirmation.submit)
        self.send.setSizePolicy(
            self.preview.sizePolicy().horizontalPolicy(), self.send.sizePolicy().verticalPolicy()
        )
        self.tools = [STRETCH, self.worth]
        self.preview.setMinimumHeight(theme.scaled(48))
        self.result.setMinimumHeight(theme.scaled(28))
        self.result.setAlignment(Qt.AlignmentFlag.AlignTop)
        parts = self.preview, self.notice, self.confirm_box, self.send, self.result
        footer = column(*parts, spacing=4, margins=(10, 0, 10, 2))
        fields = scrolling(self.form)
        fields.setMinimumHeight(theme.scaled(180))
        layout = column(fields, footer, self.limit, spacing=0)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.form.edited.connect(self._refresh)
        view.symbol_changed.connect(self._reset)
        view.symbol_forced.connect(self._on_symbol_forced)
        view.changed.connect(self._on_changes)
        self._reset()

    def fill_in(self, price: Price | None = None, side: Side | None = None) -> None:
        """Put a price or a side on the ticket, and move the focus to the size.

        The price goes in the stop field of a stop or pegged limit order, and any other order
        without a price becomes a limit order. Giving a side turns a cross or a book-over into a
        limit order.
        """
        form = self.form
        if side is not None:
            form.side.set(side)
            if form.type.value in TWO_SIDED:
                form.type.set(Style.LIMIT)
        if price is not None and form.type.value in (Style.STOP, Style.PEGGED_LIMIT):
            form.stop.set(price)
        elif price is not None:
            if STYLES[form.type.value].type not in PRICED:
                form.type.set(Style.LIMIT)
            form.price.set(price)
            self._default_price = ""
        self._refresh()
        form.quantity.setFocus()
        form.quantity.selectAll()

    def remembered(self) -> dict[str, Remembered]:
        """Return the fields to restore in the next run. A suggested price is not among them."""
        price = self.form.price
        typed = Remembered(
            lambda: "" if price.text() == self._default_price else price.text(),
            lambda text: price.setText(text or price.text()),
        )
        return self.form.remembered() | {"ticket/price": typed}

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not is_enter(event):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self._confirmation.submit()

    def _reset(self) -> None:
        self.result.clear()
        self._set_default_price()
        self.form.reset()

    def _on_new_day(self) -> None:
        """Reset the ticket, but keep the prices of an order that is being typed."""
        fields = (self.form.price, self.form.stop) if self._has_focus else ()
        typed = {field: field.text() for field in fields}
        if self.form.price.text() == self._default_price:
            typed.pop(self.form.price, None)
        self._reset()
        for field, text in typed.items():
            field.setText(text)

    def _on_symbol_forced(self) -> None:
        """Clear the size, so that an Enter meant for the previous instrument sends no order."""
        if self._has_focus:
            self.form.quantity.clear()

    @property
    def _has_focus(self) -> bool:
        return self.isAncestorOf(QApplication.focusWidget() or self.window())

    def _set_default_price(self) -> None:
        listing = self._view.listing
        price, _ = market_price(listing)
        self.form.price.set(listing.ticks.floor(price))
        self._default_price = self.form.price.text()

    def _on_changes(self, changes: Changes) -> None:
        if changes.reset:
            self._on_new_day()
        if self._events_in_flight is not None:
            self._events_in_flight |= changes.orders
        elif self._sent.keys() & changes.orders.keys():
            self._show_result(list(self._sent), self._sent | changes.orders)
        if self.form.isEnabled() == bool(self._view.clock.fault):
            self.form.setEnabled(not self._view.clock.fault)
            self._refresh()
        if self._view.symbol in changes.symbols or changes.suspensions or changes.limits:
            # A suggested price follows the market, but never while the ticket is in use.
            in_use = self.underMouse() or self._has_focus
            if self.form.price.text() == self._default_price and not in_use:
                self._set_default_price()
            self.form.disable_refused()
            self._refresh()

    def request(self) -> Orders | str:
        try:
            return self._view.clock.fault or self.form.orders()
        except IncompleteFormError as error:
            return str(error)

    def _refresh(self) -> None:
        orders = self.request()
        style = self.form.type.value
        side = self.form.side.value
        verb = STYLES[style].name if style in TWO_SIDED else words.SIDES[side]
        set_tone(self.send, "" if style in TWO_SIDED else side)
        if isinstance(orders, str):
            self.send.setText(f"{verb} {self._view.symbol}")
        else:
            self.send.setText(order_words.instruction(orders[0], self._view.units, verb))
        self._actions.leg = self.form.own.value
        self._confirmation.refresh()

    async def make_preview(self, request: Orders) -> FormPreview:
        view = self._view
        first = request[0]
        previews = [await view.desk.preview(order) for order in request]
        listing = view.listings[first.symbol]
        if refusal := next((leg.refusal for leg in previews if leg.refusal), None):
            return FormPreview.refusal(outcomes.describe_refusal(refusal, listing))
        preview = previews[0]
        text, tone = outcomes.describe(first, preview, listing, view.units)
        if len(request) == 2:
            text, tone = outcomes.describe_book_over(listing, first.price or 0, previews)
        elif isinstance(first, NewOrder) and preview.size and self._may_meet_own_firm(first):
            text, tone = f"{text} It may trade with your firm's own order.", "warning"
        trips = Outcome.TRIPS if preview.outcome is Outcome.TRIPS else None
        form_preview = FormPreview(text, tone, basis=trips, detail=preview.value)
        return self._actions.guard.of_order(form_preview, first)

    def _may_meet_own_firm(self, order: NewOrder) -> bool:
        own = self._view.open_orders[order.symbol].values()
        facing = (x for x in own if x.side is not order.side and x.place is Place.BOOK)
        return any(order.price is None or x.accepts(order.price) for x in facing)

    def show_preview(self, form_preview: FormPreview) -> None:
        self.preview.show_text(form_preview.text, form_preview.tone)
        self.worth.setText(
            self._view.units.money(form_preview.detail) if form_preview.allowed else ""
        )

    async def send_request(self, request: Orders, shown: FormPreview) -> Reply:
        """Send the orders together, because a book-over's first leg lasts only moments."""
        self._events_in_flight = {}
        replies = await asyncio.gather(*map(self._view.desk.send, request))
        problem = next((reply.problem for reply in replies if reply.problem), None)
        own = tuple(number for reply in replies for number in reply.effect.orders[:1])
        return Reply(problem, Effect(orders=own))

    def show_reply(self, reply: Reply) -> None:
        self._view.flush()
        received = self._events_in_flight or {}
        self._events_in_flight = None
        self._sent = {}
        if reply.problem:
            self.result.show_text(reply.problem, "down")
        else:
            self._show_result(list(reply.effect.orders), received)

    def _show_result(self, order_ids: list[int], received: dict[int, AnyOrderEvent]) -> None:
        """Show the latest state of the orders that were last sent."""
        self._sent = {id_: received[id_] for id_ in order_ids if id_ in received}
        summaries = [order_words.summary(event, self._view) for event in self._sent.values()]
        tones = {tone for _, tone in summaries}
        self.result.show_text(
            " ".join(text for text, _ in summaries), tones.pop() if len(tones) == 1 else "warning"
        )
