"""A table's rows as CSV, or for the clipboard."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from engine.model.wording import count
from gateways.api.spreadsheet import escape_formula, save_csv
from ui.kit.dialogs import ask_where_to_save
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task, write_file
from ui.tables.columns import Column, R
from ui.tables.model import TableModel

_NUMBER = re.compile(r"[-+−]?[0-9][0-9,]*(\.[0-9]+)?")


def clipboard_text(columns: Sequence[Column[R]], rows: Sequence[R]) -> str:
    def cell(column: Column[R], row: R) -> str:
        return (
            (column.figure or column.text)(row)
            if column.number
            else escape_formula(column.text(row))
        )

    return "\n".join("\t".join(cell(x, row) for x in columns if not x.link) for row in rows)


def ask_to_export(
    parent: QWidget,
    rows: TableModel[Any],
    name: str,
    say: Callable[[str, str], object] = status_messages.posted.emit,
) -> None:
    """All that pass the filter, in their order, and with the columns that are hidden too."""

    def chosen(path: Path) -> None:
        start_task(parent, _export(rows, path), lambda outcome: say(*outcome))

    ask_where_to_save(parent, f"{name}.csv", chosen)


async def _export(table: TableModel[Any], path: Path) -> tuple[str, str]:
    columns, rows = [column for column in table.columns if not column.link], table.shown()
    lines = ([_value(column, row) for column in columns] for row in rows)
    titles = [_title(column, rows) for column in columns]
    return await write_file(path, lambda: save_csv(path, [titles, *lines]), count(len(rows), "row"))


def _value(column: Column[R], row: R) -> object:
    """A number loses its separators, so that any spreadsheet takes it for one."""
    text = (column.figure or column.text)(row)
    bare = text.lstrip("↑↓ ").removesuffix("%")
    if column.number and _NUMBER.fullmatch(bare):
        return Decimal(bare.replace(",", "").replace("−", "-"))
    return text


def _title(column: Column[R], rows: Sequence[R]) -> str:
    in_percent = column.number and any(column.text(row).endswith("%") for row in rows[:100])
    return f"{column.title} %" if in_percent else column.title
