"""The dialogs that move a session's end, amend the open, high, low or close, and set markers."""

from datetime import timedelta
from typing import get_args

from PySide6.QtWidgets import QWidget

from engine.model import actions
from engine.model.operations.markers import MARKERS, Marker
from engine.model.sessions import HELD, UNSCHEDULED_CALLS, Scope, Session
from engine.model.times import SECOND, clock_text, date_of
from gateways.api.logins import Operation
from ui.kit.combo_box import ValueComboBox
from ui.kit.confirmation import FormPreview
from ui.kit.fields import DateField, PriceField, SizeField
from ui.kit.widgets import Button, Choice
from ui.market import words
from ui.market.price_checks import PriceCheck
from ui.operations.action_dialog import ActionDialog
from ui.operations.view import OperationsView


class SessionEndDialog(ActionDialog):
    def __init__(self, parent: QWidget, view: OperationsView, scope: Scope, name: str) -> None:
        self._scope = scope
        self._name = name
        self.direction = Choice({1: "Extend", -1: "Shorten"})
        self.minutes = SizeField("Minutes")
        self.minutes.set(5)
        self.moves_close = Choice({False: "This session's end", True: "The close"})
        fields: dict[str, QWidget] = {
            "Move": self.moves_close,
            "Direction": self.direction,
            "Minutes": self.minutes,
        }
        super().__init__(parent, view, f"Extend or shorten in {name}", "Move", fields)
        self._listing = view.listing
        self._phase = view.listing.phase

    def request(self) -> Operation | str:
        if not self.moves_close.value and self._listing.phase.started_at != self._phase.started_at:
            return "The session that this dialog was opened in has ended. Open it again."
        if not self.minutes.value or not 0 < self.minutes.value < 24 * 60:
            return "Give a whole number of minutes."
        seconds = self.direction.value * self.minutes.value * 60
        return actions.MoveSessionEnd(
            scope=self._scope, name=self._name, seconds=seconds, close=self.moves_close.value
        )

    async def explain(self, operation: Operation) -> FormPreview:
        assert isinstance(operation, actions.MoveSessionEnd)
        listing = self._listing
        alone = self._scope is Scope.SYMBOL
        what = "session"
        end = listing.phase.ends_at
        if operation.close:
            ends = (slot.end for slot in listing.slots if slot.session is Session.CONTINUOUS)
            what = "continuous trading"
            end = max(ends, default=end)
        elif not alone and listing.session in (*HELD, *UNSCHEDULED_CALLS):
            what = "scheduled session"
            end = listing.slots[listing.slot_at(self.view.clock.now)].end
        others = "" if alone else f" Each other instrument's own {what} moves by as much."
        new_end = clock_text(end + operation.seconds * SECOND)
        return FormPreview(f"{listing.symbol}'s {what} will end at {new_end}.{others}", basis=end)


class StatisticDialog(ActionDialog):
    def __init__(self, parent: QWidget, view: OperationsView) -> None:
        self._listing = view.listing
        names: tuple[actions.Statistic, ...] = get_args(actions.Statistic)
        self.statistic = Choice({name: name.title() for name in names})
        self.price = PriceField(f"Price in {view.units.name}")
        self.price.ticks = view.listing.ticks
        fields = {"Which": self.statistic, view.units.caption(): self.price}
        super().__init__(parent, view, f"Amend a price of {view.symbol}", "Amend", fields)
        self.halt_shortcut.set_instruments([view.symbol])
        self.statistic.chosen.connect(self._reset)
        self._reset()

    def request(self) -> Operation | str:
        name = self.statistic.value
        if (now := getattr(self._listing.statistics, name)) is None:
            return f"There is no {name} yet today."
        if self.price.value in (None, now):
            return f"The {name} is {words.price(now)}. Give the new one, in {self.view.units.name}."
        symbol = self._listing.symbol
        price = self.price.value or 0
        return actions.AmendStatistic(symbol=symbol, statistic=name, price=price)

    async def explain(self, operation: Operation) -> FormPreview:
        assert isinstance(operation, actions.AmendStatistic)
        name = operation.statistic
        check = PriceCheck(self._listing, self.view.profile)
        now = getattr(self._listing.statistics, name) or operation.price
        preview = FormPreview("No trade changes.", basis=now)
        return check.against(preview, operation.price, now, f"the present {name}")

    def _reset(self) -> None:
        self.price.set(getattr(self._listing.statistics, self.statistic.value))


class MarkerDialog(ActionDialog):
    def __init__(self, parent: QWidget, view: OperationsView) -> None:
        self._listing = view.listing
        self.code = ValueComboBox(
            "Marker", {code: (f"{code}  {text}", text) for code, text in MARKERS.items()}
        )
        self.first = DateField("First day")
        self.last = DateField("Last day")
        fields = {"Marker": self.code, "From": self.first, "To": self.last}
        super().__init__(parent, view, f"Markers of {view.symbol}", "Set", fields)
        self.widen(520)
        self.halt_shortcut.set_instruments([view.symbol])
        self.clear = Button("Clear", self._clear)
        self.buttons.insertWidget(0, self.clear)
        self.code.set(next((marker.code for marker in view.listing.markers), self.code.value))
        self.code.currentIndexChanged.connect(self._reset)
        self.warning = f"It has {', '.join(m.code for m in view.listing.markers) or 'none'} now."
        self._reset()

    def request(self) -> Operation:
        marker = Marker(self.code.value, self.first.value, self.last.value)
        return actions.SetMarker(symbol=self._listing.symbol, marker=marker)

    def _reset(self) -> None:
        held = next((m for m in self._listing.markers if m.code == self.code.value), None)
        today = date_of(self.view.clock.now)
        self.first.set(held.first if held else today)
        self.last.set(held.last if held else today + timedelta(days=7))
        self.clear.setEnabled(held is not None)

    def _clear(self) -> None:
        action = actions.ClearMarker(symbol=self._listing.symbol, code=self.code.value)
        self.confirmation.send_without_preview(self.view.send(action, self.audit_note.text()))
