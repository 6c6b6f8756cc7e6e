"""The crowd's ordinary traders. Each function makes one trader's decision in one move."""

from app.crowd.context import SIDES, TradingContext
from app.crowd.pricing import BP
from engine.model.orders import Side, TimeInForce


def small_trader(context: TradingContext) -> None:
    """Pick a side at random, and trade at the best price or rest an order behind the market."""
    rng, firm = context.rng, context.rng.pick(context.config.small_traders)
    side = rng.pick(SIDES)
    best = context.listing.quote.best(side.opposite)
    near = (
        best
        and best.price
        and abs(best.price - context.memory.fast_average) <= 8 * context.half_spread()
    )
    if best and near and rng.chance(70):
        context.enter(firm, side, min(context.clip(), best.size), None, TimeInForce.DAY)
    else:
        behind = rng.skewed(4 * context.half_spread())
        context.enter_resting(
            firm, side, context.clip(), context.memory.fast_average - side.sign * behind
        )


def trend_follower(context: TradingContext) -> None:
    """Buy what has been rising, and sell what has been falling."""
    trend = context.memory.fast_average - context.memory.slow_average
    if abs(trend) > context.half_spread():
        side = Side.BUY if trend > 0 else Side.SELL
        limit = context.memory.fast_average + side.sign * 3 * context.half_spread()
        context.enter_ioc(
            context.rng.pick(context.config.trend_followers), side, context.clip(), limit
        )


def value_trader(context: TradingContext) -> None:
    """Trade towards the fair price, a step at a time, when the market has strayed from it."""
    memory, half = context.memory, context.half_spread()
    gap = memory.fair_price - memory.fast_average
    if abs(gap) <= half:
        return
    side, firm = Side.BUY if gap > 0 else Side.SELL, context.rng.pick(context.config.value_traders)
    limit = memory.fast_average + side.sign * min(
        abs(gap), 3 * half + abs(gap) // 4, memory.fast_average // 50 + half
    )
    size = context.clip(min(1 + abs(gap) // (2 * half), 6))
    (context.enter_resting if context.rng.chance(35) else context.enter_ioc)(
        firm, side, size, limit
    )


def react_to_big_news(context: TradingContext) -> None:
    """Trip a breaker: a maker quotes at its price, and a value trader sweeps up to there."""
    memory, listing = context.memory, context.listing
    memory.big_news_pending = False
    side = Side.BUY if memory.fair_price > listing.references.dynamic else Side.SELL
    edges = [band.edges(listing.ticks)[side is Side.BUY] for band in listing.bands()]
    edge = min(edges, key=lambda price: price * side.sign, default=memory.fair_price)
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
    rng, config, fair = context.rng, context.config, context.memory.fair_price
    firm, side = rng.pick(config.small_traders + config.value_traders), rng.pick(SIDES)
    if (indicative := context.listing.indicative) and rng.chance(40):
        side = Side.BUY if indicative.price < fair else Side.SELL
    if indicative and rng.chance(6):
        context.enter_resting(firm, side, context.clip(), None)
    else:
        scatter = rng.near_normal(
            max(fair * context.activity.daily_move_bp // (6 * BP), context.half_spread())
        )
        context.enter_resting(firm, side, context.clip(3), fair + scatter)


def closing_crosser(context: TradingContext) -> None:
    """Buy or sell at the closing price, during the closing price cross."""
    firm, close = context.rng.pick(context.config.value_traders), context.listing.statistics.mark
    context.enter_resting(firm, context.rng.pick(SIDES), context.clip(2), close)
