"""A signal by which any widget can show a message in the window's status bar."""

from PySide6.QtCore import QObject, Signal


class _StatusMessages(QObject):
    posted = Signal(str, str)
    """The message's text and tone."""


status_messages = _StatusMessages()
