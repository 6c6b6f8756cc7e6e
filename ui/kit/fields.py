"""Typing numbers, times and dates."""

from datetime import date

from PySide6.QtCore import QDate, Qt, QTime
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QDateEdit, QLineEdit, QTimeEdit

from engine.model.prices import CENT, read_number, readable
from engine.model.ticks import Ticks
from engine.model.times import DAY, SECOND, Instant

_STEPS = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1, Qt.Key.Key_PageUp: 10, Qt.Key.Key_PageDown: -10}


class PriceField(QLineEdit):
    """The arrow keys move it by `step`, or along `ticks`."""

    _unit = 1

    def __init__(self, name: str) -> None:
        super().__init__()
        self.step = CENT // self._unit
        self.ticks: Ticks | None = None
        self.scale = 1
        """What each that is typed stands for, such as the shares in a lot."""
        self.setAccessibleName(name)
        self.setMaxLength(24)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    @property
    def value(self) -> int | None:
        if (number := read_number(self.text())) is None:
            return None
        whole, rest = divmod(number * self.scale, self._unit)
        return None if rest else whole

    @property
    def unreadable(self) -> bool:
        """An empty field is not."""
        return self.value is None and bool(self.text().strip())

    def set(self, value: int | None) -> None:
        self.setText("" if value is None else readable(value * self._unit // self.scale))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = _STEPS.get(Qt.Key(event.key()))
        if steps and self.ticks:
            self.set(self.ticks.step(self.value or 0, steps))
        elif steps:
            self.set(max((self.value or 0) + steps * self.step, self.step))
        else:
            super().keyPressEvent(event)


class SizeField(PriceField):
    """Whole numbers only."""

    _unit = CENT


class MoneyField(PriceField):
    """It is typed in the currency, which is `decimals` places larger than a price's unit."""

    def __init__(self, name: str, decimals: int, step: int, value: int | None) -> None:
        super().__init__(name)
        self.scale = 10**decimals
        self.step = step * self.scale * CENT
        self.set(value)


class TimeField(QTimeEdit):
    """Milliseconds since midnight, in whole seconds."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setDisplayFormat("HH:mm:ss")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setButtonSymbols(QTimeEdit.ButtonSymbols.NoButtons)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    @property
    def value(self) -> int:
        return self.time().msecsSinceStartOfDay()

    def set(self, at: Instant) -> None:
        self.setTime(QTime.fromMSecsSinceStartOfDay(at % DAY // SECOND * SECOND))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Qt drops what is typed over several sections, and may skip a section at a colon."""
        selected = self.lineEdit().selectedText()
        if event.text().isdigit() and ":" in selected:
            self.setTime(QTime(self.time().hour(), 0))
            self.setSelectedSection(QTimeEdit.Section.HourSection)
        if not (event.text() == ":" and selected):
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past the field must not change the time."""
        event.ignore()


class DateField(QDateEdit):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setDisplayFormat("ddd d MMM yyyy")
        self.setCalendarPopup(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def value(self) -> date:
        return date(self.date().year(), self.date().month(), self.date().day())

    def set(self, day: date) -> None:
        self.setDate(QDate(day.year, day.month, day.day))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past the field must not change the date."""
        event.ignore()
