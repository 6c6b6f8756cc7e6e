"""Saving a table's values as a CSV file, and copying its text to the clipboard.

In both, text that a spreadsheet would run as a formula is escaped.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.model.wording import count
from gateways.api.spreadsheet import escape_formula, save_csv
from ui.kit.dialogs import ask_where_to_save
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task, write_file
from ui.tables.columns import Column, R
from ui.tables.model import TableModel


def clipboard_text(columns: Sequence[Column[R]], rows: Sequence[R]) -> str:
    """Return one line for each row, with tabs between its cells."""

    def cell(column: Column[R], row: R) -> str:
        text = (column.copied or column.text)(row)
        return text if column.number else escape_formula(text)

    columns = [column for column in columns if not column.link]
    return "\n".join("\t".join(cell(column, row) for column in columns) for row in rows)


def ask_to_export(
    parent: QWidget,
    rows: TableModel[R],
    name: str,
    report: Callable[[str, str], object] = status_messages.posted.emit,
) -> None:
    """Ask for a file, and save to it the rows that pass the filter, with hidden columns too.

    `report` is given a sentence that says how the saving went, and that sentence's tone.
    """

    def save(path: Path) -> None:
        start_task(parent, _export(rows, path), lambda outcome: report(*outcome))

    ask_where_to_save(parent, f"{name}.csv", save)


async def _export(table: TableModel[R], path: Path) -> tuple[str, str]:
    columns = [column for column in table.columns if not column.link]
    rows = table.shown()
    titles = [_title(column, rows) for column in columns]
    lines = ([column.exported(row) for column in columns] for row in rows)
    return await write_file(path, lambda: save_csv(path, [titles, *lines]), count(len(rows), "row"))


def _title(column: Column[R], rows: Sequence[R]) -> str:
    """Return the column's title, followed by its unit if any of its cells has a value."""
    if column.unit and any(column.exported(row) != "" for row in rows):
        return f"{column.title} {column.unit}"
    return column.title
