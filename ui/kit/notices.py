"""A line for the status bar, from a widget that knows nothing of the window."""

from PySide6.QtCore import QObject, Signal


class _Notices(QObject):
    said = Signal(str, str)
    """The text, and a colour token."""


notices = _Notices()
