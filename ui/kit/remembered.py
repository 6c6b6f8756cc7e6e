"""A field that the window puts back as the user left it. Each is stored as text."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QAbstractButton, QDateTimeEdit, QLineEdit, QPlainTextEdit

from ui.kit.combo_box import ValueComboBox
from ui.kit.widgets import Choice

_MOMENT = "yyyy-MM-dd HH:mm:ss"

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
        read, write = lambda: field.dateTime().toString(_MOMENT), partial(_set_moment, field)
    elif isinstance(field, QAbstractButton):
        read, write = lambda: "on" * field.isChecked(), lambda text: field.setChecked(bool(text))
    elif isinstance(field, Choice):
        read, write = lambda: str(field.value), partial(_click, field)
    else:
        read, write = lambda: str(field.value), partial(_pick, field)
    return Remembered(read, write, personal)


def _set_moment(field: QDateTimeEdit, text: str) -> None:
    field.setDateTime(field.dateTime().fromString(text, _MOMENT))


def _click(choice: Choice[Any], text: str) -> None:
    for value, button in choice.buttons.items():
        if str(value) == text and not button.isChecked():
            button.click()


def _pick(menu: ValueComboBox[Any], text: str) -> None:
    for value in menu.items:
        if str(value) == text:
            menu.set(value)
