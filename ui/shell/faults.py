"""The banner that reports a fault in Sandown itself, which is anything logged as an error."""

import logging
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame

from ui.kit.widgets import Button, Label, plain_tooltip, row, set_tone


class FaultBanner(QFrame):
    logged = Signal(str)

    def __init__(self, show_log: Callable[[], object]) -> None:
        super().__init__()
        self.text = Label(role="strong").shrinkable()
        badge = Label(role="caption")
        badge.show_text("FAULT", "down")
        self.log = Button("Show the log", show_log, "quiet")
        self.dismiss = Button("Dismiss", self.hide, "quiet")
        layout = row(badge, self.text, self.log, self.dismiss, spacing=12, margins=(12, 2, 6, 2))
        layout.setStretchFactor(self.text, 1)
        self.setLayout(layout)
        self.setObjectName("banner")
        set_tone(self, "down")
        self.hide()
        self._already_shown: set[str] = set()
        # The connection is queued, because an error may be logged on another thread or in a paint.
        self.logged.connect(self._show_fault, Qt.ConnectionType.QueuedConnection)
        root = logging.getLogger()
        handler = _ErrorHandler(self.logged.emit)
        root.addHandler(handler)
        self.destroyed.connect(lambda: root.removeHandler(handler))

    def _show_fault(self, fault: str) -> None:
        """Shows each distinct fault once, so that a fault that recurs can be dismissed."""
        if fault not in self._already_shown:
            self._already_shown.add(fault)
            self.text.setText(fault)
            self.text.setToolTip(plain_tooltip(fault))
            self.show()


class _ErrorHandler(logging.Handler):
    """A logging handler that passes each error to a function, as one short line."""

    def __init__(self, report: Callable[[str], object]) -> None:
        super().__init__(logging.ERROR)
        self._report = report

    def emit(self, record: logging.LogRecord) -> None:
        cause = f": {record.exc_info[1]!r}" if record.exc_info else ""
        one_line = " ".join((record.getMessage()[:200] + cause).split())
        with suppress(RuntimeError):  # Qt raises this once the banner has been deleted.
            self._report(one_line[:400])
