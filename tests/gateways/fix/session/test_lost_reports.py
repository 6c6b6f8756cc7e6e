"""No report is lost, however far behind its client falls, and whatever ends the connection."""

import asyncio
import socket
import sys
from datetime import date

import pytest

from engine.model.ids import trade_id
from engine.model.operations.logins import LoginStep, Switch
from gateways.api.logins import LoginChange
from gateways.fix.session import connection, message_store
from tests.support.fix import new_order
from tests.support.recovery import RecoveringClient

FILLS = 4_000
BEHIND = 1_400
"""More than the sockets take, by more than the 500 at which a client is dropped."""
TUESDAY = date(2026, 3, 3)


@pytest.fixture
def recovering_client(host, stack):
    async def start(comp_id="BRAVO1"):
        client = RecoveringClient(comp_id)
        stack.callback(client.close)
        await client.log_on(host.endpoints())
        return client

    return start


async def rest(script, orders=FILLS):
    sells = (script.sell(1, at=10_000, firm="BRAVO", login="BRAVO1") for _ in range(orders))
    await asyncio.gather(*sells)


async def until_away(script, comp_id="BRAVO1"):
    while any(x.logged_on for x in script.host.runtime.logins() if x.comp_id == comp_id):
        await script.host.venue.retime()


async def until_congested(script):
    """The system's buffers take a few hundred reports first."""
    listener = script.host.runtime.gateways["fix"].acceptor.listener
    while not any(each.congested for each in listener.connections):
        await script.host.venue.retime()


async def test_a_client_that_stops_reading_recovers_every_fill_on_each_gateway(
    recovering_client, script, host, monkeypatch
):
    await rest(script)
    clients = [await recovering_client(name) for name in ("BRAVO1", "BRAVODC1", "BRAVOPT1")]
    for client in clients:
        client.stop_reading()
    monkeypatch.setattr(connection, "STALL_SECONDS", 0)

    await script.buy(FILLS)
    for client in clients:
        await until_away(script, client.comp_id)
    monkeypatch.undo()

    for client in clients:
        await client.log_on(host.endpoints())
        assert client.fills() == list(range(1, FILLS + 1))


@pytest.mark.parametrize("asks_first", [True, False])
async def test_what_the_socket_took_is_kept_for_a_client_that_never_saw_it(
    recovering_client, script, host, monkeypatch, asks_first
):
    """The venue sees no congestion, as when the client's system has a large receive buffer."""
    monkeypatch.setattr(message_store, "RESEND_CACHE", 20)
    await rest(script, 700)
    client = await recovering_client()
    await script.buy(700)
    await client.discard()
    client.close()
    await until_away(script)

    await client.log_on(host.endpoints(), asks_first=asks_first)

    assert client.fills() == list(range(1, 701))


@pytest.mark.parametrize("fault", ["skipped number", "silent line"])
async def test_a_gap_that_the_venue_made_is_filled_however_much_has_followed_it(
    recovering_client, script, monkeypatch, fault
):
    monkeypatch.setattr(message_store, "RESEND_CACHE", 20)
    await rest(script, 300)
    client = await recovering_client()
    silence = fault == "silent line"
    step = (LoginStep.SWITCH_ON, Switch.SILENT) if silence else (LoginStep.SKIP_NUMBER, None)

    await script.act(LoginChange("BRAVO1", step[0], switch=step[1]))
    await script.buy(300)
    if silence:
        await script.act(LoginChange("BRAVO1", LoginStep.SWITCH_OFF, switch=Switch.SILENT))
    await client.catch_up()

    assert client.fills() == list(range(1, 301))


async def test_a_report_is_numbered_only_when_the_socket_has_room(
    recovering_client, script, session_state
):
    await rest(script, BEHIND)
    client = await recovering_client()
    client.stop_reading()

    await script.buy(BEHIND)
    await until_congested(script)

    numbered = session_state.store.next_out - client.expected
    assert numbered + len(session_state.store.held) == BEHIND
    assert numbered < BEHIND


async def test_answers_and_the_logout_come_after_the_reports_before_them(
    recovering_client, script, host
):
    await rest(script, BEHIND)
    client = await recovering_client()
    client.stop_reading()
    await script.buy(BEHIND)
    client.send("D", new_order(changes={44: None}))
    client.send("1", "112=mark")
    client.send("5")
    await until_congested(script)

    kinds = await client.read_to_the_end()

    assert kinds == ["8"] * BEHIND + ["3", "0", "5"]
    await client.log_on(host.endpoints(), reset=True)
    assert not [report for report in client.reports if 97 in report]


@pytest.mark.parametrize("cause", ["day roll", "operations", "the client"])
async def test_a_reset_does_not_lose_what_a_stalled_client_had_not_read(
    recovering_client, script, host, monkeypatch, cause
):
    await rest(script, BEHIND)
    client = await recovering_client()
    client.stop_reading()
    monkeypatch.setattr(connection, "STALL_SECONDS", 0)
    await script.buy(BEHIND)
    await until_away(script)
    monkeypatch.undo()

    if cause == "day roll":
        await script.to("08:45", TUESDAY)
    elif cause == "operations":
        await script.act(LoginChange("BRAVO1", LoginStep.RESET_SEQUENCE))
    await client.log_on(host.endpoints(), reset=True)

    assert client.fills() == list(range(1, BEHIND + 1))
    assert client.unmarked_repeats() == []


@pytest.mark.parametrize("reads_on", [True, False])
async def test_a_client_that_is_behind_at_the_day_roll_gets_each_fill_once(
    recovering_client, script, host, reads_on
):
    await rest(script, BEHIND)
    client = await recovering_client()
    client.stop_reading()
    await script.buy(BEHIND)
    await until_congested(script)

    await script.to("08:45", TUESDAY)
    if reads_on:
        await client.read_to_the_end()
    await client.log_on(host.endpoints(), reset=True)

    assert [each[880] for each in client.reports if each[150] == "F"] == [
        trade_id(number) for number in range(1, BEHIND + 1)
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="It imitates what Windows does by itself")
async def test_reports_that_only_the_systems_buffers_took_are_sent_again_after_the_day_roll(
    recovering_client, script, host
):
    """Windows can take a whole write at once. A larger send buffer does the same elsewhere."""
    await rest(script, fills := 800)
    client = await recovering_client()
    client.stop_reading()
    await script.buy(fills)
    await until_congested(script)
    [line] = host.runtime.gateways["fix"].acceptor.listener.connections

    await script.to("08:45", TUESDAY)
    sending = line._transport.get_extra_info("socket")
    sending.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1_000_000)
    while line.congested:
        await host.venue.retime()
    await client.log_on(host.endpoints(), reset=True)

    assert client.fills() == list(range(1, fills + 1))


@pytest.mark.config("keep_sequence_numbers = true")
async def test_a_drop_copy_that_stays_connected_keeps_its_backlog_over_the_day_roll(
    recovering_client, script
):
    await rest(script, BEHIND)
    client = await recovering_client("BRAVODC1")
    client.stop_reading()
    await script.buy(BEHIND)

    await script.to("08:45", TUESDAY)
    await client.catch_up()

    assert client.fills() == list(range(1, BEHIND + 1))


async def test_the_operator_is_told_when_the_oldest_held_reports_go(
    script, session_state, monkeypatch
):
    monkeypatch.setattr(message_store, "MAX_HELD", 2)

    await rest(script, 3)

    assert len(session_state.store.held) == 2
    assert "the oldest are being dropped" in session_state.tap.last_refusal
