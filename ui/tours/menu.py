"""The Teach menu's list of tours."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from gateways.api.tours import TourService
from ui.kit.dialogs import ask_for_file
from ui.kit.menus import add_item


def add_waiting_switch(menu: QMenu, tours: TourService) -> None:
    def switch() -> None:
        tours.waits = not tours.waits

    add_item(menu, "Wait for the presenter after each chapter", switch, checked=tours.waits)


class ToursMenu(QMenu):
    """Reads the tours' files only when it is opened."""

    chosen = Signal(str)
    """A tour's name, or its file."""

    def __init__(self, window: QWidget, tours: TourService) -> None:
        super().__init__("Play a &tour", window)
        self._window, self._tours = window, tours
        self.aboutToShow.connect(self.fill)
        # macOS never opens a menu that starts empty.
        self._add_commands()

    def fill(self) -> None:
        self.clear()
        for card in self._tours.cards():
            length = "faulty" if card.problem else f"{card.minutes} min"
            add_item(self, f"{card.title}\t{length}", partial(self.chosen.emit, card.id))
        self._add_commands()

    def _add_commands(self) -> None:
        add_item(self, "From a file…", self._ask_for_file)
        self.addSeparator()
        add_waiting_switch(self, self._tours)

    def _ask_for_file(self) -> None:
        def play(path: Path) -> None:
            self.chosen.emit(str(path))

        ask_for_file(self._window, Path.home(), "Tours (*.toml)", play)
