"""The tables that Market Operations gets in the Earlier days window."""

from collections import Counter
from typing import Any

from engine.model.events import AnyOrderEvent
from engine.model.orders import Order
from engine.model.trades.trade import Trade
from gateways.api.alerts import MAX_ALERTS, Alert
from gateways.api.earlier_days import EarlierDay
from ui.earlier_days.parents import ParentsTab
from ui.earlier_days.tabs import DayTab, cut_short, news_tab, orders_tab
from ui.market import trade_words
from ui.market.view import MarketView
from ui.operations.alerts import words
from ui.operations.alerts.columns import alert_columns, review_columns
from ui.operations.columns import order_columns, trade_columns
from ui.tables.columns import Column, muted


def operations_tabs(view: MarketView) -> dict[str, DayTab[Any]]:
    """Return Market Operations' tables by their titles."""
    columns = order_columns(view.units, _order_of, lambda event: event.at)
    why = Column[AnyOrderEvent]("Why", "The trading day ended.", str, tone=muted, stretches=True)
    trades = DayTab[Trade](
        trade_columns(view.units),
        lambda found: found.trades,
        lambda trade: trade.at,
        lambda trade: trade_words.kind(trade.type, view.profile),
    )
    trades.caveat = lambda found: cut_short(found.trades, "trades")
    alerts = DayTab(
        alert_columns(view),
        lambda found: found.alerts,
        lambda alert: alert.at,
        _with_notes,
        ("ID", "Firm"),
        last_columns=review_columns(),
    )
    alerts.caveat = _alerts_caveat
    return {
        "Orders": orders_tab(view, [*columns, why], ("Parent", "Trader", "Via", "Why")),
        "Trades": trades,
        "News": news_tab(view),
        "Alerts": alerts,
        "Client orders": ParentsTab(view),
    }


def _order_of(event: AnyOrderEvent) -> Order:
    return event.order


def _with_notes(alert: Alert) -> str:
    """Return an alert's sentence, and its last few notes."""
    notes = (words.note_text(note, alert.at) for note in alert.notes[-3:])
    return "\n".join((alert.text, *notes))


def _alerts_caveat(found: EarlierDay) -> str:
    if found.alerts_rebuilt:
        return "This day's alerts were worked out again from the journal, so some may be missing."
    if MAX_ALERTS in Counter((alert.kind, alert.severity) for alert in found.alerts).values():
        return f"Only a day's newest {MAX_ALERTS:,} alerts of each kind and severity are kept."
    return ""
