import socket

import pytest

from tests.support.fix import Client, cancel, new_order
from tests.support.kills import kill_and_restart
from tests.support.processes import QUIET, QuickFix, control, sandown, serving

pytestmark = pytest.mark.full_size


async def test_after_kills_at_random_moments_each_order_and_trade_is_there_once(tmp_path):
    trader, _ = await kill_and_restart(tmp_path, kills=3, seed=1)

    assert trader.accepted
    assert trader.fills


async def test_every_acknowledged_order_survives_a_kill_in_mid_burst(tmp_path):
    with serving(tmp_path, *QUIET, "--free-ports", "--throttle", 0) as (venue, endpoints):
        client = await Client.connect(endpoints["fix"]["port"])
        await client.log_on()
        client.writer.write(b"".join(client.frame("D", new_order(str(n))) for n in range(3_000)))
        acknowledged = [await client.receive() for _ in range(200)]
        venue.kill()
        client.close()

    with serving(tmp_path, "--speed", 0, "--free-ports") as (_, endpoints):
        resting = [order["id"] for order in control(endpoints, "orders")]
        bravo = control(endpoints, "connections")[1]
        assert "is sound" in sandown("verify", "--data", tmp_path).stdout

    assert resting[:200] == [report[37] for report in acknowledged]
    assert (bravo["next_in"], bravo["next_out"]) == (len(resting) + 3, len(resting) + 3)


async def test_quickfix_carries_on_by_itself_after_a_kill(tmp_path, tmp_path_factory, stack):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    config = tmp_path_factory.mktemp("settings") / "sandown.toml"
    config.write_text(
        f"[ports]\ncontrol = 0\ndrop_copy = 0\npost_trade = 0\nfix = {port}\n"
        + "".join(
            f'[feeds.{m}]\na = "239.192.10.1:{port}"\nb = "239.192.10.2:{port}"\n'
            "replay = 0\nrecovery = 0\n"
            for m in ("JSE", "NSX")
        )
    )
    with serving(tmp_path, *QUIET, "--config", config):
        quickfix = QuickFix(stack, tmp_path, config.parent)
        await quickfix.next("in sync")
        before = await quickfix.offer("a", 100, 10_010)

    with serving(tmp_path, *QUIET, "--config", config):
        await quickfix.next("in sync")
        after = await quickfix.ask("F", cancel("b", "a"))

    assert (after[150], after[37]) == ("4", before[37])
    # A Logon and a Test Request came between, and a Resend Request if QuickFIX tried too early.
    assert int(after[34]) - int(before[34]) in (3, 4)


async def test_the_resend_cache_and_what_was_owed_survive_a_kill(tmp_path, stack):
    with serving(tmp_path, *QUIET, "--free-ports") as (_, endpoints):
        client = await Client.connect(endpoints["fix"]["port"])
        await client.log_on()
        new = await client.ask("D", new_order())
        await client.log_out()
        client.close()
        control(endpoints, "operations", {"action": "cancel_order", "order_id": new[37]})

    with serving(tmp_path, "--speed", 0, "--free-ports") as (_, endpoints):
        again = await Client.connect(endpoints["fix"]["port"], number=client.number)
        stack.callback(again.close)
        await again.log_on()
        [owed], resent = await again.drain(), await again.ask("2", "7=3|16=3")

    assert owed.pick(150, 97, 43) == ["4", "Y", None]
    assert resent.pick(17, 43, 122) == [new[17], "Y", new[52]]


async def test_cancel_on_disconnect_covers_a_kill_of_the_venue(tmp_path):
    with serving(tmp_path, *QUIET, "--free-ports") as (_, endpoints):
        switch = {"comp_id": "BRAVO1", "switch": "cancel_on_disconnect", "on": True}
        control(endpoints, "operations", {"action": "set_switch", **switch})
        client = await Client.connect(endpoints["fix"]["port"])
        await client.log_on()
        await client.ask("D", new_order())
    client.close()

    with serving(tmp_path, "--speed", 0, "--free-ports") as (_, endpoints):
        again = await Client.connect(endpoints["fix"]["port"], number=client.number)
        await again.log_on()

        assert [report.pick(150, 97) for report in await again.drain()] == [["C", "Y"]]
    again.close()
