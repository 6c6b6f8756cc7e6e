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
    def __init__(self, port: QWidget, band: Callable[[], int]) -> None:
        """`band` gives the height that may be painted at once."""
        self._port, self._band = port, band
        self._painted_to = self._stale = 0

    def refresh(self) -> None:
        if self._port.isVisible():
            self._stale = self._port.height()
            if self not in _waiting:
                _waiting.append(self)
            if not _timer().isActive():
                _timer().start()

    def repaint_band(self) -> bool:
        """True if there is more to do."""
        if not isValid(port := self._port):
            return False
        height = max(self._band(), 1)
        top = self._painted_to if max(self._painted_to, height) < port.height() else 0
        port.update(0, top, port.width(), height)
        self._painted_to = top + height
        self._stale -= min(height, port.height() - top)
        return self._stale > 0 and port.isVisible()


@cache
def _timer() -> QTimer:
    timer = QTimer(QCoreApplication.instance(), interval=_BAND_MS, singleShot=True)
    timer.timeout.connect(_take_turn)
    return timer


def _take_turn() -> None:
    if (sweep := _waiting.popleft()).repaint_band():
        _waiting.append(sweep)
    if _waiting:
        _timer().start()
