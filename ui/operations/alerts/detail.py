"""The selected alerts in full: their evidence, orders, trades and notes, and the next steps."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedLayout

from engine.model.operations.alert_reviews import AlertStatus
from engine.model.times import clock_text, date_of
from engine.model.wording import count
from gateways.api.alerts import KIND_TITLES, Alert, AlertKind
from gateways.api.desk import Reply
from ui.incident.dialog import open_report
from ui.kit.docks import Panel
from ui.kit.widgets import Button, Label, column, frame, named, row
from ui.market.view import Changes
from ui.operations.action_dialog import note_field
from ui.operations.alerts import words
from ui.operations.alerts.finding import FindingDialog, review_of
from ui.operations.alerts.sheets import AlertSheets
from ui.operations.erroneous_dialog import open_erroneous_trades
from ui.operations.view import OperationsView
from ui.replay.target import alert_target
from ui.replay.window import open_replay


class AlertDetail(Panel):
    """Acts only on the alerts that it was given, and never on a repeat that has come since."""

    place_wanted = Signal(Alert)
    """The user has asked for the panel that holds what an alert is about."""
    recorded = Signal()
    """A finding has been recorded."""

    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self._ids: list[int] = []
        self._shown: list[Alert] | None = None
        self._drafts: dict[tuple[int, ...], str] = {}
        """The notes that were typed and not sent, by the IDs of their alerts."""
        self.severity = Label(role="strong")
        self.title = Label(role="strong").shrinkable()
        self.facts = Label(role="muted")
        self.text = Label(wrap=True).shrinkable()
        self.sheets = AlertSheets(view)
        self.note = named("Note", note_field("Write a note"))
        self.add_note = Button("Add note", self._add_note, tip="Add the note (Enter)")
        self.acknowledge = Button("Acknowledge", self._acknowledge, tip="Say that you have seen it")
        self.record = Button("Record finding…", self._record, "main", "Close it with a finding")
        self.reopen = Button("Reopen", self._reopen)
        self.replay = self._step("Replay", lambda x: open_replay(self, view, alert_target(x)))
        self.review = self._step(
            "Review trades…", lambda x: open_erroneous_trades(self, view, x.symbol, around=x.at)
        )
        self.report = self._step("Report…", lambda x: open_report(self, view, x))
        self.place = self._step("Show book", self.place_wanted.emit, "quiet")
        self.tools += [self.sheets.choice, self.place]
        self._lay_out()
        self.note.returnPressed.connect(self.add_note.click)
        self.note.textChanged.connect(lambda text: self.add_note.setEnabled(bool(text.strip())))
        self.add_note.setEnabled(False)
        view.changed.connect(self._on_changed)

    @property
    def alerts(self) -> list[Alert]:
        """The alerts as they are now, oldest first."""
        return list(filter(None, map(self._view.alerts.get, self._ids)))

    def steps(self) -> list[Button]:
        """Return the buttons that a menu of the alerts offers too."""
        closing = self.record if self.reopen.isHidden() else self.reopen
        return [self.replay, self.review, self.report, self.place, self.acknowledge, closing]

    def show_alerts(self, alerts: Sequence[Alert]) -> None:
        if (ids := [alert.id for alert in alerts]) != self._ids:
            if self.note.text():
                self._drafts[tuple(self._ids)] = self.note.text()
            self._ids = ids
            self.note.setText(self._drafts.pop(tuple(ids), ""))
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._shown = None
        self._refresh()

    def _step(self, text: str, act: Callable[[Alert], object], role: str = "") -> Button:
        """Make a button that acts on the latest of the alerts."""
        return Button(text, lambda: [act(alert) for alert in self.alerts[-1:]], role)

    def _lay_out(self) -> None:
        heading = row(self.severity, self.title, self.facts)
        heading.setStretch(1, 1)
        looking = self.replay, self.review, self.report
        deciding = self.add_note, self.acknowledge, self.record, self.reopen
        self.reopen.hide()
        steps = row(*looking, self.note, *deciding, spacing=4)
        body = column(heading, self.text, self.sheets, steps, spacing=3, margins=(8, 3, 8, 5))
        body.setStretch(2, 1)
        hint = Label("Select an alert to see its evidence, and to act on it.", "muted", wrap=True)
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(hint)
        self._pages.addWidget(frame("panel", body))

    def _on_changed(self, changes: Changes) -> None:
        if changes.reset or changes.alerts:
            self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible() or (alerts := self.alerts) == self._shown:
            return
        self._shown = alerts
        self._pages.setCurrentIndex(bool(alerts))
        self.place.setVisible(bool(alerts))
        if alerts:
            self._describe(alerts)
            self._offer_steps(alerts)
            self.sheets.show_alerts(alerts)
        else:
            self.sheets.choice.hide()

    def _describe(self, alerts: list[Alert]) -> None:
        latest, now = alerts[-1], self._view.clock.now
        severity = min((alert.severity for alert in alerts), key=list(words.SEVERITY_CHIPS).index)
        self.severity.show_text(*words.SEVERITY_CHIPS[severity])
        self.title.setText(self._title(alerts))
        since = min(alert.period[0] for alert in alerts)
        until = max(alert.period[1] for alert in alerts)
        period = words.time_text(since, now)
        if clock_text(until) != clock_text(since):
            period += f" to {words.time_text(until, since)}"
        which = f"Alert {latest.id}" if len(alerts) == 1 else count(len(alerts), "alert")
        statuses = ", ".join(sorted(set(map(words.status_text, alerts))))
        if any(alert.conclusion for alert in alerts) and not self._unclosed():
            statuses = f"Closed: {statuses.lower()}"
        self.facts.setText(f"{which}  ·  {period}  ·  {statuses}")
        where = f", in {latest.symbol}" if any(x.symbol != latest.symbol for x in alerts) else ""
        self.text.setText(latest.text if len(alerts) == 1 else f"The latest{where}: {latest.text}")

    def _title(self, alerts: list[Alert]) -> str:
        latest = alerts[-1]
        title = ", ".join(dict.fromkeys(KIND_TITLES[alert.kind] for alert in alerts))
        if symbols := {alert.symbol for alert in alerts} - {""}:
            title += (
                f" in {min(symbols) if len(symbols) == 1 else count(len(symbols), 'instrument')}"
            )
        if latest.firm and all(alert.firm == latest.firm for alert in alerts):
            title += f": {latest.firm}"
            if (name := self._view.firms.get(latest.firm, latest.firm)) != latest.firm:
                title += f" ({name})"
        return title

    def _offer_steps(self, alerts: list[Alert]) -> None:
        latest = alerts[-1]
        is_today = date_of(latest.at) == date_of(self._view.clock.now)
        is_closed = not self._unclosed()
        self.replay.setEnabled(bool(latest.symbol or latest.orders))
        self.review.setEnabled(bool(latest.symbol) and is_today)
        self.place.setText(f"Show {_place_of(latest)}")
        self.place.setEnabled(is_today or not latest.symbol)
        self.acknowledge.setEnabled(bool(self._with_status(AlertStatus.OPEN)))
        self.record.setVisible(not is_closed)
        self.reopen.setVisible(is_closed)

    def _with_status(self, *statuses: AlertStatus) -> list[Alert]:
        return [alert for alert in self.alerts if alert.status in statuses]

    def _unclosed(self) -> list[Alert]:
        return self._with_status(AlertStatus.OPEN, AlertStatus.ACKNOWLEDGED)

    def _add_note(self) -> None:
        self._send(self.alerts, None)

    def _acknowledge(self) -> None:
        self._send(self._with_status(AlertStatus.OPEN), AlertStatus.ACKNOWLEDGED)

    def _reopen(self) -> None:
        self._send(self._with_status(AlertStatus.CLOSED), AlertStatus.OPEN)

    def _record(self) -> None:
        if alerts := self._unclosed():
            dialog = FindingDialog(self, self._view, alerts, self.note.text())
            dialog.accepted.connect(self.note.clear)
            dialog.accepted.connect(self.recorded)
            dialog.open()

    def _send(self, alerts: list[Alert], status: AlertStatus | None) -> None:
        """Review some alerts with the note that is typed, which comes back if that is refused."""
        if alerts:
            text = self.note.text()
            self.note.clear()
            self._view.act(review_of(alerts, status), text, partial(self._on_reply, text))

    def _on_reply(self, text: str, reply: Reply) -> None:
        if reply.problem and not self.note.text():
            self.note.setText(text)


def _place_of(alert: Alert) -> str:
    """Name what the desk shows for `place_wanted`."""
    match alert.kind:
        case AlertKind.ORDER:
            return "order"
        case AlertKind.SELF_TRADE | AlertKind.MOVE:
            return "trades"
        case AlertKind.CONNECTION:
            return "login"
        case AlertKind.REJECTS | AlertKind.RUNAWAY:
            return "member"
    return "book" if alert.symbol else "News"
