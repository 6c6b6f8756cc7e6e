"""Input fields for prices, sizes, amounts, times and dates."""

from datetime import date

from PySide6.QtCore import QDate, Qt, QTime
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QDateEdit, QLineEdit, QTimeEdit

from engine.model.prices import CENT, read_number, readable
from engine.model.ticks import Ticks
from engine.model.times import DAY, SECOND, Instant

_SUFFIXES = {"k": 1_000, "m": 1_000_000}
_STEPS = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1, Qt.Key.Key_PageUp: 10, Qt.Key.Key_PageDown: -10}


class PriceField(QLineEdit):
    """A field for a price. The arrow keys move the price along `ticks`, or else by `step`."""

    _unit = 1
    """The divisor from the fixed-point number that `read_number` returns to `value`."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.step = CENT // self._unit
        self.ticks: Ticks | None = None
        self.scale = 1
        """The multiplier from the typed number to `value`, such as the shares in a lot."""
        self.setAccessibleName(name)
        self.setMaxLength(24)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    @property
    def value(self) -> int | None:
        """The typed value, or None if the text is not a number that this field takes."""
        if (number := self._read()) is None:
            return None
        whole, rest = divmod(number * self.scale, self._unit)
        return None if rest else whole

    @property
    def unreadable(self) -> bool:
        """Whether the field has text that gives no value. An empty field is not unreadable."""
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

    def _read(self) -> int | None:
        """Returns the typed number in thousandths, before `scale` is applied."""
        return read_number(self.text())


class SizeField(PriceField):
    """A field for a whole number, such as an order's size. It takes `5k` and `1.5m`."""

    _unit = CENT

    @staticmethod
    def wanted(counted_in: str, name: str = "size") -> str:
        """Returns the sentence that refuses an unreadable size, and says what is taken."""
        return f"Give the {name} as a whole number of {counted_in}, such as 500, 5,000 or 5k."

    def _read(self) -> int | None:
        return _read_abbreviated(self.text())


class MoneyField(PriceField):
    """A field for an amount that is typed in the currency, and read in the prices' unit.

    `decimals` is the number of decimal places between the two: 2 for rand and cents.
    """

    def __init__(self, name: str, decimals: int, step: int, value: int | None) -> None:
        super().__init__(name)
        self.scale = 10**decimals
        self.step = step * self.scale * CENT
        self.set(value)

    def _read(self) -> int | None:
        return _read_abbreviated(self.text())


def _read_abbreviated(typed: str) -> int | None:
    """Returns in thousandths a number that may end in k or m. A negative number gives None."""
    text = " ".join(typed.lower().split())  # A spreadsheet's spaces are non-breaking.
    factor = _SUFFIXES.get(text[-1:], 1)
    number = read_number(text if factor == 1 else text[:-1])
    return None if number is None or number < 0 else number * factor


class TimeField(QTimeEdit):
    """A field for a time of day in whole seconds. Its `value` is milliseconds since midnight."""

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
        """Lets a time be typed straight through, colons included.

        Qt would drop a digit typed over several selected sections, and may skip a section at a
        colon.
        """
        selected = self.lineEdit().selectedText()
        if event.text().isdigit() and ":" in selected:
            self.setTime(QTime(self.time().hour(), 0))
            self.setSelectedSection(QTimeEdit.Section.HourSection)
        if not (event.text() == ":" and selected):
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignores the wheel, so that scrolling past the field cannot change the time."""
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
        """Ignores the wheel, so that scrolling past the field cannot change the date."""
        event.ignore()
