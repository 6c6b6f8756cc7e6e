"""A panel that holds nothing but a table."""

from typing import Generic

from PySide6.QtWidgets import QWidget

from ui.kit.docks import Panel
from ui.kit.widgets import column
from ui.tables.columns import R
from ui.tables.table import Table


class TablePanel(Panel, Generic[R]):
    """The title bar has the given buttons, and then the table's filter."""

    def __init__(self, table: Table[R], *buttons: QWidget) -> None:
        super().__init__()
        self.table = table
        self.tools = [*buttons, table.filter_box()]
        self.setLayout(column(table))
