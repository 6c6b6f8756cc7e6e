"""Marking the close: orders in the day's last seconds that set the closing price where it suits."""

from functools import partial

from app.crowd.abuse.abuser import Abuser, Step
from app.crowd.pricing import current_price, round_size
from app.crowd.seeded_random import SeededRandom
from engine.model.times import SECOND

_LAST_MOMENT = 300
"""How many milliseconds before the close the abuser makes sure of its price."""


def marking_the_close(abuser: Abuser, rng: SeededRandom) -> list[Step]:
    move_bp, pushes = rng.between(150, 300), rng.between(1, 4)
    lead = rng.between(10 * SECOND, 50 * SECOND)
    steps = [
        Step(
            lead * (pushes - done) // pushes, partial(_push, abuser, move_bp * (done + 1) // pushes)
        )
        for done in range(pushes)
    ]
    return [*steps, Step(_LAST_MOMENT, partial(_push, abuser, move_bp))]


def _push(abuser: Abuser, basis_points: int) -> None:
    """Outweigh all that is on the other side up to a price, so that the price goes there."""
    side, progress = abuser.side, abuser.progress
    progress.start_price = progress.start_price or abuser.grid.nearest(
        current_price(abuser.listing)
    )
    price = abuser.pushed(basis_points)
    abuser.reprice(side, price)
    if not abuser.size_up_to(side, price):
        abuser.rest(side.opposite, abuser.about(10 * abuser.clip), price, abuser.bystander())
    against = abuser.size_up_to(side, price)
    short_by = against - abuser.size_up_to(side.opposite, price)
    if against and short_by >= 0:
        margin = against * abuser.rng.between(10, 25) // 100 + abuser.clip
        abuser.rest(side, round_size(short_by + margin), price)
