"""The dialogs that send a message to seats, and that waive a seat's penalty."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from gateways.api.classroom import (
    MAX_MESSAGE_LENGTH,
    MAX_WAIVER_LENGTH,
    InstructorService,
    SendMessage,
    Waive,
)
from gateways.api.scores import Penalty
from ui.kit.dialogs import FormDialog
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import named


class MessageDialog(FormDialog):
    def __init__(self, parent: QWidget, service: InstructorService, seat: str | None) -> None:
        """With no `seat`, the message goes to every seat."""
        self.text = named("Message", QLineEdit(maxLength=MAX_MESSAGE_LENGTH))
        self.text.setMinimumWidth(theme.scaled(520))
        form = QFormLayout()
        form.addRow(self.text)
        super().__init__(parent, f"Message {seat or 'every seat'}", form, "Send")
        self._service, self._seat = service, seat
        self.note.setText("It stays on the trainee's screen until they dismiss it.")

    def submit(self) -> None:
        message = SendMessage(self._seat, self.text.text())
        start_task(self, self._service.change(message), self.finish)


class WaiveDialog(FormDialog):
    """Waives a penalty that stands, or restores one that has been waived."""

    def __init__(
        self,
        parent: QWidget,
        service: InstructorService,
        round_number: int,
        seat: str,
        penalty: Penalty,
    ) -> None:
        self.reason = named("Reason", QLineEdit(maxLength=MAX_WAIVER_LENGTH))
        form = QFormLayout()
        form.addRow("Reason", self.reason)
        verb = "Restore" if penalty.waiver else "Waive"
        super().__init__(parent, f"{verb} the penalty of {seat}", form, verb)
        form.setRowVisible(self.reason, not penalty.waiver)
        self._service, self._round, self._seat, self._penalty = service, round_number, seat, penalty
        self.note.show_text(penalty.text, "text")

    def submit(self) -> None:
        reason = self.reason.text().strip()
        if reason or self._penalty.waiver:
            waive = Waive(self._seat, self._penalty.id, reason, self._round)
            start_task(self, self._service.change(waive), self.finish)
        else:
            self.finish("Give a reason. The seat's debrief shows it.")
