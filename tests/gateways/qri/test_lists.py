"""The lists that a QRI client can subscribe to (sections 4 to 17)."""

from datetime import date

import pytest

from app.host.host import Host
from engine.model import actions, requests
from engine.model.operations.markers import Marker
from engine.model.orders import Side
from engine.model.sessions import Scope
from tests.support.engine import cents, order_in, trade_in
from tests.support.fix import Client, new_order
from tests.support.qri import Broker, Picture
from tests.support.venue import market_options, options

HEADER = {8, 9, 35, 49, 56, 34, 52, 10}
ORDER = {37, 11, 21, 41, 109, 76, 17, 20, 150, 39, 1, 64, 55, 65, 48, 54, 38, 40, 44, 59, 432, 18}
ORDER |= {151, 14, 6, 75, 60, 58, 440, 376}
BKRJ = {"scope": Scope.SYMBOL, "name": "BKRJ"}


def body(message):
    return {tag: value for tag, value in message.items() if tag not in HEADER}


async def deal(script, **terms):
    """CEDAR sells BRAVO 1,234 shares."""
    return trade_in(await script.report("ND", 1_234, 4_480, to="BRAVO", side=Side.SELL, **terms)).id


async def confirm(script, number, accept=True):
    own = requests.Leg("20000001")
    await script.ask(requests.AnswerTrade, "BRAVO", trade_id=number, accept=accept, own=own)


async def test_an_order_has_every_field_and_is_counted_in_lots(client, script):
    await client.subscribe("O")
    await script.buy(1_200, 4_490, firm="BRAVO", tif="SES", client_id="REF1")
    [report] = await client.drain()

    assert body(report) == (
        {37: "1", 11: "REF1", 21: "1", 41: "0", 109: "20001", 76: "BRAVO", 17: "090500000"}
        | {20: "3", 150: "0", 39: "0", 1: "I", 64: "20260305", 55: " ", 65: "0RG", 48: "2001"}
        | {54: "1", 38: "12", 40: "7", 44: "4490", 59: "S", 432: "20260302", 18: " ", 151: "12"}
        | {14: "0", 6: "0", 75: "20260302-09:05:00", 60: "090500000", 58: " ", 440: " "}
        | {376: "0BWO3L"}
    )


async def test_an_order_is_followed_through_its_life(client, script):
    await client.subscribe("O")
    number = order_in(await script.buy(1_000, 4_490, firm="BRAVO")).id
    await script.sell(300, 4_490)
    await script.ask(requests.AmendOrder, "BRAVO", order_id=number, size=800)
    await script.sell(500, 4_490)
    await script.buy(100, 4_400, firm="BRAVO", tif="IOC")
    await script.buy(100, 9_000, firm="BRAVO")
    reports = await client.drain()

    assert [each.pick(37, 39, 41, 38, 151) for each in reports] == [
        ["1", "0", "0", "10", "10"],
        ["1", "0", "0", "10", "7"],
        ["1", "5", "1", "8", "5"],
        ["1", "2", "0", "8", "0"],
        ["4", "0", "0", "1", "1"],
        ["4", "4", "0", "1", "0"],
    ]
    assert [each[17] for each in reports] == [f"09050000{n}" for n in range(6)]


async def test_a_trade_has_every_field_and_masks_the_other_party(client, script):
    await script.buy(1_000, 4_490, firm="BRAVO", client_id="REF1")
    await script.to("09:06:07")
    await script.sell(300, 4_490)
    [report] = await client.subscribe("T")

    assert body(report) == (
        {17: "090607000", 198: "1", 37: "1", 60: "090607000", 168: "20260302-09:05:00", 54: "1"}
        | {11: "REF1", 109: "20001", 76: "BRAVO", 382: "1", 337: "--", 375: "--", 1: "I"}
        | {55: "BKRJ", 65: "0RG", 48: "2001", 44: "4490", 14: "3", 440: " ", 64: "20260305"}
        | {58: "0000000001347000" + "0" * 16 + "--", 150: "2", 31: "4490", 20: "3", 39: "2"}
        | {151: "0", 6: "0", 376: "0BWO3L"}
    )


async def test_a_trade_is_pending_cancel_then_cancelled_and_a_cross_is_crossed(client, script):
    await client.subscribe("T")
    await script.buy(100, 4_490, firm="BRAVO")
    number = trade_in(await script.sell(100, 4_490)).id
    for firm in "CEDAR", "BRAVO":
        await script.ask(requests.RevokeTrade, firm, trade_id=number)
    legs = {"buy": requests.Leg("11111111"), "sell": requests.Leg("22222222")}
    await script.ask(requests.CrossOrder, "BRAVO", size=200, price=cents(4_500), **legs)

    assert [each.pick(198, 54, 39, 150) for each in await client.drain()] == [
        *(["1", "1", status, status] for status in "264"),
        ["2", "1", "R", "R"],
        ["2", "2", "R", "R"],
    ]


async def test_a_deal_is_unconfirmed_confirmed_and_matched_with_every_field(client, script):
    for kind in "NT":
        await client.subscribe(kind)
    await confirm(script, await deal(script, free_of_payment=True))
    *deals, trade = await client.drain()

    assert [each.pick(39, 150) for each in deals] == [["0", "0"], ["D", "0"], ["2", "2"]]
    assert body(deals[2]) == (
        {37: "800000001", 11: "T000000001", 109: "20001", 76: "BRAVO", 382: "1", 375: "CEDAR"}
        | {337: "30001", 17: "090500002", 20: "3", 150: "2", 39: "2", 1: "I", 64: "20260305"}
        | {172: "1", 55: "BKRJ", 65: "0NG", 48: "2001", 54: "1", 44: "4480", 31: "4500"}
        | {168: "20260302-09:05:00", 151: "0", 14: "0", 6: "0", 58: "  06M5DZ ", 440: " "}
        | {376: "0BWO3L", 38: "1234"}
    )
    assert trade.pick(198, 37, 65, 14, 375) == ["1", "800000001", "0NG", "1234", "--"]


async def test_a_deal_confirmed_at_lunch_matches_afterwards_and_others_are_withdrawn(
    client, script
):
    await client.subscribe("N")
    await script.to("12:00:00")
    await confirm(script, await deal(script))
    await script.ask(requests.RevokeTrade, "CEDAR", trade_id=await deal(script))
    await confirm(script, await deal(script), accept=False)
    await script.to("13:30:00")

    assert [f"{each[37][-1]}:{each[39]}" for each in await client.drain()] == [
        *("1:0", "1:D", "2:0", "2:4", "3:0", "3:4", "1:2")
    ]


async def test_the_securities_have_every_field_and_the_last_is_marked(client):
    rows = await client.subscribe("E", {65: "ORG"})

    assert [each[6042] for each in rows] == ["0"] * 23 + ["1"]
    assert {each[6010] for each in rows} == {"ORDI_PREOPEN", "ACCEL", "MUTI", "WARI"}
    assert body(rows[0]) == (
        dict.fromkeys((6015, 6020, 6024, 6025, 6028, 6029, 6030, 158, 6034, 6035), "0")
        | dict.fromkeys((6037, 6048, 6042), "0")
        | {6036: "10000000"}
        | {6005: "1", 48: "2001", 55: "BKRJ", 6006: " ", 6071: " ", 6007: "Bank Kerinci Jaya"}
        | {6008: "A", 326: "17", 6009: "EQ", 6010: "ORDI_PREOPEN", 65: "0RG", 6012: "G"}
        | {6013: "11001001000000001010000110010010000", 6014: "100", 6018: "125", 6019: "RPH"}
        | {6021: "20260227", 6022: "4500", 6023: "DECIMAL", 6032: "N", 6033: "100", 6040: "4500"}
        | {6038: "61000000000", 6039: "61000000000", 6041: "20030714", 6070: " "}
    )


async def test_a_security_is_sent_again_when_its_standing_changes(client, script):
    await client.subscribe("E")
    today = date(2026, 3, 2)
    await script.act(actions.SetMarker(symbol="BKRJ", marker=Marker("XD", today, today)))
    await script.act(actions.Suspend(**BKRJ, reason=4))
    await script.act(actions.Reinstate(**BKRJ))
    await script.to("15:20:00")
    rows = [each for each in await client.drain() if each.pick(35, 48) == ["U4", "2001"]]

    assert rows[1].pick(6008, 6006, 6071) == ["S", "XD", "Company requested suspension"]
    assert [int(each[326]) for each in rows] == [17, 2, 14, 17, 18, 17, 24, 18, 25, 18]


async def test_securities_come_from_one_board_at_a_time(client):
    await client.subscribe("E")
    [refusal] = await client.toggle("E", {65: "0NG"})
    await client.toggle("E")
    negotiated = await client.subscribe("E", {65: "0NG"})

    assert refusal.pick(6063, 6064, 6065, 58) == [
        *("3", "1", "Tag 65 = 0NG"),
        "Invalid Subscription :: unsubscribe from the board 0RG first",
    ]
    assert {tuple(each.pick(65, 6014, 326)) for each in negotiated} == {("0NG", "1", "17")}


async def test_the_limit_has_every_field_and_follows_orders_trades_and_operations(client, script):
    [first] = await client.subscribe("L")
    await script.buy(1_000, 4_500, firm="BRAVO")
    await script.sell(400, 4_500)
    await script.trade(100, 4_600)
    await script.act(
        actions.SetTradingLimit(firm="BRAVO", limit=cents(7), opening=cents(-5_000_000))
    )

    assert body(first) == (
        {6051: "1", 76: "BRAVO", 15: "RPH", 6054: "KPEI", 6055: "Limit of BRAVO", 6056: "+0"}
        | {6057: "+0", 6058: "+0", 6059: "0", 6060: "N", 6061: "+50000000000", 6062: "Y"}
    )
    assert [each.pick(6051, 6056, 6057, 6058, 6061) for each in await client.drain()] == [
        ["2", "+0", "+0", "+4500000", "+50000000000"],
        ["3", "+0", "+1800000", "+4500000", "+50000000000"],
        ["4", "-5000000", "-3200000", "-500000", "+7"],
    ]


async def test_attributes_start_whole_and_then_give_what_changes(client, script):
    await script.buy(500, 4_490)
    first, first_index = await client.subscribe("C")
    await script.sell(200, 4_490)
    await script.buy(100, 3_100, symbol="TLNU")
    second, second_index = await client.drain()

    assert first.pick(6051, 6044, 48, 65, 6045) == ["1", "1", "2001", "0RG", "9"]
    assert first.attributes == {"B": "A", "C": "4490", "D": "5", **dict.fromkeys("GHKLMN", "0")}
    assert second.attributes == {"D": "3", **dict.fromkeys("KLMN", "4490")}
    assert [first_index.attributes, second_index.attributes] == [
        {"e": "10000000"},
        {"e": "9977778"},
    ]


async def test_advertisements_are_public_in_shares_with_the_account_masked(client, script):
    terms = {"side": Side.SELL, "size": 12_345, "price": cents(4_510)}
    await script.ask(requests.Advertise, "CEDAR", **terms)
    [first] = await client.subscribe("B", {65: "ONG"})
    await script.ask(requests.Advertise, "CEDAR", **terms | {"size": 500}, advert_id=1)
    await script.ask(requests.Advertise, "CEDAR", **terms, symbol="TLNU")
    await script.ask(requests.WithdrawAdvert, "CEDAR", advert_id=1)

    assert set(body(first)) == ORDER - {376}
    assert first.pick(37, 21, 76, 1, 55, 65, 54, 38) == [
        "900000001",
        "2",
        "CEDAR",
        " ",
        " ",
        "0NG",
        "2",
        "12345",
    ]
    assert [each.pick(39, 38, 151) for each in await client.drain()] == [
        ["5", "500", "500"],
        ["4", "500", "0"],
    ]


@pytest.mark.parametrize("kind", "OTNLECB")
async def test_each_subscription_toggles(client, script, kind):
    async def stir():
        await script.buy(100, 4_400, firm="BRAVO")
        await script.trade(100, 4_500)
        await script.sell(100, 4_400)
        await deal(script)
        await script.ask(requests.Advertise, "CEDAR", side=Side.BUY, size=1, price=cents(1))
        await script.halt()
        await script.act(actions.ResumeTrading(**BKRJ, skip_call=True))
        return {each.list for each in await client.drain()} - {None}

    await client.subscribe(kind)
    assert await stir() == {kind}
    assert [each[58] for each in await client.toggle(kind)] == ["Unsubscription Success"]
    assert await stir() == set()
    assert {each.list for each in await client.subscribe(kind)} == {kind}


async def test_a_broker_never_has_anothers_orders_trades_deals_or_limit(log_on, script):
    await script.buy(100, 4_500, firm="BRAVO")
    await script.sell(100, 4_500)
    alpha = await log_on("ALPHAQR1")
    first = [row for kind in "OTNL" for row in await alpha.subscribe(kind)]
    await script.buy(100, 4_500, firm="BRAVO")
    await script.sell(100, 4_500)
    await confirm(script, await deal(script))
    [refusal] = await alpha.toggle("L", {76: "BRAVO"})
    [other] = await alpha.toggle("O", {6001: "BRAVOQR1"})

    assert [each.pick(35, 76, 6058) for each in first] == [["U6", "ALPHA", "+0"]]
    assert refusal[58] == "Invalid Subscription :: this user may see the limit of ALPHA only"
    assert other[58] == "Invalid Subscription :: UserID is not the one that logged on"


async def test_order_and_trade_numbers_start_again_each_day(log_on, script):
    for day in 2, 3:
        await script.to("09:10:00", date(2026, 3, day))
        await script.buy(100, 4_500, firm="BRAVO")
        await script.sell(100, 4_500)
        client = await log_on("BRAVOQR1")

        assert [each.pick(198, 37, 64) for each in await client.subscribe("T")] == [
            ["1", "1", f"2026030{day + 3}"]
        ]


async def test_a_session_order_sent_over_fix_shows_and_expires_at_lunch(
    host, client, script, stack
):
    trading = await Client.connect(host.endpoints()["fix"]["port"])
    stack.callback(trading.close)
    await trading.log_on()
    await client.subscribe("O")

    assert (
        await trading.ask("D", new_order(size=700, price=4_510, changes={48: 2001, 59: "S"}))
    ).pick(150, 59) == ["0", "S"]
    await script.to("11:30:00")
    assert [each.pick(11, 38, 39) for each in await client.drain()] == [
        ["A", "7", "0"],
        ["A", "7", "4"],
    ]


@pytest.mark.parametrize(
    "last",
    [
        pytest.param("5", id="logged out"),
        pytest.param("U4", marks=pytest.mark.config("keep_sequence_numbers = true"), id="kept on"),
    ],
)
async def test_a_jump_into_the_next_day_loses_nothing_of_the_last(client, script, last):
    await script.buy(1_000, 4_500, firm="BRAVO")
    picture = Picture()
    for row in [row for kind in "OLEC" for row in await client.subscribe(kind)]:
        picture.follow(row)
    await script.to("09:10:00", date(2026, 3, 3))
    while not ((row := await client.receive())[35] == "5" or row.get(6021) == "20260302"):
        picture.follow(row)

    assert row[35] == last
    assert [each.pick(39, 64) for each in picture.rows["O"].values()] == [["4", "20260305"]]
    assert (picture.limit[2], picture.rows["C"]["2001"]["C"]) == (0, "0")


async def test_a_deal_keeps_the_regular_boards_price_from_when_it_matched(client, script):
    await confirm(script, await deal(script))
    await script.trade(100, 5_000)

    assert [each[31] for kind in "NT" for each in await client.subscribe(kind)] == ["4500"] * 2


async def test_a_security_has_no_previous_day_on_its_first(stack, tmp_path):
    (listed := tmp_path / "new.csv").write_text(
        "id,symbol,name,segment,previous_close,listed_on\n1,BARU,Baru,DEV,100,2026-03-02"
    )
    async with Host(
        options(tmp_path / "new", market_options(market="idx", instruments=listed))
    ).running() as host:
        client = await Broker.connect(host.endpoints()["qri"]["port"], "BRAVOQR1")
        stack.callback(client.close)
        await client.log_on()

        assert [each.pick(6021, 6022) for each in await client.subscribe("E")] == [[" ", " "]]
