"""The dialog that schedules a resumption for later today."""

from PySide6.QtWidgets import QWidget

from engine.model.actions import ResumeTrading
from engine.model.sessions import Scope
from engine.model.times import DAY, MINUTE, clock_text
from gateways.api.logins import Operation
from ui.kit.confirmation import FormPreview
from ui.kit.fields import TimeField
from ui.operations.action_dialog import ActionDialog
from ui.operations.drafts import on_resuming
from ui.operations.view import OperationsView

_SUGGESTED_MINUTES = 10


class ResumptionDialog(ActionDialog):
    def __init__(self, parent: QWidget, view: OperationsView, scope: Scope, name: str) -> None:
        self._scope, self._name = scope, name
        self._listing = view.listing
        self._midnight = view.clock.now // DAY * DAY
        self.time = TimeField("Time of the resumption")
        self.time.set((-(-view.clock.now // MINUTE) + _SUGGESTED_MINUTES) * MINUTE)
        super().__init__(parent, view, f"Resume {name} later", "Schedule", {"At": self.time})

    def request(self) -> Operation | str:
        when = self._midnight + self.time.value
        if when <= self.view.clock.now:
            return f"{clock_text(when)} has passed. Give a later time, or resume now with F10."
        return ResumeTrading(scope=self._scope, name=self._name, when=when)

    async def explain(self, operation: Operation) -> FormPreview:
        assert isinstance(operation, ResumeTrading)
        when = operation.when or 0
        others = (x.name for x in self._listing.phase.halts if x.scope is not self._scope)
        if other := next(others, None):
            then = f"The halt of {other} must be lifted too before {self._listing.symbol} trades."
        else:
            then = on_resuming(self._listing, when)
        return FormPreview(f"It resumes at {clock_text(when)}, unless you call it off. {then}")
