"""A field for a search that the venue runs, and that therefore waits for a pause in the typing."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLineEdit

from ui.kit.theme import set_scaled_size
from ui.kit.widgets import plain_tooltip

_TYPING_MS = 150


class SearchField(QLineEdit):
    searched = Signal()
    """The user has pressed Enter, or has paused after an edit."""

    def __init__(self, tip: str) -> None:
        super().__init__(placeholderText="Search", maxLength=200)
        self.setAccessibleName("Search")
        self.setProperty("role", "filter")
        self.setToolTip(plain_tooltip(tip))
        set_scaled_size(self, width=170)
        self.typing = QTimer(self, interval=_TYPING_MS, singleShot=True)
        """Runs from each edit until the pause that starts the search."""
        self.typing.timeout.connect(self.searched)
        self.textEdited.connect(lambda: self.typing.start())
        self.returnPressed.connect(self.typing.stop)
        self.returnPressed.connect(self.searched)
