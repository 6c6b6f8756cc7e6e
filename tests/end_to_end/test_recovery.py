"""A real venue recovers from being killed, and from running out of open files."""

import socket
import sys
from contextlib import ExitStack

import pytest

from app.store.folder import DataFolder
from tests.support.fix import Client, new_order
from tests.support.processes import QUIET, control, serving
from tests.support.recovery import RecoveringClient

FILLS = 4_000


@pytest.mark.full_size
async def test_every_fill_is_recovered_after_a_kill_in_the_midst_of_them(tmp_path, stack):
    trading, copy = clients = RecoveringClient("BRAVO1"), RecoveringClient("BRAVODC1")
    sweep = {"firm": "CEDAR", "symbol": "KRU", "side": "buy", "size": FILLS, "price": "10010"}
    with serving(tmp_path, *QUIET, "--free-ports", "--throttle", 0) as (_, endpoints):
        await trading.log_on(endpoints)
        for number in range(FILLS):
            trading.send("D", new_order(str(number), size=1))
        await trading.catch_up()
        await copy.log_on(endpoints)
        control(endpoints, "operations", {"action": "enter_order", **sweep})

    with serving(tmp_path, "--speed", 0, "--free-ports") as (_, endpoints):
        for client in clients:
            stack.callback(client.close)
            await client.log_on(endpoints)

            assert client.fills() == list(range(1, FILLS + 1))


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux limits another process's files")
async def test_silent_connections_to_every_port_do_not_keep_a_client_out(tmp_path):
    import resource

    with serving(tmp_path, *QUIET, "--free-ports") as (venue, endpoints), ExitStack() as silent:
        resource.prlimit(venue.pid, resource.RLIMIT_NOFILE, (256, 256))
        ports = [endpoints[name]["port"] for name in ("fix", "drop_copy", "post_trade", "qri")]
        ports += [endpoints["fast"][x][y] for x in ("JSE", "NSX") for y in ("replay", "recovery")]
        for port in ports * 70:
            silent.enter_context(socket.create_connection(("127.0.0.1", port)))

        client = await Client.connect(ports[0])
        silent.callback(client.close)
        await client.log_on()

        assert (await client.ask("D", new_order()))[150] == "0"
        assert "Too many open files" not in DataFolder(tmp_path).log.read_text()
