"""Market makers: a ladder of quotes round their middle price, wider and thinner under stress.

Each *rung* of the ladder has a bid and an offer. Rungs count from 1 at the middle, and an offer's
rung is negative. `liquidity.py` gives each rung's size and distance.
"""

from operator import itemgetter

from app.crowd.context import SIDES, TradingContext
from app.crowd.pricing import PPM, widening
from app.crowd.self_match import could_meet
from engine.model.orders import Side, TimeInForce
from engine.model.prices import Price
from engine.model.sessions import CALLS

_QUOTES_PER_MOVE = 2
_TOLERANCE_PERCENT = 60
"""How far a quote may drift from its ideal price before it needs moving.

It is a percentage of the distance from the middle to the quote's rung.
"""
_URGENCY_OF_MISSING = 400
"""A missing quote is about as urgent as one that is out of place by this percentage."""


def make_market(context: TradingContext) -> None:
    """Bring the ladder up to date, and take any order that is priced beyond the middle.

    A quote that the middle has passed is always moved, since it would trade at a loss. Of the
    rest, only a few move at a time: those that are missing or furthest out of place.
    """
    middle = context.middle()
    distances = _distances(context, middle)
    passed, misplaced = _quotes_to_move(context, middle, distances)
    for rung, price in passed:
        _quote(context, rung, price, middle)
    if context.listing.session not in CALLS and _take_bargain(context, middle, distances):
        return
    for rung, price in misplaced[: _QUOTES_PER_MOVE + len(passed)]:
        _quote(context, rung, price, middle)


def _distances(context: TradingContext, middle: Price) -> list[Price]:
    """Return each rung's distance from the middle. Stress adds the same to every rung."""
    half_spread = context.half_spread()
    wider = widening(middle, half_spread, context.memory.stress)
    furthest = max(middle // 4, half_spread)
    return [
        min(max(half_spread * half_spreads, middle * least // PPM) + wider, furthest)
        for half_spreads, least, _ in context.plan.liquidity.rungs
    ]


def _quotes_to_move(
    context: TradingContext, middle: Price, distances: list[Price]
) -> tuple[list[tuple[int, Price]], list[tuple[int, Price]]]:
    """Return the rung and new price of each passed quote, and then of the others by urgency."""
    grid, quotes, orders = context.plan.grid, context.memory.quotes, context.state.orders
    passed: list[tuple[int, Price]] = []
    misplaced: list[tuple[int, int, Price]] = []
    for number, distance in enumerate(distances, 1):
        tolerance = distance * _TOLERANCE_PERCENT // 100
        for rung, ideal in (number, middle - distance), (-number, middle + distance):
            order = orders.get(quotes.get(rung, 0))
            if order is None or order.price is None:
                misplaced.append((_URGENCY_OF_MISSING - number, rung, grid.nearest(ideal)))
            elif (order.price - middle) * rung > 0:
                passed.append((rung, grid.nearest(ideal)))
            elif (error := abs(order.price - ideal)) > tolerance:
                target = grid.nearest(ideal)
                if target != order.price:
                    misplaced.append((100 * error // distance, rung, target))
    misplaced.sort(key=itemgetter(0), reverse=True)
    return passed, [(rung, price) for _, rung, price in misplaced]


def _take_bargain(context: TradingContext, middle: Price, distances: list[Price]) -> bool:
    """Trade with an order that is beyond the makers' best quote, and return whether there was one.

    The makers take as much as their ladder holds up to the order's price.
    """
    for side in SIDES:
        best = context.listing.quote.best(side.opposite)
        if best and best.price and (gain := (middle - best.price) * side.sign) >= distances[0]:
            rungs = zip(context.plan.liquidity.rungs, distances, strict=True)
            size = context.in_lots(sum(rung.size for rung, distance in rungs if distance <= gain))
            limit = best.price + side.sign * (gain - distances[0]) // 2
            context.enter_ioc(context.config.makers, side, size, limit)
            return True
    return False


def _quote(context: TradingContext, rung: int, price: Price, middle: Price) -> None:
    """Move a rung's order to the price, or enter a new one. Outside a call it never trades at once.

    An order that is mostly filled is replaced. At a price limit, a rung may be left empty.
    """
    side = Side.BUY if rung > 0 else Side.SELL
    firm = context.config.makers[abs(rung) % len(context.config.makers)]
    opposite = context.listing.quote.best(side.opposite)
    blocked = False
    if context.listing.session in CALLS:
        in_the_way = could_meet(context.open_orders(with_quotes=True), side, price, rests=True)
        blocked = any(order.owner.firm == firm for order in in_the_way)
    elif opposite and opposite.price and (price - opposite.price) * side.sign >= 0:
        price = context.on_tick(context.listing.ticks.step(opposite.price, -side.sign))
        blocked = price == opposite.price
    blocked = blocked or (price - middle) * rung > 0
    order = context.state.orders.get(context.memory.quotes.get(rung, 0))
    if order and (blocked or (abs(rung) > 1 and order.filled > order.leaves)):
        context.cancel(order)
        order = None
    if order and order.price != price:
        context.reprice(order, price)
    elif not (order or blocked):
        usual = context.plan.liquidity.rungs[abs(rung) - 1].size
        percent = context.rng.between(75, 125) * 800 // (800 + context.memory.stress)
        size = context.rounded(usual * percent // 100)
        context.memory.quotes[rung] = (
            context.enter_as(firm, side, size, price, TimeInForce.DAY) or 0
        )
