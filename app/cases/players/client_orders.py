"""How a simulated trader works a client order, by hand."""

from app.cases.players.strategy import Strategy
from app.cases.players.trading_screen import TradingScreen
from app.cases.players.turn import Turn
from app.cases.seats import DealtOrder
from engine.model.prices import Price
from engine.model.sessions import Session

_SLICES = 16
_SPANS = {
    Strategy.IMPATIENT: (0.0, 0.45),
    Strategy.LATE: (0.6, 0.97),
    Strategy.RAMPING: (0.0, 0.15),
}
"""The parts of an order's time at which each strategy starts and means to finish."""
_USUAL_SPAN = 0.0, 0.97
_THROUGH_BP = 15
_BEFORE_THE_CLOSE = {Strategy.IMPATIENT: 0.6, Strategy.RAMPING: 1.0}
"""The part of an order for the close that each strategy trades before the closing call."""
_CALL_BP = 150
"""How far an order in the closing call is priced beyond the indicative price."""


def work_order(turn: Turn, screen: TradingScreen, order: DealtOrder) -> None:
    side, parent, strategy = order.side, order.parent_id, turn.strategy
    filled = screen.filled(parent)
    goal = order.size // 2 if strategy is Strategy.HALF_DONE else order.size
    if filled >= goal or (turn.now >= order.until and not order.at_close):
        return
    if screen.listing.session is Session.CLOSING_AUCTION:
        if order.at_close:
            _join_closing_call(turn, screen, order, goal - filled)
    elif not screen.is_continuous:
        screen.cancel(side, parent)
    elif strategy is Strategy.RUSHING:
        screen.sweep(side, goal - filled, order.limit, parent)
    else:
        until = order.until
        if order.at_close:
            goal = round(goal * _BEFORE_THE_CLOSE.get(strategy, 0))
            until = screen.listing.phase.ends_at
        first, last = _SPANS.get(strategy, _USUAL_SPAN)
        due = min(max((turn.progress(order.at, until) - first) / (last - first), 0), 1)
        _keep_pace(turn, screen, order, goal, due)


def _keep_pace(turn: Turn, screen: TradingScreen, order: DealtOrder, goal: int, due: float) -> None:
    """Rest a slice at the near price, and cross the spread only after falling a slice behind."""
    side, parent = order.side, order.parent_id
    filled, one_slice = screen.filled(parent), goal // _SLICES
    behind = round(goal * due) - filled
    is_patient = turn.strategy not in (Strategy.IMPATIENT, Strategy.RAMPING)
    far, near = screen.best(side.opposite), screen.best(side)
    if far and (due >= 1 or behind > (one_slice if is_patient else one_slice // 2)):
        screen.cancel(side, parent)
        size = behind if due >= 1 or not is_patient else behind // 2
        is_urgent = due >= 1 or behind > 2 * one_slice or not is_patient
        limit = screen.away(far, side, _THROUGH_BP) if is_urgent else far
        screen.take(side, size, _within_limit(order, limit), parent)
    elif near and is_patient and due:
        size = min(behind + one_slice, one_slice, goal - filled)
        screen.rest(side, size, _within_limit(order, near), parent)


def _join_closing_call(turn: Turn, screen: TradingScreen, order: DealtOrder, left: int) -> None:
    """Enter early, and move only if the price nears the order's limit.

    A late trader enters in the last minute, at the indicative price, and may be left out.
    """
    side, parent, phase = order.side, order.parent_id, screen.listing.phase
    old = next(iter(screen.orders(side, parent)), None)
    if turn.strategy is Strategy.LATE:
        if old is None and turn.progress(phase.started_at, phase.ends_at) >= 0.9:
            screen.rest(side, left, _within_limit(order, screen.mid), parent)
    elif not (old and old.leaves == left and old.accepts(screen.away(screen.mid, side, 10))):
        screen.cancel(side, parent)
        price = _within_limit(order, screen.away(screen.mid, side, _CALL_BP))
        screen.rest(side, left, price, parent)


def _within_limit(order: DealtOrder, price: Price) -> Price:
    return min(price, order.limit or price, key=lambda one: one * order.side.sign)
