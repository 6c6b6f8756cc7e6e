"""Fields that the window saves as text, and restores as the user left them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QAbstractButton, QDateTimeEdit, QLineEdit, QPlainTextEdit

from ui.kit.combo_box import ValueComboBox
from ui.kit.widgets import Choice

_DATE_TIME_FORMAT = "yyyy-MM-dd HH:mm:ss"

Field = (
    QLineEdit | QPlainTextEdit | QDateTimeEdit | QAbstractButton | Choice[Any] | ValueComboBox[Any]
)


class Remembered(NamedTuple):
    """The functions that read one field as text, and write that text back."""

    read: Callable[[], str]
    write: Callable[[str], object]
    """Sets the field. This must ignore a text that names an option which is not on offer."""
    personal: bool = False
    """Whether a new market inherits the field, as it does a sort order but not a draft."""
    everywhere: bool = False
    """Whether the field has one value for every market, class and lesson, as watchlists do."""


def remembered(field: Field, *, personal: bool = False) -> Remembered:
    """Returns the `Remembered` for a standard input widget."""
    match field:
        case QLineEdit():
            return Remembered(field.text, field.setText, personal)
        case QPlainTextEdit():
            return Remembered(field.toPlainText, field.setPlainText, personal)
        case QDateTimeEdit():
            return Remembered(
                partial(_date_time_text, field), partial(_set_date_time, field), personal
            )
        case QAbstractButton():
            return Remembered(partial(_checked_text, field), partial(_set_checked, field), personal)
        case Choice():
            return Remembered(lambda: str(field.value), partial(_set_choice, field), personal)
        case ValueComboBox():
            return Remembered(lambda: str(field.value), partial(_set_combo_box, field), personal)


def _checked_text(button: QAbstractButton) -> str:
    return "on" if button.isChecked() else ""


def _set_checked(button: QAbstractButton, text: str) -> None:
    button.setChecked(bool(text))


def _date_time_text(field: QDateTimeEdit) -> str:
    return field.dateTime().toString(_DATE_TIME_FORMAT)


def _set_date_time(field: QDateTimeEdit, text: str) -> None:
    field.setDateTime(field.dateTime().fromString(text, _DATE_TIME_FORMAT))


def _set_choice(choice: Choice[Any], text: str) -> None:
    for value, button in choice.buttons.items():
        if str(value) == text and not button.isChecked():
            button.click()


def _set_combo_box(combo_box: ValueComboBox[Any], text: str) -> None:
    for value in combo_box.items:
        if str(value) == text:
            combo_box.set(value)
