import asyncio
import errno
import socket
from datetime import date
from decimal import Decimal

from app.host.host import Host
from app.setup.config import Config, FeedConfig, address_of
from app.setup.protocols import TEMPLATES
from engine.model.actions import ResumeTrading, SetFeedFaults
from engine.model.events import Announced
from engine.model.operations.feed_faults import FeedFaults
from engine.model.operations.news import News
from engine.model.reference.instruments import Instrument
from engine.model.requests import CrossOrder, Leg
from engine.model.sessions import Scope
from gateways.fast.decoder import Decoder
from gateways.fast.display import describe
from gateways.fast.entries import add_entry_ids
from gateways.fast.outlet import Outlet
from gateways.fast.templates import read_templates
from gateways.fast.translator import MAX_ENTRIES
from tests.support.engine import MEMBERS, Market, pegged, stop
from tests.support.feed import FeedListener, brief, channel_of, entries, statuses
from tests.support.venue import Script, market_options, options

TUESDAY = date(2026, 3, 3)


async def test_the_top_of_the_book_is_added_changed_and_replaced(feed, script):
    await script.buy(10, at=9_990)
    await script.buy(5, at=9_990)
    await script.buy(99, at=9_000)
    await script.buy(7, at=9_995)

    found = entries(await feed.drain(script))

    assert brief(found) == [
        (0, "0", 9_990, 10),
        (1, "0", 9_990, 15),
        (2, "0", 9_990, None),
        (0, "0", 9_995, 7),
    ]
    assert (found[1]["NumberOfOrders"], found[1]["MDPriceLevel"]) == (2, 1)
    assert [entry["RptSeq"] - found[0]["RptSeq"] for entry in found] == [0, 1, 2, 3]


async def test_each_level_has_an_id_from_its_new_to_its_delete(feed, script):
    await script.buy(10, at=9_990)
    await script.buy(5, at=9_990)
    await script.buy(7, at=9_995)
    await script.buy(1, at=100, symbol="BVW")
    await script.trade(7, at=10_400)
    await script.buy(25)

    found = entries(await feed.drain(script), "01bc")

    assert [(x["MDUpdateAction"], x.get("MDEntryID")) for x in found] == [
        (0, "1001-B9990"),
        (1, "1001-B9990"),
        (2, "1001-B9990"),
        (0, "1001-B9995"),
        (0, "1002-B100"),
        (0, "1001-S10400"),
        (2, "1001-B9995"),
        (0, "1001-B10400"),
        (0, "1001-MB"),
    ]


async def test_a_trade_has_its_id_and_time_and_moves_the_statistics(feed, script):
    await script.trade(1, at=10_000)
    await feed.drain(script)
    await script.trade(2, at=10_001)

    trade, *statistics = entries(await feed.drain(script), "2789Bde")

    assert (trade["MDEntryID"], trade["MDEntryTime"], trade.get("MatchType")) == (
        "T000000002",
        "07:05:00.000",
        None,
    )
    vwap = Decimal("10000.666")
    assert [row[1:] for row in brief(statistics)] == [
        ("7", 10_001, None),
        ("9", vwap, None),
        ("9", vwap, None),
        ("B", None, 3),
        ("d", 30_002, None),
        ("e", None, 2),
    ]


async def test_a_volatility_auction_from_breaker_to_uncrossing(feed, script):
    await script.trade(10, at=10_400)
    await script.buy(25)
    await script.to("09:13")

    messages = await feed.drain(script)

    assert statuses(messages) == [
        (104, 103, "09:10:00", None),
        (104, 1, "09:12:00", None),
        (17, None, None, None),
    ]
    assert brief(entries(messages, "Q")) == [(0, "Q", 10_400, 10), (0, "Q", None, None)]
    assert brief(entries(messages, "b")) == [(0, "b", None, 25), (2, "b", None, None)]
    [trade] = entries(messages, "2")
    assert (trade["MatchType"], trade["TradeCondition"], trade["MDEntrySize"]) == ("5", "w", 10)


async def test_a_halt_has_its_reason(feed, script):
    await script.halt(reason=2)

    assert statuses(await feed.drain(script)) == [(2, None, None, 2)]


async def test_a_scheduled_resumption_is_published_only_when_it_happens(feed, script, host):
    await script.halt(reason=2)
    await feed.drain(script)

    later = host.venue.clock.now + 60_000
    await script.act(ResumeTrading(scope=Scope.SYMBOL, name="KRU", when=later))
    assert statuses(await feed.drain(script)) == []
    await script.to("09:07")

    assert [status[0] for status in statuses(await feed.drain(script))] == [105]


async def test_the_close_and_the_next_morning(feed, script):
    await script.trade(10, at=10_050)
    await script.to("18:30")
    evening = await feed.drain(script)
    await script.to("07:00", TUESDAY)
    morning = await feed.drain(script)

    assert [status[0] for status in statuses(evening)] == [102, 125, 120, 135, 26, 103, 18]
    assert [
        (e["MDEntryPx"], e["OpenCloseIndicator"])
        for e in entries(evening, "5")
        if e["SecurityID"] == "1001"
    ] == [(10_050, 7)]
    assert [(m["ApplSeqNum"], m["MsgType"]) for m in morning] == list(enumerate("dfXdfX", 1))
    assert [name.get("SecurityAltID") for name in morning[3]["SecurityAltIDs"]] == [
        None,
        "KRU",
        "KRU",
    ]
    assert [(e["MDEntryType"], e["MDEntryPx"], e["RptSeq"]) for e in morning[5]["MDEntries"]] == [
        ("f", 10_050, 1)
    ]


async def test_b_carries_the_same_messages_under_its_own_appl_id(listen, script):
    a, b = listen("JSE", "a"), listen("JSE", "b")
    await script.trade(10, at=10_000)
    await script.announce("JSELVL1P", "JSELVL1P")

    on_a, on_b = (each.until(lambda message: message["MsgType"] == "B") for each in (a, b))

    assert {message["ApplID"] for message in on_a} == {"JSELVL1P"}
    assert on_b == [message | {"ApplID": "JSELVL1S"} for message in on_a]


async def test_each_market_has_its_own_instruments_and_no_private_news(listen, script):
    nsx = listen("NSX")
    await script.trade(10, at=10_000)
    await script.announce("For the JSE", symbols=("KRU",))
    await script.announce("Private", firm="ALPHA")
    await script.announce("Für Namibia", symbols=("KRU", "ETO"))

    [news] = await nsx.drain(script)

    assert (news["ApplID"], news["Headline"], news["OrigTime"]) == (
        "NSXLVL1P",
        "Fur Namibia",
        "07:05:00",
    )
    assert [each["SecurityID"] for each in news["RelatedSym"]] == ["1003"]


async def test_a_burst_is_split_into_datagrams_that_decode_alone(feed, script):
    for _ in range(150):
        await script.sell(1, at=10_000)
    await script.buy(150)
    await script.announce("㍿" * 40, "㍿" * 333, symbols=("KRU", "BVW"))

    messages = await feed.drain(script)

    assert len(entries(messages, "2")) == 150
    assert 1_300 < max(map(len, feed.datagrams)) <= 1_400
    numbers = [message["ApplSeqNum"] for message in messages]
    assert numbers == list(range(numbers[0], numbers[-1] + 1))


async def test_a_restarted_feed_says_everything_afresh_to_a_unicast_target(tmp_path, stack):
    async with Host(options(tmp_path)).running() as host:
        await Script(host).trade(10, at=10_010)
        await Script(host).buy(5, at=9_990)
    target = stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
    target.bind(("127.0.0.1", 0))
    config = Config(feeds={"JSE": FeedConfig(unicast=(f"127.0.0.1:{target.getsockname()[1]}",))})

    async with Host(options(tmp_path, config=config)).running():
        messages = Decoder(read_templates(TEMPLATES)).datagram(target.recv(65_536))

    symbols = {"1001": "KRU"}
    assert [describe(message, symbols).split(None, 2)[2] for message in messages[:8]] == [
        "1 KRU    definition, ID 1001 in ZA01",
        "2 KRU    CONTINUOUS",
        "3 KRU    off book, CONTINUOUS",
        "4 KRU    no statistics",
        "5 KRU    off book, no statistics",
        "6 KRU    empty book",
        "7 KRU    off book, empty book",
        "8 KRU    previous close 10,000; open 10,010; high 10,010; low 10,010; vwap 10,010; "
        "overall vwap 10,010; volume 10; turnover 100,100; trades 1; bid 9,990 x 5 (1)",
    ]


def test_the_largest_news_fits_one_datagram():
    listed = [Instrument(9_999_999_000 + n, f"S{n}", "S", "ZA01", 1_000) for n in range(20)]
    listings = Market(listed).state.listings
    channel = channel_of(listings.values(), "EIGHTLET")
    channel.next_number = 2**32 - 2
    news = News("㍿" * 40, "㍿" * 333, symbols=tuple(listings))

    [(datagram, *_)] = channel.publish([[Announced(0, news)]], 0)

    assert 1_350 < len(datagram) <= 1_400


def test_the_longest_refresh_fits_one_datagram():
    price = Decimal("999999999999999.999")
    found = [
        {"MDUpdateAction": n % 3, "MDEntryType": "01"[n % 2], "MDSubBookType": 1 + n % 2}
        | {"MDEntryPx": price - n, "MDEntrySize": 10**17 - n, "NumberOfOrders": 2**32 - 1 - n}
        | {"MDPriceLevel": 1, "RptSeq": 2**31 + n, "SecurityID": "9" * 10}
        for n in range(MAX_ENTRIES)
    ]
    add_entry_ids(found, "9" * 10)
    header = {"MsgType": "X", "SendingTime": "20260302-07:05:00.000", "ApplID": "EIGHTLETLVL1P"}

    data = channel_of([]).codec.encode_alone(
        "MarketDataIncrementalRefresh", header | {"MDEntries": found}
    )

    assert 900 < len(data) <= 1_400


def test_the_indicative_price_has_a_message_of_its_own_when_the_feed_starts(market):
    market.buy(10, at=10_000)
    market.sell(10, at=10_000)
    channel = channel_of([market.listing])

    [datagram] = channel.refresh([], 0)

    *_, (_, last) = channel.codec.unpack(datagram.a)
    assert brief(last["MDEntries"]) == [(0, "Q", 10_000, 10)]


async def test_a_fault_in_sending_clears_once_that_address_can_be_reached(
    host, script, monkeypatch, caplog
):
    feed, send = host.runtime.gateways["fast"].channels.feed, socket.socket.sendto
    refused = {address_of(host.endpoints()["fast"]["JSE"]["a"])}

    def send_unless_refused(sender, data, address):
        if address in refused:
            raise OSError(errno.EHOSTUNREACH, "No route to host")
        return send(sender, data, address)

    monkeypatch.setattr(socket.socket, "sendto", send_unless_refused)
    for headline in "First", "Second":
        await script.announce(headline)
    assert "cannot reach 239.192.10.1" in feed.problem
    refused.clear()
    await script.announce("Third")

    assert (feed.problem, len(caplog.records)) == (None, 1)


def test_a_quiet_channel_beats_every_two_seconds(market):
    templates = read_templates(TEMPLATES)
    channel = channel_of([market.listing])
    channel.refresh([], 100)

    assert channel.publish([], 101.9) == []
    [(a, *_)] = channel.publish([], 102)
    [beat] = Decoder(templates).datagram(a)
    assert (beat["MsgType"], beat["ApplNewSeqNum"]) == ("0", 9)
    assert channel.publish([], 103) == []


async def test_hidden_parked_and_stop_orders_show_only_as_trades(feed, script):
    await script.buy(1, at=100, symbol="BVW")
    await feed.drain(script)
    await script.buy(300, symbol="BVW", **pegged("primary"))
    await script.buy(10, symbol="BVW", **stop(110, limit=110))
    await script.buy(10, at=105, symbol="BVW", tif="ATC")
    assert await feed.drain(script) == []

    await script.sell(300, symbol="BVW")

    assert brief(entries(await feed.drain(script), "012")) == [(0, "2", Decimal("100.5"), 300)]


async def test_a_cross_and_the_eod_auction_are_marked_as_such(feed, script, host):
    legs = {"buy": Leg("11111111"), "sell": Leg("22222222")}
    owner = MEMBERS["CEDAR"].owner()
    await host.venue.submit(CrossOrder(owner=owner, symbol="KRU", size=5, price=10**7, **legs))
    await script.buy(7, at=10_000, tif="GDX")
    await script.sell(7, at=10_000, tif="GDX")
    await script.to("17:16")

    published = await feed.drain(script)

    marks = "MDEntrySize", "TrdSubType", "MatchType", "TradeCondition"
    assert [[trade.get(name) for name in marks] for trade in entries(published, "2")] == [
        [5, 1016, None, None],
        [7, None, "5", "VU"],
    ]
    assert not entries(published, "Q")


async def test_a_carried_order_is_published_at_the_start_of_trading(feed, script):
    await script.buy(10, at=9_990, tif="GTC")
    await script.to("06:00", TUESDAY)
    await feed.drain(script)

    await script.to("07:00")

    assert brief(entries(await feed.drain(script), "01")) == [(0, "0", 9_990, 10)]


async def test_the_closing_bid_and_offer_and_the_minus_one_when_their_orders_go(stack, tmp_path):
    (listed := tmp_path / "one.csv").write_text(
        "id,symbol,name,segment,previous_close\n1,W,W,ZA04,50"
    )
    host = await stack.enter_async_context(
        Host(options(tmp_path, market_options(instruments=listed))).running()
    )
    stack.callback((feed := FeedListener(host.endpoints())).close)
    script = Script(host)
    await script.buy(1, at=48, symbol="W")
    await script.sell(1, at=54, symbol="W")

    await script.to("18:20")

    found = entries(await feed.drain(script), "015")
    closing = [x for x in found if x.get("QuoteCondition") == "O" or x["MDEntryType"] == "5"]
    assert [row[1:3] for row in brief(closing)] == [
        ("5", 51),
        ("0", 48),
        ("1", 54),
        ("0", -1),
        ("1", -1),
    ]
    assert [x.get("MDEntryID") for x in closing] == [None, "1-CB", "1-CS", "1-CB", "1-CS"]


def test_in_snapshot_mode_changes_go_out_together_twice_a_second(market):
    market.open()
    channel = channel_of([market.listing], book_updates="snapshot", statistics_updates="snapshot")
    channel.publish([], 100)

    def heard(events, now):
        sent = channel.publish([events], now)
        messages = [m for datagram in sent for _, m in channel.codec.unpack(datagram.a)]
        return [(m["MsgType"], "".join(e["MDEntryType"] for e in m["MDEntries"])) for m in messages]

    assert heard(market.sell(10, at=10_000) + market.buy(4), 100.1) == [("X", "2")]
    assert heard(market.buy(5, at=9_990), 100.4) == []
    assert heard([], 100.5) == [("W", "01"), ("W", "f47899Bde")]
    assert heard([], 101.1) == []


async def test_faults_lose_double_delay_and_stop_one_feed_only(listen, script):
    a, b = listen("JSE", "a"), listen("JSE", "b")
    for name, faults in {
        "lost": FeedFaults(lose=100),
        "stopped": FeedFaults(stopped=True),
        "doubled": FeedFaults(duplicate=100),
        "late": FeedFaults(delay=100),
        "sound": FeedFaults(),
    }.items():
        await script.act(SetFeedFaults(faults=faults, feeds=("a",), market="JSE"))
        await script.announce(name)

    def headlines(feed, wanted):
        return [feed.until(lambda m: "Headline" in m)[-1]["Headline"] for _ in range(wanted)]

    assert headlines(b, 5) == ["lost", "stopped", "doubled", "late", "sound"]
    assert sorted(await asyncio.to_thread(headlines, a, 4)) == [
        "doubled",
        "doubled",
        "late",
        "sound",
    ]


def test_a_delayed_datagram_is_overtaken():
    outlet = Outlet([], "seed")
    outlet.faults = FeedFaults(delay=100)
    assert outlet.release([(b"first", 1)], 0) == []
    outlet.faults = FeedFaults()

    assert [outlet.release([(b"next", 1)], 0.2), outlet.release([], 0.25)] == [
        [b"next"],
        [b"first"],
    ]
