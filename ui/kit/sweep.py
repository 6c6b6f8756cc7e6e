"""Repainting a large view a band at a time, so that no turn of the loop takes long."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

_BAND_MS = 20


class Sweep(QTimer):
    def __init__(self, port: QWidget, band: Callable[[], int]) -> None:
        """`band` gives the height that may be painted at once."""
        super().__init__(port, interval=_BAND_MS, singleShot=True)
        self._port, self._band = port, band
        self._painted_to = self._stale = 0
        self.timeout.connect(self._repaint_band)

    def refresh(self) -> None:
        if self._port.isVisible():
            self._stale = self._port.height()
            if not self.isActive():
                self._repaint_band()

    def _repaint_band(self) -> None:
        port, height = self._port, max(self._band(), 1)
        top = self._painted_to if max(self._painted_to, height) < port.height() else 0
        port.update(0, top, port.width(), height)
        self._painted_to = top + height
        self._stale -= min(height, port.height() - top)
        if self._stale > 0:
            self.start()
