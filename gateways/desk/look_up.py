"""Searches an earlier day for the rows that one desk may see."""

from datetime import date

from engine.model.events import Announced, AnyOrderEvent
from engine.model.trades.trade import Trade
from gateways.api.earlier_days import MAX_ROWS, EarlierDay
from gateways.api.errors import UserError
from gateways.api.search import Search, newest_matches
from gateways.desk.visibility import for_firm
from gateways.views.earlier_days import EarlierDays


async def look_up(days: EarlierDays, day: date, search: Search, firm: str | None) -> EarlierDay:
    """Returns what a firm's trader finds or, if `firm` is None, what Market Operations finds."""
    try:
        activity = await days.activity(day)
        alerts, rebuilt = await days.alerts(day) if firm is None else ([], False)
    except UserError as error:
        return EarlierDay(problem=str(error))

    def visible(event: AnyOrderEvent | Announced) -> bool:
        return firm is None or for_firm(event, firm) is not None

    def as_seen(trade: Trade) -> Trade:
        return trade if firm is None else trade.seen_by(firm)

    def wanted_trade(trade: Trade) -> bool:
        # The search runs on the trade as it is seen, or a search could name the counterparty.
        return (firm is None or bool(trade.sides_of(firm))) and search.trade(as_seen(trade))

    orders = await newest_matches(
        list(activity.orders.values()), lambda x: visible(x) and search.order(x.order), MAX_ROWS
    )
    trades = await newest_matches(list(activity.trades.values()), wanted_trade, MAX_ROWS)
    news = await newest_matches(
        activity.news, lambda x: visible(x) and search.news(x.news), MAX_ROWS
    )
    parents = await newest_matches(
        list(activity.parents.values()),
        lambda x: firm in (None, x.owner.firm) and search.parent(x),
        MAX_ROWS,
    )
    seen_trades, found_alerts = list(map(as_seen, trades)), list(filter(search.alert, alerts))
    return EarlierDay(orders, seen_trades, news, found_alerts, rebuilt, parents=parents)
