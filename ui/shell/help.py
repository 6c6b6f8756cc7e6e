"""The Help menu's dialogs: the keyboard shortcuts and the log."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QTextCursor
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QLayout,
    QMenu,
    QMenuBar,
    QPlainTextEdit,
    QWidget,
)

from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, native_keys, row

_MAX_LOG_BYTES = 200_000
_DESK_SHORTCUTS = {
    "Trader desk": {
        "Ctrl+B": "Ready the ticket to buy",
        "Ctrl+S": "Ready the ticket to sell",
        "Up, Down": "Step the size or the price",
        "Return": "Send, or amend the selected order",
        "Del": "Cancel the selected orders",
        "Ctrl+R": "Report a trade",
        "Ctrl+I": "Show the instrument's details",
    },
    "Operations desk": {"F8": "Pause", "F9": "Halt", "F10": "Resume"},
    "Tables": {
        "Ctrl+F": "Find an instrument",
        "Ctrl+C": "Copy the selected rows",
        "Ctrl+E": "Export as CSV",
        "?": "Ask “Why?” of the selected row",
    },
}
"""The shortcuts that are in no menu. The menus' shortcuts are read from the menu bar."""
_GROUPS_BY_COLUMN = (
    ("Trader desk", "Operations desk", "Tables"),
    ("File", "Clock", "Help"),
    ("View",),
)


class _HelpDialog(QDialog):
    def __init__(
        self, parent: QWidget, title: str, body: QWidget | QLayout, *buttons: Button
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        button_row = row(*buttons, STRETCH, Button("Close", self.reject))
        self.setLayout(
            column(Label(title, "large"), body, button_row, spacing=10, margins=(18, 16, 18, 14))
        )


class ShortcutsDialog(_HelpDialog):
    def __init__(self, parent: QWidget, menus: QMenuBar) -> None:
        groups = _DESK_SHORTCUTS | {
            _menu_text(menu.title()): {
                action.shortcut().toString(): _menu_text(action.text())
                for action in menu.actions()
                if not action.shortcut().isEmpty()
            }
            for menu in menus.findChildren(QMenu)
        }
        grids = (_grid({title: groups[title] for title in titles}) for titles in _GROUPS_BY_COLUMN)
        super().__init__(parent, "Keyboard shortcuts", row(*grids, spacing=30))


class LogDialog(_HelpDialog):
    def __init__(self, parent: QWidget, path: Path) -> None:
        self.text = QPlainTextEdit(
            readOnly=True, placeholderText="There has been no warning or fault."
        )
        self.text.setPlainText(_tail(path))
        self.text.moveCursor(QTextCursor.MoveOperation.End)
        self.text.setMinimumSize(theme.scaled(820), theme.scaled(380))
        path_label = Label(str(path), "note", wrap=True)
        path_label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        url = QUrl.fromLocalFile(str(path))
        open_file = Button("Open the file", lambda: QDesktopServices.openUrl(url))
        open_file.setEnabled(path.is_file())
        super().__init__(parent, "Log", column(self.text, path_label), open_file)


def _grid(groups: dict[str, dict[str, str]]) -> QGridLayout:
    grid = QGridLayout()
    grid.setHorizontalSpacing(12)
    grid.setVerticalSpacing(4)
    for title, keys in groups.items():
        caption = Label(title.upper(), "caption")
        grid.addWidget(caption, grid.rowCount(), 0, 1, 2)
        caption.setContentsMargins(0, 8, 0, 0)
        for key, description in keys.items():
            row_number = grid.rowCount()
            grid.addWidget(Label(native_keys(key), "strong"), row_number, 0)
            grid.addWidget(Label(description), row_number, 1)
    grid.setRowStretch(grid.rowCount(), 1)
    return grid


def _menu_text(text: str) -> str:
    """Returns a menu item's text without its mnemonic marker or ellipsis."""
    return text.replace("&", "").removesuffix("…")


def _tail(path: Path) -> str:
    """Returns the end of the log file, or a sentence that says why it cannot be read."""
    try:
        return path.read_bytes()[-_MAX_LOG_BYTES:].decode("utf-8", "replace")
    except FileNotFoundError:
        return ""
    except OSError as error:
        return f"Cannot read it: {error.strerror}."
