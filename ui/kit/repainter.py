"""Repainting large views a band at a time, and in turn, so that no turn of the loop takes long."""

from collections import deque
from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QCoreApplication, QTimer
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

_BAND_MS = 8
_waiting: deque["BandRepainter"] = deque()


class BandRepainter:
    def __init__(self, viewport: QWidget, band_height: Callable[[], int]) -> None:
        """`band` gives the height that may be painted at once."""
        self._viewport, self._band_height = viewport, band_height
        self._painted_to = self._stale_height = 0

    def refresh(self) -> None:
        if self._viewport.isVisible():
            self._stale_height = self._viewport.height()
            if self not in _waiting:
                _waiting.append(self)
            if not _timer().isActive():
                _timer().start()

    def repaint_band(self) -> bool:
        """True if there is more to do."""
        viewport = self._viewport
        if not isValid(viewport):
            return False
        height = max(self._band_height(), 1)
        top = self._painted_to if max(self._painted_to, height) < viewport.height() else 0
        viewport.update(0, top, viewport.width(), height)
        self._painted_to = top + height
        self._stale_height -= min(height, viewport.height() - top)
        return self._stale_height > 0 and viewport.isVisible()


@cache
def _timer() -> QTimer:
    timer = QTimer(QCoreApplication.instance(), interval=_BAND_MS, singleShot=True)
    timer.timeout.connect(_repaint_next_band)
    return timer


def _repaint_next_band() -> None:
    repainter = _waiting.popleft()
    if repainter.repaint_band():
        _waiting.append(repainter)
    if _waiting:
        _timer().start()
