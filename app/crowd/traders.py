"""The crowd's ordinary traders. Each function makes one trader's decision in one move."""

from app.crowd.context import SIDES, TradingContext
from app.crowd.pricing import BP, breaker_price
from engine.model.orders import Side, TimeInForce


def small_trader(context: TradingContext) -> None:
    """Pick a side at random, and trade at the best price or rest an order behind the market."""
    rng = context.rng
    firm = rng.pick(context.config.small_traders)
    side = rng.pick(SIDES)
    recent = context.memory.fast_average
    best = context.listing.quote.best(side.opposite)
    is_near = best and best.price and abs(best.price - recent) <= 8 * context.half_spread()
    if best and is_near and rng.chance(70):
        context.enter(firm, side, min(context.clip(), best.size), None, TimeInForce.DAY)
    else:
        behind = rng.skewed(4 * context.half_spread())
        context.enter_resting(firm, side, context.clip(), recent - side.sign * behind)


def trend_follower(context: TradingContext) -> None:
    """Buy what has been rising, and sell what has been falling."""
    trend = context.memory.fast_average - context.memory.slow_average
    if abs(trend) > context.half_spread():
        side = Side.BUY if trend > 0 else Side.SELL
        limit = context.memory.fast_average + side.sign * 3 * context.half_spread()
        firm = context.rng.pick(context.config.trend_followers)
        context.enter_ioc(firm, side, context.clip(), limit)


def value_trader(context: TradingContext) -> None:
    """Trade towards the fair price, a step at a time, when the market has strayed from it."""
    recent = context.memory.fast_average
    half = context.half_spread()
    gap = context.memory.fair_price - recent
    if abs(gap) <= half:
        return
    side = Side.BUY if gap > 0 else Side.SELL
    firm = context.rng.pick(context.config.value_traders)
    step = min(abs(gap), 3 * half + abs(gap) // 4, recent // 50 + half)
    limit = recent + side.sign * step
    size = context.clip(min(1 + abs(gap) // (2 * half), 6))
    if context.rng.chance(35):
        context.enter_resting(firm, side, size, limit)
    else:
        context.enter_ioc(firm, side, size, limit)


def react_to_big_news(context: TradingContext) -> None:
    """Trip a breaker: a maker quotes at its price, and a value trader sweeps up to there."""
    memory, listing = context.memory, context.listing
    memory.big_news_pending = False
    side = Side.BUY if memory.fair_price > listing.references.dynamic else Side.SELL
    edge = breaker_price(listing, side, default=memory.fair_price)
    context.enter_resting(context.config.makers[0], side.opposite, context.clip(3), edge)
    in_the_way = sum(
        level.size
        for price, level in context.state.books[listing.symbol].side(side.opposite).levels()
        if (edge - price) * side.sign >= 0
    )
    size = context.in_lots(in_the_way + context.clip(4))
    context.enter_resting(context.config.value_traders[0], side, size, memory.fair_price)


def auction_bidder(context: TradingContext) -> None:
    """Bid or offer at a random price near the fair price, so that the call's two sides overlap."""
    rng = context.rng
    fair = context.memory.fair_price
    indicative = context.listing.indicative
    firm = rng.pick(context.config.small_traders + context.config.value_traders)
    side = rng.pick(SIDES)
    if indicative and rng.chance(40):
        side = Side.BUY if indicative.price < fair else Side.SELL
    if indicative and rng.chance(6):
        context.enter_resting(firm, side, context.clip(), None)
    else:
        deviation = max(fair * context.activity.daily_move_bp // (6 * BP), context.half_spread())
        price = fair + rng.near_normal(deviation)
        context.enter_resting(firm, side, context.clip(3), price)


def closing_crosser(context: TradingContext) -> None:
    """Buy or sell at the closing price, during the closing price cross."""
    firm = context.rng.pick(context.config.value_traders)
    close = context.listing.statistics.mark
    context.enter_resting(firm, context.rng.pick(SIDES), context.clip(2), close)
