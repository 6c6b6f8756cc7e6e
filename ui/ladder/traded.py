"""The volume that has traded on the book at each price today."""

from collections import Counter

from engine.model.events import Printed, PrintRevised
from engine.model.prices import Price
from engine.model.ticks import Ticks
from engine.model.trades.trade import ON_BOOK, Print
from ui.market.selection import Selection
from ui.market.view import TapeReader


class TradedVolume:
    """Follows a selection's tape. A trade between two ticks counts at the lower one."""

    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._reader = TapeReader(selection)
        self._prints: dict[int, Print] = {}
        """The prints on the book as they now stand, oldest first. A cancelled one has no size."""
        self.at: Counter[Price] = Counter()

    @property
    def last(self) -> Print | None:
        """The latest trade on the book that has not been cancelled."""
        return next((each for each in reversed(self._prints.values()) if each.size), None)

    def catch_up(self) -> None:
        reset, events = self._reader.read()
        if reset:
            self._prints.clear()
            self.at.clear()
        ticks = self._selection.listing.ticks
        for event in events:
            if isinstance(event, Printed | PrintRevised) and event.print.type in ON_BOOK:
                self._count(event.print, ticks)

    def _count(self, shown: Print, ticks: Ticks) -> None:
        if before := self._prints.get(shown.id):
            self.at[ticks.floor(before.price)] -= before.size
        self._prints[shown.id] = shown
        self.at[ticks.floor(shown.price)] += shown.size
