"""The order ticket. It offers what the session allows, and says what the order would do."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QLineEdit, QWidget

from engine.book.orders import Capacity, OrderType, Side, TimeInForce
from engine.book.preview import Outcome, Preview
from engine.commands import NewOrder
from engine.prices import Price
from engine.reference.firms import Member
from engine.sessions.permissions import PERMITS
from gateways.desk.protocol import Reply
from gateways.history import OwnEvent
from ui.kit.docks import Panel
from ui.kit.fields import PriceField, SizeField
from ui.kit.tasks import start
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, named, plain_tip, set_tone
from ui.market import words
from ui.market.view import Changes, MarketView
from ui.trader import outcomes

_TIFS = {
    TimeInForce.DAY: "Stays in the book until the day ends.",
    TimeInForce.IOC: "Immediate or cancel: what cannot trade at once expires.",
    TimeInForce.FOK: "Fill or kill: trades in full at once, or not at all.",
}


class Ticket(Panel):
    def __init__(self, view: MarketView, member: Member) -> None:
        super().__init__()
        self._view, self._member = view, member
        self._latest: dict[int, OwnEvent] = {}
        self._sent: int | None = None
        self._sending = False
        self._offered = ""
        """The price that the ticket last put in by itself."""
        self.side = Choice(words.SIDES)
        self.type = Choice({OrderType.LIMIT: "Limit", OrderType.MARKET: "Market"})
        self.tif = Choice({tif: tif.value for tif in _TIFS})
        self.capacity = Choice({Capacity.PRINCIPAL: "Principal", Capacity.AGENCY: "Agency"})
        self.quantity, self.price = SizeField("Size"), PriceField("Limit price in cents")
        self.account = named("Client account", QLineEdit(member.account, maxLength=8))
        self.preview, self.result = (
            Label(wrap=True).yielding(),
            Label(role="note", wrap=True).yielding(),
        )
        self.worth = Label(role="note")
        self.send = Button("", self._send, "main", "Enter sends the order too.")
        self.tools = [STRETCH, self.worth]
        self._lay_out()
        for choice in self.side, self.type, self.tif, self.capacity:
            choice.chosen.connect(self._refresh)
        for field in self.quantity, self.price, self.account:
            field.textChanged.connect(self._refresh)
        view.chosen.connect(self._start_over)
        view.changed.connect(self._follow)
        self._start_over()

    def fill_in(self, price: Price | None = None, side: Side | None = None) -> None:
        if side is not None:
            self.side.set(side)
        if price is not None:
            self.type.set(OrderType.LIMIT)
            self.price.set(price)
            self._offered = ""
        self._refresh()
        self.quantity.setFocus()
        self.quantity.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self.send.click()

    def _lay_out(self) -> None:
        for side, button in self.side.buttons.items():
            set_tone(button, side)
        self.account.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        self.preview.setMinimumHeight(theme.scaled(48))
        lines: dict[str, QWidget] = {
            "Type": self.type,
            "Size": self.quantity,
            "Price, c": self.price,
            "Validity": self.tif,
            "Account": self.account,
            "Capacity": self.capacity,
        }
        form = QGridLayout()
        form.setVerticalSpacing(5)
        form.setHorizontalSpacing(8)
        for number, (name, field) in enumerate(lines.items()):
            form.addWidget(Label(name, "muted"), number, 0)
            form.addWidget(field, number, 1)
        parts = self.side, form, self.preview, self.send, self.result, STRETCH
        self.setLayout(column(*parts, spacing=5, margins=(10, 8, 10, 4)))

    def _start_over(self) -> None:
        listing = self._view.listing
        instrument = listing.instrument
        self.price.step, self.quantity.step = (
            instrument.tick,
            max(100 // instrument.lot, 1) * instrument.lot,
        )
        if not self.quantity.value or self.quantity.value % instrument.lot:
            self.quantity.set(self.quantity.step)
        self.result.clear()
        self._offer_price()
        self._refresh()

    def _offer_price(self) -> None:
        listing = self._view.listing
        self.price.set(listing.indicative.price if listing.indicative else listing.statistics.mark)
        self._offered = self.price.text()

    def _follow(self, changes: Changes) -> None:
        if changes.afresh:
            self.result.clear()
        if self._sending:
            self._latest |= changes.orders
        elif self._sent in changes.orders:
            self.result.say(*outcomes.happened(changes.orders[self._sent]))
        if self._view.symbol in changes.symbols:
            # An untouched price follows the market, but never while the ticket is in use.
            in_use = self.underMouse() or self.isAncestorOf(
                QApplication.focusWidget() or self.window()
            )
            if self.price.text() == self._offered and not in_use:
                self._offer_price()
            self._refresh()

    def _refresh(self) -> None:
        permits, limit = PERMITS[self._view.listing.session], self.type.value is OrderType.LIMIT
        for tif, button in self.tif.buttons.items():
            button.setEnabled(tif in permits.tifs)
            button.setToolTip(
                plain_tip(_TIFS[tif] if tif in permits.tifs else permits.otherwise.text)
            )
        self.price.setEnabled(limit)
        order, side = self._order(), self.side.value
        set_tone(self.send, side)
        if isinstance(order, str):
            self.send.setText(f"{words.SIDES[side]} {self._view.symbol}")
            self._show(order, "muted", None)
            return
        price = words.price(order.price) if limit else "market"
        self.send.setText(f"{words.SIDES[side]} {order.size:,} {order.symbol} at {price}")
        start(self, self._view.desk.preview(order), lambda preview: self._previewed(order, preview))

    def _order(self) -> NewOrder | str:
        """The order, or what the ticket still needs."""
        size, limit = self.quantity.value, self.type.value is OrderType.LIMIT
        if size is None:
            return "Give the size as a whole number of shares."
        if limit and self.price.value is None:
            return "Give the limit price in cents, such as 10,250."
        return NewOrder(
            owner=self._member.owner(),
            symbol=self._view.symbol,
            side=self.side.value,
            size=size,
            account=self.account.text(),
            price=self.price.value if limit else None,
            type=self.type.value,
            tif=self.tif.value,
            capacity=self.capacity.value,
        )

    def _previewed(self, order: NewOrder, preview: Preview) -> None:
        if order == self._order():
            refused = preview.outcome is Outcome.REFUSED
            text, tone = outcomes.foreseen(order, preview)
            if preview.size and self._meets_own_firm(order):
                text, tone = f"{text} It may trade with your firm's own order.", "warning"
            self._show(text, tone, None if refused else preview.value)

    def _meets_own_firm(self, order: NewOrder) -> bool:
        own = (event.order for event in self._view.open_orders.values())
        facing = (x for x in own if x.symbol == order.symbol and x.side is not order.side)
        return any(order.price is None or x.accepts(order.price) for x in facing)

    def _show(self, text: str, tone: str, value: int | None) -> None:
        self.preview.say(text, tone)
        self.worth.setText("" if value is None else words.money(value, self._view.profile.currency))
        self.send.setEnabled(value is not None)

    def _send(self) -> None:
        if not self._sending and not isinstance(order := self._order(), str):
            self._sending = True
            start(self, self._view.desk.send(order), self._answered)

    def _answered(self, reply: Reply) -> None:
        self._view.flush()
        self._sent = next(iter(reply.effect.orders), None)
        if self._sent in self._latest:
            self.result.say(*outcomes.happened(self._latest[self._sent]))
        else:
            self.result.say(reply.problem or "", "down")
        self._sending, self._latest = False, {}
