"""The instrument that a group of panels shows, with that instrument's tape."""

from collections.abc import Callable, Coroutine, Mapping
from typing import Any

from PySide6.QtCore import QObject, Signal

from engine.model.listing import Listing
from gateways.api.history import TapeEvent
from ui.kit.tasks import start_task


class Selection(QObject):
    """One selected instrument. `MarketView` makes each selection, and keeps its tape up to date.

    `view.selection` is shared by most panels, and `view.pin` makes one that is independent of it.
    """

    changed = Signal()
    """Another instrument has been selected. Its tape is empty until `tape_loaded`."""
    tape_loaded = Signal()
    """The tape now starts from the beginning of the day. The view's `changed` follows at once."""

    def __init__(
        self,
        listings: Mapping[str, Listing],
        tape_so_far: Callable[[str], Coroutine[Any, Any, list[TapeEvent]]],
    ) -> None:
        super().__init__()
        self._listings, self._tape_so_far = listings, tape_so_far
        self.symbol = ""
        self.tape: list[TapeEvent] = []
        """The instrument's prints and price changes of today.

        The list is only ever appended to or replaced by a new list, which `TapeReader` relies on.
        """

    @property
    def listing(self) -> Listing:
        return self._listings[self.symbol]

    def select(self, symbol: str) -> None:
        """Select an instrument, and start to fetch its tape. An unknown symbol is ignored."""
        if symbol == self.symbol or symbol not in self._listings:
            return
        self.symbol = symbol
        self.tape = []
        live = self.tape

        def join(earlier: list[TapeEvent]) -> None:
            if self.tape is live:
                self.tape = earlier + live
                self.tape_loaded.emit()

        start_task(self, self._tape_so_far(symbol), join)
        self.changed.emit()
