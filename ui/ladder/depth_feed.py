"""Asks a desk for an instrument's depth, with one query in flight at a time."""

from PySide6.QtCore import QObject, Signal

from gateways.api.desk import UnansweredError
from gateways.api.why import Depth
from ui.kit.tasks import start_task
from ui.market.selection import Selection
from ui.market.view import MarketView


class DepthFeed(QObject):
    arrived = Signal()

    def __init__(self, parent: QObject, view: MarketView, selection: Selection) -> None:
        super().__init__(parent)
        self._view, self._selection = view, selection
        self._latest: tuple[str, Depth | None] = "", None
        self._asking = self._wanted = False

    @property
    def depth(self) -> Depth | None:
        """The selected instrument's latest depth, or None while it is hidden or has not come."""
        symbol, depth = self._latest
        current = symbol == self._selection.symbol and self._view.instructor_settings.revealed
        return depth if current else None

    def forget(self) -> None:
        """Drops the depth, which will be out of date by the time that it is next shown."""
        self._latest = "", None

    def refresh(self) -> None:
        """Asks for the depth if it is revealed, once any earlier query has been answered."""
        self._wanted = self._view.instructor_settings.revealed
        if not self._wanted:
            self.forget()
        elif not self._asking:
            self._asking, self._wanted = True, False
            start_task(self, self._ask(self._selection.symbol), self._receive)

    async def _ask(self, symbol: str) -> tuple[str, Depth | None]:
        try:
            return symbol, await self._view.desk.ladder(symbol)
        except UnansweredError:
            self.forget()
            raise
        finally:
            self._asking = False

    def _receive(self, latest: tuple[str, Depth | None]) -> None:
        self._latest = latest
        self.arrived.emit()
        if self._wanted:
            self.refresh()
