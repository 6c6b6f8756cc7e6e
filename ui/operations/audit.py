"""The panel of the audit trail: who did what, when and why."""

from PySide6.QtWidgets import QLineEdit

from engine.model.actions import MAX_AUTHOR
from engine.model.events import Audited
from engine.model.times import moment_text
from ui.kit.docks import Panel
from ui.kit.tasks import start_task
from ui.kit.theme import set_scaled_size
from ui.kit.widgets import Button, Label, column, named
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted
from ui.tables.export import ask_to_export
from ui.tables.table import Table

_Column = Column[Audited]
_COLUMNS = [
    _Column("Time", "0000-00-00 00:00:00", lambda x: moment_text(x.at), tone=muted),
    _Column("Author", "Control API", lambda x: x.author),
    _Column("Action", "Resume reporting", lambda x: x.action, bold=True, no_elide=True),
    _Column("Target", "ALPHA to 00,000,000,000", lambda x: x.target, stretches=True, wraps=True),
    _Column("Reason", "Reason", lambda x: x.reason, tone=muted, stretches=True, wraps=True),
    _Column(
        "Result",
        "Refused",
        lambda x: "Done" if x.done else "Refused",
        tone=lambda x: "up" if x.done else "down",
        chip=True,
    ),
    _Column(
        "Outcome", "It deleted orders", lambda x: x.outcome, tone=muted, stretches=True, wraps=True
    ),
    _Column("Touched", "KRU T000000000", lambda x: x.touched, tone=muted),
]


class AuditPanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self.table = Table(_COLUMNS, id, "Every action will appear here.", newest_first=True)
        self.table.optional_columns = ("Touched",)
        self.table.rows.tooltip = lambda x: "\n".join(filter(None, (x.target, x.reason, x.outcome)))
        self.table.rows.is_own = lambda x: x.author == view.author.strip()
        self.author = named("Your name", QLineEdit(view.author, maxLength=MAX_AUTHOR))
        self.author.setProperty("role", "filter")
        set_scaled_size(self.author, width=110)
        self.author.textChanged.connect(lambda name: setattr(view, "author", name))
        self.export = Button("Export…", self._export, "quiet", "Save the rows shown as CSV")
        self.filter = self.table.filter_box()
        self.tools += [Label("You are ", "note"), self.author, self.export, self.filter]
        self.setLayout(column(self.table))
        view.audited.connect(self._add)
        start_task(self, view.desk.audit(), self.table.rows.replace)

    def _add(self, entry: Audited) -> None:
        self.table.rows.put([entry])

    def _export(self) -> None:
        ask_to_export(self, self.table.rows, "audit", self._view.acted.emit)
