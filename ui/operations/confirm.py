"""Asking once before an action, with what it would touch. The market runs on meanwhile."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.operations.audit import MOST_NOTE
from gateways.desk.protocol import Reply
from gateways.logins import Operation
from ui.kit.dialogs import FormDialog, on_edit
from ui.kit.tasks import start
from ui.kit.widgets import named, set_tone
from ui.operations.view import OperationsView

_REHEARSE_MS = 1_000


def reason_field(hint: str = "For the audit trail") -> QLineEdit:
    return named("Reason", QLineEdit(placeholderText=hint, maxLength=MOST_NOTE))


def pass_on_halt(dialog: QWidget, view: OperationsView) -> None:
    QShortcut(QKeySequence("F9"), dialog, view.halt_pressed.emit).setAutoRepeat(False)


class ActionDialog(FormDialog):
    """A form whose `operation` is rehearsed as it is filled in."""

    destructive = False

    def __init__(
        self,
        parent: QWidget,
        view: OperationsView,
        title: str,
        verb: str,
        fields: Mapping[str, QWidget],
    ) -> None:
        self.view, self.form = view, QFormLayout()
        super().__init__(parent, title, self.form, verb)
        self.why = reason_field()
        self.warning = ""
        self._sending = False
        for label, field in fields.items():
            self.form.addRow(label, field)
            on_edit(field, self.rehearse)
        self.form.addRow("Reason", self.why)
        self.timer = QTimer(self, interval=_REHEARSE_MS)
        self.timer.timeout.connect(self.rehearse)
        pass_on_halt(self, view)
        self.ok.setEnabled(False)
        set_tone(self.ok, "halt" if self.destructive else "")

    def operation(self) -> Operation | str:
        """Or what the form still needs."""
        return ""

    def open(self) -> None:
        super().open()
        self.timer.start()
        self.rehearse()

    def rehearse(self) -> None:
        if isinstance(wanted := self.operation(), str):
            self.ok.setEnabled(False)
            self.note.say(wanted, "muted")
        else:
            rehearsal = self.view.desk.act(wanted, dry_run=True)
            start(self, rehearsal, partial(self._rehearsed, wanted))

    def _rehearsed(self, operation: Operation, reply: Reply) -> None:
        if self.operation() == operation:
            self.foresee(reply)

    def foresee(self, reply: Reply) -> None:
        if not self._sending:
            self.ok.setEnabled(reply.problem is None)
            text = f"{reply.effect.summary(done=False)} {self.warning}".strip()
            self.note.say(*((reply.problem, "down") if reply.problem else (text, "text")))

    def submit(self) -> None:
        if isinstance(wanted := self.operation(), str):
            self.note.say(wanted, "down")
        else:
            self.send(wanted)

    def send(self, operation: Operation) -> None:
        self._sending = True
        start(self, self.view.send(operation, self.why.text()), self.answered)

    def answered(self, reply: Reply) -> None:
        self._sending = False
        self.finish(reply.problem)


class Confirm(ActionDialog):
    """For an action that needs no more than a yes."""

    destructive = True

    def __init__(
        self,
        parent: QWidget,
        view: OperationsView,
        question: str,
        verb: str,
        operation: Operation,
        warning: str = "",
    ) -> None:
        super().__init__(parent, view, question, verb, {})
        self._operation, self.warning = operation, warning

    def operation(self) -> Operation:
        return self._operation
