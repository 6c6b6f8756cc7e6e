"""The dialog that closes alerts with a finding."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from engine.model.actions import ReviewAlerts
from engine.model.operations.alert_reviews import CONCLUSION_TITLES, AlertStatus, Conclusion
from engine.model.wording import count
from gateways.api.alerts import Alert, subject_of
from ui.kit.dialogs import FormDialog
from ui.kit.tasks import start_task
from ui.kit.widgets import Choice, named
from ui.operations.action_dialog import HaltShortcut, note_field
from ui.operations.view import OperationsView


def review_of(
    alerts: Sequence[Alert], status: AlertStatus | None, conclusion: Conclusion | None = None
) -> ReviewAlerts:
    ids = tuple(alert.id for alert in alerts)
    return ReviewAlerts(ids=ids, status=status, conclusion=conclusion, about=subject_of(alerts))


class FindingDialog(FormDialog):
    """No finding is chosen at first, so that Enter alone cannot clear or accuse a firm."""

    def __init__(
        self, parent: QWidget, view: OperationsView, alerts: Sequence[Alert], note: str
    ) -> None:
        self._view = view
        self._alerts = alerts
        self.finding = named("Finding", Choice[Conclusion | None](dict(CONCLUSION_TITLES.items())))
        self.finding.set(None)
        self.reason = note_field("What you found, for the report")
        self.reason.setText(note)
        form = QFormLayout()
        form.addRow("Finding", self.finding)
        form.addRow("Note", self.reason)
        which = f"alert {alerts[0].id}" if len(alerts) == 1 else count(len(alerts), "alert")
        super().__init__(parent, f"Record the finding on {which}", form, "Record finding")
        subject = subject_of(alerts)
        effect = "Choose a finding. It is audited, and closes the alert until you reopen it."
        self.note.setText(f"{subject}. {effect}" if subject else effect)
        self.ok.setEnabled(False)
        self.finding.chosen.connect(lambda: self.ok.setEnabled(True))
        HaltShortcut(self, view).set_instruments([alert.symbol for alert in alerts if alert.symbol])

    def open(self) -> None:
        """Show the dialog with the focus on the findings, where a form has it in its text."""
        next(iter(self.finding.buttons.values())).setFocus()
        QDialog.open(self)

    def submit(self) -> None:
        action = review_of(self._alerts, AlertStatus.CLOSED, self.finding.value)
        sending = self._view.send(action, self.reason.text())
        start_task(self, sending, lambda reply: self.finish(reply.problem))
