"""A small case for a class, and helpers that drive its round."""

import shutil

from engine.model.orders import OrderType, Side
from engine.model.times import SECOND
from gateways.api.classroom import RunCase
from tests.support.paths import ROOT

CASE = "secrets"


def install_case(data):
    (data / "cases").mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / f"tests/app/classroom/cases/{CASE}.toml", data / "cases")


async def run_paused(host, *seats, case=CASE, seed=5):
    """Start a round with its clock paused, and open the traders' new desks."""
    install_case(host.folder.path)
    assert await host.instructor_service.change(RunCase(case, seed, wait=True)) is None
    session = host.hosting.rounds.session
    session.round.start()
    for seat in seats:
        await seat.sync()
        if seat.connection.welcome.role == "trader":
            await seat.open()
    return session


async def run_for(session, seconds):
    await session.venue.retime(target=session.venue.clock.now + seconds * SECOND)


async def buy_for_client(seat, size):
    [parent] = seat.opening.parents
    order = seat.order(Side.BUY, size, type=OrderType.MARKET, parent=parent.id)
    return await seat.desk.send(order)
