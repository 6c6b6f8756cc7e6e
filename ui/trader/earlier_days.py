"""The tables that a trader gets in the Earlier days window."""

from collections.abc import Callable
from typing import Any

from gateways.api.earlier_days import EarlierDay
from ui.earlier_days.parents import ParentsTab
from ui.earlier_days.tabs import DayTab, cut_short, news_tab, orders_tab
from ui.market import trade_words
from ui.market.trader_view import TraderView
from ui.tables.columns import Column
from ui.trader.blotter_columns import firm_order_columns
from ui.trader.trade_columns import OwnSide, explain, fill_columns, report_columns


def trader_tabs(view: TraderView) -> dict[str, DayTab[Any]]:
    """Return a trader's tables by their titles."""
    firm = view.member.firm

    def fills(found: EarlierDay) -> list[OwnSide]:
        on_book = (trade for trade in found.trades if trade.on_book)
        return [OwnSide(trade, side) for trade in on_book for side in trade.sides_of(firm)]

    def reports(found: EarlierDay) -> list[OwnSide]:
        return [OwnSide(x, x.sides_of(firm)[0]) for x in found.trades if not x.on_book]

    def own_trades(
        columns: list[Column[OwnSide]], rows_of: Callable[[EarlierDay], list[OwnSide]]
    ) -> DayTab[OwnSide]:
        tab = DayTab(columns, rows_of, lambda x: x.trade.at, explain)
        tab.caveat = lambda found: cut_short(found.trades, "trades")
        return tab

    return {
        "Orders": orders_tab(view, firm_order_columns(view), ("Via", "Order ID", "Parent")),
        "Fills": own_trades(fill_columns(view.units), fills),
        trade_words.reports_title(view.profile): own_trades(report_columns(view.units), reports),
        "News": news_tab(view),
        "Client orders": ParentsTab(view),
    }
