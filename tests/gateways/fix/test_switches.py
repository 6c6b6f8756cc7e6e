"""Cancel on disconnect, and the faults that Market Operations can put in a login's way."""

import pytest

from engine.model.operations.logins import LoginStep, Switch
from gateways.api.logins import LoginChange
from tests.support.fix import cross, new_order


def switch(name, on=True, comp_id="BRAVO1"):
    step = LoginStep.SWITCH_ON if on else LoginStep.SWITCH_OFF
    return LoginChange(comp_id, step, switch=Switch(name))


@pytest.mark.parametrize("politely", [True, False])
async def test_cancel_on_disconnect_expires_that_login_s_open_and_parked_orders(
    log_on, connect, script, host, politely
):
    await script.act(switch("cancel_on_disconnect"))
    await script.sell(10, at=10_100, firm="BRAVO")
    client = await log_on("BRAVO1")
    await client.ask("D", new_order("open", changes={59: 1}))
    await client.ask("D", new_order("parked", changes={59: 7}))

    if politely:
        await client.log_out()
    else:
        client.writer.write_eof()
        assert await client.is_closed()

    await (again := await connect(number=client.number)).log_on()
    assert [x.pick(11, 150, 39) for x in await again.drain()] == [
        ["open", "C", "C"],
        ["parked", "C", "C"],
    ]
    assert [order.size for order in host.venue.state.orders.values()] == [10]


async def test_cancel_on_disconnect_cannot_change_during_a_session(client, host):
    outcome = await host.operator.act(switch("cancel_on_disconnect"))

    assert "during a session" in outcome.refusal.text


async def test_a_login_needs_the_right_to_cross(client, script):
    await script.act(switch("cross_orders", on=False))

    client.send("s", cross())

    assert [x.pick(150, 103) for x in await client.drain()] == [["8", "900013"]] * 2


async def test_a_dropped_line_has_no_logout(client, script):
    await script.act(LoginChange("BRAVO1", LoginStep.DROP_LINE))

    assert await client.is_closed()


async def test_a_skipped_number_shows_at_once_and_is_gap_filled(client, script):
    await script.act(LoginChange("BRAVO1", LoginStep.SKIP_NUMBER))

    assert (await client.receive()).pick(35, 34) == ["0", "5"]
    assert (await client.ask("2", "7=4|16=4")).pick(35, 34, 36) == ["4", "4", "5"]


async def test_what_a_silent_line_swallowed_can_be_asked_for_again(client, script):
    await script.act(switch("silent"))
    await script.announce("Unheard")
    await script.act(switch("silent", on=False))

    assert (await client.ask("1", "112=x")).pick(35, 34) == ["0", "5"]
    assert (await client.ask("2", "7=4|16=4"))[148] == "Unheard"


async def test_silence_ends_with_the_connection(client, script, log_on):
    await script.act(switch("silent"))
    client.writer.write_eof()
    assert await client.is_closed()

    assert await (await log_on("BRAVO1", client.number)).drain() == []
