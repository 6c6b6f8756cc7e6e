"""Answering the other side of a trade, and asking it for a cancellation."""

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.commands import AnswerTrade, RevokeTrade
from engine.ids import trade_id
from engine.trades.trade import Trade, TradeType
from ui.kit.dialogs import FormDialog
from ui.kit.tasks import start
from ui.kit.widgets import Button
from ui.market import trade_words
from ui.trader.legs import LegField
from ui.trader.view import TraderView


class AnswerDialog(FormDialog):
    def __init__(self, parent: QWidget, view: TraderView, trade: Trade) -> None:
        form, [side, *_] = QFormLayout(), trade.sides_of(view.member.firm)
        kind = trade_words.kind(trade.type, view.profile)
        title = f"Cancel {trade_id(trade.id)}?" if trade.live else f"{kind} {trade_id(trade.id)}"
        verb = "Confirm" if trade.type is TradeType.NEGOTIATED else "Accept"
        super().__init__(parent, title, form, "Agree to cancel" if trade.live else verb)
        self._view, self._trade = view, trade
        self.own = LegField("Account", view.member.account)
        self.decline = Button("Decline", lambda: self._answer(accept=False))
        self.buttons.insertWidget(0, self.decline)
        other, terms = trade.party(side.opposite).owner.firm, trade_words.terms(trade, view.units)
        if trade.live:
            asker = other or "The other side"
            self.note.say(f"{asker} asks to cancel the trade in which you {side} {terms}.", "text")
        else:
            form.addRow("Account", self.own)
            free = ", free of payment" * trade.free_of_payment
            self.note.say(f"{other} reports that you {side} {terms}{free}.", "text")

    def submit(self) -> None:
        self._answer(accept=True)

    def _answer(self, accept: bool) -> None:
        answer = AnswerTrade(
            owner=self._view.member.owner(),
            symbol=self._trade.symbol,
            trade_id=self._trade.id,
            accept=accept,
            own=self.own.value,
        )
        start(self, self._view.desk.send(answer), lambda reply: self.finish(reply.problem))


class RevokeDialog(FormDialog):
    def __init__(self, parent: QWidget, view: TraderView, trade: Trade) -> None:
        alone = len(trade.sides_of(view.member.firm)) == 2
        verb, why = "Ask to cancel", "It is cancelled if the other side agrees today."
        if not trade.live:
            verb, why = "Withdraw", "It has not been answered, so it is no trade yet."
        elif alone:
            verb, why = "Cancel trade", "Both sides are your firm's, so it goes at once, for good."
        super().__init__(parent, f"{verb} {trade_id(trade.id)}", QFormLayout(), verb)
        self._view, self._trade = view, trade
        self.note.say(f"{trade_words.terms(trade, view.units)}. {why}", "text")

    def submit(self) -> None:
        owner, trade = self._view.member.owner(), self._trade
        request = RevokeTrade(owner=owner, symbol=trade.symbol, trade_id=trade.id)
        start(self, self._view.desk.send(request), lambda reply: self.finish(reply.problem))
