from time import time

import pytest

from engine.model.operations.logins import LoginStep, Switch
from gateways.api.logins import LoginChange
from gateways.auth.authenticator import LogonRefusedError
from gateways.net import pool
from tests.support.fix import PASSWORD, Client, new_order, wire


async def test_a_logon_is_answered_and_followed_by_a_test_request(connect):
    client = await connect()
    client.send_logon()

    reply, test = await client.receive(), await client.receive()

    assert reply.pick(35, 49, 56, 34, 1128) == ["A", "JSEFIXGW", "BRAVO1", "1", "9"]
    assert reply.pick(98, 108, 1409, 1137, 554) == ["0", "30", "0", "9", None]
    assert test.pick(35, 34) == ["1", "2"]


async def test_an_order_before_the_test_request_is_answered_is_not_processed(host, connect):
    client = await connect()
    client.send_logon()
    await client.receive(), await client.receive()

    reject = await client.ask("D", new_order("early"))

    assert reject.pick(35, 379, 45, 372, 380) == ["j", "early", "2", "D", "0"]
    assert not host.venue.state.orders


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("35=A|49=BRAVO1|56=JSEFIXGW|34=1|98=0|108=30|554=wrong|1137=9", "password was wrong"),
        ("35=A|49=BRAVO1|56=JSEFIXGW|34=1|98=0|108=30|1137=9", "no Password"),
        (f"35=A|49=BRAVO1|56=OTHER|34=1|98=0|108=30|554={PASSWORD}|1137=9", "TargetCompID"),
        ("35=0|49=BRAVO1|56=JSEFIXGW|34=1", "not a Logon"),
    ],
)
async def test_a_stranger_gets_silence_and_the_operator_gets_the_cause(
    connect, session_state, text, cause
):
    client = await connect()
    client.writer.write(wire(text))

    assert await client.is_closed()
    assert cause in session_state.tap.last_refusal
    assert (session_state.store.next_in, session_state.store.next_out) == (1, 1)


async def test_an_unknown_comp_id_gets_silence(host, connect):
    client = await connect("NOBODY")
    client.send_logon()

    assert await client.is_closed()
    assert "NOBODY" in host.runtime.gateways["fix"].acceptor.listener.tap.last_refusal


@pytest.mark.parametrize("change", [{98: 1}, {1137: 7}, {108: -1}, {108: None}])
async def test_a_session_level_failure_gets_logout_1_and_uses_no_number(
    client, connect, session_state, change
):
    await client.log_out()
    again = await connect(number=client.number)
    again.send_logon(change)

    assert (await again.receive()).pick(35, 34, 1409) == ["5", "1", "101"]
    assert await again.is_closed()
    assert (session_state.store.next_in, session_state.store.next_out) == (5, 5)


async def test_too_low_a_number_is_told_what_was_expected(client, connect, session_state):
    await client.log_out()
    again = await connect()
    again.send_logon()

    logout = await again.receive()

    assert logout.pick(35, 34, 1409) == ["5", "5", "101"]
    assert "expecting 5" in logout[58]
    assert (session_state.store.next_in, session_state.store.next_out) == (5, 6)


async def test_the_reset_flag_starts_both_sides_at_1(client, connect):
    await client.log_out()

    reply = await (await connect()).log_on({141: "Y"})

    assert reply.pick(34, 141) == ["1", "Y"]


async def test_a_second_connection_is_dropped_and_the_first_goes_on(client, connect):
    second = await connect()
    second.send_logon({141: "Y"})

    assert await second.is_closed()
    assert (await client.ask("1", "112=x")).pick(112, 34) == ["x", "4"]


async def test_a_second_logon_on_one_connection_is_rejected_and_ends_it(client, session_state):
    client.send_logon()

    assert (await client.receive())[35] == "3"
    assert await client.is_closed()
    assert (session_state.store.next_in, session_state.store.next_out) == (5, 5)


async def test_a_message_sent_before_the_logon_reply_ends_the_connection(connect):
    client = await connect()
    client.writer.write(client.frame("A", f"98=0|108=30|554={PASSWORD}|1137=9") + client.frame("0"))

    assert await client.is_closed()


async def test_a_demo_login_is_refused_from_another_computer(host, session_state):
    with pytest.raises(LogonRefusedError, match="this computer only"):
        host.runtime.authenticator.check_attempt(session_state.login, PASSWORD, "192.0.2.7", 0)


async def test_a_connection_that_never_logs_on_is_closed(connect, monkeypatch):
    monkeypatch.setattr(pool, "LOGON_SECONDS", 0)

    assert await (await connect()).is_closed()


async def test_connections_beyond_the_limit_are_closed(client, connect, monkeypatch):
    monkeypatch.setattr(pool, "MAX_CONNECTIONS", 1)

    assert await (await connect("CEDAR1")).is_closed()
    assert await client.drain() == []


async def test_a_newcomer_to_a_full_gateway_takes_a_silent_connection_s_place(
    client, connect, log_on, monkeypatch
):
    monkeypatch.setattr(pool, "MAX_CONNECTIONS", 2)
    silent = await connect()

    await log_on("CEDAR1")

    assert await silent.is_closed()
    assert await client.drain() == []


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (LoginChange("BRAVO1", LoginStep.EXPIRE_PASSWORD), "8"),
        (LoginChange("BRAVO1", LoginStep.LOCK), "6"),
        (LoginChange("BRAVO1", LoginStep.SWITCH_ON, switch=Switch.REFUSE_LOGONS), "7"),
    ],
)
async def test_a_login_that_may_not_log_on_gets_logout_1_and_uses_an_inbound_number(
    client, connect, script, session_state, change, status
):
    await client.log_out()
    await script.act(change)
    again = await connect(number=client.number)
    again.send_logon()

    assert (await again.receive()).pick(35, 34, 1409) == ["5", "1", status]
    assert await again.is_closed()
    assert (session_state.store.next_in, session_state.store.next_out) == (6, 5)


async def test_a_login_of_one_gateway_is_a_stranger_to_another(host, stack):
    client = await Client.connect(host.endpoints()["drop_copy"]["port"], "BRAVO1")
    stack.callback(client.close)
    client.send_logon()

    assert await client.is_closed()


async def test_after_five_wrong_passwords_that_address_must_wait(
    connect, session_state, script, host
):
    for password in "a", "b", "c", "d", "e", PASSWORD:
        client = await connect()
        client.send_logon({554: password})
        assert await client.is_closed()

    assert "5 wrong passwords" in session_state.tap.last_refusal
    for address, later in ("127.0.0.2", 0), ("127.0.0.1", 60):
        host.runtime.authenticator.check_attempt(
            session_state.login, PASSWORD, address, time() + later
        )
    await script.act(LoginChange("BRAVO1", LoginStep.RESET_PASSWORD, "Another#1"))
    await (await connect()).log_on({554: "Another#1"})
