"""The instructor's controls: a panel that starts scenarios and shocks, and sets the crowd."""

from functools import partial
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QLineEdit, QSizePolicy

from engine.model.actions import SetInstructorSettings, ShockMarket, StartScenario
from engine.model.operations.instructor import (
    SCENARIO_TITLES,
    AbusePattern,
    CrowdVolatility,
    PausePoint,
    Scenario,
    ScenarioKind,
)
from engine.model.orders import Side
from gateways.api.desk import Reply
from ui.classroom.tolerances import AUTHOR, TolerancesDialog
from ui.classroom.what_if import ShockRepeater
from ui.kit.combo_box import ValueComboBox
from ui.kit.dialogs import on_edit
from ui.kit.docks import Panel
from ui.kit.fields import SizeField
from ui.kit.status_messages import status_messages
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, named, row, set_role
from ui.market import words
from ui.operations.view import OperationsView

_TIPS = {
    ScenarioKind.SHOCK: "Move the price by this much, at once",
    ScenarioKind.NEWS: "Publish the headline, and move the price ten seconds later",
    ScenarioKind.DRAIN: "The crowd withdraws its orders, and stays away for two minutes",
    ScenarioKind.MISTYPE: "A large order, priced far through the market",
    ScenarioKind.RUNAWAY: (
        "One firm sends order after order, for five minutes or until it is suspended"
    ),
    ScenarioKind.BREAKER: "Trade up to the nearest circuit breaker",
    ScenarioKind.EXTENSION: "Have this call extended when it reaches its end",
    ScenarioKind.ABUSE: "A simulated firm commits this abuse. The seed chooses which firm",
}
_BUTTON_TITLES = {
    ScenarioKind.SHOCK: "Shock",
    ScenarioKind.NEWS: "Break news",
    ScenarioKind.DRAIN: "Drain liquidity",
    ScenarioKind.MISTYPE: "Mistyped order",
    ScenarioKind.RUNAWAY: "Start runaway",
    ScenarioKind.STOP_RUNAWAY: "Stop runaway",
    ScenarioKind.BREAKER: "Force breaker",
    ScenarioKind.EXTENSION: "Force extension",
    ScenarioKind.ABUSE: "Stage abuse",
}
_TAKE_A_PERCENT = ScenarioKind.SHOCK, ScenarioKind.NEWS
_TAKE_A_DIRECTION = ScenarioKind.MISTYPE, ScenarioKind.RUNAWAY, ScenarioKind.BREAKER


class InstructorPanel(Panel):
    """The Teach menu acts through this panel too, whether or not it has been shown."""

    def __init__(self, view: OperationsView, repeater: ShockRepeater) -> None:
        super().__init__()
        self._view, self._repeater = view, repeater
        names = {
            symbol: (f"{symbol}  {listing.instrument.name}", "")
            for symbol, listing in view.listings.items()
        }
        self.symbol = ValueComboBox("Instrument", names).shrinkable()
        self.state = Label(role="note").shrinkable()
        self.symbol.setMaxVisibleItems(20)
        self.way = Choice({Side.BUY: "Up", Side.SELL: "Down"})
        self.percent = SizeField("Percent")
        self.percent.setMaxLength(3)
        self.percent.set(5)
        self.headline = named(
            "Headline", QLineEdit(placeholderText="Headline, if not Sandown's", maxLength=120)
        )
        self.scenario_buttons = {
            kind: Button(text, partial(self.start_scenario, kind), tip=_TIPS.get(kind, ""))
            for kind, text in _BUTTON_TITLES.items()
        }
        patterns = {one: (one.replace("_", " ").capitalize(), "") for one in AbusePattern}
        self.pattern = ValueComboBox("Abuse to stage", patterns)
        sectors = {index.name: (index.name, "") for index in view.indices.sectors}
        self.sector = ValueComboBox(
            "What to shock", {"": ("All shares", ""), **sectors}
        ).shrinkable()
        self.sector.setMaxVisibleItems(20)
        self.shock = Button(
            "Shock market", self.shock_market, tip="Publish a story, and move these shares on it"
        )
        self.volatility = Choice({level: level.title() for level in CrowdVolatility})
        self.pause_at = Choice(
            {
                PausePoint.NEVER: "Off",
                PausePoint.BREAKER: "Breaker",
                PausePoint.UNCROSSING: "Uncrossing",
            }
        )
        self.reveal = QCheckBox("Reveal depth to traders")
        tip = "Change a segment's tolerances, and run the last shock again"
        self.what_if = Button("What if…", self.ask_for_tolerances, "quiet", tip)
        self.tools = [STRETCH, self.what_if]
        self.result = Label(role="note", wrap=True).shrinkable()
        self._lay_out()
        self.symbol.activated.connect(lambda: view.select_symbol(self.symbol.value))
        for field in self.sector, self.percent, self.way:
            on_edit(field, self._label_shocks)
        self.volatility.chosen.connect(
            lambda: self.change_settings(volatility=self.volatility.value)
        )
        self.pause_at.chosen.connect(lambda: self.change_settings(pause_at=self.pause_at.value))
        self.reveal.clicked.connect(lambda on: self.change_settings(revealed=on))
        view.changed.connect(self._refresh)
        view.symbol_changed.connect(self._forget_headline)
        self._label_shocks()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def ask_for_tolerances(self) -> None:
        TolerancesDialog(self.window(), self._view, self._repeater).open()

    def title_of(self, kind: ScenarioKind) -> str:
        """Returns a scenario's title in the Teach menu, with the values of this panel's fields."""
        if kind is ScenarioKind.ABUSE:
            return f"Stage {self.pattern.value.words} in {self._view.symbol}"
        way = self._way_word
        terms = {
            **dict.fromkeys(_TAKE_A_PERCENT, f", {way} {self.percent.value or 0}%"),
            **dict.fromkeys(_TAKE_A_DIRECTION, f", {way}"),
        }
        return f"{SCENARIO_TITLES[kind]} in {self._view.symbol}{terms.get(kind, '')}"

    def start_scenario(self, kind: ScenarioKind) -> None:
        if kind is ScenarioKind.ABUSE:
            self._stage_abuse()
            return
        scenario = Scenario(
            kind, self._view.symbol, self.way.value, self.percent.value or 0, self.headline.text()
        )
        self._send(StartScenario(scenario=scenario, author=AUTHOR))

    def _stage_abuse(self) -> None:
        scenario = Scenario(ScenarioKind.ABUSE, self._view.symbol, pattern=self.pattern.value)
        waits = scenario.wait_in(self._view.listing.session)
        action = StartScenario(scenario=scenario, author=AUTHOR)
        self._send(action, self.title_of(ScenarioKind.ABUSE), waits or "done")

    @property
    def shock_title(self) -> str:
        """The title of the shock to the market or a sector, with this panel's values."""
        target = self.sector.value or "the market"
        return f"Shock {target}, {self._way_word} {self.percent.value or 0}%"

    def shock_market(self) -> None:
        sector, percent = self.sector.value, self.percent.value or 0
        shock = ShockMarket(sector=sector, side=self.way.value, percent=percent, author=AUTHOR)
        self._send(shock, self.shock_title)

    @property
    def _way_word(self) -> str:
        return "up" if self.way.value is Side.BUY else "down"

    def change_settings(self, **changes: Any) -> None:
        self._send(SetInstructorSettings(**changes, author=AUTHOR))

    def _send(
        self,
        action: StartScenario | ShockMarket | SetInstructorSettings,
        title: str = "",
        outcome: str = "done",
    ) -> None:
        def show_outcome(reply: Reply) -> None:
            done = f"{title or ' '.join(action.describe())}: {outcome}."
            published = (
                isinstance(action, StartScenario) and action.scenario.kind is ScenarioKind.NEWS
            )
            if published and not reply.problem:
                self.headline.clear()
            message = reply.problem or done, "down" if reply.problem else "text"
            self.result.show_text(*message)
            status_messages.posted.emit(*message)

        self._view.act(action, then=show_outcome)

    def _forget_headline(self) -> None:
        """Clears the headline if the panel is hidden when another instrument is selected.

        The Teach menu would otherwise publish the headline, unseen, about the wrong instrument.
        """
        if not self.isVisible():
            self.headline.clear()

    def _label_shocks(self) -> None:
        """Puts the direction and the size on each button that uses them."""
        arrow = "↑" if self.way.value is Side.BUY else "↓"
        move = f"{arrow}{self.percent.value or 0}%"
        for kinds, terms in (_TAKE_A_PERCENT, move), (_TAKE_A_DIRECTION, arrow):
            for kind in kinds:
                self.scenario_buttons[kind].setText(f"{_BUTTON_TITLES[kind]} {terms}")
        self.shock.setText(f"Shock {'sector' if self.sector.value else 'market'} {move}")

    def _lay_out(self) -> None:
        grid = QGridLayout()
        grid.setSpacing(4)
        *buttons, stage = self.scenario_buttons.values()
        for index, control in enumerate((*buttons, self.pattern, stage, self.sector, self.shock)):
            control.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            set_role(control, "narrow")
            grid.addWidget(control, *divmod(index, 2))
            grid.setColumnMinimumWidth(index % 2, theme.scaled(124))
        form = QFormLayout()
        form.setSpacing(4)
        form.addRow(Label("Crowd", "muted"), self.volatility)
        form.addRow(Label("Stop at", "muted"), self.pause_at)
        move = row(self.way, self.percent, Label("%", "muted"), spacing=4)
        parts = self.symbol, self.state, move, self.headline, grid, form, self.reveal, self.result
        self.setLayout(column(*parts, STRETCH, spacing=5, margins=(10, 8, 10, 4)))

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        view, settings = self._view, self._view.instructor_settings
        if not self.symbol.view().isVisible():
            self.symbol.set(view.symbol)
        name, _, tone = words.state(view.listing)
        self.state.show_text(f"{name}, last {words.price(view.listing.statistics.mark)}", tone)
        self.volatility.set(settings.volatility)
        self.pause_at.set(settings.pause_at)
        self.reveal.setChecked(settings.revealed)
