"""The dialog that lists the markets in the data folder, to open or delete one."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QWidget

from gateways.api.saving import StoredMarket
from ui.kit.dialogs import FormDialog, QuestionDialog
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import Button, set_tone
from ui.shell.markets import MarketManager
from ui.tables.columns import Column, muted, number_column
from ui.tables.table import Table


def _megabytes(market: StoredMarket) -> int:
    return max(round(market.megabytes), 1)


class StoredMarketsDialog(FormDialog):
    def __init__(self, parent: QWidget, markets: MarketManager) -> None:
        self._markets = markets
        columns: list[Column[StoredMarket]] = [
            Column("Market", "jse-2026-03-02-10", lambda x: x.name, bold=True, stretches=True),
            Column("State", "Open now", self._state, tone=lambda _: "up", chip=True),
            Column(
                "Last used", "2026-03-02 00:00", lambda x: f"{x.used:%Y-%m-%d %H:%M}", tone=muted
            ),
            number_column("MB", "00,000", _megabytes),
        ]
        self.table = Table(
            columns, lambda x: x.name, "The markets that you start will appear here."
        )
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.setMinimumSize(theme.scaled(500), theme.scaled(220))
        form = QFormLayout()
        form.addRow(self.table)
        super().__init__(parent, "Stored markets", form, "Open")
        self.delete = Button("Delete…", self._ask_to_delete)
        self.buttons.insertWidget(0, self.delete)
        self.table.selection_changed.connect(self._update_buttons)
        self.table.activated.connect(self.ok.click)
        self.table.delete_pressed.connect(self.delete.click)
        self._reload()

    def submit(self) -> None:
        for each in self.table.selected():
            start_task(self, self._markets.open_stored(self._path(each)), self.finish)

    def _path(self, market: StoredMarket) -> Path:
        return self._markets.folder / f"{market.name}.sandown"

    def _state(self, market: StoredMarket) -> str:
        return "Open now" if self._path(market) == self._markets.open_now else ""

    def _reload(self) -> None:
        stored = self._markets.stored()
        self.table.rows.replace(stored)
        total = sum(map(_megabytes, stored))
        self.note.show_text(f"They take {total:,} MB in {self._markets.folder}.")
        self._update_buttons()

    def _update_buttons(self) -> None:
        can_open = any(not self._state(each) for each in self.table.selected())
        self.ok.setEnabled(can_open)
        self.delete.setEnabled(can_open)

    def _ask_to_delete(self) -> None:
        for each in self.table.selected():
            note = "Its orders, trades, bookmarks and audit trail go. This cannot be undone."
            delete = partial(self._markets.delete, each.name)
            dialog = QuestionDialog(self, f"Delete {each.name}?", note, "Delete", delete)
            set_tone(dialog.ok, "halt")
            dialog.accepted.connect(self._reload)
            dialog.open()
