"""The table of every firm's advertisements, and the dialog that places or amends one."""

from collections.abc import Callable

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.model.orders import TimeInForce
from engine.model.requests import Advertise, WithdrawAdvert
from engine.model.times import clock_text
from engine.model.trades.advert import Advert, AdvertStatus
from gateways.api.desk import Reply
from ui.kit.confirmation import FormPreview, PendingReply, PreviewDialog
from ui.kit.dialogs import on_edit
from ui.kit.fields import PriceField, SizeField
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, Choice, set_tone
from ui.market import words
from ui.market.trader_view import TraderView
from ui.market.view import Changes
from ui.orders.guard import Guard
from ui.tables.columns import Column, muted, number_column, price_column
from ui.tables.table import Table
from ui.trader.report import ReportDialog

_PUBLIC = (
    "Every firm sees it, with your firm's name. It binds nobody: "
    "a firm that is interested sends you a deal to confirm."
)
_STATUSES = {AdvertStatus.OPEN: "accent", AdvertStatus.AMENDED: "accent"}
_Column = Column[Advert]
_COLUMNS: list[Column[Advert]] = [
    _Column("Time", "00:00:00", lambda x: clock_text(x.at), tone=muted),
    _Column("Symbol", "KRUC", lambda x: x.symbol, bold=True, no_elide=True),
    _Column("Firm", "HADEDA", lambda x: x.owner.firm, no_elide=True),
    _Column("Would", "Sell", lambda x: words.SIDES[x.side], tone=lambda x: x.side),
    number_column("Shares", "0,000,000", lambda x: x.size),
    price_column("Price", lambda x: x.price),
    _Column("Validity", "DAY", lambda x: x.tif, tone=muted),
    _Column(
        "Status",
        "Withdrawn",
        lambda x: x.status.capitalize(),
        tone=lambda x: _STATUSES.get(x.status, "muted"),
        chip=True,
    ),
]


class Adverts:
    """The table and the buttons of the blotter's Adverts tab."""

    def __init__(
        self, parent: QWidget, view: TraderView, guard: Guard, show_reply: Callable[[Reply], None]
    ) -> None:
        self._parent = parent
        self._view = view
        self._guard = guard
        self._show_reply = show_reply
        empty = "Every firm's interest in a negotiated deal will appear here."
        self.table = Table(_COLUMNS, lambda x: x.id, empty, newest_first=True)
        self.table.rows.is_own = lambda x: x.owner.firm == view.member.firm
        tip = "Tell the market of a deal that you would do. It binds nobody"
        self.place = Button("New…", lambda: AdvertDialog(parent, view, guard).open(), "quiet", tip)
        self.act = Button(
            "Deal…", self._amend_or_take_up, "quiet", "Take up another's, or amend your own (Enter)"
        )
        self.withdraw = Button("Withdraw", self._withdraw, "quiet", "Withdraw your own (Delete)")
        self.buttons: list[QWidget] = [self.place, self.act, self.withdraw]
        self.table.selection_changed.connect(self._enable_buttons)
        self.table.activated.connect(self._amend_or_take_up)
        self.table.delete_pressed.connect(self._withdraw)
        view.changed.connect(self._refresh)

    def _refresh(self, changes: Changes) -> None:
        if changes.reset:
            self.table.rows.clear()
        if changes.reset or changes.adverts:
            self.table.rows.put(changes.adverts.values())
            self._enable_buttons()

    def _selected(self) -> tuple[Advert | None, bool]:
        """Return the selected advertisement if it is open, and whether it is the firm's own."""
        advert = self.table.only_selected()
        if advert is None or not advert.live:
            return None, False
        return advert, advert.owner.firm == self._view.member.firm

    def _enable_buttons(self) -> None:
        advert, own = self._selected()
        self.act.setText("Amend…" if own else "Deal…")
        self.act.setEnabled(advert is not None)
        self.withdraw.setEnabled(own)

    def _amend_or_take_up(self) -> None:
        """Amend the selected advertisement if it is the firm's own, or else offer a deal on it."""
        advert, own = self._selected()
        if advert is None:
            return
        self._view.select_symbol(advert.symbol)
        if own:
            AdvertDialog(self._parent, self._view, self._guard, advert).open()
        elif self._view.profile.reporting.types:
            dialog = ReportDialog(self._parent, self._view, self._guard)
            dialog.take_up(advert)
            dialog.open()

    def _withdraw(self) -> None:
        advert, own = self._selected()
        if advert and own and self.table.reveal_selection():
            request = WithdrawAdvert(owner=advert.owner, symbol=advert.symbol, advert_id=advert.id)
            start_task(self._parent, self._view.desk.send(request), self._show_reply)


class AdvertDialog(PreviewDialog[Advertise]):
    """Places an advertisement or, given an `old` one, amends that."""

    def __init__(
        self, parent: QWidget, view: TraderView, guard: Guard, old: Advert | None = None
    ) -> None:
        form = QFormLayout()
        verb = "Amend" if old else "Advertise"
        title = f"{'Amend the advertisement' if old else 'Advertise a deal'} in {view.symbol}"
        super().__init__(parent, title, form, verb)
        self._view = view
        self._symbol = view.symbol
        self._old = old
        self._check = guard.price_check(view.symbol)
        self.side = Choice(words.SIDES)
        self.tif = Choice({TimeInForce.DAY: "The day", TimeInForce.SESSION: "This session"})
        self.quantity = SizeField("Shares")
        self.price = PriceField(f"Price in {view.units.name}")
        self.price.ticks = view.listing.ticks
        self.quantity.step = 1_000
        self.price.set(old.price if old else view.listing.statistics.mark)
        if old:
            self.side.set(old.side)
            self.side.setEnabled(False)
            self.tif.set(old.tif)
            self.quantity.set(old.size)
        for side, button in self.side.buttons.items():
            set_tone(button, side)
        form.addRow("You would", self.side)
        form.addRow("Shares", self.quantity)
        form.addRow(view.units.caption(), self.price)
        form.addRow("For", self.tif)
        on_edit(self, self.refresh)

    def request(self) -> Advertise | str:
        size = self.quantity.value
        price = self.price.value
        if size is None:
            return f"{SizeField.wanted('shares')} {_PUBLIC}"
        if price is None:
            return f"Give the price in {self._view.units.name}. {_PUBLIC}"
        return Advertise(
            owner=self._view.member.owner(),
            symbol=self._symbol,
            side=self.side.value,
            size=size,
            price=price,
            tif=self.tif.value,
            advert_id=self._old.id if self._old else None,
        )

    def make_preview(self, request: Advertise) -> FormPreview:
        return self._check.against_market(FormPreview(_PUBLIC, "muted"), request.price)

    def send_request(self, request: Advertise, shown: FormPreview) -> PendingReply:
        return self._view.desk.send(request)
