"""The list of finished rounds, each of which can be debriefed or run again."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent

from gateways.api.classroom import Change, InstructorService, KeptRound, RunCase
from ui.kit.docks import Panel
from ui.kit.tasks import start_task
from ui.kit.widgets import STRETCH, Button, Label, column, row
from ui.tables.columns import Column, muted, number_column
from ui.tables.formats import IDENTIFIER
from ui.tables.table import Table

_COLUMNS: list[Column[KeptRound]] = [
    number_column("#", "0000", lambda x: x.number, IDENTIFIER, muted),
    Column("Case", "A flash crash", lambda x: x.title, stretches=True, wraps=True),
    number_column("Seats", "00", lambda x: x.seats, tone=muted),
    Column(
        "Finished",
        "00 Mar 00:00",
        lambda x: f"{x.finished.astimezone():%d %b %H:%M}" if x.finished else "",
        tone=muted,
        sort_by=lambda x: x.number,
    ),
]


class KeptRoundsPanel(Panel):
    debrief_wanted = Signal(int)
    """The instructor wants the debrief of the round with this number."""

    def __init__(self, service: InstructorService, apply_change: Callable[[Change], None]) -> None:
        super().__init__()
        self._service, self._apply_change = service, apply_change
        self._can_run = False
        self.table = Table(_COLUMNS, lambda x: x.number, "Each finished round will be kept here.")
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.rows.tooltip = lambda kept: f"{kept.title}, seed {kept.seed}"
        self.debrief = Button("Debrief", self._ask_for_debrief, tip="Shortcut: Enter")
        tip = "The same tasks and the same shocks"
        self.same_seed = Button("Same seed", partial(self._run_again, same_seed=True), tip=tip)
        self.new_seed = Button("New seed", partial(self._run_again, same_seed=False))
        again = Label("Run again", "note"), self.same_seed, self.new_seed
        buttons = row(self.debrief, STRETCH, *again, spacing=4, margins=(10, 0, 10, 6))
        self.setLayout(column(self.table, buttons))
        self.table.selection_changed.connect(self._update_buttons)
        self.table.activated.connect(self.debrief.click)
        self._update_buttons()

    def showEvent(self, event: QShowEvent) -> None:
        self.read()

    def read(self) -> None:
        start_task(self, self._service.rounds(), self._show_rounds)

    def set_can_run(self, can_run: bool) -> None:
        self._can_run = can_run
        self._update_buttons()

    def _show_rounds(self, rounds: list[KeptRound]) -> None:
        self.table.rows.replace(rounds)
        self.table.rows.sort(0, Qt.SortOrder.DescendingOrder)
        if rounds and not self.table.selected():
            self.table.select(rounds[0].number)

    def _update_buttons(self) -> None:
        chosen = self.table.only_selected() is not None
        self.debrief.setEnabled(chosen)
        for button in self.same_seed, self.new_seed:
            button.setEnabled(chosen and self._can_run)

    def _ask_for_debrief(self) -> None:
        if kept := self.table.only_selected():
            self.debrief_wanted.emit(kept.number)

    def _run_again(self, *, same_seed: bool) -> None:
        if kept := self.table.only_selected():
            self._apply_change(RunCase(kept.case, kept.seed if same_seed else None, wait=True))
