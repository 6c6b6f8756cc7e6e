"""Layering: large orders that are never meant to trade, to get a small one filled opposite them.

The abuser's side is that of the layers. The crowd does not read the depth, so a bystander plays
the firm that is deceived.
"""

from functools import partial

from app.crowd.abuse.abuser import Abuser, Step
from app.crowd.seeded_random import SeededRandom
from engine.model.times import SECOND


def layering(abuser: Abuser, rng: SeededRandom) -> list[Step]:
    """Return a spoof's steps. Each round builds layers, trades the other way, and pulls them."""
    layers, gap_bp = rng.between(3, 6), rng.between(1, 4)
    layer_size = abuser.clip * rng.between(100, 220) // layers
    real_size = abuser.clip * rng.between(3, 10)
    pace, shown_for = rng.between(80, 700), rng.between(4, 14) * SECOND
    rests_first = rng.chance(50)
    steps = []
    for number in range(rng.between(2, 5)):
        pause = rng.between(8 * SECOND, 30 * SECOND) if number else 0
        if rests_first:
            steps.append(Step(pause, partial(_rest_real_order, abuser, real_size)))
            pause = pace
        add_layer = partial(_add_layer, abuser, layer_size, gap_bp)
        steps.append(Step(pause, add_layer))
        steps += [Step(rng.between(pace // 2, pace), add_layer) for _ in range(layers - 1)]
        trade = partial(_trade, abuser, real_size)
        steps.append(Step(rng.between(shown_for * 3 // 4, shown_for), trade))
        steps.append(Step(rng.between(150, 1_500), abuser.withdraw))
    return steps


def _rest_real_order(abuser: Abuser, size: int) -> None:
    side = abuser.side.opposite
    abuser.rest(side, abuser.about(size), abuser.front(side))


def _add_layer(abuser: Abuser, size: int, gap_bp: int) -> None:
    """Add an order behind the last layer, and behind the best price, where it should not trade."""
    side = abuser.side
    prices = [abuser.best(side), *(order.price for order in abuser.open_orders(side))]
    last = min(filter(None, prices), key=lambda price: price * side.sign)
    abuser.rest(side, abuser.about(size), abuser.behind(side, last, gap_bp))


def _trade(abuser: Abuser, size: int) -> None:
    """A deceived firm takes the real order, or steps ahead of the layers and is hit there."""
    side, deceived = abuser.side, abuser.bystander()
    resting = abuser.open_orders(side.opposite)
    if resting and (price := resting[0].price):
        abuser.take(side, abuser.size_up_to(side, price), price, deceived)
    else:
        size, price = abuser.about(size), abuser.front(side)
        abuser.rest(side, size, price, deceived)
        abuser.take(side.opposite, size, price)
