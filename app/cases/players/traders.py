"""A simulated trader's turn. It does what its seat has been dealt, so it can play any case."""

from app.cases.players import house
from app.cases.players.client_orders import work_order
from app.cases.players.strategy import Strategy
from app.cases.players.trading_screen import TradingScreen
from app.cases.players.turn import Turn
from gateways.api.cases import TenderStatus

_ACTIVE = {Strategy.LATE: (0.4, 1.0), Strategy.HALF_DONE: (0.0, 0.45)}
"""The part of the round in which a strategy takes tenders and quotes, if that is not all of it."""


def play(turn: Turn) -> None:
    seat, round = turn.seat, turn.round
    first, last = _ACTIVE.get(turn.strategy, (0.0, 1.0))
    is_active = first <= turn.progress(round.starts_at, round.ends_at) <= last
    for order in seat.orders:
        work_order(turn, TradingScreen(turn, order.symbol), order)
    for tender in [dealt.tender for dealt in seat.tenders]:
        if is_active and tender.status is TenderStatus.OPEN:
            house.answer_tender(turn, TradingScreen(turn, tender.symbol), tender)
    for symbol in seat.symbols:
        _trade_for_the_house(turn, TradingScreen(turn, symbol), is_active=is_active)


def _trade_for_the_house(turn: Turn, screen: TradingScreen, *, is_active: bool) -> None:
    seat, strategy = turn.seat, turn.strategy
    is_main = screen.symbol == seat.symbols[0]
    duties = [x for x in seat.quotes if x.symbol == screen.symbol and x.since <= turn.now < x.until]
    duty = next((x for x in duties if x.in_calls == screen.in_call), None) if is_active else None
    measures = {criterion.measure for criterion in turn.round.role_of(seat.name).criteria}
    speculates = is_active and "profit" in measures and not (seat.orders or seat.tenders)
    if strategy is Strategy.RAMPING and is_main:
        house.ramp(turn, screen)
    elif strategy is Strategy.RUSHING and (duty or (speculates and is_main)):
        house.chase(turn, screen, 2 * duty.size if duty else screen.usual_volume // 500)
    elif speculates and strategy is not Strategy.IMPATIENT and house.trade_the_news(turn, screen):
        return
    elif duty:
        house.make_market(turn, screen, duty)
    else:
        house.unwind(turn, screen)
