"""The line that says what the last action did, and offers what usually follows it."""

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.model import actions
from engine.model.operations.news import News
from engine.model.scopes import halt_at
from engine.model.sessions import Scope, Session
from engine.model.times import Instant
from engine.model.trades.trade import Trade
from engine.model.wording import count, listed
from gateways.api.logins import Operation
from ui.kit.menus import without_mnemonics
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, Label, plain_tooltip, row
from ui.market.view import Changes
from ui.operations import drafts
from ui.operations.availability import listings_in, why_not
from ui.operations.view import OperationsView

_Stoppage = actions.HaltTrading | actions.ResumeTrading
_SIDE_STEPS = (
    actions.RemoveOrders,
    actions.ReviewAlerts,
    actions.RecordReport,
    actions.LeaveHandoverNote,
)
"""The actions that leave the offers standing, because they come between an action and its notice.
"""


class ResultLine(QWidget):
    """Offers to repeat a halt or a resumption for the instrument's warrants, and a notice."""

    drafted = Signal(News)

    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self._action: _Stoppage | actions.CancelTrades | None = None
        """The action that the offers follow."""
        self._warrants: list[str] = []
        """The instruments whose underlying that action covered."""
        self._repeated: list[str] = []
        """The warrants for which the action has been repeated."""
        self._repeating: _Stoppage | None = None
        self._called_off: Instant | None = None
        """The time of the resumption that the action called off, if it did."""
        self.label = Label("What each action did will appear here.", "note", wrap=True).shrinkable()
        self.warrants = Button("", self.repeat_for_warrants, "offer")
        self.notice = Button(
            "", self.draft_notice, "offer", "Opens in News, to edit and send (Ctrl+Shift+M)"
        )
        self.warrants.hide()
        self.notice.hide()
        line = row(self.label, self.warrants, self.notice, spacing=5)
        line.setStretch(0, 1)
        self.setLayout(line)
        view.acted.connect(self.label.show_text)
        view.sent.connect(self._on_sent)
        view.resumption_called_off.connect(self._on_called_off)
        view.changed.connect(self._on_changes)

    def _on_sent(self, operation: Operation) -> None:
        if operation is self._repeating or isinstance(operation, _SIDE_STEPS):
            return
        self._action = (
            operation if isinstance(operation, _Stoppage | actions.CancelTrades) else None
        )
        self._warrants, self._repeated, self._called_off = [], [], None
        if isinstance(operation, _Stoppage):
            covered = {x.symbol for x in listings_in(self._view, operation.scope, operation.name)}
            self._warrants = [
                symbol
                for symbol, listing in self._view.listings.items()
                if listing.instrument.underlying in covered and symbol not in covered
            ]
        self._show_offers()

    def _on_called_off(self, due: Instant) -> None:
        self._called_off = due

    def _on_changes(self, changes: Changes) -> None:
        if changes.reset:
            self._action = None
        if changes.reset or (self._action and changes.symbols and self.isVisible()):
            self._show_offers()

    def showEvent(self, event: QShowEvent) -> None:
        self._show_offers()

    def _show_offers(self) -> None:
        action = self._action if self._is_in_force() else None
        repeats = self._repeats() if action and not self._repeating else []
        self.notice.setVisible(action is not None)
        self.warrants.setVisible(bool(repeats))
        if isinstance(action, actions.CancelTrades):
            self.notice.setText("Draft cancellation notice")
        elif action:
            self.notice.setText("Draft notice")
        if repeats:
            names = [repeat.name for repeat in repeats]
            which = listed(names) if len(names) <= 2 else count(len(names), "warrant")
            verb = repeats[0].describe()[0].replace("Schedule resumption", "Schedule")
            self.warrants.setText(without_mnemonics(f"{verb} {which} too"))
            tip = f"The warrants and notes that follow its price: {listed(names[:20])} (Shift+F9)"
            self.warrants.setToolTip(plain_tooltip(tip))

    def _is_in_force(self) -> bool:
        """Whether the action still holds, and has not been undone by the clock or a colleague."""
        action = self._action
        if not isinstance(action, _Stoppage):
            return action is not None
        listings = listings_in(self._view, action.scope, action.name)
        halts = list(filter(None, (halt_at(x.phase.halts, action.scope) for x in listings)))
        if isinstance(action, actions.HaltTrading):
            return any(halt.session is action.session for halt in halts)
        if action.when is not None:
            return any(halt.resumes_at == action.when for halt in halts)
        return all(halt.fall for halt in halts)

    def _repeats(self) -> list[_Stoppage]:
        """Return the action for each warrant that it applies to.

        A halt and close cannot be undone, so it is repeated as a plain halt.
        """
        action = self._action
        if not isinstance(action, _Stoppage):
            return []
        if isinstance(action, actions.HaltTrading) and action.session is Session.HALT_AND_CLOSE:
            action = replace(action, session=Session.HALT)
        waiting = (symbol for symbol in self._warrants if symbol not in self._repeated)
        repeats = (replace(action, scope=Scope.SYMBOL, name=symbol) for symbol in waiting)
        return [x for x in repeats if not why_not(x, [self._view.listings[x.name]])]

    def repeat_for_warrants(self) -> None:
        if (
            isinstance(self._action, _Stoppage)
            and self.warrants.isVisible()
            and not self._repeating
        ):
            repeats = self._repeats()
            self._repeating = next(iter(repeats), None)
            start_task(self, self._send_each(repeats, f"With {self._action.name}"))

    async def _send_each(self, repeats: list[_Stoppage], note: str) -> None:
        done, problems, repeated = [], [], self._repeated
        try:
            for repeat in repeats:
                self._repeating = repeat
                if problem := (await self._view.send(repeat, note)).problem:
                    problems.append(problem)
                else:
                    done.append(repeat.name)
        finally:
            repeated += done
            self._repeating = None
        if len(repeats) > 1:
            said = f"{repeats[0].describe()[0]} {count(len(done), 'warrant')}: done."
            self._view.acted.emit(" ".join([said, *problems[:1]]), "down" if problems else "text")
        self._show_offers()

    def draft_notice(self) -> None:
        action = self._action if self._is_in_force() else None
        if isinstance(action, actions.CancelTrades):
            start_task(self, self._view.desk.trades(action.ids), self._offer_cancellation)
        elif action:
            listings = listings_in(self._view, action.scope, action.name)
            listing = next((x for x in listings if x.session is not Session.CLOSED), listings[0])
            if isinstance(action, actions.HaltTrading):
                alike = [] if action.session is Session.HALT_AND_CLOSE else self._repeated
                self._offer(drafts.halt_notice(action, listing, alike, self._called_off))
            else:
                self._offer(drafts.resumption_notice(action, listing, self._repeated))

    def _offer_cancellation(self, trades: list[Trade]) -> None:
        if trades:
            self._offer(drafts.cancellation_notice(trades))

    def _offer(self, news: News) -> None:
        self.drafted.emit(news.cut_to(self._view.profile.limits))
