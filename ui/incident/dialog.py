"""The dialog that writes an incident's report, from an alert or for the selected instrument."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFormLayout, QWidget

from engine.model.actions import MAX_ACCOUNT, RecordReport
from engine.model.times import DAY, MINUTE, SECOND, Instant, date_of, instant
from gateways.api.alerts import Alert
from gateways.api.desk import UnansweredError
from gateways.api.incidents import Incident, IncidentQuery, is_notable
from gateways.api.saving import save_bytes
from ui.incident.fields import NoteField
from ui.incident.report_pdf import file_name, report_pdf
from ui.incident.view import ControllerView
from ui.kit.dialogs import FormDialog, ask_where_to_save
from ui.kit.fields import DateField, TimeField
from ui.kit.tasks import start_task, write_file
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Choice, Label, named, row

LEAD_IN = 10 * MINUTE
"""How long before its alert a report starts, so that the chart shows the market before it."""
_USUAL_LENGTH = 60 * MINUTE
_EARLIER_ACCOUNT = (
    "This account is from an earlier report on this period. Keep, change or delete it, and save."
)


def open_report(
    parent: QWidget, view: ControllerView, alert: Alert | None = None
) -> "ReportDialog":
    """Opens the dialog for an alert or, with none, for the selected instrument."""
    dialog = ReportDialog(parent, view, alert)
    dialog.open()
    return dialog


def suggested_period(now: Instant, about: list[Alert]) -> tuple[Instant, Instant]:
    """Returns a period from before some alerts until now, or else the last hour."""
    start = min((alert.period[0] - LEAD_IN for alert in about), default=now - _USUAL_LENGTH)
    midnight = (about[0].at if about else now) // DAY * DAY
    return max(start // MINUTE * MINUTE, midnight), min(now, midnight + DAY - 1)


class ReportDialog(FormDialog):
    def __init__(self, parent: QWidget, view: ControllerView, alert: Alert | None) -> None:
        self._view = view
        symbol = alert.symbol if alert and alert.symbol else view.symbol
        self.subject = named("About", Choice({symbol: symbol, "": "The whole market"}))
        self.subject.set(alert.symbol if alert else symbol)
        self.day, self.since, self.until = DateField("Day"), TimeField("From"), TimeField("To")
        now = view.clock.now
        todays = (one for one in view.alerts.values() if one.at >= now // DAY * DAY)
        about = [alert] if alert else [x for x in todays if x.symbol == symbol and is_notable(x)]
        since, until = suggested_period(now, about)
        self.day.set(date_of(since))
        self.since.set(since)
        self.until.set(until)
        self.account = NoteField(
            "Your account", "What happened, what you decided and why. Optional.", MAX_ACCOUNT
        )
        self.account.setMinimumSize(theme.scaled(420), theme.scaled(150))
        form = QFormLayout()
        form.addRow("About", row(self.subject, STRETCH))
        form.addRow("Period", row(self.day, self.since, Label("to", "muted"), self.until, STRETCH))
        form.addRow("Your account", self.account)
        super().__init__(parent, "Incident report", form, "Save PDF…")
        self.note.setText(
            "The report has a summary, the timeline, the chart, revised trades, the alerts and the "
            "firms. The audit trail records that you wrote it. Ctrl+Enter saves."
        )
        self._offered_account = ""
        self.account.submitted.connect(self.confirm)
        QShortcut(QKeySequence("F9"), self, self._halt).setAutoRepeat(False)

    def open(self) -> None:
        super().open()
        self.account.setFocus()

    def query(self) -> IncidentQuery:
        """Returns the form's query, which includes all of the period's last second."""
        midnight = instant(self.day.value)
        until = midnight + self.until.value + SECOND - 1
        return IncidentQuery(self.subject.value, midnight + self.since.value, until)

    def submit(self) -> None:
        if problem := self.account.problem:
            self.finish(problem)
            return
        self.note.show_text("Reading the day…")
        start_task(self, self._gather(), self._ask_where)

    def _halt(self) -> None:
        """Passes F9 to the desk, whose own shortcuts this dialog blocks."""
        self._view.select_symbol(self.subject.value or self._view.symbol)
        self._view.halt_pressed.emit()

    async def _gather(self) -> Incident | str:
        try:
            return await self._view.desk.incident(self.query())
        except UnansweredError as error:
            return str(error)

    def _ask_where(self, incident: Incident | str) -> None:
        if isinstance(incident, str):
            self.finish(incident)
            return
        self.ok.setEnabled(True)
        if not self.account.value and incident.account not in ("", self._offered_account):
            self._offered_account = incident.account
            self.account.setPlainText(incident.account)
            self.note.show_text(_EARLIER_ACCOUNT, "warning")
            return
        self.note.show_text("Choose where to save the report.")
        ask_where_to_save(
            self,
            file_name(incident),
            lambda path: start_task(self, self._save(incident, path), self.finish),
        )

    async def _save(self, incident: Incident, path: Path) -> str | None:
        """Writes the file, with exactly the account that the form shows, and records that."""
        view, account = self._view, self.account.value
        if account != incident.account:
            incident = replace(incident, account=account, author=view.author)
        data = await report_pdf(incident, view.desk, view.profile, view.listings)
        message, tone = await write_file(path, lambda: save_bytes(path, data), "the report")
        if tone == "down":
            return message
        reply = await view.send(
            RecordReport(
                symbol=incident.symbol, since=incident.since, until=incident.until, account=account
            )
        )
        if reply.problem:
            message, tone = f"{message} It is not in the audit trail. {reply.problem}", "warning"
        view.acted.emit(message, tone)
        return None
