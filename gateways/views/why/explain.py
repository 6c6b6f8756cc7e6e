"""Answers a question with what the asker may know."""

from itertools import islice

from msgspec.structs import replace

from engine.model.events import OrderAccepted, OrderRejected
from engine.model.sessions import CALLS
from engine.model.trades.trade import Trade, TradeStatus
from engine.rules.auction.pricing import auction_table_of
from engine.state.state import State
from gateways.api.why import Answer, Depth, Question, Subject
from gateways.views.history import History
from gateways.views.why.context import Context
from gateways.views.why.orders import explain_order
from gateways.views.why.sessions import explain_session
from gateways.views.why.trades import explain_trade

_DEEPEST = 50
_UNKNOWN = Answer("Nothing to explain", ("Today's record has no such thing for this desk.",))
"""Another firm's affairs get the same answer as what never was."""


def explain(state: State, history: History, question: Question, firm: str | None) -> Answer:
    """With no firm it is Market Operations that asks."""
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
        trade = _find(state, question.number, firm)
        return (
            explain_trade(Context(state, history, trade.symbol, firm), trade) if trade else _UNKNOWN
        )
    if question.symbol not in state.listings:
        return _UNKNOWN
    return explain_session(Context(state, history, question.symbol, firm), question.number)


def depth_of(state: State, symbol: str) -> Depth:
    book, listing = state.books[symbol], state.listings[symbol]
    bids, offers = (
        tuple(
            filter(
                None,
                (x.top() for x in (side.market, *(y for _, y in islice(side.levels(), _DEEPEST)))),
            )
        )
        for side in (book.bids, book.offers)
    )
    in_call = listing.session in CALLS
    return Depth(
        bids, offers, auction_table_of(book, listing.auction_reference) if in_call else None
    )


def _find(state: State, number: int, firm: str | None) -> Trade | None:
    """A trade of the asker's own, or a print as someone who had no part in it knows it."""
    trades = state.today.trades
    if (trade := trades.get(number)) and (firm is None or trade.sides_of(firm)):
        return trade
    printed = (each for each in trades.values() if number and each.print_id == number)
    if (trade := next(printed, None)) and trade.id != number:
        return replace(trade.seen_by(""), status=TradeStatus.LIVE, by_operations=False)
    return trade
