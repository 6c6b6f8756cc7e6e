"""What the manual promises to programs still holds after a rewind, or a restart."""

from datetime import time

import pytest

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from engine.model.operations.logins import LoginStep, Switch
from engine.model.times import instant
from gateways.api.logins import LoginChange
from tests.support.engine import MEMBERS, MONDAY
from tests.support.fix import PASSWORD, Client, new_order
from tests.support.venue import Script, options

ARM = LoginChange("BRAVO1", LoginStep.SWITCH_ON, switch=Switch.CANCEL_ON_DISCONNECT)
BETWEEN = instant(MONDAY, time(9, 7))


@pytest.mark.parametrize("leaves_first", [True, False])
async def test_cancel_on_disconnect_removes_the_orders_that_a_rewind_brings_back(
    host, script, log_on, connect, leaves_first
):
    await script.act(ARM)
    client = await log_on("BRAVO1")
    await client.ask("D", new_order())
    await script.sell(7, at=10_100, login="CEDAR1")
    await script.to("09:10")
    if leaves_first:
        await client.log_out()
        await script.to("09:11")

    await host.rewind(BETWEEN)

    assert [order.size for order in host.venue.state.orders.values()] == [7]
    for comp_id in "BRAVO1", "BRAVODC1":
        await (again := await connect(comp_id)).log_on()
        assert [report.pick(11, 150) for report in await again.drain()] == [["A", "C"]]


async def test_cancel_on_disconnect_acts_before_a_reopened_market_moves_on(tmp_path):
    async with Host(options(tmp_path)).running() as host:
        await Script(host).act(ARM)
        client = await Client.connect(host.endpoints()["fix"]["port"])
        await client.log_on()
        await Script(host).to("16:55")
        await client.ask("D", new_order())
        await Script(host).buy(100, at=10_010)
    client.close()

    async with Host(options(tmp_path, NewMarketOptions(start=time(17, 5)))).running() as host:
        assert not host.venue.state.today.trades


@pytest.mark.config("keep_sequence_numbers = true")
async def test_a_session_that_runs_on_is_not_resent_the_other_branch_s_reports(
    host, script, client, log_on
):
    await script.to("09:10")
    await client.ask("D", new_order())

    await host.rewind(BETWEEN)

    again = await log_on("BRAVO1", client.number)
    again.send("2", "7=1|16=0")
    assert [message[35] for message in await again.drain()] == ["4"]


async def test_logins_and_their_standing_do_not_go_back(host, script, connect, log_on):
    await script.to("09:10")
    await script.act(LoginChange("BRAVO2", LoginStep.ISSUE, PASSWORD, who=MEMBERS["BRAVO"].who))
    await script.act(LoginChange("CEDAR1", LoginStep.LOCK))
    await (await connect()).log_on({925: "Another#22"})

    await host.rewind(BETWEEN)

    await (await connect()).log_on({554: "Another#22"})
    (locked := await connect("CEDAR1")).send_logon()
    assert (await locked.receive()).pick(35, 1409) == ["5", "6"]
    assert (await (await log_on("BRAVO2")).ask("D", new_order()))[150] == "0"


async def test_held_reports_go_and_a_client_with_its_old_numbers_is_asked_to_reset(
    host, script, client, connect
):
    await client.ask("D", new_order())
    await client.log_out()
    await script.to("09:10")
    await script.buy(40)

    await host.rewind(BETWEEN)

    stale = await connect(number=client.number)
    stale.send_logon()
    logon, test = await stale.take(2)
    stale.number = 1
    stale.send("0", f"112={test[112]}")
    assert (logon.pick(34, 141), await stale.drain()) == (["1", "Y"], [])
