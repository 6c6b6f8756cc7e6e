"""The status bar: each endpoint's health, brief messages, and the firm that the desk trades for."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from engine.model.firms import Member
from ui.kit.theme import theme
from ui.kit.widgets import Button, Label, plain_tooltip, row
from ui.market.trader_view import TraderView
from ui.market.view import MarketView

_SPACING = 16


class StatusLine(QWidget):
    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self._message = "", ""
        self._message_timer = QTimer(self, interval=8_000, singleShot=True)
        self._message_timer.timeout.connect(lambda: self.show_message("", ""))
        self.links = {link.name: (Label("", "note"), Label("", "note")) for link in view.health}
        self.problem = Label(role="note").shrinkable()
        self.who = Label(role="note")
        lights = (row(light, text, spacing=5) for light, text in self.links.values())
        layout = self._row = row(
            *lights, self.problem, self.who, spacing=_SPACING, margins=(10, 0, 6, 0)
        )
        layout.setStretch(len(self.links), 1)
        self.setLayout(layout)
        view.changed.connect(self._refresh)

    def add_button(self, button: Button) -> None:
        self._row.insertWidget(self._row.indexOf(self.who), button)

    def show_message(self, text: str, tone: str) -> None:
        """Shows a message for a few seconds. A failing endpoint's message takes precedence."""
        self._message = text, tone
        self._refresh()
        if text:
            self._message_timer.start()

    def _refresh(self) -> None:
        for link in self._view.health:
            light, text = self.links[link.name]
            symbol, tone = ("●", "up") if link.healthy else ("▲", "down")
            light.show_text(symbol, tone)
            text.setText(f"{link.name} {link.summary}")
            text.setToolTip(plain_tooltip(link.detail))
        failing = [link.detail for link in self._view.health if not link.healthy]
        message, tone = (failing[-1], "down") if failing else self._message
        self.problem.show_text(message, tone)
        if isinstance(self._view, TraderView):
            self._show_member(self._view.member)
        self._make_room_for(message)

    def _make_room_for(self, message: str) -> None:
        """Hides the healthy endpoints while a message needs their width."""
        is_crowded = False
        if message:
            parts = [x for x in self.findChildren(QWidget) if x is not self.problem]
            taken = sum(part.sizeHint().width() + _SPACING for part in parts)
            is_crowded = theme.width(message, small=True) > self.width() - taken
        for link in self._view.health:
            for label in self.links[link.name]:
                label.setHidden(is_crowded and link.healthy)

    def _show_member(self, member: Member) -> None:
        suspended = any(who.covers(member.owner()) for who in self._view.suspended)
        name = f"{member.name} ({member.firm}), trader {member.trader}"
        if suspended:
            self.who.show_text(f"{name}: SUSPENDED", "down")
        else:
            self.who.show_text(name)
