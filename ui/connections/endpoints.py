"""Where the venue listens."""

from PySide6.QtGui import QShowEvent

from gateways.desk.protocol import Endpoint
from ui.kit.docks import Panel
from ui.kit.tasks import start
from ui.kit.widgets import column
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted, numbers
from ui.tables.table import Table

_Column = Column[Endpoint]
_COLUMNS: list[Column[Endpoint]] = [
    _Column("Endpoint", "Post trade", lambda x: x.name, bold=True, whole=True),
    _Column("CompID", "JSEDCPGW", lambda x: x.comp_id),
    _Column("Address", "127.0.0.1:00000", lambda x: x.address, whole=True),
    _Column("State", "00 clients", lambda x: x.state, tone=muted, whole=True),
    numbers("In/s", "0,000", lambda x: x.rate_in, tone=muted),
    numbers("Out/s", "0,000", lambda x: x.rate_out, tone=muted),
    _Column(
        "Last refusal of a stranger",
        "",
        lambda x: x.last_refusal or "",
        tone=lambda _: "warning",
        stretches=True,
    ),
]


class EndpointsPanel(Panel):
    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self._view = view
        self.table = Table(_COLUMNS, lambda x: x.name, "The gateways will appear here.")
        self.table.rows.tip = lambda x: x.last_refusal or ""
        self.setLayout(column(self.table))
        view.changed.connect(self._read)

    def showEvent(self, event: QShowEvent) -> None:
        self._read()

    def _read(self) -> None:
        if self.isVisible():
            start(self, self._view.desk.connections.endpoints(), self.table.rows.replace)
