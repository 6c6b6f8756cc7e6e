"""Market Operations' picture of the market, and its one way of acting on it."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtCore import Signal

from engine.model import events
from engine.model.actions import ManageLogin
from engine.model.firms import Member, Participant, widest_covering
from gateways.api.desk import ControlDesk, DeskSnapshot, Reply, Update
from gateways.api.logins import LoginChange, Operation
from ui.kit.tasks import start_task
from ui.market.view import MarketView


class OperationsView(MarketView):
    desk: ControlDesk

    acted = Signal(str, str)
    """What an action did, or why it did nothing, and a colour token."""
    sent = Signal(object)
    """An operation has been carried out."""
    halt_pressed = Signal()
    """In a dialog, which would otherwise keep the key from the desk."""
    instrument_dialog_opened = Signal()
    """A dialog about the instrument in front has opened."""
    audited = Signal(events.Audited)

    def __init__(self, desk: ControlDesk, snapshot: DeskSnapshot) -> None:
        self.members = snapshot.members
        self.author = "Operations"
        super().__init__(desk, snapshot)
        self._changes.alerts += snapshot.alerts

    async def send(self, operation: Operation, note: str = "") -> Reply:
        reply = await self.desk.act(
            replace(operation, author=operation.author or self.author, note=note)
        )
        if reply.problem is None:
            self.sent.emit(operation)
        if isinstance(operation, LoginChange):
            operation = ManageLogin(
                comp_id=operation.comp_id, step=operation.step, switch=operation.switch
            )
        verb, target = operation.describe()
        text = f"{verb} {target}: done. {reply.effect.summary(done=True)}".strip()
        self.acted.emit(reply.problem or text, "down" if reply.problem else "text")
        return reply

    def act(
        self, operation: Operation, note: str = "", then: Callable[[Reply], object] | None = None
    ) -> None:
        start_task(self, self.send(operation, note), then)

    def suspension_of(self, member: Member) -> Participant | None:
        return widest_covering(member.owner(), self.suspended)

    def follow(self, update: Update) -> None:
        super().follow(update)
        self._changes.alerts += update.alerts

    def _apply_event(self, event: events.Event) -> None:
        super()._apply_event(event)
        if isinstance(event, events.Admitted):
            self.members.append(event.member)
        elif isinstance(event, events.Audited):
            self.audited.emit(event)
