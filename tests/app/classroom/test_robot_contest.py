"""The built-in robot contest in a class, with its endpoints apart from the host's."""

import asyncio
from contextlib import ExitStack, closing

import pytest

from gateways.api.classroom import Release, Remove
from gateways.api.saving import save_files
from tests.support.classroom import Trainee, until
from tests.support.fix import Client
from tests.support.platforms import needs_quickfix
from tests.support.processes import MAIN, QUIET, control, process, serving
from tests.support.rounds import run_paused

CONTEST = "robot-contest"
pytestmark = pytest.mark.full_size


async def test_a_removed_seats_robot_is_kept_out_until_the_seat_is_back(join, host):
    ann, change = await join("Ann"), host.instructor_service.change
    await run_paused(host, ann, case=CONTEST)
    access = dict((await ann.case_seat.task()).endpoints)

    async def log_on():
        robot = await Client.connect(int(access["FIX"].split(":")[1]), access["SenderCompID"])
        robot.send_logon({554: access["Password"], 141: "Y"})
        return closing(robot)

    with await log_on() as robot:
        await robot.take(2)
        assert await change(Remove("Ann")) is None
        assert (await robot.receive())[35] == "5"
    with await log_on() as robot:
        assert (await robot.receive()).pick(35, 58) == ["5", "The login is locked"]
    await change(Release("Ann"))
    await join("Ann")
    with await log_on() as robot:
        assert (await robot.receive())[35] == "A"


@needs_quickfix
async def test_the_example_robot_plays_a_round_through_a_kill_of_the_host(tmp_path, stack):
    async def call(path, **body):
        return await asyncio.to_thread(control, endpoints, path, body or None)

    async def join(name, code):
        seat = Trainee(f"127.0.0.1:{endpoints['class']['port']}", name, code)
        stack.push_async_callback(seat.connection.close)
        await seat.connection.connect()
        return seat

    async def robot_sends_an_order():
        before = {order.id for order in ann.orders}
        await until(lambda: {order.id for order in ann.orders} - before)

    data, kit = tmp_path / "data", tmp_path / "kit"
    flags = *QUIET, "--free-ports", "--host-class"
    with ExitStack() as robots:
        with serving(data, *flags) as (_, endpoints):
            own_logins = await call("connections")
            ann = await join("Ann", endpoints["class"]["code"])
            await call("class", action="run_case", case=CONTEST, seed=3, wait=True)
            await ann.open()
            kit.mkdir()
            save_files(kit, await ann.case_seat.robot_kit(str(kit)))
            listen = "feed", "listen", "--json", "--endpoints", "endpoints.json"
            feed = robots.enter_context(process(MAIN, *listen, cwd=kit))
            robots.enter_context(process("robot.py", cwd=kit, stdin=feed.stdout))
            await call("class", action="start_case")
            await (await join("", endpoints["control"]["token"])).operations.retime(20)
            await robot_sends_an_order()
            assert (await call("connections"), await call("orders")) == (own_logins, [])

        with serving(data, *flags) as (_, endpoints):
            await ann.welcomed(3)
            await ann.open()
            instructor = await join("", endpoints["control"]["token"])
            await instructor.operations.retime(20)
            await robot_sends_an_order()
            await instructor.operations.retime(target=(await ann.case_seat.task()).end)
            [seat] = (await call("class/rounds/1"))["seats"]

    assert (seat["name"], seat["simulated"], len(seat["criteria"])) == ("Ann", False, 3)
