"""The table of the venue's endpoints: each gateway's and feed's address, state and rates."""

from PySide6.QtGui import QShowEvent

from engine.model.operations.feed_faults import FeedFaults, FeedName
from gateways.api.desk import Endpoint
from ui.connections.faults import FaultsDialog
from ui.kit.docks import Panel
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, column
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted, number_column
from ui.tables.table import Table


def _tone(endpoint: Endpoint) -> str:
    """Returns the tone of an endpoint's state, which is a warning for a feed with faults set."""
    return "warning" if endpoint.feed and endpoint.feed[2] != FeedFaults() else "muted"


_Column = Column[Endpoint]
_COLUMNS: list[Column[Endpoint]] = [
    _Column("Endpoint", "NSX recovery", lambda x: x.name, bold=True, no_elide=True),
    _Column("ID", "JSEDCPGW", lambda x: x.comp_id),
    _Column("Address", "127.0.0.1:00000", lambda x: x.address, no_elide=True),
    _Column("State", "00 clients", lambda x: x.state, tone=_tone, no_elide=True),
    number_column("Next", "000,000", lambda x: x.next_number),
    number_column("In/s", "0,000", lambda x: x.rate_in, tone=muted),
    number_column("Out/s", "0,000", lambda x: x.rate_out, tone=muted),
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
        self.table.rows.tooltip = lambda x: x.last_refusal or ""
        tip = "Lose, duplicate or delay a share of this feed's datagrams, or stop it"
        self.faults = Button("Faults…", self._ask_for_faults, "quiet", tip)
        self.faults.setEnabled(False)
        self.tools = [self.faults]
        self.setLayout(column(self.table))
        self.table.selection_changed.connect(
            lambda: self.faults.setEnabled(self._feed() is not None)
        )
        self.table.activated.connect(self._ask_for_faults)
        view.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _feed(self) -> tuple[str, FeedName, FeedFaults] | None:
        """Returns the selected feed's market, name and faults, or None if no feed is selected."""
        endpoint = self.table.only_selected()
        return endpoint.feed if endpoint else None

    def _ask_for_faults(self) -> None:
        if feed := self._feed():
            FaultsDialog(self, self._view, *feed).open()

    def _refresh(self) -> None:
        if self.isVisible():
            start_task(self, self._view.desk.connections.endpoints(), self.table.rows.replace)
