"""Menus that are made for one use, and items whose text may be a user's."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget


def temporary_menu(parent: QWidget) -> QMenu:
    """Returns a menu that is deleted when it closes. Show it with `popup`."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def add_item(
    menu: QMenu, text: str, act: Callable[[], object], *, checked: bool | None = None
) -> QAction:
    """Adds an item that shows `text` as it is. With `checked`, the item has a check mark."""
    action = menu.addAction(without_mnemonics(text))
    action.setCheckable(checked is not None)
    action.setChecked(bool(checked))
    action.triggered.connect(lambda: act())
    return action


def without_mnemonics(text: str) -> str:
    """Escapes the ampersands of a text for a menu or a button."""
    return text.replace("&", "&&")
