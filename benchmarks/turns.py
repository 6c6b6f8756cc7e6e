"""Measures how long the window keeps a click or a key waiting."""

from time import perf_counter

from PySide6.QtCore import Qt, QTimer

_INTERVAL_MS = 5


class Turns:
    """Records the gaps between the ticks of a 5 ms timer. A long turn of the loop is a long gap."""

    def __init__(self) -> None:
        self.seconds: list[float] = []
        self._last = perf_counter()
        self._timer = QTimer(interval=_INTERVAL_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def stop(self) -> list[float]:
        self._timer.stop()
        return self.seconds

    def _tick(self) -> None:
        now = perf_counter()
        self.seconds.append(now - self._last)
        self._last = now
