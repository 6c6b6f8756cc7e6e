"""The commands that open the wall, for the View menu and as buttons on the Market desk."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from ui.kit.widgets import Button, row
from ui.market_desk.wall import Display, Wall

_DISPLAYS = {
    Display.SAME: ("Full screen", "Market wall on this display", "F11"),
    Display.SECOND: ("Second display", "Market wall on a second display", "Shift+F11"),
}
"""The text of each display's button and of its menu command, and its shortcut."""


class WallActions(QObject):
    def __init__(self, wall: Wall) -> None:
        super().__init__(wall)
        self._wall = wall
        self.displays: dict[Display, QAction] = {}
        for display, (_, text, keys) in _DISPLAYS.items():
            action = self.displays[display] = QAction(text, self, checkable=True, autoRepeat=False)
            action.setShortcut(QKeySequence(keys))
            action.triggered.connect(lambda _, display=display: wall.toggle(display))
        self.follow = QAction("Wall follows the story", self, checkable=True)
        self.follow.triggered.connect(wall.set_follows_story)
        self.all = [*self.displays.values(), self.follow]
        wall.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        for display, action in self.displays.items():
            action.setChecked(display is self._wall.display)
        self.follow.setChecked(self._wall.follows_story)


class WallButtons(QWidget):
    def __init__(self, wall: Wall) -> None:
        super().__init__()
        self._wall = wall
        self.buttons = {
            display: Button(text, partial(wall.toggle, display), "quiet", f"{tip} ({keys})")
            for display, (text, tip, keys) in _DISPLAYS.items()
        }
        for button in self.buttons.values():
            button.setCheckable(True)
        self.setLayout(row(*self.buttons.values(), spacing=2))
        wall.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        for display, button in self.buttons.items():
            button.setChecked(display is self._wall.display)
