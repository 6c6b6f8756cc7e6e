"""The order ticket: the form, a preview of what the order would do, and the last order's result."""

import asyncio
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import isValid

from engine.model.descriptions.effects import Effect
from engine.model.events import AnyOrderEvent
from engine.model.firms import Member
from engine.model.orders import PRICED, Order, Side
from engine.model.parents import Parent
from engine.model.preview import Outcome
from engine.model.prices import Price
from engine.model.requests import Leg, NewOrder
from gateways.api.desk import Reply
from ui.kit.confirmation import Confirmation, Form, FormPreview
from ui.kit.docks import Panel, scrolling
from ui.kit.remembered import Remembered
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, is_enter, set_tone
from ui.market import order_words, words
from ui.market.price_checks import market_price
from ui.market.trader_view import TraderView
from ui.market.view import Changes
from ui.orders import outcomes
from ui.orders.actions import OrderActions
from ui.orders.self_trade import MEETS_OWN, meets_own
from ui.trader.amend import AmendPanel
from ui.trader.client_line import ClientLine
from ui.trader.limit_meter import LimitMeter
from ui.trader.order_form import IncompleteFormError, OrderForm, Orders
from ui.trader.styles import STYLES, TWO_SIDED, Style

_TERMS = "ticket/quantity", "ticket/min_size", "ticket/price", "ticket/stop"
_NARROWEST = 280


class _SendButton(Button):
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Ignore the second half of a double click, which would send the same order again."""


class Ticket(Panel, Form[Orders]):
    """Holds the entry of a new order or, in its place, the amendment of an open one."""

    def __init__(self, view: TraderView, member: Member, actions: OrderActions) -> None:
        super().__init__()
        self._actions = actions
        self._view = view
        self._events_in_flight: dict[int, AnyOrderEvent] | None = None
        """The order events received since an order was sent, or None if no reply is awaited."""
        self._sent: dict[int, AnyOrderEvent] = {}
        self._default_price = ""
        """The price that the ticket last suggested, to tell it from a price that was typed."""
        self.form = OrderForm(view, member)
        self.client_line = ClientLine(view)
        self._worked: Parent | None = None
        """The parent being worked by hand, as the ticket last showed it."""
        self.amendment: AmendPanel | None = None
        self._focus_before_amending: QWidget | None = None
        self._restoring_terms = True
        """Whether the remembered size and prices were typed for the selected instrument."""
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
        parts = (
            self.client_line,
            self.preview,
            self.notice,
            self.confirm_box,
            self.send,
            self.result,
        )
        footer = column(*parts, spacing=4, margins=(10, 0, 10, 2))
        fields = scrolling(self.form)
        fields.setMinimumHeight(theme.scaled(124))
        entry = column(fields, footer, spacing=0)
        entry.setStretch(0, 1)
        self._entry = frame("panel", entry)
        self._layout = column(self._entry, self.limit, spacing=0)
        self._layout.setStretch(0, 1)
        self.setLayout(self._layout)
        actions.amend_requested.connect(self._start_amendment)
        actions.reported.connect(self._show_report)
        view.parents_changed.connect(self._on_parents_changed)
        view.work_started.connect(self._on_work_started)
        self.form.edited.connect(self._refresh)
        view.symbol_changed.connect(self._reset)
        view.symbol_forced.connect(self._on_symbol_forced)
        view.changed.connect(self._on_changes)
        self._reset()

    def fill_in(self, price: Price | None = None, side: Side | None = None) -> None:
        """Put a price or a side on the ticket, and move the focus to the size.

        The price goes in the stop field of a stop or pegged limit order, and any other order
        without a price becomes a limit order. Giving a side turns a cross or a book-over into a
        limit order. During an amendment a price goes to that, and a side alone ends it.
        """
        if self.amendment and price is not None:
            self.amendment.fill_in(price)
            return
        self._end_amendment()
        form = self.form
        if side is not None:
            self._set_side(side)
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
        """Return the fields to restore in the next run. A suggested price is not among them.

        The size and the prices are restored only to the instrument that they were typed for, which
        a new list under the same title may lack.
        """
        price = self.form.price
        typed = Remembered(
            lambda: "" if price.text() == self._default_price else price.text(),
            lambda text: price.setText(text or price.text()),
        )
        fields = self.form.remembered() | {"ticket/price": typed}
        for name in _TERMS:
            read, write = fields[name].read, fields[name].write
            fields[name] = Remembered(read, partial(self._restore_term, write))
        symbol = Remembered(lambda: self._view.symbol, self._restore_symbol)
        return {"ticket/symbol": symbol} | fields | self._actions.guard.remembered()

    def minimumSizeHint(self) -> QSize:
        """Keep the width of the form, which scrolls, and of the time and sales below it."""
        return super().minimumSizeHint().expandedTo(QSize(theme.scaled(_NARROWEST), 0))

    def showEvent(self, event: QShowEvent) -> None:
        """Ask for the preview, which a hidden ticket does not keep up."""
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not is_enter(event):
            super().keyPressEvent(event)
        elif not (event.isAutoRepeat() or self.amendment):
            self._confirmation.submit()

    def _restore_symbol(self, symbol: str) -> None:
        self._restoring_terms = symbol == self._view.symbol

    def _restore_term(self, write: Callable[[str], object], text: str) -> None:
        if self._restoring_terms:
            write(text)

    def _start_amendment(self, order: Order) -> None:
        """Show an amendment in the entry's place, with the order's instrument on the chart."""
        self._end_amendment()
        self._view.select_symbol(order.symbol)
        self._focus_before_amending = QApplication.focusWidget()
        self.amendment = AmendPanel(self._view, self._actions.guard, order)
        self.amendment.finished.connect(self._end_amendment)
        self._entry.hide()
        self.worth.hide()
        self._layout.insertWidget(0, self.amendment, 1)
        self.amendment.show()
        self.amendment.fields.focus_size()

    def _end_amendment(self, amended: bool = False) -> None:
        """Show the entry again, without the focus, since a second Enter would send a new order."""
        if (panel := self.amendment) is None:
            return
        self.amendment = None
        if self._has_focus or QApplication.focusWidget() is None:
            before = self._focus_before_amending
            outside = before and isValid(before) and not self.isAncestorOf(before)
            (before if before and outside else self.window()).setFocus()
        panel.hide()
        panel.deleteLater()
        self._entry.show()
        self.worth.show()
        self._refresh()
        if amended:
            self._show_report("The order is amended.", "text")

    def _show_report(self, text: str, tone: str) -> None:
        self._sent = {}
        self.result.show_text(text, tone)

    def _on_parents_changed(self) -> None:
        """Show the client order. A size typed for one client is not kept for anyone else."""
        old, new = self._worked, self._view.worked_parent
        if new != old:
            self._worked = new
            if old and (new is None or new.id != old.id):
                self.form.quantity.forget(old.symbol)
            self._refresh()

    def _on_work_started(self) -> None:
        if parent := self._view.worked_parent:
            self._end_amendment()
            self._show_report("", "text")
            self._set_side(parent.side)
            self._refresh()

    def _set_side(self, side: Side) -> None:
        self.form.side.set(side)
        if self.form.type.value in TWO_SIDED:
            self.form.type.set(Style.LIMIT)

    def _reset(self) -> None:
        self._end_amendment()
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
            orders = self._view.clock.fault or self.form.orders()
        except IncompleteFormError as error:
            return str(error)
        match orders:
            case [NewOrder() as only]:
                return [self._actions.with_parent(only)]
        return orders

    def _refresh(self) -> None:
        orders = self.request()
        style = self.form.type.value
        side = self.form.side.value
        verb = STYLES[style].name if style in TWO_SIDED else words.SIDES[side]
        set_tone(self.send, "" if style in TWO_SIDED else side)
        parent = None if style in TWO_SIDED else self._view.parent_for(self._view.symbol, side)
        self.form.show_client(Leg(parent.account, parent.capacity) if parent else None)
        self.client_line.refresh(parent)
        if isinstance(orders, str):
            self.send.setText(f"{verb} {self._view.symbol}")
        else:
            text = order_words.instruction(orders[0], self._view.units, verb)
            for_client = f"{text} for client"
            fits = theme.width(for_client, bold=True) < self.width() - theme.scaled(36)
            self.send.setText(for_client if parent and fits else text)
        self._actions.leg = self.form.own.value
        if self._entry.isVisible():
            self._confirmation.refresh()

    async def make_preview(self, request: Orders) -> FormPreview:
        view = self._view
        first = request[0]
        previews = [await view.desk.preview(order) for order in request]
        listing = view.listings[first.symbol]
        if refusal := next((leg.refusal for leg in previews if leg.refusal), None):
            why = outcomes.describe_refusal(refusal, listing)
            check = self._actions.guard.price_check(first.symbol)
            hint = check.wrong_unit(first.price, market_price(listing)[0]) if first.price else ""
            return FormPreview.refusal(f"{why} {hint}".strip())
        preview, own = previews[0], view.open_orders[first.symbol].values()
        text, tone = outcomes.describe(first, preview, listing, view.units)
        if len(request) == 2:
            text, tone = outcomes.describe_book_over(listing, first.price or 0, previews)
        elif isinstance(first, NewOrder) and preview.size and meets_own(first, own):
            text, tone = f"{text} {MEETS_OWN}", "warning"
        trips = Outcome.TRIPS if preview.outcome is Outcome.TRIPS else None
        form_preview = FormPreview(text, tone, basis=trips, detail=preview.value)
        return self._actions.guard.of_order(form_preview, first)

    def show_preview(self, form_preview: FormPreview) -> None:
        self.preview.show_text(form_preview.text, form_preview.tone)
        self.worth.setText(
            self._view.units.money(form_preview.detail) if form_preview.allowed else ""
        )

    async def send_request(self, request: Orders, shown: FormPreview) -> Reply:
        """Send the orders together, because a book-over's first leg lasts only moments."""
        self._events_in_flight = {}
        replies = await asyncio.gather(*map(self._actions.send, request))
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
