"""The dialogs that preview an action and ask before sending it. The market runs on meanwhile."""

from collections.abc import Mapping, Sequence

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.model.actions import MAX_NOTE, OnBehalf
from gateways.api.logins import Operation
from ui.kit.confirmation import FormPreview, PendingReply, PreviewDialog
from ui.kit.dialogs import on_edit
from ui.kit.widgets import named, set_tone
from ui.operations.view import OperationsView


def note_field(hint: str = "For the audit trail") -> QLineEdit:
    return named("Reason", QLineEdit(placeholderText=hint, maxLength=MAX_NOTE))


class HaltShortcut(QShortcut):
    """Passes F9 from a dialog to the desk, whose own shortcuts a modal dialog blocks."""

    def __init__(self, dialog: QWidget, view: OperationsView) -> None:
        super().__init__(QKeySequence("F9"), dialog)
        self._view = view
        self._symbol: str | None = None
        self.setAutoRepeat(False)
        self.activated.connect(self._halt)

    def set_instruments(self, symbols: Sequence[str]) -> None:
        """Name the dialog's instruments. If there is only one, F9 halts it and no other."""
        if len(set(symbols)) == 1:
            self._symbol = symbols[0]
            self._select_instrument()

    def _select_instrument(self) -> None:
        if self._symbol is not None:
            self._view.select_symbol(self._symbol)
            self._view.instrument_dialog_opened.emit()

    def _halt(self) -> None:
        # A stop of the clock at a breaker may have selected another instrument meanwhile.
        self._select_instrument()
        self._view.halt_pressed.emit()


class ActionDialog(PreviewDialog[Operation]):
    """A form whose operation is previewed by a dry run whenever a field changes."""

    destructive = False

    def __init__(
        self,
        parent: QWidget,
        view: OperationsView,
        title: str,
        verb: str,
        fields: Mapping[str, QWidget],
    ) -> None:
        self.view = view
        self.form = QFormLayout()
        super().__init__(parent, title, self.form, verb)
        self.audit_note = note_field()
        self.warning = ""
        for label, field in fields.items():
            if label:
                self.form.addRow(label, field)
            else:
                self.form.addRow(field)
            on_edit(field, self.refresh)
        self.form.addRow("Reason", self.audit_note)
        self.halt_shortcut = HaltShortcut(self, view)
        set_tone(self.ok, "halt" if self.destructive else "")

    async def explain(self, operation: Operation) -> FormPreview:
        """Return the text that follows the dry run's summary of what the operation would touch."""
        return FormPreview(self.warning)

    async def make_preview(self, request: Operation) -> FormPreview:
        reply = await self.view.desk.act(request, dry_run=True)
        if reply.problem:
            return FormPreview.refusal(reply.problem)
        effect = reply.effect
        explained = await self.explain(request)
        # An order for a member may trade with any order, so new arrivals need no confirming.
        swept = () if isinstance(request, OnBehalf) else effect.orders
        return explained._replace(
            text=f"{effect.summary(done=False)} {explained.text}".strip(),
            basis=(explained.basis, effect.revised, bool(effect.trades)),
            orders=frozenset(swept),
        )

    def send_request(self, request: Operation, shown: FormPreview) -> PendingReply:
        return self.view.send(request, self.audit_note.text())


class ConfirmDialog(ActionDialog):
    """Asks for confirmation of an action that has no fields to fill in."""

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
        self._operation = operation
        self.warning = warning

    def request(self) -> Operation:
        return self._operation
