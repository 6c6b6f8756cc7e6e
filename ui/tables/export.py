"""Saving the rows that a table shows as CSV."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from typing import Any

from engine.wording import count
from gateways.spreadsheet import save_csv
from ui.kit.dialogs import ask_where_to_save
from ui.kit.tasks import start
from ui.tables.table import Table


def ask_to_export(table: Table[Any], name: str, say: Callable[[str, str], object]) -> None:
    def chosen(path: Path) -> None:
        start(table, _export(table, path), lambda outcome: say(*outcome))

    ask_where_to_save(table, f"{name}.csv", chosen)


async def _export(table: Table[Any], path: Path) -> tuple[str, str]:
    columns = [column for column in table.rows.columns if not column.link]
    rows = table.rows.shown()
    lines = ([column.text(row) for column in columns] for row in rows)
    try:
        await asyncio.to_thread(lambda: save_csv(path, [[each.title for each in columns], *lines]))
    except OSError as error:
        return f"Cannot write {path}: {error.strerror}.", "down"
    return f"Saved {count(len(rows), 'row')} to {path}.", "text"
