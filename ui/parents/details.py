"""The lines under the table: the selected client order's terms, activity, costs and buttons."""

from functools import partial

from PySide6.QtWidgets import QFrame

from engine.model.parents import Benchmark
from ui.kit.widgets import Button, Label, column, plain_tooltip, row
from ui.market import words
from ui.market.trader_view import TraderView
from ui.parents import parent_words
from ui.parents.commands import Command
from ui.parents.table import ParentRow
from ui.review import formats

_MAX_BUTTONS = 5
_USUAL_COST_LENGTH = 48
"""The two costs share their line equally, unless one has more characters than this."""


class ParentDetails(QFrame):
    def __init__(self, view: TraderView) -> None:
        super().__init__()
        self.setObjectName("tile")
        self._view = view
        self._commands: list[Command] = []
        self.terms = Label(role="caption").shrinkable()
        self.activity = Label(role="note").shrinkable()
        self.costs = {benchmark: Label(role="note").shrinkable() for benchmark in Benchmark}
        self.buttons = [Button("", partial(self._run, x), "quiet") for x in range(_MAX_BUTTONS)]
        top = row(self.terms, *self.buttons, spacing=0)
        top.setStretch(0, 1)
        costs = self._cost_line = row(self.costs[Benchmark.ARRIVAL], self.costs[Benchmark.VWAP])
        self.setLayout(column(top, self.activity, costs, spacing=2, margins=(7, 1, 2, 4)))

    def show_row(self, shown: ParentRow, commands: list[Command]) -> None:
        parent, units = shown.parent, self._view.units
        _show(self.terms, parent_words.terms(parent, units), parent.side)
        self.terms.setToolTip(plain_tooltip(parent_words.description(parent, units)))
        _show(self.activity, *parent_words.activity(parent, self._view))
        vwap = shown.costs.interval_vwap if shown.costs else None
        figures = {
            Benchmark.ARRIVAL: (parent.arrival, shown.against_arrival),
            Benchmark.VWAP: (vwap, shown.against_vwap),
        }
        for benchmark, (price, cost) in figures.items():
            name, meaning = parent_words.BENCHMARKS[benchmark]
            text = f"{name} {words.average(price) if price else words.NOTHING}"
            if cost:
                text += f": {formats.cost_bp(cost)}, {formats.cost_money(cost, units)}"
            if benchmark is parent.benchmark:
                text = f"★ {text}"
                meaning += " The client judges the order by it."
            tone = formats.cost_tone(cost)
            if benchmark is Benchmark.VWAP and shown.dominant:
                tone = "muted"
                meaning += " This order is much of that volume, so the figure says little."
            label = self.costs[benchmark]
            label.show_text(text, tone)
            self._cost_line.setStretchFactor(label, max(len(text), _USUAL_COST_LENGTH))
            label.setToolTip(plain_tooltip(f"{text}\n{meaning} One bp is 0.01%."))
        self._show_buttons(commands)

    def show_problem(self, problem: str) -> None:
        _show(self.activity, problem, "down")

    def _show_buttons(self, commands: list[Command]) -> None:
        """Give the commands to the last buttons, so that Review never moves."""
        self._commands = commands
        unused = _MAX_BUTTONS - len(commands)
        for button in self.buttons[:unused]:
            button.hide()
        for button, command in zip(self.buttons[unused:], commands, strict=True):
            button.setText(command.text)
            button.setToolTip(plain_tooltip(f"{command.tip} ({command.key})"))
            button.show()

    def _run(self, position: int) -> None:
        self._commands[position - _MAX_BUTTONS].run()


def _show(label: Label, text: str, tone: str) -> None:
    """Show a text that may be cut short, with the whole of it as the tooltip."""
    label.show_text(text, tone)
    label.setToolTip(plain_tooltip(text))
