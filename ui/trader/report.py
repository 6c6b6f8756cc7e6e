"""Reporting a trade that was agreed off the book."""

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.book.preview import Preview
from engine.commands import ReportTrade
from engine.reference.profile import ReportType
from engine.reporting.reports import matches_now
from engine.sessions.calendar import previous_trading_day
from engine.times import date_of, instant
from engine.trades.advert import Advert
from ui.kit.dialogs import FormDialog, on_edit
from ui.kit.fields import PriceField, SizeField, TimeField
from ui.kit.menu import Menu
from ui.kit.tasks import start
from ui.kit.widgets import Choice, row, set_tone
from ui.market import trade_words, words
from ui.trader.legs import LegField
from ui.trader.view import TraderView

_MODELS = {"single": "Within one firm", "dual": "Between two firms", "both": "One firm or two"}


def _meaning(rules: ReportType) -> str:
    shown = "published" if rules.published else "not published"
    return (
        f"It is {shown}, "
        f"and {'counts' if rules.counted else 'does not count'} in the off-book statistics."
    )


class ReportDialog(FormDialog):
    def __init__(self, parent: QWidget, view: TraderView) -> None:
        self._view, self._symbol, self._form = view, view.symbol, QFormLayout()
        deal = trade_words.deals_only(view.profile)
        title, verb = ("Negotiate a deal", "Send") if deal else ("Report a trade", "Report")
        super().__init__(parent, f"{title} in {view.symbol}", self._form, verb)
        member, self._types = view.member, view.profile.reporting.types
        kinds = {
            kind: (f"{kind}  {rules.name}", f"{_MODELS[rules.model]}. {_meaning(rules)}")
            for kind, rules in self._types.items()
        }
        firms = {firm: (f"{firm}  {name}", "") for firm, name in view.firms.items()}
        firms[member.firm] = f"{member.firm}  Your own firm", "A single-sided report"
        self.type, self.counterparty = Menu("Trade type", kinds), Menu("Counterparty", firms)
        self.side = Choice(words.SIDES)
        self.quantity, self.price = SizeField("Size"), PriceField(f"Price in {view.units.name}")
        self.free = Choice({False: "Against payment", True: "Free of payment"})
        self.own = LegField("Account", member.account)
        self.other = LegField.client("Other account", member.account)
        self.day = Choice({0: "Now", 1: "Today", 2: "Previous day"})
        self.time = TimeField("Time agreed")
        self._lay_out()
        on_edit(self, self._refresh)
        self.type.currentIndexChanged.connect(self._suit_type)
        self._form.setRowVisible(self.free, deal)
        self._refresh()

    def take_up(self, advert: Advert) -> None:
        self.side.set(advert.side.opposite)
        self.quantity.set(advert.size)
        self.price.set(advert.price)
        self.counterparty.set(advert.owner.firm)
        self._refresh()

    def submit(self) -> None:
        if report := self._report():
            start(self, self._view.desk.send(report), lambda reply: self.finish(reply.problem))

    def _lay_out(self) -> None:
        view, form = self._view, self._form
        self.counterparty.set(view.member.firm)
        self.price.set(view.listing.statistics.mark)
        self.price.ticks, self.quantity.step = view.listing.ticks, 1_000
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

    def _suit_type(self) -> None:
        if self._types[self.type.value].contra:
            self.day.set(2)
        self._refresh()

    def _report(self) -> ReportTrade | None:
        view, today = self._view, date_of(self._view.clock.now)
        if self.quantity.value is None or self.price.value is None:
            return None
        day = previous_trading_day(view.profile.calendar, today) if self.day.value == 2 else today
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
            agreed_at=instant(day) + self.time.value if self.day.value else None,
            free_of_payment=self.free.value,
        )

    def _refresh(self) -> None:
        self._form.setRowVisible(self.other, self.counterparty.value == self._view.member.firm)
        self.time.setEnabled(self.day.value != 0)
        if report := self._report():
            start(self, self._view.desk.preview(report), lambda seen: self._show(report, seen))
        else:
            self.ok.setEnabled(False)
            wanted = f"Give the size in shares, and the price in {self._view.units.name}."
            self.note.say(wanted, "muted")

    def _show(self, report: ReportTrade, preview: Preview) -> None:
        if report != self._report():
            return
        self.ok.setEnabled(preview.refusal is None)
        dual = report.counterparty != self._view.member.firm
        when = f"once {report.counterparty} accepts it" if dual else "at once"
        if not matches_now(self._view.profile, self._view.listings[self._symbol], report.type):
            when = f"{when} and {self._symbol} is trading" if dual else "when trading resumes"
        worth = self._view.units.money(preview.value)
        text = f"A trade of {worth} {when}. {_meaning(self._types[report.type])}"
        self.note.say(*((preview.refusal.text, "down") if preview.refusal else (text, "text")))
