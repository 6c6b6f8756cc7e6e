"""A line for the status bar, from a widget that knows nothing of the window."""

from PySide6.QtCore import QObject, Signal


class _StatusMessages(QObject):
    posted = Signal(str, str)
    """The text, and a colour token."""


status_messages = _StatusMessages()
