"""The crowd's ordinary traders. Each function makes one trader's decision in one move."""

from app.crowd.context import SIDES, TradingContext
from app.crowd.memory import ParentOrder
from app.crowd.pricing import PPM, breaker_price
from engine.model.orders import Side
from engine.model.prices import BP

_STALE_BP = 100
_MAX_VALUE_CLIPS = 5
_LULL_CLIPS = 6
_MAX_CLIPS_BEHIND = 20


def small_trader(context: TradingContext) -> None:
    """Pick a side at random, and trade at the best price or rest an order behind the market."""
    rng, role = context.rng, context.config.small_traders
    side = rng.pick(SIDES)
    if rng.chance(75):
        context.enter_ioc(role, side, context.clip(), context.marketable(side))
    else:
        behind = rng.skewed(3 * context.half_spread())
        context.enter_resting(role, side, context.clip(), context.middle() - side.sign * behind)


def trend_follower(context: TradingContext) -> None:
    """Buy what has been rising, and sell what has been falling."""
    trend = context.memory.fast_average - context.memory.slow_average
    if abs(trend) > context.half_spread():
        side = Side.BUY if trend > 0 else Side.SELL
        role = context.config.trend_followers
        context.enter_ioc(role, side, context.clip(), context.marketable(side))


def late_trader(context: TradingContext) -> None:
    """Trade in the way that the quotes have gone, if they have left the last price far behind.

    A quiet instrument's last price thus keeps up with a fast market.
    """
    middle = context.middle()
    gap = middle - context.listing.references.dynamic
    if abs(gap) > 2 * context.half_spread() + middle * _STALE_BP // BP:
        side = Side.BUY if gap > 0 else Side.SELL
        role = context.config.small_traders
        context.enter_ioc(role, side, context.clip(), context.marketable(side))


def value_trader(context: TradingContext) -> None:
    """Trade towards the fair price when the makers' middle has strayed from it.

    Value traders thus act first on news, and take back the inventory that others leave the makers.
    """
    gap = context.memory.fair_price - context.middle()
    if clips := min(abs(gap) // context.half_spread(), _MAX_VALUE_CLIPS):
        side = Side.BUY if gap > 0 else Side.SELL
        role = context.config.value_traders
        context.enter_ioc(role, side, context.clip(clips), context.marketable(side))


def institution(context: TradingContext) -> None:
    """Send the next slice of a large order, and take on a new one when it is done.

    A slice is larger while the market trades less than usual. So a day's volume is near `adv`.
    """
    rng, memory, config = context.rng, context.memory, context.config
    if memory.parent is None:
        size = rng.skewed(context.plan.liquidity.shares(config.flow.parent_bp * PPM // BP))
        firm = rng.pick(config.institutions or config.value_traders)
        memory.parent = ParentOrder(firm, rng.pick(SIDES), size)
    parent = memory.parent
    clip = context.plan.liquidity.clip_hundredths
    size = context.size_near(max(2 * clip + memory.volume_behind // 3, clip // 4))
    context.enter_ioc([parent.firm], parent.side, size, context.marketable(parent.side))
    parent.leaves -= size
    if parent.leaves <= 0:
        memory.parent = None


def institution_in_a_lull(context: TradingContext) -> None:
    """Send an extra slice if the market has been trading far less than usual."""
    if context.memory.volume_behind > _LULL_CLIPS * context.plan.liquidity.clip_hundredths:
        institution(context)


def expect_volume(context: TradingContext) -> None:
    """Add one move's usual volume to what is behind. A long lull or a rush is forgotten."""
    liquidity, memory = context.plan.liquidity, context.memory
    limit = _MAX_CLIPS_BEHIND * liquidity.clip_hundredths
    behind = memory.volume_behind + liquidity.hundredths_per_move
    memory.volume_behind = min(max(behind, -limit), limit)


def react_to_big_news(context: TradingContext) -> None:
    """Trip a breaker: the makers withdraw but for one order, and a value trader sweeps up to it."""
    memory, listing, config = context.memory, context.listing, context.config
    memory.big_news_pending = False
    for firm in dict.fromkeys(config.makers):
        context.withdraw(firm)
    side = Side.BUY if memory.fair_price > listing.references.dynamic else Side.SELL
    edge = breaker_price(listing, side, default=memory.fair_price)
    context.enter_in_call(config.makers, side.opposite, context.in_lots(context.clip(3)), edge)
    in_the_way = context.state.books[listing.symbol].side(side.opposite).sizes_up_to(edge)
    size = context.in_lots(sum(in_the_way.values()) + context.clip(4))
    context.enter_in_call(config.value_traders, side, size, memory.fair_price)


def closing_crosser(context: TradingContext) -> None:
    """Buy or sell at the closing price, during the closing price cross."""
    close = context.listing.statistics.mark
    side = context.rng.pick(SIDES)
    context.enter_resting(context.config.value_traders, side, context.clip(2), close)
