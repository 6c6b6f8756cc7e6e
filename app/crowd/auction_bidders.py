"""The crowd's orders in an auction call, of which the closing call has by far the most."""

from app.crowd.context import SIDES, TradingContext
from app.crowd.pricing import PPM
from engine.model.prices import BP
from engine.model.sessions import Session
from engine.model.times import MINUTE

_OTHER_CALL_PPM = 15_000
"""The share of a day's volume that the bidders bring to any call but the closing call."""
_ENTERED_PER_HUNDRED_MATCHED = 400
"""How many shares the bidders enter for each hundred that then trade, as measured."""


def auction_bidder(context: TradingContext) -> None:
    """Bid or offer at a random price near the fair price, so that the call's two sides overlap.

    The order's size is the call's volume for the time until the next move.
    """
    rng, config, phase = context.rng, context.config, context.listing.phase
    is_closing = phase.session is Session.CLOSING_AUCTION
    wanted = config.flow.closing_percent * PPM // 100 if is_closing else _OTHER_CALL_PPM
    length = max(phase.ends_at - phase.started_at, MINUTE)
    wait = min((context.memory.wake_at or context.now) - context.now, length)
    entered = context.plan.liquidity.shares(wanted) * _ENTERED_PER_HUNDRED_MATCHED
    size = context.size_near(entered * wait // length)
    role = (*config.institutions, *config.value_traders, *config.small_traders)
    side = rng.pick(SIDES)
    if context.listing.indicative and rng.chance(4):
        context.enter_in_call(role, side, context.clip(), None)
        return
    # Prices this far apart make a large order dear enough that a ramp cannot be sold at a profit.
    fair = context.memory.fair_price
    deviation = max(fair * context.plan.activity.daily_move_bp // (2 * BP), context.half_spread())
    price = fair + side.sign * deviation // 2 + rng.near_normal(deviation)
    context.enter_in_call(role, side, size, price)


def leave_the_call(context: TradingContext) -> None:
    """Cancel what is left of the orders for a call that has ended."""
    for order_id in context.memory.call_orders:
        if order := context.state.orders.get(order_id):
            context.cancel(order)
    context.memory.call_orders.clear()
