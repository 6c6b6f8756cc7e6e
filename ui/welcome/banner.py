"""The welcome: one line above the desks, which offers the ways in and then says what to do next."""

from enum import Enum
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QWidget

from ui.kit.widgets import Button, Label, is_enter, named, row


class Way(Enum):
    """A way into Sandown, with its button's text and tooltip."""

    TOUR = "Watch the tour", "Three minutes of a trading day. Your own market waits"
    LESSON = "Take a lesson", "A coach takes you through the market, one step at a time"
    CLIENT_ORDER = "Work a client order", "Trade for a client, and see what it cost"
    OPERATIONS = "Run Operations", "Watch the market, and halt and re-open instruments"
    CLASS = "Host a class", "Let others trade in this market from their own computers"
    PROGRAM = "Connect a program", "Log on over FIX, and see every message"

    def __init__(self, text: str, tip: str) -> None:
        self.text, self.tip = text, tip


class WelcomeBanner(QFrame):
    way_chosen = Signal(Way)
    manual_wanted = Signal()
    dismissed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.setAccessibleName("Welcome")
        self.buttons = {
            way: Button(way.text, partial(self.way_chosen.emit, way), tip=way.tip) for way in Way
        }
        self.buttons[Way.TOUR].setProperty("role", "main")
        self._greeting = Label("Welcome to a live, simulated market", "strong").shrinkable()
        self.next_step = Label(wrap=True).shrinkable()
        self.manual = Button("Read more", self.manual_wanted.emit, "quiet", "Open the manual here")
        self.back = Button("Other ways in", partial(self.show_ways, focus=True), "quiet")
        tip = "Help ▸ Welcome brings this back"
        self.dismiss = named(
            "Dismiss the welcome", Button("Dismiss", self.dismissed.emit, "quiet", tip)
        )
        self._ways = _stretched(self._greeting, *self.buttons.values())
        self._advice = _stretched(self.next_step, self.manual, self.back)
        self._advice.hide()
        self.setLayout(row(self._ways, self._advice, self.dismiss, margins=(12, 4, 6, 4)))

    def show_ways(self, *, focus: bool = False) -> None:
        self._ways.show()
        if focus:
            self.buttons[Way.TOUR].setFocus()
        self._advice.hide()

    def show_next_step(self, text: str) -> None:
        """Shows advice in place of the ways in. The banner keeps its height if the advice fits."""
        self.next_step.setText(text)
        self._advice.setMinimumHeight(self._ways.sizeHint().height())
        self._ways.hide()
        self._advice.show()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        focus = self.focusWidget()
        if event.key() == Qt.Key.Key_Escape:
            self.dismissed.emit()
        elif is_enter(event) and isinstance(focus, Button):
            focus.click()
        else:
            super().keyPressEvent(event)


def _stretched(text: Label, *buttons: Button) -> QWidget:
    """Lays out a text that takes the spare room, and then buttons."""
    layout = row(text, *buttons, spacing=6)
    layout.setStretchFactor(text, 1)
    widget = QWidget()
    widget.setLayout(layout)
    return widget
