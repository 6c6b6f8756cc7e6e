"""The result of a finished round: every seat's final score, and what the debrief draws."""

from collections.abc import Sequence
from typing import TypeVar

from app.cases.marking.scoring import score_seat
from app.cases.marking.tape import SortedTape
from app.cases.round import CaseRound
from app.cases.turning_points import turning_points
from engine.model.descriptions.sessions import session_names
from engine.model.events import SessionChanged
from gateways.api.scores import RoundResult, RoundTape, SeatFill

T = TypeVar("T")

_MAX_PRICES = 900
_MAX_FILLS = 400
"""The most fills that a result keeps of one seat in one instrument. They are taken evenly."""


def score_round(round: CaseRound) -> RoundResult:
    """Mark every seat. The round's market must have committed its steps."""
    symbols = dict.fromkeys(symbol for seat in round.seats.values() for symbol in seat.symbols)
    scores = tuple(score_seat(round, name, final=True) for name in round.seats)
    firms = {name: seat.member.firm for name, seat in round.seats.items()}
    penalties = {score.seat: score.penalties for score in scores}
    span = round.starts_at, round.ends_at
    return RoundResult(
        case=round.card.id,
        title=round.card.title,
        seed=round.seed,
        start=round.starts_at,
        end=round.ends_at,
        seats=scores,
        tapes=tuple(_tape_of(round, symbol) for symbol in symbols),
        turning_points=turning_points(round.market, firms, *span, list(symbols), penalties),
    )


def _tape_of(round: CaseRound, symbol: str) -> RoundTape:
    state, start = round.market.state, round.starts_at
    trades = state.today.trades_by_symbol[symbol].values()
    printed = [(x.at, x.price) for x in trades if x.executed and x.on_book]
    opening = [(start, price) for at, price in printed if at < start][-1:]
    prices = [point for point in printed if point[0] >= start]
    phases = [x for x in round.market.history.tapes[symbol] if isinstance(x, SessionChanged)]
    sessions = tuple((change.at, change.phase.session) for change in phases)
    executions = SortedTape(state, symbol).executions
    fills = (
        SeatFill(seat.name, trade.at, side, trade.price, trade.size)
        for seat in round.seats.values()
        for trade, side in _thinned(executions[seat.member.firm], _MAX_FILLS)
        if trade.id not in seat.position_trades
    )
    return RoundTape(
        symbol,
        (*opening, *_thinned(prices, _MAX_PRICES)),
        _thinned(round.fair_path(symbol), _MAX_PRICES),
        sessions,
        tuple(sorted(fills, key=lambda fill: fill.at)),
        {x: session_names(state.listings[symbol], x)[0] for _, x in sessions},
    )


def _thinned(items: Sequence[T], limit: int) -> tuple[T, ...]:
    """Return at most `limit` items, evenly spaced and ending with the last."""
    return tuple(items[:: -(len(items) // (limit + 1) + 1)][::-1])
