"""Starting a new market, on the built-in instruments or on a list that is previewed first."""

from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.reference.instruments import Instrument
from engine.times import HOUR, MINUTE, local
from engine.wording import count
from ui.kit.dialogs import FormDialog, ask_for_file
from ui.kit.fields import DateField, TimeField
from ui.kit.tasks import start
from ui.kit.theme import theme
from ui.kit.widgets import Button, Choice, row
from ui.shell.markets import Listed, Markets, NewMarket
from ui.tables.columns import Column, muted, numbers, prices
from ui.tables.table import Table

_KEPT = "FIX clients are logged out. A stored market is kept, and can be opened again."
_TYPING_MS = 300
_COLUMNS: list[Column[Instrument]] = [
    numbers("ID", "0000", lambda x: x.id, str, muted),
    Column("Symbol", "WWWW", lambda x: x.symbol, bold=True, whole=True),
    Column("Name", "Karoo Resources", lambda x: x.name, stretches=True),
    Column("Segment", "ZA01", lambda x: x.segment, whole=True),
    prices("Previous close", lambda x: x.previous_close),
    prices("Tick", lambda x: x.tick, muted),
    numbers("Lot", "000", lambda x: x.lot, tone=muted),
    numbers("ADV", "0,000,000", lambda x: x.adv, tone=muted),
]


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
        self.instruments = QLineEdit(placeholderText="The built-in list, or a CSV or xlsx file")
        self.preview = Table(
            _COLUMNS, lambda x: x.id, "Nothing is imported until the whole list is right."
        )
        self.preview.setMinimumSize(theme.scaled(700), theme.scaled(210))
        form = QFormLayout()
        form.addRow("Exchange", self.market)
        form.addRow("Day", self.day)
        form.addRow("Start at", self.start)
        form.addRow("Seed", self.seed)
        form.addRow("Crowd", self.crowd)
        form.addRow("Instruments", row(self.instruments, Button("Choose…", self.choose_list)))
        form.addRow(self.preview)
        super().__init__(parent, "New market", form, "Start")
        self._markets = markets
        self._typing = QTimer(self, interval=_TYPING_MS, singleShot=True)
        self._typing.timeout.connect(self._read)
        self.instruments.textEdited.connect(lambda: self._typing.start())
        self.market.chosen.connect(self._read)
        self._read()

    def choose_list(self) -> None:
        def chosen(path: Path) -> None:
            self.instruments.setText(str(path))
            self._read()

        ask_for_file(self, Path.home(), "Instrument lists (*.csv *.xlsx *.tsv *.txt)", chosen)

    def submit(self) -> None:
        seed = self.seed.text().strip()
        if seed and not seed.isdecimal():
            self.finish("The seed must be a whole number.")
            return
        wanted = NewMarket(
            self.day.value,
            local(self.start.value).time(),
            int(seed) if seed else None,
            self.crowd.value,
            self._list,
            self.market.value,
        )
        self._typing.stop()
        self.note.say("Running the market up to its start…", "accent")
        start(self, self._markets.start_new(wanted), self.finish)

    @property
    def _list(self) -> Path | None:
        """Windows copies a path in quotes."""
        typed = self.instruments.text().strip().strip('"')
        return Path(typed) if typed else None

    def _read(self) -> None:
        self.preview.rows.clear()
        self.preview.setVisible(self._list is not None)
        self.note.say("Reading the list…" if self._list else _KEPT)
        if path := self._list:
            asked = path, self.market.value
            start(self, self._markets.preview(*asked), partial(self._show, asked))
        middle = self.geometry().center()
        self.adjustSize()
        if self.isVisible():
            self.move(self.pos() + middle - self.geometry().center())

    def _show(self, asked: tuple[Path, str], listed: Listed) -> None:
        if asked != (self._list, self.market.value):
            return
        self.preview.rows.put(listed.instruments)
        if not listed.instruments:
            self.note.say(listed.remark, "down")
        else:
            found = f"{count(len(listed.instruments), 'instrument')} will be listed."
            self.note.say(f"{found} {listed.remark or _KEPT}", "warning" if listed.remark else "")
