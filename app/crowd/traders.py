"""Everyone in the crowd who is not making a market."""

from app.crowd.move import BP, SIDES, Move
from engine.model.orders import Side, TimeInForce


def small_trader(move: Move) -> None:
    """Trades for reasons of their own: at the best price, or patiently behind it."""
    dice, firm = move.dice, move.dice.pick(move.habits.small_traders)
    side = dice.pick(SIDES)
    best = move.listing.quote.best(side.opposite)
    near = best and best.price and abs(best.price - move.mood.fast) <= 8 * move.half_spread()
    if best and near and dice.chance(70):
        move.enter(firm, side, min(move.clip(), best.size), None, TimeInForce.DAY)
    else:
        behind = dice.about(4 * move.half_spread())
        move.rest(firm, side, move.clip(), move.mood.fast - side.sign * behind)


def trend_follower(move: Move) -> None:
    """Buys what has been rising and sells what has been falling."""
    trend = move.mood.fast - move.mood.slow
    if abs(trend) > move.half_spread():
        side = Side.BUY if trend > 0 else Side.SELL
        limit = move.mood.fast + side.sign * 3 * move.half_spread()
        move.take(move.dice.pick(move.habits.trend_followers), side, move.clip(), limit)


def value_trader(move: Move) -> None:
    """Takes whatever is on the wrong side of the fair price, a step at a time."""
    mood, half = move.mood, move.half_spread()
    gap = mood.fair - mood.fast
    if abs(gap) <= half:
        return
    side, firm = Side.BUY if gap > 0 else Side.SELL, move.dice.pick(move.habits.value_traders)
    limit = mood.fast + side.sign * min(abs(gap), 3 * half + abs(gap) // 4, mood.fast // 50 + half)
    size = move.clip(min(1 + abs(gap) // (2 * half), 6))
    (move.rest if move.dice.chance(35) else move.take)(firm, side, size, limit)


def rush(move: Move) -> None:
    """On big news a maker quotes at the breaker, and a value trader sweeps the book up to there."""
    mood, listing = move.mood, move.listing
    mood.rush = False
    side = Side.BUY if mood.fair > listing.references.dynamic else Side.SELL
    edges = [band.edges(listing.ticks)[side is Side.BUY] for band in listing.bands()]
    edge = min(edges, key=lambda price: price * side.sign, default=mood.fair)
    move.rest(move.habits.makers[0], side.opposite, move.clip(3), edge)
    in_the_way = sum(
        level.size
        for price, level in move.state.books[listing.symbol].side(side.opposite).levels()
        if (edge - price) * side.sign >= 0
    )
    size = move.in_lots(in_the_way + move.clip(4))
    move.rest(move.habits.value_traders[0], side, size, mood.fair)


def auction_bidder(move: Move) -> None:
    """Bids and offers scattered about the fair price, so that the two sides overlap."""
    dice, habits, fair = move.dice, move.habits, move.mood.fair
    firm, side = dice.pick(habits.small_traders + habits.value_traders), dice.pick(SIDES)
    if (indicative := move.listing.indicative) and dice.chance(40):
        side = Side.BUY if indicative.price < fair else Side.SELL
    if indicative and dice.chance(6):
        move.rest(firm, side, move.clip(), None)
    else:
        scatter = dice.bell(max(fair * move.activity.daily_move_bp // (6 * BP), move.half_spread()))
        move.rest(firm, side, move.clip(3), fair + scatter)


def closing_crosser(move: Move) -> None:
    """Tidies a position at the closing price."""
    firm, close = move.dice.pick(move.habits.value_traders), move.listing.statistics.mark
    move.rest(firm, move.dice.pick(SIDES), move.clip(2), close)
