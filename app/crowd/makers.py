"""Market makers: a ladder of quotes round the recent price, wider and thinner under stress."""

from app.crowd.move import Move
from engine.book.orders import Side, TimeInForce
from engine.prices import Price
from engine.sessions.session import CALLS

# Each rung's distance from the middle, in half spreads. The far ones give a sweep something to hit.
RUNGS = (1, 3, 7, 16, 40, 100)
_LADDER = [sign * rung for rung in range(1, len(RUNGS) + 1) for sign in (1, -1)]


def tend_quotes(move: Move, most: int) -> None:
    """Replace the quotes that have traded, and move those that are furthest from their places."""
    aims = {rung: _aim(move, rung) for rung in _LADDER}
    errors = {rung: _error(move, rung, aim) for rung, aim in aims.items()}
    for rung in sorted(_LADDER, key=errors.__getitem__, reverse=True)[:most]:
        if errors[rung] >= 60:
            _quote(move, rung, aims[rung])


def _middle(move: Move) -> Price:
    indicative = move.listing.indicative
    return indicative.price if indicative else move.mood.fast


def _distance(move: Move, rung: int) -> Price:
    """Stress adds the same to every rung."""
    distance = move.half_spread() * (100 * RUNGS[abs(rung) - 1] + move.mood.stress) // 100
    return min(distance, _middle(move) // 4)


def _aim(move: Move, rung: int) -> Price:
    distance = _distance(move, rung)
    return move.on_tick(_middle(move) + (-distance if rung > 0 else distance))


def _error(move: Move, rung: int, aim: Price) -> int:
    """How far a quote is from its place, as a percentage of the rung's distance."""
    order = move.state.orders.get(move.mood.quotes.get(rung, 0))
    if order is None or order.price is None:
        return 400 - abs(rung)
    return 100 * abs(order.price - aim) // max(_distance(move, rung), 1)


def _quote(move: Move, rung: int, price: Price) -> None:
    side = Side.BUY if rung > 0 else Side.SELL
    against = move.listing.quote.best(side.opposite)
    crosses = against and against.price and (price - against.price) * side.sign >= 0
    if against and against.price and crosses and move.listing.session not in CALLS:
        price = move.on_tick(move.listing.ticks.step(against.price, -side.sign))
        # At a price limit there is no room behind the other side.
        if price == against.price:
            return
    if order := move.state.orders.get(move.mood.quotes.get(rung, 0)):
        if order.price != price:
            move.reprice(order, price)
        return
    firm = move.habits.makers[abs(rung) % len(move.habits.makers)]
    size = move.in_lots(move.clip(1 + abs(rung)) * 400 // (400 + move.mood.stress))
    move.mood.quotes[rung] = move.enter(firm, side, size, price, TimeInForce.DAY) or 0
