"""What the replay and recovery channels share (Vol 06 §5.1)."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.model.operations.logins import LoginStep, Switch
from gateways.api.logins import LoginChange
from gateways.fast import wire
from gateways.fast.decoder import Decoder
from gateways.fast.tcp import channels
from gateways.fast.tcp.session import Session
from gateways.net import pool
from tests.support.fast import definitions, market_data, pick, replay
from tests.support.fix import PASSWORD

REQUESTS = {"replay": replay(1, 1), "recovery": definitions()}
RESET = b"\x82\xc0\xf8"
"""A Reset's bytes: its length, a presence map and the template ID 120."""


@pytest.fixture(params=REQUESTS)
def channel(request):
    return request.param


@pytest.fixture
def attempt(dial, channel):
    async def attempt(*who, market="JSE", **changes):
        """The reply's type and status, or None for silence."""
        line = await dial(channel, market, comp_id=None)
        reply = await line.log_on(*who, **changes)
        if reply and reply["MsgType"] == "A":
            await line.log_out()
        assert await line.receive() is None
        return reply and pick(reply, "MsgType", "SessionStatus")

    return attempt


def last_refusal(host):
    return next(x.last_refusal for x in host.runtime.logins() if x.comp_id == "BRAVOMD1")


async def test_a_stranger_gets_silence(attempt, dial, channel, host):
    assert [await attempt("NOBODY"), await attempt("BRAVO1"), await attempt(Password="x")] == [
        None
    ] * 3
    assert last_refusal(host) == "The password was wrong."

    early = await dial(channel, comp_id=None)
    early.send(REQUESTS[channel])
    assert await early.receive() is None


async def test_a_password_is_changed_and_never_shown(attempt, host):
    assert await attempt(NewPassword="Chosen#99") == ["A", 0]

    assert [await attempt(), await attempt(Password="Chosen#99")] == [None, ["A", 0]]
    shown = str(host.runtime.wiretap.messages((), 0))
    assert not any(x in shown for x in ("Chosen", b"Chosen".hex(" ").upper(), PASSWORD))


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (LoginChange("BRAVOMD1", LoginStep.LOCK), 6),
        (LoginChange("BRAVOMD1", LoginStep.SWITCH_ON, switch=Switch.REFUSE_LOGONS), 7),
        (LoginChange("BRAVOMD1", LoginStep.EXPIRE_PASSWORD), 8),
    ],
)
async def test_a_login_that_may_not_log_on_is_told(attempt, script, change, status):
    await script.act(change)

    assert await attempt() == ["5", status]


async def test_a_login_is_on_one_channel_of_each_kind_across_the_groups(dial, attempt, channel):
    first = await dial(channel)
    await dial("replay" if channel == "recovery" else "recovery")

    assert [await attempt(), await attempt(market="NSX")] == [None, None]
    assert (await first.ask(REQUESTS[channel]))[0]["MsgType"] != "j"


async def test_too_many_clients_at_once(dial, attempt, channel, monkeypatch):
    monkeypatch.setattr(channels, "MAX_LOGGED_ON", 1)
    await dial(channel, comp_id="CEDARMD1")

    assert await attempt() == ["5", 7]


@pytest.mark.config("fast = {replay_limit = 2, recovery_limit = 2}")
async def test_the_daily_limits_are_for_each_group_and_can_be_reset(dial, attempt, channel, script):
    line = await dial(channel)
    replies = [(await line.ask(REQUESTS[channel]))[0] for _ in range(3)]
    await line.log_out()

    assert [reply.get("Text") for reply in replies] == [None, None, "450"]
    assert [await attempt(), await attempt(), await attempt(market="NSX")] == [
        ["A", 0],
        ["5", 7],
        ["A", 0],
    ]
    await script.act(LoginChange("BRAVOMD1", LoginStep.RESET_REQUESTS))
    assert await attempt() == ["A", 0]


@pytest.mark.parametrize(("asks", "text"), [(False, "c"), (True, "Log out due to inactivity")])
async def test_an_idle_session_is_logged_out_after_five_seconds(host, asks, text):
    service = host.runtime.gateways["fast"].channels.services[0]
    session = Session(
        service, host.runtime.gateways["fast"].channels.anonymous_taps[service], lambda: True, 100
    )
    if asks:
        session.receive(replay(1, 1)[1], 100)
    while session.busy:
        session.work(100)

    session.tick(104.9)
    assert not session.closed
    session.tick(105)

    [(_, logout)] = service.channel.codec.unpack(session.outbox[-1])
    assert (session.closed, logout["Text"]) == (True, text)


async def test_a_reset_may_come_before_the_logon_and_between_requests(dial, channel, host):
    line = await dial(channel, comp_id=None)

    line.writer.write(RESET * 2)
    assert (await line.log_on())["MsgType"] == "A"
    line.writer.write(RESET)

    assert (await line.ask(REQUESTS[channel]))[0]["MsgType"] in ("BX", "d")
    await line.log_out()
    shown = host.runtime.wiretap.messages(("BRAVOMD1",), 0)
    assert [each.message.title for each in shown].count("Reset") == 1


async def test_a_request_s_text_has_a_limit_since_every_answer_repeats_it(dial, host):
    line = await dial("recovery")

    assert (await line.ask(definitions(name="S" * 255)))[0]["SecurityReqID"] == "S" * 255
    line.send(market_data("0", [{"ProductComplex": "Z" * 256}]))

    assert await line.receive() is None
    assert "ProductComplex may have 255 characters" in last_refusal(host)


async def test_half_a_request_is_decoded_again_only_when_more_has_come(dial, host, monkeypatch):
    await dial("recovery")
    [connection], tries = host.runtime.gateways["fast"].channels.connections, []
    monkeypatch.setattr(Decoder, "take", lambda *_: tries.append(1))

    for data in b"\x90\xc0", b"", b"", b"\x84":
        connection.data_received(data)
        connection.read()

    assert len(tries) == 2


async def test_a_connection_that_never_logs_on_is_closed(dial, channel, monkeypatch):
    monkeypatch.setattr(pool, "LOGON_SECONDS", 0)

    assert await (await dial(channel, comp_id=None)).receive() is None


async def test_market_operations_logs_a_client_out(dial, channel, script):
    line = await dial(channel)

    await script.act(LoginChange("BRAVOMD1", LoginStep.LOCK))

    assert [(await line.receive())["SessionStatus"], await line.receive()] == [6, None]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (wire.unsigned(9_000), "8,192 bytes"),
        (b"\0" * 9_000, "8,192 bytes"),
        (b"\x82\xc0\xff", "no known template"),
        (b"\x83\xc0\x82\xb5", "not as long"),
        (b"\x88\xc0\x9cB\xd7\xd4\xc1\xc1\x83", "needs the template"),
    ],
    ids=["announced", "endless", "unknown", "short", "mislabelled"],
)
async def test_a_malformed_or_oversized_request_closes_that_connection_only(
    dial, channel, host, data, cause
):
    line, other = await dial(channel), await dial(channel, comp_id="CEDARMD1")

    line.writer.write(data)

    assert await line.receive() is None
    assert cause in last_refusal(host)
    assert (await other.ask(REQUESTS[channel]))[0]["MsgType"] != "j"


async def test_no_mangled_request_raises(host, channel):
    channels = host.runtime.gateways["fast"].channels
    service = next(each for each in channels.services if each.kind == channel)
    codec, tap = service.channel.codec, channels.anonymous_taps[service]
    asked = (
        replay(1, 3),
        definitions(9, MarketSegmentID="ZA01"),
        market_data("02w", since="07:00:00.000"),
    )
    sound = [codec.encode_alone(name, values | {"SendingTime": "T"}) for name, values in asked]

    @settings(max_examples=400)
    @given(
        st.sampled_from(sound), st.dictionaries(st.integers(1, 60), st.integers(0, 255), max_size=3)
    )
    def check(data, changes):
        session = Session(service, tap, lambda: True, 0)
        stream = bytearray(changes.get(at, byte) for at, byte in enumerate(data))
        try:
            session.receive(codec.decoder().take(stream, 8_192), 0)
        except wire.FastError:
            return
        while session.busy:
            session.work(0)
        assert all(tap.wire_message(kept).message.title for kept in list(tap.since(0))[:3])

    check()
