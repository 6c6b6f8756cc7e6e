"""The bars above and below a replay: what is replayed, and the controls that move through it."""

from collections.abc import Collection
from datetime import date, time

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPolygon
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from engine.model.times import clock_text, instant
from ui.kit.combo_box import ComboBox
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import Button, Choice, Label, named, row
from ui.market.symbol_box import SymbolBox
from ui.market.view import MarketView
from ui.replay import wording
from ui.replay.episode import day_text
from ui.replay.player import SPEEDS, Player

_TONE = "warning"


class ReplayBanner(QWidget):
    """The striped heading that tells a replay from the live market, with the choice of subject."""

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self.symbol = SymbolBox(view)
        self.day = named("Day", ComboBox())
        self.firm = named("Highlighted firm", ComboBox())
        self.firm.setMaxVisibleItems(16)
        for box in self.day, self.firm:
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.days: list[date] = []
        self.name = Label(role="muted").shrinkable()
        self.keys = Button("Keys", role="quiet", tip="List the keys (F1)")
        title, caution = Label(role="large"), Label()
        title.show_text("REPLAY", _TONE)
        caution.show_text("Not the live market", _TONE)
        caution.setContentsMargins(0, 0, 14, 0)
        parts = title, caution, self.symbol, self.day, self.name
        layout = row(
            *parts, Label("Highlight", "muted"), self.firm, self.keys, margins=(12, 11, 8, 6)
        )
        layout.setStretch(4, 1)
        self.setLayout(layout)

    def show_days(self, days: list[date], shown: date) -> None:
        if days != self.days:
            self.days = days
            self.day.clear()
            self.day.addItems([day_text(day) for day in days])
        self.day.setCurrentIndex(days.index(shown) if shown in days else -1)

    def show_firm(self, shown: str, firms: Collection[str]) -> None:
        """Select a firm, and list any that have been admitted since the last time."""
        if self.firm.count() != len(firms) + 1:
            self.firm.clear()
            for firm in "", *sorted(firms):
                self.firm.addItem(firm or "No firm", firm)
        self.firm.setCurrentIndex(max(self.firm.findData(shown), 0))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("panel"))
            painter.fillRect(self.rect(), theme.colour(_TONE, 22))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(_TONE, 200))
            for x in range(0, self.width() + 20, 20):
                corners = (x, 0), (x + 10, 0), (x + 5, 5), (x - 5, 5)
                painter.drawPolygon(QPolygon([QPoint(*corner) for corner in corners]))


def read_time(typed: str) -> time | None:
    """Read a time of day such as 9:30, 09:30:05 or 09:30:05.250, or return None."""
    text = typed.strip()
    try:
        clock = time.fromisoformat(f"0{text}" if text[1:2] in (":", "") else text)
    except ValueError:
        return None
    return None if clock.tzinfo else clock


class Transport(QWidget):
    """The steps, the play and its speed, the time, and a line on the latest event."""

    time_typed = Signal(object)
    """The user has entered an `Instant`."""

    def __init__(self, player: Player, view: MarketView) -> None:
        super().__init__()
        self._player, self._units = player, view.units
        self.firm_back, self.back, self.forward, self.firm_forward = (
            named(name, Button(text, tip=f"{name} ({keys})"))
            for text, name, keys in (
                ("← Firm", "The highlighted firm's previous event", "Shift+Left"),
                ("←", "The previous event", "Left"),
                ("→", "The next event", "Right"),
                ("Firm →", "The highlighted firm's next event", "Shift+Right"),
            )
        )
        self.play = Button("Play", role="main", tip="Play or stop (Space)")
        set_scaled_size(self.play, width=66)
        self.speed = Choice({x: f"{x:g}×" if x >= 1 else "¼×" for x in SPEEDS})
        self.speed.set(player.speed)
        self.speed.chosen.connect(lambda: setattr(player, "speed", self.speed.value))
        self.time = named("Time", QLineEdit(maxLength=15))
        self.time.setToolTip("Type a time, and press Enter")
        self.time.setFont(theme.font(bold=True))
        self.time.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.time.returnPressed.connect(self._take_time)
        set_scaled_size(self.time, width=116)
        self.line = Label().shrinkable()
        steps = row(
            self.firm_back, self.back, self.play, self.forward, self.firm_forward, spacing=3
        )
        layout = row(steps, self.speed, self.time, self.line, spacing=14, margins=(10, 3, 10, 6))
        layout.setStretch(3, 1)
        self.setLayout(layout)

    def change_speed(self, steps: int) -> None:
        index = min(max(SPEEDS.index(self._player.speed) + steps, 0), len(SPEEDS) - 1)
        self.speed.buttons[SPEEDS[index]].click()

    def type_time(self) -> None:
        self._player.stop()
        self.time.setFocus()
        self.time.selectAll()

    def follow(self) -> None:
        _, moment, _, highlight = self._player.episode
        self.play.setText("Stop" if self._player.playing else "Play")
        for button in self.firm_back, self.firm_forward:
            button.setEnabled(bool(highlight.firm))
        if not (self.time.hasFocus() and self.time.isModified()):
            self.time.setText(clock_text(moment.at, "milliseconds"))
        self.line.show_text(self._latest_event(), "muted")

    def _latest_event(self) -> str:
        """Return the last step in words: its last trade, or else the first order that it moved."""
        recording, moment = self._player.episode[:2]
        changes = recording.changes
        count, trades = recording.change_count(moment), recording.trade_count(moment)
        last = changes[count - 1] if count else None
        if trades and (last is None or recording.trades[trades - 1].step >= last.step):
            made = recording.trades[trades - 1]
            return f"{clock_text(made.trade.at)}  {wording.trade_text(made, self._units)}"
        if last is None:
            return "No order had been entered yet."
        return f"{clock_text(last.at)}  {wording.change_text(last, recording.symbol, self._units)}"

    def _take_time(self) -> None:
        if (clock := read_time(self.time.text())) is None:
            self.line.show_text("Type a time such as 09:30, 09:30:05 or 09:30:05.250.", "down")
        else:
            self.time.setModified(False)
            self.time_typed.emit(instant(self._player.episode.recording.day, clock))
