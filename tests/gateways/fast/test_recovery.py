import pytest

from app.host.host import Host
from engine.model import actions
from engine.model.sessions import Scope
from tests.support.fast import KRU, TcpClient, definitions, market_data, pick
from tests.support.feed import entries
from tests.support.venue import Script, options

MIDNIGHT = "00:00:00.000"


@pytest.fixture
async def line(dial):
    return await dial("recovery")


def kinds(snapshot):
    return "".join(entry["MDEntryType"] for entry in snapshot["MDEntries"])


def prices(messages):
    return [(entry["MDUpdateAction"], entry.get("MDEntryPx")) for entry in entries(messages)]


async def test_the_instruments_of_the_group_or_of_a_segment(line, script):
    await script.act(actions.Suspend(scope=Scope.SYMBOL, name="BVW"))
    shown = (
        "SecurityID",
        "SecurityStatus",
        "SecurityReqID",
        "SecurityResponseType",
        "LastRptRequested",
    )

    everything = await line.ask(definitions())
    [one] = await line.ask(definitions(9, MarketSegmentID="ZA01"))
    [none] = await line.ask(definitions(9, MarketSegmentID="ZA11"))

    assert [pick(x, *shown) for x in everything] == [
        ["1001", "1", "S", 4, "N"],
        ["1002", "9", "S", 4, "Y"],
    ]
    assert (one["SecurityID"], "ApplSeqNum" in one) == ("1001", False)
    assert pick(none, *shown) == [None, None, "S", 6, "Y"]


async def test_snapshots_say_where_they_stand_in_the_real_time_channel(line, feed, script):
    await script.trade(10, at=10_010)
    await script.report("PF", 100)
    await script.buy(5, at=9_990)
    await script.halt(reason=2)
    live = await feed.drain(script)

    book, statistics = await line.ask(market_data("17"))

    assert (kinds(book), kinds(statistics)) == ("0", "f47899BdeBde")
    assert pick(book["MDEntries"][0], "MDEntryPx", "MDEntrySize", "NumberOfOrders") == [9_990, 5, 1]
    assert book["MDEntries"][0]["MDEntryID"] == entries(live, "0")[-1]["MDEntryID"]
    for snapshot, last in (book, "N"), (statistics, "Y"):
        assert pick(snapshot, "MDReqID", "LastRptRequested", "ApplSeqNum") == ["M", last, None]
        assert pick(snapshot, "MDSecurityTradingStatus", "MDHaltReason") == [2, 2]
        assert snapshot["LastMsgSeqNumProcessed"] == live[-1]["ApplSeqNum"] + 1
        assert snapshot["RptSeq"] == entries(live)[-1]["RptSeq"]


async def test_a_segment_s_empty_books_and_trade_reporting_s_own_status(line):
    both = [{"ProductComplex": "ZA03", "MDSubBookType": book} for book in (1, 2)]

    found = await line.ask(market_data("0B", both))

    assert [(x["SecurityID"], x["MDSubBookType"], kinds(x)) for x in found] == [
        ("1002", 1, "J"),
        ("1002", 1, "f"),
        ("1002", 2, "J"),
        ("1002", 2, "z"),
    ]


async def test_missed_trades_are_those_after_a_time_and_within_the_hour(dial, feed, script):
    for clock, price in ("09:10", 10_001), ("09:30", 10_002), ("10:20", 10_003):
        await script.to(clock)
        await script.trade(10, at=price)
    await script.trade(10, at=2_500, symbol="ETO")
    await script.act(actions.CancelTrades(ids=(2,)))
    live = [x for x in await feed.drain(script) if entries([x], "2")]
    line = await dial("recovery")

    hour, later = [await line.ask(market_data("2", since=x)) for x in (MIDNIGHT, "07:30:00.000")]
    [none] = await line.ask(market_data("2", since="08:20:00.000"))

    assert prices(hour) == [(0, 10_002), (0, 10_003), (2, None)]
    assert [pick(x, "ApplSeqNum", "MDEntries") for x in later] == [
        pick(x, "ApplSeqNum", "MDEntries") for x in live[2:]
    ]
    assert pick(none, "MsgType", "MDReqRejReason", "Text") == ["Y", "Z", "102"]


async def test_each_instrument_of_a_request_has_its_own_choice_of_books(line, script):
    for symbol in "KRU", "BVW":
        script.symbol = symbol
        await script.trade(1, at=10_000 if symbol == "KRU" else 100)
        await script.report("PF", 100)
    related = [*KRU, {"ProductComplex": "ZA03", "MDSubBookType": 2}]

    found = entries(await line.ask(market_data("2", related * 300, since=MIDNIGHT)))

    assert [pick(x, "SecurityID", "MDSubBookType") for x in found] == [
        ["1001", 1],
        ["1001", 2],
        ["1002", 2],
    ]


async def test_missed_news_needs_no_instrument_and_is_never_private(line, script):
    await script.announce("Old")
    await script.to("09:06")
    await script.announce("Private", firm="BRAVO")
    await script.announce("New", symbols=("BVW",))

    [news] = await line.ask(market_data("w", related=None, since="07:05:00"))

    assert pick(news, "Headline", "ApplSeqNum", "LastRptRequested") == ["New", 0, "Y"]


async def test_what_came_before_a_restart_is_recovered_without_numbers(tmp_path, stack):
    async with Host(options(tmp_path)).running() as host:
        await Script(host).trade(10, at=10_010)
        await Script(host).announce("Earlier")
    host = await stack.enter_async_context(Host(options(tmp_path)).running())
    line = await TcpClient.connect(host.endpoints(), "recovery")
    stack.callback(line.writer.close)
    await line.log_on()

    trade, news = await line.ask(market_data("2w", since=MIDNIGHT))

    assert ("ApplSeqNum" in trade, "RptSeq" in trade["MDEntries"][0]) == (False, False)
    assert (prices([trade]), news["Headline"]) == ([(0, 10_010)], "Earlier")


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        (market_data("0", [KRU[0] | {"SecurityID": "1003"}]), ["Y", "0", None, None]),
        (market_data("0", SubscriptionRequestType=1), ["Y", "4", None, None]),
        (market_data("Q"), ["Y", "8", None, None]),
        (market_data("0", [{"ProductComplex": "ZA11"}]), ["Y", "Z", "101", None]),
        (market_data(""), ["j", 5, None, 267]),
        (market_data("0", None), ["j", 5, None, 146]),
        (market_data("0", [{}]), ["j", 5, None, 1227]),
        (market_data("0", [{"SecurityID": "1001"}]), ["j", 5, None, 22]),
        (market_data("2"), ["j", 5, None, 273]),
        (market_data("2", since="noon"), ["j", 0, "403", 273]),
        (market_data("0", [KRU[0] | {"MDSubBookType": 3}]), ["j", 0, "404", 1173]),
        (market_data("0", SubscriptionRequestType=2), ["j", 1, None, None]),
        (definitions(None), ["j", 5, None, 321]),
        (definitions(9), ["j", 5, None, 1300]),
    ],
)
async def test_a_bad_request_gets_the_code_of_section_9(line, asked, expected):
    [reply] = await line.ask(asked)

    reason = reply.get("MDReqRejReason", reply.get("BusinessRejectReason"))
    assert [reply["MsgType"], reason, reply.get("Text"), reply.get("RefTagID")] == expected


async def test_a_cancellation_is_not_confirmed(line):
    line.send(
        definitions(name="a"),
        definitions(name="b"),
        definitions(None, "a", SubscriptionRequestType=2),
    )

    assert {message["SecurityReqID"] for message in await line.answer()} == {"b"}
    await line.log_out()
