"""The fields of an order. The form shows only those that the chosen type of order needs."""

from datetime import timedelta

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from engine.model.firms import Member
from engine.model.orders import PEGS, PRICED, STOPS, Capacity, OrderType, Side, TimeInForce
from engine.model.permissions import not_offered, refusal_of
from engine.model.prices import readable
from engine.model.reference.sizes import reserve_size
from engine.model.requests import CrossOrder, Leg, NewOrder
from engine.model.sessions import Session
from engine.model.times import DAY, MINUTE, date_of
from ui.kit.combo_box import ValueComboBox
from ui.kit.fields import DateField, PriceField, SizeField, TimeField
from ui.kit.remembered import Remembered, remembered
from ui.kit.widgets import Choice, Label, set_tone
from ui.market import words
from ui.market.view import MarketView
from ui.orders.size_field import InstrumentSizeField
from ui.trader.legs import LegField
from ui.trader.styles import EHL_STYLES, PEG_NAMES, STYLES, TIFS, TWO_SIDED, Style, kind_of

Orders = list[NewOrder | CrossOrder]


class IncompleteFormError(Exception):
    """A field is empty or unreadable. The message tells the user what to give."""


class OrderForm(QWidget):
    edited = Signal()

    def __init__(self, view: MarketView, member: Member) -> None:
        super().__init__()
        self._view = view
        self._member = member
        self.side = Choice(words.SIDES)
        self.type = ValueComboBox(
            "Order type", {style: (x.name, x.meaning) for style, x in STYLES.items()}
        )
        self.tif = ValueComboBox(
            "Validity", {tif: (f"{tif}  {name}", "") for tif, name in TIFS.items()}
        )
        self.quantity = InstrumentSizeField("Size", view.units)
        self.min_size = SizeField("Minimum execution size")
        self.price = PriceField(f"Limit price in {view.units.name}")
        self.stop = PriceField("Stop price or hard limit")
        self.peg = Choice(PEG_NAMES)
        self.time = TimeField("Expiry time")
        self.date = DateField("Expiry date")
        self.own = LegField("Account", member.account)
        self.other = LegField.client("Seller", member.account)
        self.client = Label().shrinkable()
        """Takes the place of `own` while the order would be a child of a client order."""
        self.client.setMinimumHeight(self.own.sizeHint().height())
        self.account = self.own.account
        self.seller = self.other.account
        self.opt_in = QCheckBox("Join the EOD auction")
        self._suggested_min_size = ""
        self._captions: dict[QWidget, Label] = {}
        self._form = QFormLayout(self)
        self._lay_out()
        self._connect()

    def reset(self) -> None:
        """Fit the form to the selected instrument, keeping no terms from a different instrument."""
        listing = self._view.listing
        if listing.symbol != self.quantity.symbol:
            self.type.set(Style.LIMIT)
            self.tif.set(TimeInForce.DAY)
            self.opt_in.setChecked(False)
            self.min_size.clear()
        self.price.ticks = self.stop.ticks = listing.ticks
        self.quantity.set_instrument(listing)
        self.min_size.step, self.min_size.scale = self.quantity.step, self.quantity.scale
        self.stop.clear()
        for style in STYLES:
            self.type.set_listed(
                style, not not_offered(listing.segment, kind_of(style, TimeInForce.DAY))
            )
        for tif in TimeInForce:
            self.tif.set_listed(tif, tif in listing.segment.times_in_force)
        self._show_fields()

    def remembered(self) -> dict[str, Remembered]:
        """Return the fields to restore in the next run.

        The type of order is restored before its terms, because choosing a type suggests values.
        """
        kind = "side", "type", "tif", "peg"
        terms = "quantity", "stop", "min_size", "time", "date", "opt_in", "account", "seller"
        fields = {f"ticket/{name}": remembered(getattr(self, name)) for name in (*kind, *terms)}
        return fields | {
            "ticket/capacity": remembered(self.own.capacity, personal=True),
            "ticket/seller_capacity": remembered(self.other.capacity),
        }

    def set_member(self, member: Member) -> None:
        self._member = member
        self.account.setText(member.account)
        self.edited.emit()

    def show_client(self, leg: Leg | None) -> None:
        """Show a client's account in place of the typed one or, given None, the typed one again."""
        if leg:
            role = "agent" if leg.capacity is Capacity.AGENCY else "principal"
            self.client.show_text(f"{leg.account}, as {role}", "accent")
        if self._shown(self.client) != bool(leg):
            self._form.setRowVisible(self.own, not leg)
            self._form.setRowVisible(self.client, bool(leg))

    def disable_refused(self) -> None:
        """Disable each type and validity that the instrument would refuse now, with the reason."""
        listing = self._view.listing
        style = self.type.value
        for offered in STYLES:
            refusals = (refusal_of(listing, kind_of(offered, tif)) for tif in TimeInForce)
            first = next(refusals)
            self.type.set_disabled_reason(offered, first.text if first and all(refusals) else None)
        for tif in TimeInForce:
            refusal = refusal_of(listing, kind_of(style, tif))
            self.tif.set_disabled_reason(tif, refusal.text if refusal else None)

    def orders(self) -> Orders:
        """Return the requests to send, in order: two for a book-over, and otherwise one.

        Raises `IncompleteFormError` if a field that is shown has no value.
        """
        style = self.type.value
        legs = (self.own.value, self.other.value)
        if style not in TWO_SIDED:
            return [self._order(self.side.value, legs[0])]
        buy = self._order(Side.BUY, legs[0])
        sell = self._order(Side.SELL, legs[1])
        if style is Style.BOOK_OVER:
            return [buy, sell]
        return [
            CrossOrder(
                owner=buy.owner,
                symbol=buy.symbol,
                size=buy.size,
                price=buy.price or 0,
                buy=legs[0],
                sell=legs[1],
            )
        ]

    def _order(self, side: Side, leg: Leg) -> NewOrder:
        kind = kind_of(self.type.value, self.tif.value)
        now = self._view.clock.now
        units = self._view.units
        example = readable(self._view.listing.statistics.previous_close)
        expires_at = now // DAY * DAY + self.time.value if self._shown(self.time) else None
        return NewOrder(
            owner=self._member.owner(),
            symbol=self._view.symbol,
            side=side,
            size=self._number(self.quantity, SizeField.wanted(units.counted_in)) or 0,
            account=leg.account,
            price=self._number(self.price, f"Give the price in {units.name}, such as {example}."),
            type=kind.type,
            tif=kind.tif,
            capacity=leg.capacity,
            stop_price=self._number(
                self.stop,
                f"Give the {'stop price' if kind.type in STOPS else 'hard limit'} in {units.name}.",
            ),
            peg=self.peg.value if kind.type in PEGS else None,
            min_size=self._number(
                self.min_size, SizeField.wanted(units.counted_in, "minimum execution size")
            ),
            # The exchange shortens an EHL order's life to its own limit.
            expires_at=(now // DAY + 1) * DAY - 1 if kind.exclude_hidden else expires_at,
            expires_on=self.date.value if self._shown(self.date) else None,
            exclude_hidden=kind.exclude_hidden,
            eod_opt_in=self._shown(self.opt_in) and self.opt_in.isChecked(),
        )

    def _number(self, field: PriceField, wanted: str) -> int | None:
        """Return a field's value, or None if it is hidden. `wanted` is the error's message."""
        if not self._shown(field):
            return None
        if field.value is None:
            raise IncompleteFormError(wanted)
        return field.value

    def _shown(self, field: QWidget) -> bool:
        return self._form.isRowVisible(field)

    def _lay_out(self) -> None:
        form = self._form
        form.setContentsMargins(10, 8, 10, 0)
        form.setSpacing(4)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow(self.side)
        lines: dict[QWidget, str] = {
            self.type: "Type",
            self.quantity: self._view.units.size_title,
            self.peg: "Follows",
            self.stop: "",
            self.price: self._view.units.caption(),
            self.min_size: "MES",
            self.tif: "Validity",
            self.time: "Until",
            self.date: "Until",
            self.own: "Account",
            self.client: "Account",
            self.other: "Seller",
            self.opt_in: "",
        }
        for field, caption in lines.items():
            self._captions[field] = Label(caption, "muted")
            form.addRow(self._captions[field], field)
        form.setRowVisible(self.client, False)
        for side, button in self.side.buttons.items():
            set_tone(button, side)
        self.min_size.setToolTip(
            "Minimum execution size: the least that the order trades at one time"
        )
        self.opt_in.setToolTip(
            "If it is still open, it may trade in the dark auction at the closing price"
        )

    def _connect(self) -> None:
        self.type.currentIndexChanged.connect(self._show_fields)
        self.tif.currentIndexChanged.connect(self._show_fields)
        for choice in self.side, self.peg:
            choice.chosen.connect(self.edited)
        for field in self.quantity, self.min_size, self.price, self.stop:
            field.textChanged.connect(self.edited)
        for signal in (
            self.time.timeChanged,
            self.date.dateChanged,
            self.opt_in.toggled,
            self.own.edited,
            self.other.edited,
        ):
            signal.connect(self.edited)

    def _show_fields(self) -> None:
        style = self.type.value
        listing = self._view.listing
        kind = kind_of(style, self.tif.value)
        may_opt_in = style in (Style.LIMIT, Style.PEGGED_LIMIT) and kind.tif is TimeInForce.DAY
        shown: dict[QWidget, bool] = {
            self.side: style not in TWO_SIDED,
            self.peg: kind.type in PEGS,
            self.stop: kind.type in STOPS or kind.type is OrderType.PEGGED_LIMIT,
            self.price: kind.type in PRICED,
            self.min_size: kind.type in PEGS,
            self.tif: STYLES[style].tif is None,
            self.time: kind.tif is TimeInForce.GTT and style not in EHL_STYLES,
            self.date: kind.tif is TimeInForce.GTD,
            self.other: style in TWO_SIDED,
            self.opt_in: may_opt_in
            and any(s.session is Session.EOD_VOLUME_AUCTION for s in listing.slots),
        }
        for field, visible in shown.items():
            self._form.setRowVisible(field, visible)
        self._captions[self.stop].setText(
            self._view.units.caption("Stop" if kind.type in STOPS else "Limit")
        )
        self._captions[self.own].setText("Buyer" if style in TWO_SIDED else "Account")
        self._suggest_values()
        self.disable_refused()
        self.edited.emit()

    def _suggest_values(self) -> None:
        """Suggest a minimum execution size and an expiry, where the user has given none that fits.

        The order's size is never raised for the user. The preview says if a hidden order is too
        small.
        """
        listing = self._view.listing
        now = self._view.clock.now
        if self.min_size.text() in ("", self._suggested_min_size):
            self.min_size.set(reserve_size(listing.instrument, listing.segment))
            self._suggested_min_size = self.min_size.text()
        if self.time.value <= now % DAY:
            self.time.set((now // MINUTE + 30) * MINUTE)
        if self.date.value <= date_of(now):
            self.date.set(date_of(now) + timedelta(days=7))
