"""Asking once before an action, with what it would touch. The market runs on meanwhile."""

from collections.abc import Mapping, Sequence

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.model.actions import OnBehalf
from engine.model.descriptions.actions import MAX_NOTE
from gateways.api.logins import Operation
from ui.kit.confirmation import FormPreview, PendingReply, PreviewDialog
from ui.kit.dialogs import on_edit
from ui.kit.widgets import named, set_tone
from ui.operations.view import OperationsView


def note_field(hint: str = "For the audit trail") -> QLineEdit:
    return named("Reason", QLineEdit(placeholderText=hint, maxLength=MAX_NOTE))


def forward_halt_key(dialog: QWidget, view: OperationsView) -> None:
    QShortcut(QKeySequence("F9"), dialog, view.halt_pressed.emit).setAutoRepeat(False)


def select_instrument(view: OperationsView, symbols: Sequence[str]) -> None:
    """F9 in a dialog about one instrument must halt that instrument, and no wider scope."""
    if len(set(symbols)) == 1:
        view.select_symbol(symbols[0])
        view.instrument_dialog_opened.emit()


class ActionDialog(PreviewDialog[Operation]):
    """A form whose operation is rehearsed as it is filled in."""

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
        self.audit_note = note_field()
        self.warning = ""
        for label, field in fields.items():
            self.form.addRow(label, field)
            on_edit(field, self.refresh)
        self.form.addRow("Reason", self.audit_note)
        forward_halt_key(self, view)
        set_tone(self.ok, "halt" if self.destructive else "")

    async def explain(self, operation: Operation) -> FormPreview:
        """What the dialog adds to the rehearsal's count of all that the operation touches."""
        return FormPreview(self.warning)

    async def make_preview(self, request: Operation) -> FormPreview:
        reply = await self.view.desk.act(request, dry_run=True)
        if reply.problem:
            return FormPreview.refusal(reply.problem)
        effect, explained = reply.effect, await self.explain(request)
        # An order for a member meets whichever orders are in the book, as any order does.
        swept = () if isinstance(request, OnBehalf) else effect.orders
        return explained._replace(
            text=f"{effect.summary(done=False)} {explained.text}".strip(),
            basis=(explained.basis, effect.revised, bool(effect.trades)),
            orders=frozenset(swept),
        )

    def send_request(self, request: Operation, shown: FormPreview) -> PendingReply:
        return self.view.send(request, self.audit_note.text())


class ConfirmDialog(ActionDialog):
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

    def request(self) -> Operation:
        return self._operation
