"""The presenter's keys, which are those that clickers send. They work wherever the focus is."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication

from ui.market_desk.wall import WallWindow

_KEY_EVENTS = QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress


class PresenterKeys(QObject):
    """Takes some keys from whichever widget of whichever window has the focus.

    A shortcut would lose to a table or a field that wants the same key. A filter on the whole
    application would slow every event, so the filter moves with the focus.
    """

    def __init__(self, parent: QObject, commands: Mapping[str, Callable[[], object]]) -> None:
        """Each key of `commands` is one or more of Qt's names for keys, separated by spaces."""
        super().__init__(parent)
        self._commands = {
            QKeySequence(name).toString(): command
            for names, command in commands.items()
            for name in names.split()
        }
        self._enabled = False
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusObjectChanged.connect(self._watch)

    def set_enabled(self, enabled: bool) -> None:
        if enabled != self._enabled:
            self._enabled = enabled
            self._watch(self.parent())
            self._watch(QApplication.focusObject())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() not in _KEY_EVENTS or not isinstance(event, QKeyEvent):
            if not self._enabled:
                watched.removeEventFilter(self)
            return False
        keys = QKeySequence(event.keyCombination()).toString().replace("Num+", "")
        is_busy = QApplication.activeModalWidget() or QApplication.activePopupWidget()
        if not self._enabled or is_busy or keys not in self._commands:
            return False
        if keys == "Esc" and isinstance(QApplication.activeWindow(), WallWindow):
            return False
        event.accept()
        if event.type() is QEvent.Type.KeyPress and not event.isAutoRepeat():
            self._commands[keys]()
        return True

    def _watch(self, focused: QObject | None) -> None:
        if self._enabled and focused is not None:
            focused.installEventFilter(self)
