"""The instructor's messages: a banner for those that are unread, and a list of them all."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QFrame, QPlainTextEdit, QWidget

from gateways.api.classroom import ClassMessage
from ui.classroom.manager import ClassManager
from ui.kit.dialogs import ReadingDialog
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import Button, Label, row

MAX_KEPT_MESSAGES = 200
DISMISS_KEYS = "F4"


class MessageBanner(QFrame):
    """Shows the oldest unread message, and never takes the focus."""

    def __init__(self, classes: ClassManager) -> None:
        super().__init__()
        self.setObjectName("banner")
        self._classes = classes
        self._shown: ClassMessage | None = None
        self.received: list[ClassMessage] = []
        """The latest messages that this window has been sent, oldest first."""
        self.badge = Label(role="caption")
        self.text = Label(role="strong", wrap=True).shrinkable()
        self.text.setProperty("user_text", True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        tip = f"Dismiss it ({DISMISS_KEYS}). View ▸ Instructor's messages shows it again."
        self.dismiss = Button("Got it", self._dismiss, "offer", tip)
        QShortcut(QKeySequence(DISMISS_KEYS), self, self._dismiss).setAutoRepeat(False)
        layout = row(self.badge, self.text, self.dismiss, spacing=12, margins=(12, 3, 6, 3))
        layout.setStretchFactor(self.text, 1)
        self.setLayout(layout)
        self.hide()

    def refresh(self) -> None:
        seat = self._classes.seat
        unread = seat.notice.messages if seat else ()
        if new := [message for message in unread if message not in self.received]:
            self.received = [*self.received, *new][-MAX_KEPT_MESSAGES:]
            QApplication.alert(self.window())
        self._shown = unread[0] if unread else None
        if self._shown:
            count = f", 1 OF {len(unread)}" if len(unread) > 1 else ""
            self.badge.show_text(f"INSTRUCTOR {_addressee(self._shown).upper()}{count}", "accent")
            # Line breaks are left to the list, so that a message cannot push the desk away.
            self.text.setText(" ".join(self._shown.text.split()))
        elif self.window().focusWidget() is self.dismiss:
            self.window().setFocus()
        self.setVisible(self._shown is not None)

    def show_all(self) -> None:
        MessagesDialog(self.window(), self.received).open()

    def _dismiss(self) -> None:
        if (seat := self._classes.seat) and self._shown:
            start_task(self, seat.trainee_service.dismiss_messages(self._shown.number))


class MessagesDialog(ReadingDialog):
    def __init__(self, parent: QWidget, messages: Iterable[ClassMessage]) -> None:
        self.text = QPlainTextEdit(readOnly=True, placeholderText="There has been no message.")
        self.text.setAccessibleName("Messages")
        self.text.setTabChangesFocus(True)
        lines = [f"{x.sent.astimezone():%H:%M}, {_addressee(x)}\n{x.text}" for x in messages]
        self.text.setPlainText("\n\n".join(reversed(lines)))
        self.text.setMinimumSize(theme.scaled(520), theme.scaled(300))
        super().__init__(parent, "Instructor's messages", self.text)


def _addressee(message: ClassMessage) -> str:
    return "to all" if message.to_all else "to you"
