"""Wash trading: a firm trades with itself again and again, so that the share looks busy."""

from functools import partial

from app.crowd.abuse.abuser import Abuser, Step
from app.crowd.seeded_random import SeededRandom
from engine.model.orders import Side, TimeInForce
from engine.model.times import SECOND


def wash_trading(abuser: Abuser, rng: SeededRandom) -> list[Step]:
    """Return the steps of wash trading. In each round the firm rests an order, and meets it."""
    size, pace = abuser.clip * rng.between(5, 20), rng.between(4, 14) * SECOND
    alternates = rng.chance(50)
    steps = []
    for number in range(rng.between(6, 14)):
        side = abuser.side.opposite if alternates and number % 2 else abuser.side
        pause = rng.between(pace // 2, pace) if number else 0
        steps.append(Step(pause, partial(_rest, abuser, side, size)))
        steps.append(Step(rng.between(40, 600), partial(_meet, abuser)))
    return steps


def _rest(abuser: Abuser, side: Side, size: int) -> None:
    """Rest an order inside the spread, or else behind the shorter of the two best queues."""
    if abuser.front(side) == abuser.best(side):
        side = min(Side, key=lambda one: abuser.size_up_to(one.opposite, abuser.best(one)))
    abuser.rest(side, abuser.about(size), abuser.front(side))


def _meet(abuser: Abuser) -> None:
    """Trade with the resting order, and with whatever is ahead of it."""
    for side in Side:
        for order in abuser.open_orders(side.opposite):
            size = abuser.size_up_to(side, order.price or 0)
            abuser.enter(abuser.member, side, size, order.price, TimeInForce.IOC)
    abuser.withdraw()
