import pytest

from tests.support.fix import new_order

BVW = {48: 1002}
PEG = BVW | {40: "P", 44: None, 1094: 2, 1084: 4, 110: 300, 1138: 0}
EHL = {59: 6, 126: "20260302-08:00:00", 18: "v"}


def session(name):
    return {386: f"1|336={name}"}


@pytest.mark.parametrize(
    ("sent", "echoed", "tif", "place"),
    [
        ({40: 3, 44: None, 99: 9_900}, {40: "3", 99: "9900", 636: "N"}, "DAY", "unelected"),
        ({40: 4, 99: 9_900}, {40: "4", 44: "10010", 636: "N"}, "DAY", "unelected"),
        (PEG, {40: "P", 1094: "2", 110: "300", 1138: "0", 1084: "4"}, "DAY", "hidden"),
        (PEG | {40: "R", 1094: 5, 99: 90, 18: "u"}, {99: "90", 18: "u"}, "DAY", "hidden"),
        ({59: 1}, {59: "1"}, "GTC", "book"),
        ({59: 6, 432: "20260310"}, {59: "6", 432: "20260310", 126: None}, "GTD", "book"),
        ({59: 6, 126: "20260302-10:00:00"}, {126: "20260302-10:00:00"}, "GTT", "book"),
        (EHL, {126: "20260302-07:05:02", 18: "v"}, "GTT", "book"),
        ({59: 7}, {59: "7"}, "ATC", "parked"),
        (BVW | {59: 8}, {59: "8"}, "GFX", "parked"),
        ({59: 9}, {59: "9"}, "GFA", "parked"),
        (session("a"), {636: "N"}, "CPX", "parked"),
        (session("b") | {1084: 4, 1138: 0, 18: "u"}, {1138: "0"}, "GDX", "parked"),
    ],
)
async def test_each_order_type_is_read_and_echoed(client, host, sent, echoed, tif, place):
    report = await client.ask("D", new_order(size=300, changes=sent))

    assert {tag: report.get(tag) for tag in (150, *echoed)} == {150: "0"} | echoed
    [order] = host.venue.state.orders.values()
    assert (order.tif, order.place) == (tif, place)


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        (EHL | {40: 1}, "134019"),
        (EHL | {30001: 2}, "134020"),
        (EHL | {48: 1003}, "134022"),
        (EHL | {59: 0, 126: None}, "134024"),
        (EHL | {1084: 4}, "134025"),
        (EHL | {126: "20260302-07:00:00"}, "1501"),
        ({59: 6, 432: "20260231"}, "900008"),
        (PEG | {110: 299}, "1008"),
        (session("c"), "1500"),
    ],
)
async def test_a_bad_order_gets_its_code(client, sent, expected):
    report = await client.ask("D", new_order(size=300, changes=sent))

    assert report.pick(150, 103) == ["8", expected]


async def test_an_ehl_refusal_starts_with_the_words_of_note_d(client, script, session_state):
    refused = {
        "Invalid order type (not permitted for EHL orders)": {40: 1},
        "EHL is not permitted for this order book": {30001: 2},
        "EHL orders disabled for instrument": {48: 1003},
        "Invalid TIF (not permitted for EHL orders)": {59: 0, 126: None},
        "Hidden order cannot be EHL": {1084: 4},
        "Invalid Expire Time (elapsed)": {126: "20260302-07:00:00"},
    }
    texts = [(await client.ask("D", new_order(changes=EHL | x)))[58] for x in refused.values()]
    await client.ask("D", new_order("A", changes=EHL))
    sooner = EHL | {41: "A", 126: "20260302-07:05:01"}
    texts.append((await client.ask("G", new_order("B", changes=sooner)))[58])
    await script.to("16:55")
    await client.drain()
    texts.append((await client.ask("D", new_order("C", changes=EHL)))[58])

    assert [text.partition(". ")[0] for text in texts] == [
        *refused,
        "Expiry time cannot be amended for EHL orders",
        "EHL not allowed during this session",
    ]
    assert texts[-1].endswith(f". {session_state.tap.last_refusal}")


async def test_a_stop_is_triggered_and_then_fills(client, script):
    await client.ask("D", new_order(changes={40: 3, 44: None, 99: 9_990}))
    await script.buy(101, at=9_990)
    await script.sell(1)

    assert [report.pick(150, 39, 636) for report in await client.drain()] == [
        ["L", "0", "Y"],
        ["F", "2", "Y"],
    ]


async def test_parked_orders_are_triggered_suspended_and_restated(client, script):
    await client.ask("D", new_order("GFA", price=10_100, changes={59: 9}))
    await client.ask("D", new_order("CPX", price=9_990, changes=session("a")))
    await script.to("17:06")

    assert [report.pick(11, 150, 378, 44) for report in await client.drain()] == [
        ["GFA", "L", None, "10100"],
        ["GFA", "9", None, "10100"],
        ["CPX", "D", "3", "10000"],
        ["CPX", "L", None, "10000"],
    ]


async def test_an_ehl_order_expires_with_the_words_of_note_d(client, script):
    await client.ask("D", new_order("timed", changes=EHL))
    await script.to("09:05:02")
    timed = await client.receive()
    await client.ask("D", new_order("halted", changes=EHL))
    await script.halt()

    assert timed.pick(150, 58) == ["C", "EHL expiry time reached"]
    assert (await client.receive()).pick(103, 58) == [
        "134021",
        "EHL not allowed during this session",
    ]
