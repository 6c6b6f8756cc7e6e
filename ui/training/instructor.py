"""The instructor's controls. They act on the instrument in front."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QLineEdit

from engine.model.commands import Direct, SetStage
from engine.model.descriptions.actions import describe
from engine.model.operations.stage import CUES, Cue, CueKind, PausePoint, Temper
from engine.model.orders import Side
from gateways.api.desk import Reply
from ui.kit.combo_box import ValueComboBox
from ui.kit.docks import Panel
from ui.kit.fields import SizeField
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, named, row
from ui.market import words
from ui.operations.view import OperationsView

_TIPS = {
    CueKind.SHOCK: "Move the price by this much, at once",
    CueKind.NEWS: "Publish the headline, and move the price ten seconds later",
    CueKind.DRAIN: "The crowd withdraws its orders, and stays away for two minutes",
    CueKind.MISTYPE: "A large order, priced far through the market",
    CueKind.RUNAWAY: "One firm sends order after order, for five minutes or until it is suspended",
    CueKind.BREAKER: "Trade up to the nearest circuit breaker",
    CueKind.EXTENSION: "Have this call extended when it reaches its end",
}
_SHORT = {
    CueKind.SHOCK: "Shock",
    CueKind.NEWS: "Break news",
    CueKind.DRAIN: "Drain liquidity",
    CueKind.MISTYPE: "Mistyped order",
    CueKind.RUNAWAY: "Start runaway",
    CueKind.STOP_RUNAWAY: "Stop runaway",
    CueKind.BREAKER: "Force breaker",
    CueKind.EXTENSION: "Force extension",
}
_BY_PERCENT = CueKind.SHOCK, CueKind.NEWS
_ONE_WAY = CueKind.MISTYPE, CueKind.RUNAWAY, CueKind.BREAKER
_AUTHOR = "Instructor"


class InstructorPanel(Panel):
    told = Signal(str, str)
    """What a control did, and a colour token."""

    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        names = {x: (f"{x}  {each.instrument.name}", "") for x, each in view.listings.items()}
        self.symbol, self.state = (
            ValueComboBox("Instrument", names),
            Label(role="note").shrinkable(),
        )
        self.symbol.setMaxVisibleItems(20)
        self.way, self.percent = Choice({Side.BUY: "Up", Side.SELL: "Down"}), SizeField("Percent")
        self.percent.set(5)
        self.headline = named(
            "Headline", QLineEdit(placeholderText="Headline, if not Sandown's", maxLength=120)
        )
        self.cues = {
            x: Button(text, partial(self.cue, x), tip=_TIPS.get(x, ""))
            for x, text in _SHORT.items()
        }
        self.temper = Choice({each: each.title() for each in Temper})
        self.pause_at = Choice(
            {
                PausePoint.NEVER: "Off",
                PausePoint.BREAKER: "Breaker",
                PausePoint.UNCROSSING: "Uncrossing",
            }
        )
        self.reveal = QCheckBox("Reveal depth to traders")
        self.result = Label(role="note", wrap=True).shrinkable()
        self._lay_out()
        self.symbol.activated.connect(lambda: view.select_symbol(self.symbol.value))
        self.temper.chosen.connect(lambda: self.set_stage(temper=self.temper.value))
        self.pause_at.chosen.connect(lambda: self.set_stage(pause_at=self.pause_at.value))
        self.reveal.clicked.connect(lambda on: self.set_stage(revealed=on))
        self.told.connect(self.result.show_text)
        view.changed.connect(self._refresh)
        view.symbol_changed.connect(self._forget_headline)

    def title_of(self, kind: CueKind) -> str:
        """What a control would do now, for a menu that does not show this panel's fields."""
        way = "up" if self.way.value is Side.BUY else "down"
        terms = {
            **dict.fromkeys(_BY_PERCENT, f", {way} {self.percent.value or 0}%"),
            **dict.fromkeys(_ONE_WAY, f", {way}"),
        }
        return f"{CUES[kind]} in {self._view.symbol}{terms.get(kind, '')}"

    def cue(self, kind: CueKind) -> None:
        cue = Cue(
            kind, self._view.symbol, self.way.value, self.percent.value or 0, self.headline.text()
        )
        self._send(Direct(cue=cue, author=_AUTHOR))

    def set_stage(self, **changes: Any) -> None:
        self._send(SetStage(**changes, author=_AUTHOR))

    def _send(self, action: Direct | SetStage) -> None:
        def tell(reply: Reply) -> None:
            done = "{} {}: done.".format(*describe(action))
            published = isinstance(action, Direct) and action.cue.kind is CueKind.NEWS
            if published and not reply.problem:
                self.headline.clear()
            self.told.emit(reply.problem or done, "down" if reply.problem else "text")

        self._view.act(action, then=tell)

    def _forget_headline(self) -> None:
        """On another desk, the Teach menu would send it unseen about another instrument."""
        if not self.isVisible():
            self.headline.clear()

    def _lay_out(self) -> None:
        grid = QGridLayout()
        grid.setSpacing(4)
        for index, button in enumerate(self.cues.values()):
            grid.addWidget(button, *divmod(index, 2))
        form = QFormLayout()
        form.setSpacing(4)
        form.addRow(Label("Crowd", "muted"), self.temper)
        form.addRow(Label("Pause at", "muted"), self.pause_at)
        move = row(self.way, self.percent, Label("%", "muted"), spacing=4)
        parts = self.symbol, self.state, move, self.headline, grid, form, self.reveal, self.result
        self.setLayout(column(*parts, STRETCH, spacing=5, margins=(10, 8, 10, 4)))

    def _refresh(self) -> None:
        view, stage = self._view, self._view.stage
        if not self.symbol.view().isVisible():
            self.symbol.set(view.symbol)
        name, _, tone = words.state(view.listing)
        self.state.show_text(f"{name}, last {words.price(view.listing.statistics.mark)}", tone)
        self.temper.set(stage.temper)
        self.pause_at.set(stage.pause_at)
        self.reveal.setChecked(stage.revealed)
