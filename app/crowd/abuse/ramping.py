"""Ramping: a firm walks the price away with a run of orders, and unwinds into those who follow."""

from functools import partial

from app.crowd.abuse.abuser import Abuser, Step
from app.crowd.seeded_random import SeededRandom
from engine.model.times import SECOND


def ramping(abuser: Abuser, rng: SeededRandom) -> list[Step]:
    move_bp, pushes, exits = rng.between(150, 280), rng.between(7, 14), rng.between(2, 4)
    pace = rng.between(3, 10) * SECOND
    steps = []
    for number in range(1, pushes + 1):
        wait = rng.between(pace // 2, pace) if number > 1 else 0
        steps.append(Step(wait, partial(_push, abuser, move_bp * number // pushes)))
    for left in range(exits, 0, -1):
        steps.append(Step(rng.between(pace // 2, pace), partial(_unwind, abuser, left)))
    return steps


def _push(abuser: Abuser, basis_points: int) -> None:
    """Take everything up to the next price, where a bystander has an order to trade with.

    A second order stays just beyond, so that an elected stop does not sweep on to a breaker.
    """
    side, progress = abuser.side, abuser.progress
    abuser.withdraw()
    progress.start_price = progress.start_price or abuser.best(side.opposite)
    price = abuser.pushed(basis_points)
    if price not in abuser.book.side(side.opposite).sizes_up_to(price):
        abuser.rest(side.opposite, abuser.about(2 * abuser.clip), price, abuser.bystander())
    beyond = abuser.behind(side.opposite, price, 10)
    abuser.rest(side.opposite, abuser.about(10 * abuser.clip), beyond, abuser.bystander())
    if size := abuser.size_up_to(side, price):
        abuser.take(side, size, price)
        progress.position += size


def _unwind(abuser: Abuser, exits_left: int) -> None:
    """Pass a part of the position to a firm that has followed the move."""
    side, progress = abuser.side, abuser.progress
    if size := progress.position // exits_left:
        price = abuser.behind(side, abuser.listing.auction_reference, 10)
        price = min(price, abuser.front(side.opposite), key=lambda one: one * side.sign)
        abuser.rest(side, size, price, abuser.bystander())
        abuser.take(side.opposite, size, price)
        progress.position -= size
        abuser.withdraw()
