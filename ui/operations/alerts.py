"""The panel of surveillance alerts. A click on an alert shows what it is about."""

from PySide6.QtCore import Signal

from engine.model.times import clock_text
from gateways.api.alerts import KIND_TITLES, MAX_ALERTS, PATTERN_KINDS, Alert, AlertKind
from ui.kit.docks import Panel
from ui.kit.widgets import Label, column
from ui.market.view import Changes, MarketView
from ui.operations.view import OperationsView
from ui.tables.columns import Column, muted
from ui.tables.table import Table

_KINDS = {
    AlertKind.BREAKER: ("Breaker", "volatility_auction"),
    AlertKind.EXTENSION: ("Extension", "opening_auction"),
    AlertKind.MOVE: ("Move", "accent"),
    AlertKind.ORDER: ("Order", "sell"),
    AlertKind.REJECTS: ("Rejects", "down"),
    AlertKind.SELF_TRADE: ("Self-trade", "reopening_auction"),
    AlertKind.CONNECTION: ("Line", "down"),
    **{kind: (KIND_TITLES[kind], "down") for kind in PATTERN_KINDS},
}


def alert_columns(view: MarketView) -> list[Column[Alert]]:
    return [
        Column[Alert]("Time", "00:00", lambda x: clock_text(x.at, "minutes"), tone=muted),
        Column[Alert]("Kind", "Extension", lambda x: _KINDS[x.kind][0], tone=muted),
        Column[Alert](
            "About",
            max(*view.listings, "Firm", key=len) + " ",
            _about,
            tone=lambda x: _KINDS[x.kind][1],
            chip=True,
        ),
        Column[Alert]("Alert", "Tripped the 3% dynamic breaker", lambda x: x.text, stretches=True),
    ]


def _about(alert: Alert) -> str:
    return alert.symbol or ("Line" if alert.comp_id else "Firm" if alert.firm else "All")


class AlertsPanel(Panel):
    activated = Signal(Alert)

    def __init__(self, view: OperationsView) -> None:
        super().__init__()
        self.table = Table(
            alert_columns(view),
            lambda x: x.id,
            "Breakers, extensions, outsized moves and orders, bursts of rejects, self-trades "
            "and lost connections will appear here.",
            newest_first=True,
        )
        self.table.optional_columns = ("Kind",)
        self.table.rows.tooltip = lambda x: f"{clock_text(x.at)} {x.symbol}\n{x.text}"
        self.tools.append(self.table.filter_box())
        self.detail = Label(role="note", wrap=True).shrinkable()
        self.detail.setContentsMargins(10, 3, 10, 4)
        self.setLayout(column(self.table, self.detail, spacing=0))
        self.table.clicked.connect(self._activate)
        self.table.activated.connect(self._activate)
        view.changed.connect(self._refresh)

    def _refresh(self, changes: Changes) -> None:
        if changes.reset:
            self.table.rows.clear()
        self.table.rows.put(changes.alerts)
        self.table.rows.trim(MAX_ALERTS)

    def _activate(self) -> None:
        for alert in self.table.selected()[:1]:
            self.detail.setText(f"{clock_text(alert.at)}  {alert.text}")
            self.activated.emit(alert)
