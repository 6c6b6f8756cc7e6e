"""The endpoints of a robot contest, on a bare venue."""

import asyncio
import json
from contextlib import ExitStack, asynccontextmanager, closing

import pytest

from app.cases.robots import RobotEndpoints
from app.setup.market_config import build_market_config
from app.store.folder import DataFolder
from app.store.journal import Journal
from app.venue.market import Market
from app.venue.venue import Venue
from engine.model.actions import ManageLogin
from engine.model.operations.logins import LoginStep
from engine.model.orders import Side
from engine.model.times import instant
from gateways.api.saving import save_files
from gateways.fix.trading.gateway import TradingGateway
from gateways.port import Subscriber
from tests.support.engine import MEMBERS, MONDAY, cents, order
from tests.support.fix import Client, new_order
from tests.support.platforms import needs_quickfix
from tests.support.processes import MAIN, process, sandown
from tests.support.venue import market_options

BRAVO, CEDAR = MEMBERS["BRAVO"], MEMBERS["CEDAR"]


@asynccontextmanager
async def contest(folder=None, refusals=()):
    options = market_options()
    venue = Venue(Market(Journal(None, build_market_config(options))), history_days=1)
    venue.start(0)
    await venue.retime(target=instant(MONDAY, options.start))
    robots = RobotEndpoints(venue, "127.0.0.1", folder, lambda: next(iter(refusals), None))
    with closing(venue.market.journal), closing(robots):
        await robots.open([BRAVO])
        yield venue, robots
        venue.stop()


async def connect(robots, member, password=None):
    access = dict(robots.access(member))
    client = await Client.connect(int(access["FIX"].split(":")[1]), access["SenderCompID"])
    client.send_logon({554: password or access["Password"]})
    return client


async def until(venue, condition):
    met = asyncio.Event()

    class Watcher(Subscriber):
        def publish(self, steps):
            if condition():
                met.set()

    venue.attach(Watcher())
    await asyncio.wait_for(met.wait(), 60)


async def test_a_robot_trades_for_its_seat_s_firm_except_while_the_seats_may_not():
    refusals = ["The instructor has frozen the seats."]
    async with contest(refusals=refusals) as (venue, robots):
        with closing(await connect(robots, BRAVO)) as robot:
            _, test = await robot.take(2)
            robot.send("0", f"112={test[112]}")

            assert (await robot.ask("D", new_order("A"))).pick(35, 58) == ["j", refusals[0]]
            assert not venue.state.orders
            refusals.clear()
            assert (await robot.ask("D", new_order("B"))).pick(35, 150) == ["8", "0"]

        assert [one.owner.firm for one in venue.state.orders.values()] == ["BRAVO"]


async def test_a_late_seat_gets_a_login_that_no_other_password_opens():
    async with contest() as (_, robots):
        await robots.admit(CEDAR)
        others = dict(robots.access(BRAVO))["Password"]

        for wrong in others, "Sandown#1":
            with closing(await connect(robots, CEDAR, wrong)) as robot:
                assert await robot.is_closed()
        with closing(await connect(robots, CEDAR)) as robot:
            assert (await robot.receive())[35] == "A"
        kit = "".join(robots.kit(CEDAR, "kit").values())

    assert [secret in kit for secret in (others, "BRAVO-1", str(MAIN.parent / "resources"))] == [
        False
    ] * 3


async def test_the_next_round_has_the_same_ports_and_passwords(tmp_path):
    async with contest(DataFolder(tmp_path)) as (_, robots):
        first = robots.access(BRAVO)

    async with contest(DataFolder(tmp_path)) as (_, robots):
        assert robots.access(BRAVO) == first


@pytest.mark.full_size
@needs_quickfix
async def test_the_manual_s_robot_runs_from_its_kit_and_follows_the_best_prices(
    tmp_path, monkeypatch
):
    async with contest() as (venue, robots):
        save_files(tmp_path, robots.kit(BRAVO, str(tmp_path)))

        async def send(side, size, price):
            await venue.submit(order("KRU", side, size, price, firm="CEDAR"))

        def quotes():
            return sorted((one.price, one.leaves) for one in venue.state.orders_of("BRAVO"))

        await send(Side.BUY, 100, 9_990)
        await send(Side.SELL, 100, 10_010)
        listen = "feed", "listen", "--json", "--endpoints", "endpoints.json"
        with ExitStack() as stack:
            feed = stack.enter_context(process(MAIN, *listen, cwd=tmp_path))
            robot = stack.enter_context(process("robot.py", cwd=tmp_path, stdin=feed.stdout))
            await until(venue, lambda: quotes() == [(cents(9_990), 500), (cents(10_010), 500)])

            # This bid keeps the best price, whether the robot hears first from FIX or the feed.
            await send(Side.BUY, 100, 9_990)
            await send(Side.SELL, 600, 9_990)
            await send(Side.SELL, 100, 10_005)
            await until(venue, lambda: quotes() == [(cents(9_990), 500), (cents(10_005), 500)])

            assert robot.stdout.readline() == "Filled 500 at 9990. Position 500.\n"

            # A request that is on its way when the host is killed gets no answer.
            lost = asyncio.Event()
            with monkeypatch.context() as patch:
                patch.setattr(TradingGateway, "handle", lambda *_: lost.set())
                await send(Side.BUY, 100, 9_995)
                await asyncio.wait_for(lost.wait(), 60)
            await venue.submit(ManageLogin(comp_id="BRAVO-1", step=LoginStep.DROP_LINE))
            await until(venue, lambda: (cents(9_995), 500) in quotes())


@pytest.mark.full_size
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "Cannot read"),
        ({"host": 1}, "is not a kit's endpoints.json"),
        ({"host": "127.0.0.1", "fast": {}, "logins": []}, "The kit has no"),
    ],
)
def test_a_faulty_kit_is_refused_in_one_line(tmp_path, content, cause):
    path = tmp_path / "endpoints.json"
    if content:
        path.write_text(json.dumps(content))

    result = sandown("feed", "listen", "--endpoints", path)

    assert (result.returncode > 0, cause in result.stderr, result.stderr.count("\n")) == (
        True,
        True,
        1,
    )
