"""The dialog that shows the log."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QTextCursor
from PySide6.QtWidgets import (
    QPlainTextEdit,
    QWidget,
)

from ui.kit.dialogs import ReadingDialog
from ui.kit.theme import theme
from ui.kit.widgets import Button, Label, column

_MAX_LOG_BYTES = 200_000


class LogDialog(ReadingDialog):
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


def _tail(path: Path) -> str:
    """Returns the end of the log file, or a sentence that says why it cannot be read."""
    try:
        return path.read_bytes()[-_MAX_LOG_BYTES:].decode("utf-8", "replace")
    except FileNotFoundError:
        return ""
    except OSError as error:
        return f"Cannot read it: {error.strerror}."
