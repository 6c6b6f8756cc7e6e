"""Repaints large views one horizontal band at a time, so that no paint holds up the venue.

The views that need a repaint share one timer, and take turns to paint a band.
"""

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
        """`band_height` returns the height in pixels that may be painted at once."""
        self._viewport, self._band_height = viewport, band_height
        self._painted_to = self._stale_height = 0

    def refresh(self) -> None:
        """Queues the whole viewport for repainting, if it is visible."""
        if self._viewport.isVisible():
            self._stale_height = self._viewport.height()
            if self not in _waiting:
                _waiting.append(self)
            if not _timer().isActive():
                _timer().start()

    def repaint_band(self) -> bool:
        """Repaints the next band, and returns whether any of the viewport is still stale."""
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
