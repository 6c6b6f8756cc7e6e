"""The list of every keyboard shortcut, which F1 opens."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QMenu, QMenuBar, QWidget

from ui.kit.dialogs import ReadingDialog
from ui.kit.docks import scrolling
from ui.kit.theme import theme
from ui.kit.widgets import Label, frame, native_keys, row
from ui.ladder.keys import KEYS as LADDER_KEYS

_Keys = Mapping[str, str]
"""What each key does."""

_IN_PANELS: dict[str, _Keys] = {
    "Ticket and blotter": {
        "Up, Down": "Step the size or the price",
        "Return": "Send, or amend the selected order",
        "Del": "Cancel the selected orders",
    },
    "Client orders": {
        "N, G": "Enter a new one; give me one",
        "W": "Work by hand, or take over",
        "Space": "Hold or release the algorithm",
        "Enter, R": "Change; review",
        "Del": "Cancel",
    },
    "In a case or a class": {
        "Ctrl+Shift+T": "Go to the Task panel",
        "F2": "Accept the tender, or name a price",
        "Shift+F2": "Decline the tender",
        "F4": "Dismiss the instructor's message",
    },
    "Market watch": {
        "Menu": "The instrument's menu",
        "Del": "Remove from the watchlist",
    },
    "Ladder": dict(LADDER_KEYS),
    "Chart": {
        "1, 5, H, D": "Candles of a minute, five, an hour or a day",
        "Left, Right": "Pan",
        "+, -": "Zoom",
        "End": "Go back to now",
        "Up, Down": "Move the crosshair; with Shift, Left and Right do too",
        "Enter": "Put the crosshair's price in the ticket",
        "M": "Pick up the order at the crosshair; then M or Enter puts it down",
    },
    "Alerts and trades": {
        "Enter": "Open the alert, and type a note",
        "Right, Left": "Unfold or fold a group of alerts",
        "Space": "In a review of trades: cancel it, or let it stand",
        "Ctrl+Return": "In News: send the notice",
    },
    "Manual": {
        "Ctrl+F": "Search every page",
        "F3, Shift+F3": "The next or previous match",
        "F6": "Move between the list and the page",
        "Alt+Left, Alt+Right": "Back or forward",
        "Esc": "End the search, or leave",
    },
    "Tables": {
        "Ctrl+F": "Find an instrument",
        "Ctrl+C": "Copy the selected rows",
        "Ctrl+E": "Export as CSV",
        "?": "Ask “Why?” of the selected row",
    },
}
"""The keys that are neither in a menu nor bound by a desk."""
_GROUPS_BY_COLUMN = (
    ("Trader desk", "Ticket and blotter", "Client orders", "Market watch", "Chart"),
    ("Operations desk", "Alerts and trades", "Ladder", "Tables"),
    ("View", "Clock", "File", "Help", "Manual", "In a case or a class"),
)
_SHARES_OF_WIDTH = 5, 7, 4
_WIDTH, _HEIGHT = 1_160, 760


class ShortcutsDialog(ReadingDialog):
    def __init__(self, parent: QWidget, menus: QMenuBar, desk_keys: Mapping[str, _Keys]) -> None:
        groups = _IN_PANELS | dict(desk_keys) | _menu_keys(menus)
        columns = row(spacing=24, margins=(14, 0, 14, 10))
        for titles, share in zip(_GROUPS_BY_COLUMN, _SHARES_OF_WIDTH, strict=True):
            columns.addLayout(_grid({x: groups[x] for x in titles if groups.get(x)}), share)
        sheet = scrolling(frame("panel", columns))
        sheet.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        super().__init__(parent, "Keyboard shortcuts", sheet)
        self.resize(
            min(theme.scaled(_WIDTH), parent.width() * 9 // 10),
            min(theme.scaled(_HEIGHT), parent.height() * 9 // 10),
        )


def _menu_keys(menus: QMenuBar) -> dict[str, _Keys]:
    return {
        _menu_text(menu.title()): {
            action.shortcut().toString(): _menu_text(action.text())
            for action in menu.actions()
            if not action.shortcut().isEmpty()
        }
        for menu in menus.findChildren(QMenu)
    }


def _menu_text(text: str) -> str:
    """Returns a menu item's text without its mnemonic marker or ellipsis."""
    return text.replace("&", "").removesuffix("…")


def _grid(groups: dict[str, _Keys]) -> QGridLayout:
    grid = QGridLayout()
    grid.setHorizontalSpacing(12)
    grid.setVerticalSpacing(4)
    grid.setColumnStretch(1, 1)
    for title, keys in groups.items():
        caption = Label(title.upper(), "caption")
        grid.addWidget(caption, grid.rowCount(), 0, 1, 2)
        caption.setContentsMargins(0, 8, 0, 0)
        for key, description in keys.items():
            number = grid.rowCount()
            name = Label(native_keys(key) if "Ctrl" in key else key, "strong")
            grid.addWidget(name, number, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(Label(description, wrap=True), number, 1)
    grid.setRowStretch(grid.rowCount(), 1)
    return grid
