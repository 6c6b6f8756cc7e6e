"""The dialogs that answer the other side of a trade, and that cancel or withdraw a trade."""

from typing import TypeVar

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.model.ids import trade_id
from engine.model.requests import AnswerTrade, RevokeTrade
from engine.model.trades.trade import Trade, TradeType
from ui.kit.confirmation import FormPreview, PendingReply, PreviewDialog
from ui.kit.widgets import Button
from ui.market import trade_words
from ui.market.trader_view import TraderView
from ui.orders.guard import Guard
from ui.trader.legs import LegField

Request = TypeVar("Request", AnswerTrade, RevokeTrade)


class _TradeDialog(PreviewDialog[Request]):
    """A dialog about a trade, which sends nothing once that trade has changed.

    The same request means different things at different stages: an answer that accepts a report
    would later agree to its cancellation.
    """

    def __init__(
        self, parent: QWidget, view: TraderView, trade: Trade, title: str, verb: str
    ) -> None:
        self.form = QFormLayout()
        super().__init__(parent, title, self.form, verb)
        self._view = view
        self._trade = trade
        self._form_preview = FormPreview("")
        view.changed.connect(self.refresh)

    @property
    def _trade_has_changed(self) -> bool:
        return self._view.trades[self._trade.symbol].get(self._trade.id) != self._trade

    def make_preview(self, request: Request) -> FormPreview:
        if self._trade_has_changed:
            changed = f"{trade_id(self._trade.id)} has changed since this dialog opened."
            return FormPreview.refusal(f"{changed} Dismiss this, and look at the trade again.")
        return self._form_preview

    def send_request(self, request: Request, shown: FormPreview) -> PendingReply:
        return self._view.desk.send(request)


class AnswerDialog(_TradeDialog[AnswerTrade]):
    """Accepts or declines the other side's report, or its request to cancel a trade."""

    def __init__(self, parent: QWidget, view: TraderView, guard: Guard, trade: Trade) -> None:
        [side, *_] = trade.sides_of(view.member.firm)
        kind = trade_words.kind(trade.type, view.profile)
        title = f"Cancel {trade_id(trade.id)}?" if trade.live else f"{kind} {trade_id(trade.id)}"
        verb = "Confirm" if trade.type is TradeType.NEGOTIATED else "Accept"
        super().__init__(parent, view, trade, title, "Agree to cancel" if trade.live else verb)
        self.own = LegField("Account", view.member.account)
        self.own.edited.connect(self.refresh)
        self.decline = Button("Decline", self._decline)
        self.buttons.insertWidget(0, self.decline)
        other = trade.party(side.opposite).owner.firm
        terms = trade_words.terms(trade, view.units)
        if trade.live:
            asker = other or "The other side"
            self._form_preview = FormPreview(
                f"{asker} asks to cancel the trade in which you {side} {terms}."
            )
        else:
            self.form.addRow("Account", self.own)
            free = ", free of payment" if trade.free_of_payment else ""
            reported = FormPreview(f"{other} reports that you {side} {terms}{free}.")
            check = guard.price_check(trade.symbol)
            self._form_preview = check.against_side(reported, trade.price, side)

    def request(self, accept: bool = True) -> AnswerTrade:
        return AnswerTrade(
            owner=self._view.member.owner(),
            symbol=self._trade.symbol,
            trade_id=self._trade.id,
            accept=accept,
            own=self.own.value,
        )

    def show_preview(self, preview: FormPreview) -> None:
        super().show_preview(preview)
        self.decline.setEnabled(not self._trade_has_changed)

    def _decline(self) -> None:
        self.refresh()
        if not self._trade_has_changed:
            self.confirmation.send_without_preview(self._view.desk.send(self.request(accept=False)))


class RevokeDialog(_TradeDialog[RevokeTrade]):
    """Asks to cancel a trade, or withdraws a report that has not been answered."""

    def __init__(self, parent: QWidget, view: TraderView, trade: Trade) -> None:
        alone = len(trade.sides_of(view.member.firm)) == 2
        verb, why = "Ask to cancel", "It is cancelled if the other side agrees today."
        if not trade.live:
            verb, why = "Withdraw", "It has not been answered, so it is no trade yet."
        elif alone:
            verb, why = "Cancel trade", "Both sides are your firm's, so it goes at once, for good."
        super().__init__(parent, view, trade, f"{verb} {trade_id(trade.id)}", verb)
        self._form_preview = FormPreview(f"{trade_words.terms(trade, view.units)}. {why}")

    def request(self) -> RevokeTrade:
        owner = self._view.member.owner()
        trade = self._trade
        return RevokeTrade(owner=owner, symbol=trade.symbol, trade_id=trade.id)
