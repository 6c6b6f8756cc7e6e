"""What a trader can do with client orders, whether by a button, a menu or a key."""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from engine.model.orders import Side
from engine.model.parents import Algo, Parent, ParentStatus, Tactic
from engine.model.requests import CancelParent, ChangeParent, NewParent
from gateways.api.desk import Reply, UnansweredError
from ui.kit.dialogs import QuestionDialog
from ui.kit.tasks import start_task
from ui.market.accounts import first_client_account
from ui.market.trader_view import TraderView
from ui.orders.guard import Guard
from ui.parents.dialogs import ChangeParentDialog, NewParentDialog
from ui.review.formats import parent_title
from ui.review.window import open_review


class Command(NamedTuple):
    text: str
    key: str
    """The key that runs the command while the table of client orders has the focus."""
    tip: str
    run: Callable[[], object]


class ParentCommands(QObject):
    entered = Signal(int)
    """The user has entered the parent that has this ID."""
    failed = Signal(str)
    """A command could not be carried out, for this reason."""

    def __init__(self, panel: QWidget, view: TraderView, guard: Guard) -> None:
        super().__init__(panel)
        self._panel = panel
        self._view = view
        self._guard = guard
        self._attempts = count()
        self._is_dealing = False
        self.general = (
            Command("Give me a client order", "G", "Hear from a client", self.deal),
            Command("New client order…", "N", "Enter one in the selected instrument", self.new),
        )
        """The commands that need no parent to be selected."""

    def for_parent(self, parent: Parent) -> list[Command]:
        """Return the commands that suit a parent as it is now."""
        tip = "See what the order has cost, and why"
        review = Command(
            "Review", "R", tip, partial(open_review, self._panel, self._view, parent.id)
        )
        commands = [self._hand_command(parent)]
        if not parent.live:
            return [*commands, review] if parent == self._view.worked_parent else [review]
        if parent.tactic.algo is not Algo.MANUAL:
            commands.insert(0, self._pause_command(parent))
        change, cancel = partial(self._change, parent), partial(self._cancel, parent)
        return [
            *commands,
            Command("Change…", "Return", "Change its terms, or how it is worked", change),
            Command("Cancel…", "Del", "End it, and cancel its open orders", cancel),
            review,
        ]

    def deal(self) -> None:
        """Ask for a client order, and offer it to the user."""
        if not self._is_dealing:
            start_task(self, self._next_offer(), self._offer)

    def new(self) -> None:
        """Open the form for a client order in the selected instrument."""
        member = self._view.member
        account = first_client_account(member.account)
        symbol = self._view.symbol
        self._open(
            NewParent(owner=member.owner(), symbol=symbol, side=Side.BUY, size=0, account=account)
        )

    def _hand_command(self, parent: Parent) -> Command:
        work = self._view.work
        if parent == self._view.worked_parent:
            return Command("Leave", "W", "Trade for the house again", partial(work, None))
        if parent.tactic.algo is Algo.MANUAL:
            tip = "Make the ticket and the ladder send this client's orders"
            return Command("Work by hand", "W", tip, partial(work, parent.id))
        if parent.status is ParentStatus.PAUSED:
            tip = "Send this client's orders yourself, while the algorithm stays on hold"
            return Command("Work by hand", "W", tip, partial(work, parent.id))
        tip = "Stop the algorithm, and work the rest by hand"
        return Command("Take over", "W", tip, partial(self._take_over, parent))

    def _pause_command(self, parent: Parent) -> Command:
        if parent.status is ParentStatus.PAUSED:
            resume = partial(self._send_change, parent, paused=False)
            return Command("Release", "Space", "Let the algorithm go on", resume)
        pause = partial(self._send_change, parent, paused=True)
        return Command("Hold", "Space", "Stop the algorithm, and withdraw its orders", pause)

    async def _next_offer(self) -> NewParent | str:
        self._is_dealing = True
        try:
            return await self._view.desk.client_order(next(self._attempts))
        except UnansweredError as error:
            return str(error)
        finally:
            self._is_dealing = False

    def _offer(self, offer: NewParent | str) -> None:
        if isinstance(offer, str):
            self.failed.emit(offer)
        else:
            self._open(offer)

    def _open(self, terms: NewParent) -> None:
        dialog = NewParentDialog(self._panel, self._view, self._guard, terms)
        dialog.sent.connect(self._on_entered)
        dialog.another.clicked.connect(dialog.reject)
        dialog.another.clicked.connect(self.deal)
        dialog.open()

    def _on_entered(self, number: int) -> None:
        """Show a new parent with its instrument, and start to work it if it has no algorithm."""
        self._view.flush()
        self.entered.emit(number)
        if self._view.worked_parent is None or not self._view.worked_parent.live:
            self._view.work(None)
            self._view.select_symbol(self._view.parents[number].symbol)
        self._view.work(number)

    def _change(self, parent: Parent) -> None:
        dialog = ChangeParentDialog(self._panel, self._view, self._guard, parent)
        if parent.tactic.algo is not Algo.MANUAL:
            dialog.sent.connect(self._work_if_taken_over)
        dialog.open()

    def _work_if_taken_over(self, number: int) -> None:
        if self._view.parents[number].tactic.algo is Algo.MANUAL:
            self._view.work(number)

    def _take_over(self, parent: Parent) -> None:
        self._send_change(parent, tactic=Tactic(at_close=parent.tactic.at_close))

    def _send_change(
        self, parent: Parent, *, tactic: Tactic | None = None, paused: bool | None = None
    ) -> None:
        """Pause, resume or take over a parent. One that is taken over is then worked by hand."""

        def finish(reply: Reply) -> None:
            self._view.flush()
            if reply.problem:
                self.failed.emit(reply.problem)
            elif tactic:
                self._view.work(parent.id)

        request = ChangeParent(
            owner=self._view.member.owner(),
            symbol=parent.symbol,
            parent_id=parent.id,
            tactic=tactic,
            paused=paused,
        )
        start_task(self, self._view.desk.send(request), finish)

    def _cancel(self, parent: Parent) -> None:
        view = self._view
        request = CancelParent(owner=view.member.owner(), symbol=parent.symbol, parent_id=parent.id)

        async def cancel() -> str | None:
            return (await view.desk.send(request)).problem

        question = f"Cancel the client order: {parent_title(parent, view.units)}?"
        note = "Its open orders are cancelled, and its fills stand. It cannot be resumed."
        QuestionDialog(self._panel, question, note, "Cancel the order", cancel).open()
