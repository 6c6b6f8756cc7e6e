"""An alert's evidence, beside its orders and trades and its notes."""

from PySide6.QtGui import QResizeEvent, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy, QWidget

from gateways.api.alerts import Alert, Evidence, EvidenceUnit
from ui.help.shown_text import USER_TEXT
from ui.kit.theme import theme
from ui.kit.widgets import Choice, column, named, row
from ui.market.view import Changes
from ui.operations.alerts import words
from ui.operations.alerts.links import LinksTable
from ui.operations.view import OperationsView
from ui.replay.target import Target
from ui.replay.window import open_replay
from ui.tables.columns import Column, muted
from ui.tables.table import Table

_HEIGHT_FOR_BOTH = 260
"""The height at which the notes fit under the orders and trades."""
_THRESHOLD = Column[Evidence](
    "Threshold", "00%", lambda x: x.threshold_text, lambda x: int(x.threshold or 0), muted
)


class AlertSheets(QWidget):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self._alerts: list[Alert] = []
        self._note_count = 0
        columns: list[Column[Evidence]] = [
            Column("Evidence", "Previous close", lambda x: x.label, stretches=True),
            Column("Value", "000,000", self._value_text, lambda x: int(x.value), bold=True),
            _THRESHOLD,
        ]
        self.evidence = named("Evidence", Table(columns, lambda x: x.label, ""))
        self.evidence.rows.tooltip = lambda x: f"{x.label}: {self._value_text(x)}"
        self.links = named("Orders and trades", LinksTable(view))
        self.notes = named("Notes", QPlainTextEdit(readOnly=True, placeholderText="No notes yet."))
        self.notes.setTabChangesFocus(True)
        self.notes.setProperty(USER_TEXT, True)
        self.choice = Choice({"links": "Orders and trades", "notes": "Notes"}, "quiet")
        """Chooses between the two where only one fits. The owner places it."""
        for sheet in self.evidence, self.links, self.notes:
            sheet.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        right = column()
        right.addWidget(self.links, 2)
        right.addWidget(self.notes, 1)
        layout = row()
        layout.addWidget(self.evidence, 9)
        layout.addLayout(right, 11)
        self.setLayout(layout)
        self.choice.chosen.connect(self._arrange)
        self.links.activated.connect(self._replay_link)
        view.changed.connect(self._on_changed)

    def _value_text(self, evidence: Evidence) -> str:
        """Return a value, with an instrument's size in lots where the desks count them."""
        units, symbol = self._view.units, self._alerts[-1].symbol if self._alerts else ""
        if evidence.unit is EvidenceUnit.SHARES and units.lots and symbol:
            return units.size_in_words(symbol, int(evidence.value))
        return evidence.value_text

    def show_alerts(self, alerts: list[Alert]) -> None:
        """Show the latest alert's evidence, and all their links and notes. A new note is shown."""
        notes = dict.fromkeys(note for alert in alerts for note in alert.notes)
        if [alert.id for alert in alerts] != [alert.id for alert in self._alerts]:
            self.choice.set("links")
            self.evidence.rows.clear()
        elif len(notes) > self._note_count and list(notes)[-1].text:
            self.choice.set("notes")
        self._alerts, self._note_count = alerts, len(notes)
        self.evidence.rows.replace(alerts[-1].evidence)
        self.links.show_links(alerts)
        now = self._view.clock.now
        lines = (words.note_text(note, now) for note in sorted(notes, key=lambda note: note.at))
        self.notes.setPlainText("\n".join(lines))
        self.notes.moveCursor(QTextCursor.MoveOperation.End)
        self.choice.buttons["notes"].setText(f"Notes ({len(notes)})" if notes else "Notes")
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._alerts:
            self._arrange()

    def _arrange(self) -> None:
        has_links = self.links.has_links
        must_choose = has_links and self.height() < theme.scaled(_HEIGHT_FOR_BOTH)
        self.evidence.setVisible(bool(self._alerts[-1].evidence))
        self.choice.setVisible(must_choose)
        self.links.setVisible(has_links and not (must_choose and self.choice.value == "notes"))
        self.notes.setVisible(not must_choose or self.choice.value == "notes")

    def _on_changed(self, changes: Changes) -> None:
        if self.isVisible() and self.links.is_changed_by(changes):
            self.links.show_links(self._alerts)

    def _replay_link(self) -> None:
        if link := self.links.only_selected():
            open_replay(self, self._view, Target(order=link.order, trade=link.trade))
