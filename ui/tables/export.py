"""Saving the rows that a table shows as CSV."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from engine.wording import count
from gateways.spreadsheet import save_csv
from ui.kit.tasks import start
from ui.tables.table import Table


def ask_to_export(table: Table[Any], name: str, say: Callable[[str, str], object]) -> None:
    dialog = QFileDialog(table, "Export", str(Path.home() / f"{name}.csv"), "CSV (*.csv)")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix("csv")
    dialog.fileSelected.connect(
        lambda path: start(table, _export(table, Path(path)), lambda outcome: say(*outcome))
    )
    dialog.open()


async def _export(table: Table[Any], path: Path) -> tuple[str, str]:
    columns, rows = table.rows.columns, list(map(table.rows.row, range(table.rows.rowCount())))
    lines = ([column.text(row) for column in columns] for row in rows)
    try:
        await asyncio.to_thread(lambda: save_csv(path, [[each.title for each in columns], *lines]))
    except OSError as error:
        return f"Cannot write {path}: {error.strerror}.", "down"
    return f"Saved {count(len(rows), 'row')} to {path}.", "text"
