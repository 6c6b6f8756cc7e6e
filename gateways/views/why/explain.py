"""Answers a "Why?" question, revealing only what the asker may know."""

from msgspec.structs import replace

from engine.model.events import OrderAccepted, OrderRejected
from engine.model.trades.trade import Trade, TradeStatus
from engine.state.state import State
from gateways.api.why import Answer, Question, Subject
from gateways.views.history import History
from gateways.views.why.context import Context
from gateways.views.why.orders import explain_order
from gateways.views.why.sessions import explain_session
from gateways.views.why.trades import explain_trade

_UNKNOWN = Answer("Nothing to explain", ("Today's record has no such thing for this desk.",))
"""The answer for an unknown ID, and also for another firm's, so that the two look the same."""


def explain(state: State, history: History, question: Question, firm: str | None) -> Answer:
    """Answers a firm's question. `firm` is None when Market Operations asks."""
    if question.subject is Subject.ORDER:
        latest = history.orders.get(question.number)
        if latest is None and (order := state.orders.get(question.number)):
            latest = OrderAccepted(order.entered_at, order.priority, order)
        if latest is None or firm not in (None, latest.order.owner.firm):
            return _UNKNOWN
        if isinstance(latest, OrderRejected) and latest.order.symbol not in state.listings:
            return Answer("Rejected", (latest.refusal.text,))
        return explain_order(Context(state, history, latest.order.symbol, firm), latest)
    if question.subject is Subject.TRADE:
        trade = _visible_trade(state, question.number, firm)
        if trade is None:
            return _UNKNOWN
        return explain_trade(Context(state, history, trade.symbol, firm), trade)
    if question.symbol not in state.listings:
        return _UNKNOWN
    return explain_session(Context(state, history, question.symbol, firm), question.number)


def _visible_trade(state: State, number: int, firm: str | None) -> Trade | None:
    """Finds one of the asker's own trades by its ID, or any trade by the ID of its print.

    An auction's print covers many trades. One of them stands for it, with no party named.
    """
    trades = state.today.trades
    if (trade := trades.get(number)) and (firm is None or trade.sides_of(firm)):
        return trade
    printed = (trade for trade in trades.values() if number and trade.print_id == number)
    if (trade := next(printed, None)) and trade.id != number:
        return replace(trade.seen_by(""), status=TradeStatus.LIVE, by_operations=False)
    return trade
