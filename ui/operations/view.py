"""Market Operations' copy of the market, through which the desk sends every action."""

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
    """An action has been answered. The signal carries the result as a sentence, and its tone."""
    sent = Signal(object)
    """An operation has been carried out."""
    resumption_called_off = Signal(object)
    """The halt that has just been sent called off a resumption. The signal carries its time."""
    halt_pressed = Signal()
    """F9 was pressed in a dialog, which blocks the desk's own shortcuts."""
    instrument_dialog_opened = Signal()
    """A dialog about the selected instrument has opened."""
    audited = Signal(events.Audited)

    def __init__(self, desk: ControlDesk, snapshot: DeskSnapshot) -> None:
        self.members = snapshot.members
        self.author = "Operations"
        self.alerts = {alert.id: alert for alert in snapshot.alerts}
        """Today's alerts and those carried over to today, by ID, oldest first."""
        super().__init__(desk, snapshot)

    async def send(self, operation: Operation, note: str = "") -> Reply:
        """Send an operation with the author's name and a note, and emit its result."""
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
        """Start to `send` an operation, and pass its reply to `then` when that arrives."""
        start_task(self, self.send(operation, note), then)

    def suspension_of(self, member: Member) -> Participant | None:
        """Return the widest suspended firm, group or trader that includes a member, if any does."""
        return widest_covering(member.owner(), self.suspended)

    def follow(self, update: Update) -> None:
        self.alerts |= {alert.id: alert for alert in update.alerts}
        for number in update.dropped_alerts:
            self.alerts.pop(number, None)
        super().follow(update)
        self._changes.alerts += update.alerts

    def _apply_event(self, event: events.Event) -> None:
        super()._apply_event(event)
        if isinstance(event, events.Admitted):
            self.members.append(event.member)
        elif isinstance(event, events.Audited):
            self.audited.emit(event)
