"""The blotter's tab of client orders."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent

from engine.model.ids import parent_id, parent_number
from gateways.api.costs import Costs
from ui.kit.docks import Panel
from ui.kit.remembered import Remembered
from ui.kit.tasks import start_task
from ui.kit.widgets import STRETCH, Button, Label, column, frame, row
from ui.market.trader_view import TraderView
from ui.market.view import Changes
from ui.orders.guard import Guard
from ui.parents.commands import Command, ParentCommands
from ui.parents.details import ParentDetails
from ui.parents.table import ParentRow, ParentTable

_COSTS_MS = 500
"""The least time between two queries for the costs, while the clock runs."""
_PROBLEM_MS = 8_000
_INVITATION = (
    "A client gives you an order that is too large to trade at once. Work it in pieces, by hand or "
    "with an algorithm, and then review what it cost."
)


class ClientOrdersPanel(Panel):
    shown = Signal()

    def __init__(self, view: TraderView, guard: Guard) -> None:
        super().__init__()
        self.table = ParentTable(view.units, self._available_commands)
        self._view = view
        self._costs: dict[int, Costs] = {}
        self._costs_are_stale = False
        self._is_asking = False
        self._costs_timer = QTimer(self, interval=_COSTS_MS, singleShot=True)
        self._problem = ""
        self._problem_timer = QTimer(self, interval=_PROBLEM_MS, singleShot=True)
        self.commands = ParentCommands(self, view, guard)
        self.deal = self.commands.deal
        self.details = ParentDetails(view)
        self.give = Button("Get one", self.deal, "quiet", "Give me a client order (G)")
        self.new = Button("New…", self.commands.new, "quiet", "Enter a client order yourself (N)")
        self.tools = [self.give, self.new]
        self.invitation = Label(_INVITATION, "muted", wrap=True).shrinkable()
        self.give_first = Button("Give me a client order", self.deal, "main")
        self._lay_out()
        self._costs_timer.timeout.connect(self._ask_for_costs)
        self._problem_timer.timeout.connect(self._clear_problem)
        self.table.selection_changed.connect(self._clear_problem)
        self.table.doubleClicked.connect(self._on_double_click)
        self.commands.entered.connect(self.show_parent)
        self.commands.failed.connect(self._show_problem)
        view.parents_changed.connect(self._on_parents_changed)
        view.changed.connect(self._on_changes)

    def show_parent(self, number: int) -> None:
        """Select a parent's row."""
        self._show_rows()
        self.table.select(number)

    def remembered(self) -> dict[str, Remembered]:
        """Return the parent that is being worked, so that a restart does not leave it unasked."""
        view = self._view

        def read() -> str:
            return parent_id(view.worked_parent.id) if view.worked_parent else ""

        return {"clients/worked": Remembered(read, lambda text: view.work(parent_number(text)))}

    def showEvent(self, event: QShowEvent) -> None:
        self._on_parents_changed()
        self.shown.emit()

    def _lay_out(self) -> None:
        self.invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        button = row(STRETCH, self.give_first, STRETCH)
        empty = column(STRETCH, self.invitation, button, STRETCH, spacing=8, margins=(24, 0, 24, 0))
        self._empty = frame("panel", empty)
        self._footer = frame("panel", column(self.details, margins=(4, 0, 4, 4)))
        self.setLayout(column(self.table, self._footer, self._empty, spacing=2))
        self.table.hide()
        self._footer.hide()

    def _available_commands(self) -> list[Command]:
        selected = self.table.only_selected()
        own = self.commands.for_parent(selected.parent) if selected else []
        return [*own, *self.commands.general]

    def _on_double_click(self) -> None:
        """Change a live parent, or review one that has ended."""
        commands = {command.key: command for command in self._available_commands()}
        if command := commands.get("Return") or commands.get("R"):
            command.run()

    def _on_parents_changed(self) -> None:
        self._costs_are_stale = True
        if self.isVisible():
            self._show_rows()
            self._ask_for_costs()

    def _on_changes(self, changes: Changes) -> None:
        if not self.isVisible():
            return
        self._show_details()
        if any(parent.symbol in changes.symbols for parent in self._view.parents.values()):
            self._costs_are_stale = True
            self._ask_for_costs()

    def _ask_for_costs(self) -> None:
        """Ask for the costs if they may have changed, with one query in flight at most."""
        clock = self._view.clock
        too_soon = self._costs_timer.isActive() and (clock.speed or clock.jump)
        is_wanted = self._costs_are_stale and self._view.parents and self.isVisible()
        if is_wanted and not (too_soon or self._is_asking):
            self._costs_are_stale = False
            self._is_asking = True
            self._costs_timer.start()
            start_task(self, self._read_costs(), self._on_costs)

    async def _read_costs(self) -> list[Costs]:
        try:
            return await self._view.desk.costs()
        finally:
            self._is_asking = False

    def _on_costs(self, costs: list[Costs]) -> None:
        self._costs = {each.parent.id: each for each in costs}
        self._show_rows()
        self._ask_for_costs()

    def _show_rows(self) -> None:
        """Show the parents, of which one is always selected, or else invite the user to get one."""
        parents, table = self._view.parents, self.table
        table.rows.replace([ParentRow(x, self._costs.get(x.id)) for x in parents.values()])
        had_focus = self._empty.isAncestorOf(self.focusWidget() or self)
        for widget in table, self._footer:
            widget.setVisible(bool(parents))
        self.setFocusProxy(table if parents else self.give_first)
        if parents and had_focus and self._empty.isVisible():
            table.setFocus()
        self._empty.setVisible(not parents)
        if parents and not table.only_selected():
            worked = self._view.worked_parent
            table.select(worked.id if worked else max(parents))
        self._show_details()

    def _show_details(self) -> None:
        if selected := self.table.only_selected():
            self.details.show_row(selected, self.commands.for_parent(selected.parent))
        if self._problem:
            self.details.show_problem(self._problem)
        self.invitation.show_text(self._problem or _INVITATION, "warning" if self._problem else "")

    def _show_problem(self, problem: str) -> None:
        self._problem = problem
        self._problem_timer.start()
        self._show_details()

    def _clear_problem(self) -> None:
        self._problem = ""
        self._show_details()
