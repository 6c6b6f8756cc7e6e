"""How much attention an instrument needs, and the strip that names those which need most."""

from enum import IntEnum
from functools import partial
from heapq import nlargest
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.model.listing import Listing
from engine.model.reference.profile import Profile
from engine.model.sessions import UNSCHEDULED_CALLS, Session
from ui.kit.menus import without_mnemonics
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, row, set_tone
from ui.market import listings, words
from ui.market.view import Changes, MarketView

_MAX_CHIPS = 8
_CHIP_PADDING = 20
_STOPPED = "■"


class Level(IntEnum):
    CALM = 0
    NOTABLE = 1
    EMERGENCY = 2


class Attention(NamedTuple):
    """Of two instruments, the one with the greater `Attention` is looked at first."""

    level: Level
    move: int
    """The size of the day's change, in hundredths of a percent."""
    tone: str
    arrow: str
    """▲ or ▼ if the change is large enough to be an alert, and otherwise empty."""
    text: str


def attention(listing: Listing, profile: Profile) -> Attention:
    """Grade an instrument by its state and by the day's change.

    A change of the profile's `move_percent` is notable, and one of twice that is an emergency.
    A geared instrument is allowed twice as much.
    """
    change = listings.change_today(listing) or 0
    step = profile.alerts.move_percent * (200 if abs(listing.instrument.gearing) > 1 else 100)
    moved = Level(min(abs(change) // step, Level.EMERGENCY))
    arrow = "" if not moved else "▲" if change > 0 else "▼"
    _, state, tone = words.state(listing)
    if listing.suspensions or listing.session is Session.HALT_AND_CLOSE:
        level, text = Level.NOTABLE, f"{_STOPPED} {state}"
    elif listing.session in (Session.HALT, Session.PAUSE):
        level, text = Level.EMERGENCY, f"{_STOPPED} {state}"
    elif moved is not Level.EMERGENCY and listing.session in UNSCHEDULED_CALLS:
        level, text = Level.NOTABLE, state
    elif moved:
        level, text, tone = moved, f"{arrow} {words.percent(change)}", "warning"
    else:
        level, text = Level.CALM, ""
    return Attention(level, abs(change), tone, arrow, text)


class AttentionStrip(QWidget):
    """A button for each of the most pressing instruments, wherever the board is scrolled to.

    The buttons keep their instruments while the pointer is over the strip.
    """

    picked = Signal(str)

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self._pressing: dict[str, Attention] = {}
        self._shown: list[str] = []
        self.chips = [Button("", partial(self._pick, n), "chip") for n in range(_MAX_CHIPS)]
        self.rest = Label(role="note")
        self.setLayout(row(*self.chips, self.rest, STRETCH, spacing=4))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for chip in self.chips:
            chip.hide()
        view.changed.connect(self._on_changes)

    def pick_next(self) -> None:
        """Pick the most pressing instrument, or the one that follows the selected one."""
        if ranked := self._ranked(len(self._pressing)):
            after = ranked.index(self._view.symbol) + 1 if self._view.symbol in ranked else 0
            self.picked.emit(ranked[after % len(ranked)])

    def showEvent(self, event: QShowEvent) -> None:
        self._on_changes(Changes(symbols=set(self._view.listings)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show()

    def leaveEvent(self, event: QEvent) -> None:
        self._show()

    def _ranked(self, limit: int) -> list[str]:
        return nlargest(limit, self._pressing, key=lambda x: (self._pressing[x], x))

    def _pick(self, number: int) -> None:
        self.picked.emit(self._shown[number])

    def _on_changes(self, changes: Changes) -> None:
        if not self.isVisible():
            return
        for symbol in changes.symbols:
            graded = attention(self._view.listings[symbol], self._view.profile)
            if graded.level:
                self._pressing[symbol] = graded
            else:
                self._pressing.pop(symbol, None)
        self._show()

    def _show(self) -> None:
        if not (self._shown and self.underMouse()):
            self._shown = self._those_that_fit()
        for number, chip in enumerate(self.chips):
            chip.setVisible(number < len(self._shown))
        for chip, symbol in zip(self.chips, self._shown, strict=False):
            graded = self._pressing.get(symbol)
            chip.setText(without_mnemonics(f"{symbol} {graded.text}" if graded else symbol))
            set_tone(chip, graded.tone if graded and graded.level is Level.EMERGENCY else "")
        others = len(self._pressing.keys() - set(self._shown))
        if self._pressing or self._shown:
            self.rest.setText(f"+{others:,} (F7)" if others else "")
        else:
            self.rest.setText("Nothing is stopped or moving fast")

    def _those_that_fit(self) -> list[str]:
        widths = {}
        for symbol in self._ranked(_MAX_CHIPS):
            text = f"{symbol} {self._pressing[symbol].text}"
            widths[symbol] = theme.width(text, bold=True, small=True) + _CHIP_PADDING
        room = self.width()
        if len(widths) < len(self._pressing) or sum(widths.values()) > room:
            room -= theme.width("+000 (F7)", small=True)
        ends = accumulate(widths.values())
        return [symbol for symbol, end in zip(widths, ends, strict=True) if end <= room]
