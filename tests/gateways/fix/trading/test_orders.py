import pytest

from engine.model.actions import RemoveOrders
from engine.model.ids import order_id, order_number
from engine.model.operations.logins import LoginStep
from engine.rules.orders import entry
from gateways.api.logins import LoginChange
from tests.support.engine import MEMBERS, order_in
from tests.support.fix import PARTIES, PASSWORD, cancel, mass_cancel, new_order, without_ids


async def test_an_order_is_acknowledged_with_the_fields_of_volume_02(client):
    report = await client.ask("D", new_order(changes={526: "mine"}))

    assert report.pick(35, 1180, 11, 526, 150, 39, 30001) == ["8", "1", "A", "mine", "0", "0", "1"]
    assert report.pick(48, 22, 1, 40, 59, 54, 528) == ["1001", "8", "20000001", "2", "0", "2", "P"]
    assert report.pick(38, 1138, 151, 14, 44) == ["100", "100", "100", "0", "10010"]
    assert report.pick(37, 60) == ["O00000000001", "20260302-07:05:00.000"]
    assert (report.every(448), report.every(452)) == (
        ["20001", "BRAVOEQ", "BRAVO"],
        ["53", "76", "1"],
    )


async def test_an_ioc_is_new_then_filled_then_expired(client, script):
    await script.buy(60, at=10_020)

    client.send("D", new_order(changes={59: 3}))
    new, fill, expiry = await client.drain()

    assert new[150] == "0"
    assert fill.pick(150, 39, 32, 31, 151, 14, 880) == [
        "F",
        "1",
        "60",
        "10020",
        "40",
        "60",
        "T000000001",
    ]
    assert expiry.pick(150, 39, 151, 14) == ["C", "C", "0", "60"]
    assert "IOC" in expiry[58]
    assert len({report[17] for report in (new, fill, expiry)}) == 3


async def test_an_order_is_amended_and_cancelled_through_its_chain_of_client_ids(client):
    new = await client.ask("D", new_order("A"))

    amended = await client.ask("G", new_order("B", size=70, price=10_020, changes={41: "A"}))
    cancelled = await client.ask("F", cancel("C", "B"))

    assert amended.pick(150, 39, 11, 41, 38, 44) == ["5", "0", "B", "A", "70", "10020"]
    assert cancelled.pick(150, 39, 11, 41, 151, 378) == ["4", "4", "C", "B", "0", "99"]
    assert new[37] == amended[37] == cancelled[37]


async def test_the_order_id_outranks_the_original_client_id(client):
    first = await client.ask("D", new_order("A"))
    await client.ask("D", new_order("B"))

    assert (await client.ask("F", cancel("C", "B", {37: first[37]})))[37] == first[37]


async def test_a_cancel_of_an_unknown_order_gets_a_cancel_reject(client):
    reject = await client.ask("F", cancel("B", "A"))

    assert reject.pick(35, 11, 41, 37, 39, 434, 102) == ["9", "B", "A", "NONE", "8", "1", "2000"]
    assert reject.every(452) == ["53", "76"]


async def test_a_refused_amendment_names_the_order_and_its_state(client):
    new = await client.ask("D", new_order("A"))

    reject = await client.ask("G", new_order("B", price="10010.5", changes={41: "A"}))

    assert reject.pick(35, 37, 39, 434, 102) == ["9", new[37], "0", "2", "1201"]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({38: 0, 1138: 0}, 1000),
        ({38: "1.5", 1138: "1.5"}, 1002),
        ({38: "9" * 24, 1138: "9" * 24}, 1003),
        ({44: "10010.00001"}, 1201),
        ({44: "-5"}, 900002),
        ({44: "9" * 24}, 900002),
        ({40: "Z"}, 1400),
        ({59: "5"}, 1500),
        ({54: "5"}, 1900),
        ({528: "X"}, 1904),
        ({48: "KRU"}, 9000),
        ({22: "4"}, 900007),
        ({1138: 10}, 900007),
        ({1: "12"}, 900001),
        ({1: "10000001"}, 900001),
        ({448: "10001"}, 9101),
    ],
)
async def test_a_value_that_the_exchange_refuses_is_echoed_in_a_rejection(client, changes, code):
    report = await client.ask("D", new_order(changes=changes))

    assert report.pick(35, 150, 39, 103, 151, 60) == ["8", "8", "8", str(code), "0", None]
    # A value that the dictionary does not list would make the client reject the report.
    for tag in changes.keys() - {448, 1138}:
        assert report.get(tag) == (None if tag in (22, 40, 54, 59, 528) else str(changes[tag]))


async def test_a_duplicate_client_id_is_rejected_without_ids(client):
    await client.ask("D", new_order("A"))

    report = await client.ask("D", new_order("A"))

    assert report.pick(103, 17, 37, 151, 14, 60) == ["6", None, None, None, None, None]


@pytest.mark.parametrize(
    ("body", "tag", "reason"),
    [
        (new_order(changes={528: None}), 528, 1),
        (new_order(changes={44: None}), 44, 1),
        (new_order(changes={38: "ten"}), 38, 6),
        (new_order(changes={44: "NaN"}), 44, 6),
        (new_order(changes={60: "today"}), 60, 6),
        (new_order("caf\xe9"), 11, 6),
        (new_order(""), 11, 4),
        (new_order(changes={453: 3}), 453, 16),
        (new_order().replace("448=20001|447=D", "447=D|448=20001"), 447, 15),
    ],
)
async def test_a_malformed_order_gets_a_session_reject_and_uses_its_number(
    client, body, tag, reason
):
    reject = await client.ask("D", body)

    assert reject.pick(35, 45, 372, 371, 373) == ["3", "4", "D", str(tag), str(reason)]
    assert await client.drain() == []


async def test_an_order_with_no_trader_gets_a_business_reject(client):
    body = new_order().replace(PARTIES, "453=1|448=BRAVOEQ|447=D|452=76")

    assert (await client.ask("D", body)).pick(35, 371, 380) == ["j", "452", "0"]


async def test_message_types_that_the_gateway_does_not_take(client):
    assert (await client.ask("AF", "584=1")).pick(35, 371, 373) == ["3", "585", "1"]
    assert (await client.ask("AF", "584=1|585=8")).pick(35, 379, 380) == ["j", "1", "3"]
    assert (await client.ask("ZZ")).pick(35, 373) == ["3", "11"]


async def test_of_a_repeated_tag_the_last_counts(client):
    assert (await client.ask("D", new_order() + "|44=10050"))[44] == "10050"


async def test_a_repeated_message_type_is_read_as_the_last(client):
    assert (await client.ask("0", "35=1")).pick(35, 371) == ["3", "112"]
    assert (await client.ask("0", "35=1|112=x")).pick(35, 112) == ["0", "x"]


async def test_a_fault_in_one_connection_leaves_the_market_running(
    host, client, script, monkeypatch
):
    monkeypatch.setattr(host.runtime.gateways["fix"].acceptor, "handle", None)

    client.send("D", new_order())

    assert await client.is_closed()
    await script.trade(10, at=10_000)
    assert len(host.venue.state.today.trades) == 1


async def test_an_amendment_to_a_negative_size_does_not_give_the_order_s_state(client):
    await client.ask("D", new_order("A"))

    reject = await client.ask("G", new_order("B", size=-5, changes={41: "A"}))

    assert reject.pick(39, 102) == ["8", "1000"]


async def test_a_cancel_by_operations_is_unsolicited(host, client):
    new = await client.ask("D", new_order())

    await host.venue.submit(RemoveOrders(ids=(order_number(new[37]),)))

    assert (await client.receive()).pick(150, 378, 11, 41) == ["4", "8", "A", None]


async def test_news_is_plain_ascii_and_private_news_stays_private(client, script):
    await script.announce("Not yours", firm="ALPHA")
    await script.announce("Nor this", login="CEDAR1")
    await script.announce("Café\x0135=5", "Line one\nup ½", symbols=("KRU", "ETO"), firm="BRAVO")

    [news] = await client.drain()

    assert news.pick(35, 42, 61, 148, 58) == [
        "B",
        "20260302-07:05:00",
        "0",
        "Cafe 35=5",
        "Line one up 1/2",
    ]
    assert news.every(48) == ["1001", "1003"]


async def test_session_rejects_come_before_business_rejects_and_those_before_reports(client):
    no_trader = new_order(size=0).replace(PARTIES, "453=1|448=BRAVOEQ|447=D|452=76")
    bodies = no_trader.replace("|44=10010", ""), no_trader, new_order(size=0)

    assert [(await client.ask("D", body))[35] for body in bodies] == ["3", "j", "8"]


async def test_a_login_acts_for_its_own_firm_only(client, script, host):
    theirs = order_id(order_in(await script.sell(10, at=10_100)).id)
    as_cedar = new_order().replace("453=2", "453=3|448=CEDAR|447=D|452=1")

    assert (await client.ask("D", as_cedar))[103] == "9101"
    for kind, body in ("F", cancel("B", None, {41: None})), ("G", new_order("C")):
        reject = await client.ask(kind, f"{body}|37={theirs}")
        assert reject.pick(35, 37, 39, 102) == ["9", "NONE", "8", "2000"]
    assert [order.size for order in host.venue.state.orders.values()] == [10]


@pytest.mark.parametrize("halted", [False, True])
async def test_another_firm_s_order_is_refused_exactly_as_a_missing_one(client, script, halted):
    theirs = order_id(order_in(await script.sell(10, at=10_100)).id)
    if halted:
        await script.halt()
    faults = {}, {54: 1}, {48: 1002}, {38: 0}, {44: "0.5"}, {59: 3}, {40: 1, 44: None}
    requests = [("F", cancel("{}", "A", each)) for each in faults[:3]]
    requests += [("G", new_order("{}", changes=each)) for each in faults]

    for number, (kind, body) in enumerate(requests):
        live = await client.ask(kind, body.format(f"L{number}") + f"|37={theirs}")
        missing = await client.ask(kind, body.format(f"M{number}") + f"|37={order_id(99)}")

        assert live[35] == "9"
        assert without_ids(live, 11) == without_ids(missing, 11)


async def test_a_client_s_own_changes_have_the_restatement_reason_other(client):
    await client.ask("D", new_order("A"))

    amended = await client.ask("G", new_order("B", size=50, changes={41: "A"}))
    client.send("q", mass_cancel())
    _, cancelled = await client.take(2)

    assert [amended.pick(150, 378), cancelled.pick(150, 378)] == [["5", "99"], ["4", "99"]]


@pytest.mark.parametrize(
    ("sent", "instead"),
    [
        ("452=53", "452=53|802=0"),
        ("452=53", "452=53|802=2|523=Desk|803=4|523=Floor|803=25"),
        ("452=76", "452=76|802=0"),
        ("448=BRAVOEQ", "448=BRAVOEQ|2376=24"),
        ("452=76", "452=76|5001=x|448=STRAY"),
    ],
)
async def test_an_unknown_tag_within_a_group_is_ignored(client, sent, instead):
    report = await client.ask("D", new_order().replace(sent, instead))

    assert (report.get(150), report.every(448)) == ("0", ["20001", "BRAVOEQ", "BRAVO"])


async def test_another_login_of_the_firm_takes_an_order_over_by_its_id(client, connect, script):
    issue = LoginChange("BRAVO2", LoginStep.ISSUE, PASSWORD, who=MEMBERS["BRAVO"].who)
    await script.act(issue)
    await (second := await connect("BRAVO2")).log_on()
    new = await client.ask("D", new_order("A"))

    assert (await second.ask("G", new_order("B", size=50, changes={37: new[37]})))[150] == "5"
    await script.buy(50)

    assert [each.pick(11, 150) for each in await client.drain()] == [["A", "5"]]
    assert (await second.receive()).pick(11, 150, 41) == ["B", "F", None]


async def test_of_a_repeated_party_role_the_last_counts(client):
    body = new_order().replace("453=2", "453=3|448=NOGROUP|447=D|452=76")

    assert (await client.ask("D", body))[150] == "0"


async def test_a_failure_of_the_engine_is_a_business_reject(client, monkeypatch):
    monkeypatch.setattr(entry, "aggress", None)

    assert (await client.ask("D", new_order())).pick(35, 380) == ["j", "4"]
