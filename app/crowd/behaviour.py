"""What the crowd does each time that it wakes in an instrument."""

from collections.abc import Callable, Iterable
from functools import partial

from app.crowd import auction_bidders, special_orders, traders
from app.crowd.context import TradingContext
from app.crowd.market_makers import make_market
from engine.model.operations.instructor import CrowdVolatility
from engine.model.sessions import CALLS, Session
from engine.model.times import SECOND

_CONTINUOUS_TRADERS = (
    (30, traders.small_trader),
    (35, traders.trend_follower),
    (57, traders.value_trader),
    (69, traders.institution),
    (73, special_orders.any_special_order),
    (100, traders.institution_in_a_lull),
)
"""Who acts in a move in continuous trading, by a roll from 1 to 100.

The first row whose number is at least the roll is chosen.
"""
_CALL_TRADERS = (
    (86, auction_bidders.auction_bidder),
    (94, special_orders.order_for_this_call),
    (100, special_orders.any_special_order),
)
"""Who acts in a move during an auction call, chosen in the same way."""
_WAIT_PERCENTS = {CrowdVolatility.CALM: 200, CrowdVolatility.NORMAL: 100, CrowdVolatility.WILD: 40}
"""The time between moves at each of the instructor's settings, as a percentage of the usual."""
_MAX_CALL_SLOWDOWN = 3
"""A slowed crowd is slowed no more than this in a call, which needs orders on both sides."""


def mean_wait(context: TradingContext) -> int:
    """The mean time until the next move in this instrument.

    Stress and the busy hours shorten the wait. An auction call is quiet until its end is near.
    """
    plan = context.plan
    wait_percent = _WAIT_PERCENTS[context.state.instructor_settings.volatility]
    pace = plan.activity.pace_ms * plan.slowdown * wait_percent // 100
    phase = context.listing.phase
    if phase.session in CALLS:
        time_left = max(phase.ends_at - context.now, 0)
        wait = max(min(pace, 20 * SECOND * min(plan.slowdown, 3)), time_left // 20)
        return wait * min(plan.crowd_slowdown, _MAX_CALL_SLOWDOWN)
    busy = pace * plan.crowd_slowdown * 100 // plan.shape.activity_percent(context.now)
    return busy * 300 // (300 + context.memory.stress)


def act(context: TradingContext) -> None:
    """Make one move: choose who acts, by the session and a random roll, and let them act."""
    session = context.listing.phase.session
    memory = context.memory
    roll = context.rng.between(1, 100)
    if memory.shocked:
        memory.shocked = False
        memory.inventory = 0
    if session is Session.CLOSING_PRICE_CROSS:
        if roll <= 25:
            traders.closing_crosser(context)
    elif session is Session.EOD_VOLUME_AUCTION:
        if roll <= 10:
            special_orders.eod_bidder(context)
    elif memory.breaker_pending:
        memory.breaker_pending = False
        context.withdraw(context.config.makers[-1])
    elif session in CALLS:
        _run_chosen(_CALL_TRADERS, roll, context)
        make_market(context)
    elif memory.big_news_pending:
        traders.react_to_big_news(context)
    else:
        auction_bidders.leave_the_call(context)
        traders.expect_volume(context)
        for turn in make_market, traders.late_trader, partial(_trade, roll):
            # Any order can trip a breaker, which ends continuous trading.
            if context.listing.phase.session is session:
                turn(context)


def _trade(roll: int, context: TradingContext) -> None:
    """Let a trader act. While the makers are far behind the news, that is always a value trader."""
    if abs(context.memory.unpriced) > 4 * context.half_spread():
        traders.value_trader(context)
    else:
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
