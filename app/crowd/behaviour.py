"""What the crowd does each time that it wakes in an instrument."""

from collections.abc import Callable, Iterable
from math import isqrt
from typing import NamedTuple

from app.crowd import special_orders, traders
from app.crowd.context import TradingContext
from app.crowd.market_makers import maintain_quotes
from app.crowd.pricing import BP
from engine.model.operations.instructor import CrowdVolatility
from engine.model.prices import CENT
from engine.model.sessions import CALLS, Session
from engine.model.times import HOUR, SECOND

_CONTINUOUS_TRADERS = (
    (32, traders.small_trader),
    (40, traders.trend_follower),
    (70, traders.value_trader),
    (75, special_orders.any_special_order),
)
"""Who acts in a move in continuous trading, by a roll from 1 to 100.

The first row whose number is at least the roll is chosen. Above the last row, nobody acts.
"""
_CALL_TRADERS = (
    (82, traders.auction_bidder),
    (92, special_orders.order_for_this_call),
    (100, special_orders.any_special_order),
)
"""Who acts in a move during an auction call, chosen in the same way."""
_TRADING_DAY = 8 * HOUR


class _Scale(NamedTuple):
    wait_percent: int
    """The time between moves, as a percentage of the usual."""
    drift_percent: int
    """How far the fair price wanders, as a percentage of the usual."""


_VOLATILITY_SCALES = {
    CrowdVolatility.CALM: _Scale(wait_percent=200, drift_percent=25),
    CrowdVolatility.NORMAL: _Scale(wait_percent=100, drift_percent=100),
    CrowdVolatility.WILD: _Scale(wait_percent=40, drift_percent=1_000),
}
"""For each of the instructor's volatility settings, how the crowd's activity is scaled."""


def mean_wait(context: TradingContext, slowdown: int) -> int:
    """The mean time until the next move in this instrument.

    Stress shortens the wait. An auction call is quiet until its end is near. `slowdown` is above 1
    for the instruments far down a long list.
    """
    scale = _VOLATILITY_SCALES[context.state.instructor_settings.volatility]
    pace = context.activity.pace_ms * slowdown * scale.wait_percent // 100
    phase = context.listing.phase
    if phase.session in CALLS:
        time_left = max(phase.ends_at - context.now, 0)
        return max(min(pace, 20 * SECOND * min(slowdown, 3)), time_left // 20)
    return pace * 300 // (300 + context.memory.stress)


def drift(context: TradingContext, wait: int) -> None:
    """Move the fair price by a random step that suits the time `wait`, and let stress fade."""
    memory = context.memory
    scale = _VOLATILITY_SCALES[context.state.instructor_settings.volatility]
    daily = memory.fair_price * context.activity.daily_move_bp // BP * scale.drift_percent // 100
    # A random walk's deviation grows with the square root of time.
    step = context.rng.near_normal(isqrt(daily * daily * wait // _TRADING_DAY))
    highest = context.state.profile.limits.price_cents * CENT
    memory.fair_price = min(max(memory.fair_price + step, context.grid.ticks.at(0)), highest)
    memory.stress = memory.stress * 96 // 100


def act(context: TradingContext) -> None:
    """Make one move: choose who acts, by the session and a random roll, and let them act."""
    session = context.listing.phase.session
    memory = context.memory
    roll = context.rng.between(1, 100)
    if session is Session.CLOSING_PRICE_CROSS:
        if roll <= 25:
            traders.closing_crosser(context)
    elif session is Session.EOD_VOLUME_AUCTION:
        if roll <= 10:
            special_orders.eod_bidder(context)
    elif memory.breaker_pending:
        memory.breaker_pending = False
        special_orders.withdraw_a_maker(context)
    elif session in CALLS:
        _run_chosen(_CALL_TRADERS, roll, context)
        maintain_quotes(context, limit=1)
    elif memory.big_news_pending:
        traders.react_to_big_news(context)
    else:
        maintain_quotes(context, limit=2)
        _run_chosen(_CONTINUOUS_TRADERS, roll, context)


def _run_chosen(
    table: Iterable[tuple[int, Callable[[TradingContext], None]]],
    roll: int,
    context: TradingContext,
) -> None:
    for highest_roll, trader in table:
        if roll <= highest_roll:
            trader(context)
            return
