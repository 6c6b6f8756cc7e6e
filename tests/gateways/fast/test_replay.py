import asyncio
from datetime import date

import pytest

from tests.support.fast import definitions, pick, replay


def numbers(messages):
    return [message["ApplSeqNum"] for message in messages[1:-1]]


@pytest.fixture
async def published(feed, script):
    """Publishes some datagrams of several messages, and some of one message."""
    for price in 10_000, 10_001, 10_002:
        await script.trade(10, at=price)
    return await feed.drain(script)


@pytest.mark.parametrize(
    "framing",
    [
        pytest.param(x, marks=pytest.mark.config(f"fast.length_prefix = {x}"))
        for x in ("true", "false")
    ],
)
async def test_a_range_is_acknowledged_sent_as_it_was_and_reported(dial, published, framing):
    wanted = published[2:-2]

    ack, *again, report = await (await dial("replay")).ask(
        replay(wanted[0]["ApplSeqNum"], wanted[-1]["ApplSeqNum"])
    )

    assert pick(ack, "MsgType", "ApplReqID", "ApplReqType", "ApplResponseType") == ["BX", "R", 0, 0]
    assert again == wanted
    assert pick(report, "MsgType", "ApplReqID", "ApplReportType") == ["BY", "R", 3]


async def test_one_message_all_after_one_and_all_there_are(dial, published):
    line, last = await dial("replay"), published[-1]["ApplSeqNum"] + 1

    assert numbers(await line.ask(replay(5, 5, appl_id="JSELVL1S"))) == [5]
    assert numbers(await line.ask(replay(last - 2, 0, appl_id="1"))) == [last - 2, last - 1, last]
    assert numbers(await line.ask(replay(1, 0))) == list(range(1, last + 1))


@pytest.mark.config("fast.replay_cache = 7")
async def test_a_request_that_is_not_wholly_in_the_cache_is_wholly_refused(dial, published):
    line, last = await dial("replay"), published[-1]["ApplSeqNum"] + 1
    beyond = (last - 7, last), (last, last + 1), (last + 1, 0), (last, last - 1), (0, 0)

    refusals = [await line.ask(replay(*each)) for each in beyond]

    assert [ack["ApplResponseType"] for [ack] in refusals] == [2] * 5
    assert numbers(await line.ask(replay(1, 0))) == list(range(last - 6, last + 1))


async def test_yesterday_s_messages_are_gone(dial, published, script):
    await script.to("06:00", date(2026, 3, 3))

    assert (await (await dial("replay")).ask(replay(1, 1)))[0]["ApplResponseType"] == 2


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        (replay(1, 1, appl_id="NSXLVL1P"), {"MsgType": "BX", "ApplResponseType": 1}),
        (replay(1, 1, ApplIDs=None), {"BusinessRejectReason": 5, "RefTagID": 1351}),
        (replay(1, 1, ApplReqType=3), {"BusinessRejectReason": 0, "Text": "404", "RefTagID": 1347}),
        (replay(1, 1, ApplReqType=5), {"BusinessRejectReason": 1, "BusinessRejectRefID": "R"}),
        (definitions(), {"BusinessRejectReason": 3, "RefMsgType": "c", "BusinessRejectRefID": "S"}),
    ],
)
async def test_a_bad_request_gets_its_code_and_the_session_goes_on(dial, asked, expected):
    line = await dial("replay")

    [reply] = await line.ask(asked)

    assert reply | expected == reply
    assert numbers(await line.ask(replay(1, 1))) == [1]


async def test_requests_are_served_in_turn_and_a_cancellation_overtakes_them(dial):
    line = await dial("replay")

    line.send(
        replay(1, 1, "a"), replay(2, 2, "b"), replay(3, 3, "c"), replay(0, 0, "b", ApplReqType=5)
    )

    assert pick(await line.receive(), "ApplReqID", "ApplReqType", "ApplResponseType") == ["b", 5, 0]
    assert [numbers(await line.answer()) for _ in range(2)] == [[1], [3]]


async def test_an_eleventh_waiting_request_is_rejected(dial):
    line = await dial("replay")

    line.send(*(replay(1, 1, str(number)) for number in range(11)))

    assert pick(await line.receive(), "MsgType", "BusinessRejectRefID", "Text") == [
        "j",
        "10",
        "400",
    ]


async def test_the_market_trades_while_a_large_replay_waits_for_its_reader(dial, script, host):
    await asyncio.gather(*(script.announce("Filler", f"{n:x>1000}") for n in range(2_000)))
    line = await dial("replay")
    line.send(*(replay(1, 0, str(number)) for number in range(10)))
    await line.receive()
    line.writer.transport.pause_reading()

    await script.trade(10, at=10_000)

    [connection] = host.runtime.gateways["fast"].channels.connections
    assert host.venue.state.listings["KRU"].statistics.volume == 10
    assert connection.session.busy
