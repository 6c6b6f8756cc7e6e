"""The field for a controller's note of several lines."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QPlainTextEdit

from ui.kit.widgets import is_enter


class NoteField(QPlainTextEdit):
    """A text that is too long is refused and never cut, so that nothing typed is lost."""

    submitted = Signal()
    """Ctrl+Enter has been pressed."""

    def __init__(self, name: str, hint: str, limit: int) -> None:
        super().__init__(placeholderText=hint, tabChangesFocus=True)
        self.setAccessibleName(name)
        self._limit = limit

    @property
    def value(self) -> str:
        return self.toPlainText().strip()

    @property
    def problem(self) -> str | None:
        if (length := len(self.value)) <= self._limit:
            return None
        return f"{self.accessibleName()} may have {self._limit:,} characters, and has {length:,}."

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event) and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.submitted.emit()
        else:
            super().keyPressEvent(event)
