"""Reads an instrument's day while the controller looks at its alert, order or trade.

A busy share's day takes about a second to read, so the replay would otherwise be slow to open.
"""

from PySide6.QtCore import QObject, Qt

from ui.kit.tasks import start_task
from ui.market.view import MarketView
from ui.replay.investigator import replay_desk
from ui.replay.recording import Recording


class ReadAhead(QObject):
    """Keeps the day of the instrument that was last asked for. It reads one day at a time."""

    def __init__(self, view: MarketView) -> None:
        super().__init__(view)
        self._desk = replay_desk(view)
        self._wanted = ""
        self._is_reading = False
        self.recording: Recording | None = None

    @classmethod
    def of(cls, view: MarketView) -> "ReadAhead":
        return view.findChild(cls, options=Qt.FindChildOption.FindDirectChildrenOnly) or cls(view)

    def read(self, symbol: str) -> None:
        """Start to read an instrument's day. An empty symbol is ignored."""
        self._wanted = symbol or self._wanted
        if symbol and not self._is_reading:
            self._is_reading = True
            start_task(self, self._read_wanted())

    async def _read_wanted(self) -> None:
        try:
            symbol = ""
            while symbol != self._wanted:
                symbol, today = self._wanted, (await self._desk.replay_days())[-1]
                known = self.recording
                if known is None or (known.symbol, known.day) != (symbol, today):
                    self.recording = known = Recording(symbol, today)
                await known.read(self._desk)
        finally:
            self._is_reading = False
