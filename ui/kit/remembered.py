"""A field that the window puts back as the user left it. Each is stored as text."""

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
    read: Callable[[], str]
    write: Callable[[str], object]
    """It passes over a text that names nothing on offer."""
    personal: bool = False
    """It is the user's habit, which a new market inherits, and not part of one market's work."""


def remembered(field: Field, *, personal: bool = False) -> Remembered:
    read: Callable[[], str]
    write: Callable[[str], object]
    if isinstance(field, QLineEdit):
        read, write = field.text, field.setText
    elif isinstance(field, QPlainTextEdit):
        read, write = field.toPlainText, field.setPlainText
    elif isinstance(field, QDateTimeEdit):
        read, write = (
            lambda: field.dateTime().toString(_DATE_TIME_FORMAT),
            partial(_set_date_time, field),
        )
    elif isinstance(field, QAbstractButton):
        read, write = lambda: "on" * field.isChecked(), lambda text: field.setChecked(bool(text))
    elif isinstance(field, Choice):
        read, write = lambda: str(field.value), partial(_set_choice, field)
    else:
        read, write = lambda: str(field.value), partial(_set_combo_box, field)
    return Remembered(read, write, personal)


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
