"""The table of a learner's past attempts, each of which opens its debrief."""

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QSizePolicy

from gateways.api.gradebook import Grade
from ui.kit.docks import Panel
from ui.kit.theme import theme
from ui.kit.widgets import Label, column
from ui.tables.columns import Column, muted
from ui.tables.table import Table
from ui.training import debrief
from ui.training.course import score_text

_COLUMNS = [
    Column[Grade]("When", "0000-00-00 00:00", debrief.when, tone=muted),
    Column[Grade](
        "Lesson or case", "Lesson or case", lambda x: x.title, stretches=True, wraps=True
    ),
    Column[Grade](
        "Score",
        "✓ 100%",
        lambda x: f"✓ {score_text(x)}" if x.passed else score_text(x),
        lambda x: round((x.score or 0) * 10),
        lambda x: "up" if x.passed else "warning",
    ),
]


class AttemptsPanel(Panel):
    opened = Signal(Grade)

    def __init__(self) -> None:
        super().__init__()
        empty = "Each lesson or case that you finish will appear here."
        self.table = Table(_COLUMNS, lambda x: x.id, empty, newest_first=True)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.table.setMinimumHeight(theme.scaled(90))
        self.table.clicked.connect(self._open)
        self.table.activated.connect(self._open)
        layout = column(Label("YOUR ATTEMPTS", "caption"), self.table, margins=(0, 8, 0, 0))
        layout.setStretchFactor(self.table, 1)
        self.setLayout(layout)

    def _open(self, index: QModelIndex) -> None:
        if grade := self.table.rows.row(index.row()):
            self.opened.emit(grade)
