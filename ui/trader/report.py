"""The dialog that reports a trade that was agreed off the book."""

from enum import IntEnum

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.model.permissions import matches_now
from engine.model.reference.calendar import previous_trading_day
from engine.model.reference.profile import ReportType
from engine.model.requests import ReportTrade
from engine.model.times import Instant, date_of, instant
from engine.model.trades.advert import Advert
from ui.kit.combo_box import ValueComboBox
from ui.kit.confirmation import FormPreview, PendingReply, PreviewDialog
from ui.kit.dialogs import on_edit
from ui.kit.fields import PriceField, SizeField, TimeField
from ui.kit.widgets import Choice, row, set_tone
from ui.market import trade_words, words
from ui.market.trader_view import TraderView
from ui.orders.guard import Guard
from ui.trader.legs import LegField

_MODELS = {"single": "Within one firm", "dual": "Between two firms", "both": "One firm or two"}


class Agreed(IntEnum):
    """When a reported trade was agreed."""

    NOW = 0
    TODAY = 1
    PREVIOUS_DAY = 2


def _publication_note(rules: ReportType) -> str:
    shown = "published" if rules.published else "not published"
    return (
        f"It is {shown}, "
        f"and {'counts' if rules.counted else 'does not count'} in the off-book statistics."
    )


class ReportDialog(PreviewDialog[ReportTrade]):
    def __init__(self, parent: QWidget, view: TraderView, guard: Guard) -> None:
        self._view = view
        self._guard = guard
        self._symbol = view.symbol
        self._form = QFormLayout()
        deal = trade_words.deals_only(view.profile)
        title, verb = ("Negotiate a deal", "Send") if deal else ("Report a trade", "Report")
        super().__init__(parent, f"{title} in {view.symbol}", self._form, verb)
        member = view.member
        self._types = view.profile.reporting.types
        kinds = {
            kind: (f"{kind}  {rules.name}", f"{_MODELS[rules.model]}. {_publication_note(rules)}")
            for kind, rules in self._types.items()
        }
        firms = {firm: (f"{firm}  {name}", "") for firm, name in view.firms.items()}
        firms[member.firm] = f"{member.firm}  Your own firm", "A single-sided report"
        self.type = ValueComboBox("Trade type", kinds)
        self.counterparty = ValueComboBox("Counterparty", firms)
        self.side = Choice(words.SIDES)
        self.quantity = SizeField("Size")
        self.price = PriceField(f"Price in {view.units.name}")
        self.free = Choice({False: "Against payment", True: "Free of payment"})
        self.own = LegField("Account", member.account)
        self.other = LegField.client("Other account", member.account)
        self.day = Choice(
            {Agreed.NOW: "Now", Agreed.TODAY: "Today", Agreed.PREVIOUS_DAY: "Previous day"}
        )
        self.time = TimeField("Time agreed")
        self._lay_out()
        on_edit(self, self._fields_edited)
        self.type.currentIndexChanged.connect(self._on_type_changed)
        self._form.setRowVisible(self.free, deal)
        self._contra = False
        self._fields_edited()

    def take_up(self, advert: Advert) -> None:
        """Fill in the form with the opposite side of an advertisement."""
        self.side.set(advert.side.opposite)
        self.quantity.set(advert.size)
        self.price.set(advert.price)
        self.counterparty.set(advert.owner.firm)

    def _lay_out(self) -> None:
        view = self._view
        form = self._form
        self.counterparty.set(view.member.firm)
        self.price.set(view.listing.statistics.mark)
        self.price.ticks = view.listing.ticks
        self.quantity.step = 1_000
        self.time.set(view.clock.now)
        for side, button in self.side.buttons.items():
            set_tone(button, side)
        form.addRow("Type", self.type)
        form.addRow("Your side", self.side)
        form.addRow(view.units.shares_title, self.quantity)
        form.addRow(view.units.caption(), self.price)
        form.addRow("Account", self.own)
        form.addRow("With", self.counterparty)
        form.addRow("Other account", self.other)
        form.addRow("Settles", self.free)
        form.addRow("Agreed", row(self.day, self.time))
        self.quantity.setFocus()

    def _on_type_changed(self) -> None:
        """Choose the previous day for a contra, which reverses a trade of that day.

        Changing from a contra to another type goes back to the present time.
        """
        contra = bool(self._types[self.type.value].contra)
        if contra or self._contra:
            self.day.set(Agreed.PREVIOUS_DAY if contra else Agreed.NOW)
        self._contra = contra
        self._fields_edited()

    def _fields_edited(self) -> None:
        self._form.setRowVisible(self.other, self.counterparty.value == self._view.member.firm)
        self.time.setEnabled(self.day.value is not Agreed.NOW)
        self.refresh()

    def request(self) -> ReportTrade | str:
        view = self._view
        if self.quantity.value is None:
            return SizeField.wanted("shares")
        if self.price.value is None:
            return f"Give the price in {view.units.name}."
        return ReportTrade(
            owner=view.member.owner(),
            symbol=self._symbol,
            type=self.type.value,
            side=self.side.value,
            size=self.quantity.value,
            price=self.price.value,
            own=self.own.value,
            counterparty=self.counterparty.value,
            other=self.other.value,
            agreed_at=self._agreed_at(),
            free_of_payment=self.free.value,
        )

    def _agreed_at(self) -> Instant | None:
        if self.day.value is Agreed.NOW:
            return None
        day = date_of(self._view.clock.now)
        if self.day.value is Agreed.PREVIOUS_DAY:
            day = previous_trading_day(self._view.profile.calendar, day)
        return instant(day) + self.time.value

    async def make_preview(self, request: ReportTrade) -> FormPreview:
        view = self._view
        preview = await self._view.desk.preview(request)
        if preview.refusal:
            return FormPreview.refusal(preview.refusal.text)
        listing = view.listings[self._symbol]
        dual = request.counterparty != view.member.firm
        when = f"once {request.counterparty} accepts it" if dual else "at once"
        if not matches_now(view.profile, listing, request.type):
            when = f"{when} and {self._symbol} is trading" if dual else "when trading resumes"
        worth = view.units.money(preview.value)
        text = f"A trade of {worth} {when}. {_publication_note(self._types[request.type])}"
        check = self._guard.price_check(self._symbol)
        return check.against_market(FormPreview(text, basis=when), request.price)

    def send_request(self, request: ReportTrade, shown: FormPreview) -> PendingReply:
        return self._view.desk.send(request)
