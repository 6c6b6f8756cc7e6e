"""Starting a new market, opening another, and saving a copy."""

from datetime import date, time
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QFormLayout, QLineEdit, QWidget

from engine.times import HOUR, MINUTE, local
from ui.kit.dialogs import FormDialog
from ui.kit.fields import DateField, TimeField
from ui.kit.tasks import start
from ui.kit.widgets import Button, Choice, row, tell_problem


class NewMarket(NamedTuple):
    day: date
    start: time
    seed: int | None
    crowd: bool
    instruments: Path | None
    market: str


class Markets(Protocol):
    """Each change gives the window new desks, or else returns what went wrong."""

    @property
    def folder(self) -> Path: ...

    @property
    def profiles(self) -> dict[str, str]:
        """The title of each that is on offer, by name. The one in use comes first."""

    async def start_new(self, wanted: NewMarket) -> str | None: ...

    async def open_stored(self, path: Path) -> str | None: ...

    async def save_as(self, path: Path) -> str | None: ...


class NewMarketDialog(FormDialog):
    def __init__(self, parent: QWidget, markets: Markets, day: date) -> None:
        self.market = Choice(markets.profiles)
        self.day, self.start = DateField("Day"), TimeField("Start")
        self.day.set(day)
        self.start.set(8 * HOUR + 58 * MINUTE)
        self.seed = QLineEdit(
            placeholderText="Any. The same seed gives the same day.", maxLength=15
        )
        self.crowd = Choice({True: "Simulated members", False: "Empty books"})
        self.instruments = QLineEdit(placeholderText="The built-in list")
        browse = Button(
            "Choose…",
            lambda: _file_dialog(
                self, Path.home(), "Instrument lists (*.csv *.tsv *.txt)"
            ).fileSelected.connect(self.instruments.setText),
        )
        form = QFormLayout()
        form.addRow("Exchange", self.market)
        form.addRow("Day", self.day)
        form.addRow("Start at", self.start)
        form.addRow("Seed", self.seed)
        form.addRow("Crowd", self.crowd)
        form.addRow("Instruments", row(self.instruments, browse))
        super().__init__(parent, "New market", form, "Start")
        self._markets = markets
        self.note.setText(
            "FIX clients are logged out. A stored market is kept, and can be opened again."
        )

    def submit(self) -> None:
        seed, listed = self.seed.text().strip(), self.instruments.text().strip()
        if seed and not seed.isdecimal():
            self.finish("The seed must be a whole number.")
            return
        wanted = NewMarket(
            self.day.value,
            local(self.start.value).time(),
            int(seed) if seed else None,
            self.crowd.value,
            Path(listed) if listed else None,
            self.market.value,
        )
        self.note.say("Running the market up to its start…", "accent")
        start(self, self._markets.start_new(wanted), self.finish)


def ask_for_market(parent: QWidget, markets: Markets) -> QFileDialog:
    tell = partial(tell_problem, parent, "Open market")
    dialog = _file_dialog(parent, markets.folder, "Sandown markets (*.sandown)")
    dialog.fileSelected.connect(
        lambda name: start(parent, markets.open_stored(Path(name).resolve()), tell)
    )
    return dialog


def _file_dialog(parent: QWidget, folder: Path, kinds: str) -> QFileDialog:
    dialog = QFileDialog(parent, "", str(folder), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return dialog
