"""Market makers: a ladder of quotes round the recent price, wider and thinner under stress.

Each *rung* of the ladder has a bid and an offer. Rungs count from 1 at the middle, and an offer's
rung is negative.
"""

from operator import itemgetter

from app.crowd.context import TradingContext
from engine.model.orders import Side, TimeInForce
from engine.model.prices import Price
from engine.model.sessions import CALLS

RUNGS = (1, 3, 7, 16, 40, 100)
"""Each rung's distance from the middle, in half spreads. A sweep trades with the far rungs."""
_TOLERANCE_PERCENT = 60
"""How far a quote may drift from its ideal price before it needs moving.

It is a percentage of the distance from the middle to the quote's rung.
"""
_URGENCY_OF_MISSING = 400
"""A missing quote is about as urgent as one that is out of place by this percentage."""


def maintain_quotes(context: TradingContext, limit: int) -> None:
    """Replace or move up to `limit` quotes: those that are missing or furthest out of place."""
    memory = context.memory
    grid = context.grid
    indicative = context.listing.indicative
    middle = indicative.price if indicative else memory.fast_average
    half_spread = context.half_spread()
    furthest = middle // 4
    slack = grid.coarsest_tick // 2
    misplaced: list[tuple[int, int, Price]] = []  # Each has an urgency, a rung and a price.
    for number, half_spreads in enumerate(RUNGS, 1):
        # Stress adds the same to every rung.
        distance = half_spread * (100 * half_spreads + memory.stress) // 100
        distance = distance if distance < furthest else furthest
        # A quote this near to its ideal price is tolerated however that price is rounded, so the
        # rounding can be skipped.
        safe_distance = distance * _TOLERANCE_PERCENT // 100 - slack
        for rung, ideal in (number, middle - distance), (-number, middle + distance):
            order = context.state.orders.get(memory.quotes.get(rung, 0))
            if order is None or order.price is None:
                misplaced.append((_URGENCY_OF_MISSING - number, rung, grid.nearest(ideal)))
            elif not -safe_distance < order.price - ideal < safe_distance:
                target = grid.nearest(ideal)
                error = 100 * abs(order.price - target) // (distance or 1)
                if error >= _TOLERANCE_PERCENT:
                    misplaced.append((error, rung, target))
    misplaced.sort(key=itemgetter(0), reverse=True)
    for _, rung, target in misplaced[:limit]:
        _quote(context, rung, target)


def _quote(context: TradingContext, rung: int, price: Price) -> None:
    """Move a rung's order to the price, or enter a new one.

    Outside a call it never trades at once.
    """
    side = Side.BUY if rung > 0 else Side.SELL
    opposite = context.listing.quote.best(side.opposite)
    in_call = context.listing.session in CALLS
    if opposite and opposite.price and (price - opposite.price) * side.sign >= 0 and not in_call:
        price = context.on_tick(context.listing.ticks.step(opposite.price, -side.sign))
        # At a price limit there may be no price behind the other side's best.
        if price == opposite.price:
            return
    if order := context.state.orders.get(context.memory.quotes.get(rung, 0)):
        if order.price != price:
            context.reprice(order, price)
        return
    firm = context.config.makers[abs(rung) % len(context.config.makers)]
    size = context.in_lots(context.clip(1 + abs(rung)) * 400 // (400 + context.memory.stress))
    context.memory.quotes[rung] = context.enter(firm, side, size, price, TimeInForce.DAY) or 0
