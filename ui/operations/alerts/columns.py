"""The columns of an export of alerts, and of an earlier day's table: one row for each alert."""

from engine.model.times import clock_text
from gateways.api.alerts import KIND_TITLES, Alert, AlertKind, Severity
from ui.market.view import MarketView
from ui.operations.alerts import words
from ui.tables.columns import Column, muted

_EXPORTED_KINDS = {AlertKind.MOVE: "Move", AlertKind.ORDER: "Order", AlertKind.CONNECTION: "Line"}
"""The kinds whose word in an export is not their title. Users' programs read these words."""


def alert_columns(view: MarketView) -> list[Column[Alert]]:
    return [
        Column[Alert]("Time", "00:00", lambda x: clock_text(x.at, "minutes"), tone=muted),
        Column[Alert](
            "Kind",
            max(KIND_TITLES.values(), key=len),
            lambda x: KIND_TITLES[x.kind],
            tone=muted,
            copied=lambda x: _EXPORTED_KINDS.get(x.kind, KIND_TITLES[x.kind]),
        ),
        Column[Alert]("About", about_sample(view), words.about, bold=True),
        Column[Alert]("Alert", "Tripped the 3% dynamic breaker", lambda x: x.text, stretches=True),
    ]


def review_columns() -> list[Column[Alert]]:
    """Return the columns that come after all others."""
    return [
        Column[Alert]("Firm", "HADEDA", lambda x: x.firm, no_elide=True),
        Column[Alert](
            "Severity",
            "Medium",
            lambda x: words.SEVERITY_CHIPS[x.severity][0],
            tone=lambda x: words.SEVERITY_CHIPS[x.severity][1],
            copied=lambda x: x.severity.capitalize(),
            sort_by=lambda x: list(Severity).index(x.severity),
            chip=True,
        ),
        Column[Alert]("Review", "Suspected abuse", words.status_text),
        Column[Alert]("ID", "0000", lambda x: str(x.id or ""), lambda x: x.id, muted),
    ]


def about_sample(view: MarketView) -> str:
    return max(*view.listings, "Firm", key=len) + " "
