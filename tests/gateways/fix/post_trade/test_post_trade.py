from itertools import product

import pytest

from engine.model import actions
from tests.support.engine import cents
from tests.support.fix import new_order, trade_report, without_ids

TRADE = "T000000001"
STEP = 35, 856, 487, 150, 573


@pytest.fixture
async def bravo(log_on):
    return await log_on("BRAVOPT1")


@pytest.fixture
async def cedar(log_on):
    return await log_on("CEDARPT1")


@pytest.fixture
async def fill(client, script):
    """CEDAR has bought 40 from BRAVO."""
    await client.ask("D", new_order())
    await script.buy(40)
    return await client.receive()


async def steps(client):
    return [message.pick(*STEP) for message in await client.drain()]


async def follow_up(client, kind, name="F", more=""):
    return await client.first("AE", f"571={name}|856={kind}|1003={TRADE}{more}")


async def test_each_side_of_an_on_book_trade_is_reported_to_its_own_firm_alone(bravo, cedar, fill):
    [sold], [bought] = await bravo.drain(), await cedar.drain()

    assert sold.pick(*STEP, 1123, 828, 574) == ["AE", "0", "0", "F", "0", "0", "0", "4"]
    assert sold.pick(1003, 1427, 37, 11, 60) == fill.pick(880, 17, 37, 11, 60)
    assert sold.pick(48, 32, 31, 75, 54, 1) == ["1001", "40", "10010", "20260302", "2", "20000001"]
    assert (bought[54], bought.every(448)) == ("1", ["30001", "CEDAREQ", "CEDAR"])
    assert "CEDAR" not in str(sold.pairs)


async def test_an_auction_s_fill_names_the_print_that_the_feed_shows(bravo, script):
    await script.to("16:55")
    await script.sell(10, at=10_000, firm="BRAVO")
    await script.buy(10, at=10_000)
    await script.to("17:01")

    assert (await bravo.receive()).pick(574, 820, 1003) == ["5", TRADE, "T000000002"]


async def test_operations_corrects_and_cancels(bravo, fill, script):
    await script.act(actions.CorrectTrade(trade_id=1, price=cents(10_005)))
    await script.act(actions.CancelTrades(ids=(1,)))

    _, corrected, cancelled = await bravo.drain()

    assert corrected.pick(*STEP, 31) == ["AE", "5", "2", "G", "0", "10005"]
    assert cancelled.pick(*STEP) == ["AE", "7", "1", "H", "0"]
    assert corrected[571] != cancelled[571]


async def test_an_on_book_trade_is_cancelled_when_both_firms_ask(bravo, cedar, fill, client):
    await bravo.drain(), await cedar.drain()

    assert (await follow_up(bravo, 6)).pick(35, 939, 1003) == ["AR", "0", TRADE]
    assert await steps(cedar) == [["AE", "14", "1", None, "0"]]
    assert (await follow_up(cedar, 6))[939] == "0"

    assert await steps(bravo) == [["AE", "6", "1", "H", "0"]]
    assert [x[150] for x in await client.drain()] == ["H", "D"]
    assert (await follow_up(bravo, 6, "again")).pick(939, 751) == ["1", "7019"]


async def test_a_single_sided_report_is_acknowledged_and_then_confirmed_for_both_sides(bravo):
    bravo.send("AE", trade_report(changes={60: "20260227-10:00:00"}))

    ack, buy, sell = await bravo.drain()

    assert ack.pick(35, 571, 939, 1003) == ["AR", "R", "0", TRADE]
    assert buy.pick(*STEP, 572, 1123, 828, 829) == [
        "AE",
        "0",
        "0",
        "F",
        "0",
        "R",
        "1",
        "54",
        "2009",
    ]
    assert buy.pick(75, 60) == ["20260227", "20260227-10:00:00.000"]
    assert sell.pick(54, 1, 528) == ["2", "20000002", "A"]
    assert (await follow_up(bravo, 6))[939] == "0"


async def test_a_dual_sided_report_is_alleged_and_accepted(bravo, cedar):
    bravo.send("AE", trade_report(counterparty="CEDAR"))
    assert await steps(bravo) == [["AR", "0", "0", None, None]]
    alleged = await cedar.receive()
    assert alleged.pick(*STEP, 1123, 54, 1) == ["AE", "1", "0", None, "1", "3", "2", None]
    assert (alleged.every(448), alleged.every(452)) == (["CEDAR", "BRAVO"], ["1", "17"])

    cedar.send("AE", f"571=Y|856=2|1003={TRADE}|552=1|54=2|1=30000009|528=A")

    ack, sold = await cedar.drain()
    assert (ack[939], sold.pick(150, 572, 1, 528)) == ("0", ["F", "Y", "30000009", "A"])
    assert await steps(bravo) == [["AE", "0", "0", "F", "0"]]


@pytest.mark.parametrize(
    "other",
    [
        "1|448=CEDAR|447=D|452=1",
        "1|448=CEDAR|447=D|452=17",
        "2|448=CEDAR|447=D|452=17|448=30001|447=D|452=37",
    ],
)
async def test_the_counterparty_may_be_a_side_of_its_own(bravo, cedar, other):
    sides = f"552=2|54=2|453={other}|54=1|1=20000001"

    await bravo.ask("AE", trade_report(changes={1123: 3}).split("552=")[0] + sides)

    assert (await cedar.receive()).pick(856, 54) == ["1", "2"]


@pytest.mark.parametrize(
    ("ending", "expected"),
    [
        ("declined", ["AE", "3", "0", "8", "1"]),
        ("withdrawn", ["AE", "6", "1", "4", "1"]),
        ("lapsed", ["AE", "3", "0", "C", "1"]),
    ],
)
async def test_a_report_that_never_becomes_a_trade(bravo, cedar, script, ending, expected):
    await bravo.ask("AE", trade_report(counterparty="CEDAR"))
    await cedar.drain()

    if ending == "lapsed":
        await script.to("18:20")
    else:
        await (follow_up(cedar, 3) if ending == "declined" else follow_up(bravo, 6))

    assert await steps(cedar if ending == "withdrawn" else bravo) == [expected]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (trade_report(changes={31: 0}), "7000"),
        (trade_report(changes={829: 2001}), "7001"),
        (trade_report(changes={32: "1.5"}), "7001"),
        (trade_report(changes={829: 9}), "7003"),
        (trade_report(changes={829: 1016}), "7003"),
        (trade_report(changes={829: 2013}), "7021"),
        (trade_report(changes={1123: 3}), "7021"),
        (trade_report(changes={829: 2006, 528: "A"}), "7028"),
        (trade_report(changes={54: 1}), "1900"),
        (trade_report(changes={48: 9}), "9000"),
        (trade_report(counterparty="NOBODY"), "9101"),
        (trade_report(changes={60: "20260226-10:00:00"}), "134124"),
        (trade_report(changes={856: 4}), "900007"),
    ],
)
async def test_a_bad_report_is_refused_with_its_code(bravo, host, body, code):
    assert (await bravo.ask("AE", body)).pick(35, 571, 939, 751) == ["AR", "R", "1", code]
    assert not host.venue.state.today.trades


async def test_a_report_needs_its_terms_and_an_id_of_its_own(bravo):
    assert (await bravo.ask("AE", trade_report(changes={829: None}))).pick(35, 371) == ["3", "829"]
    await bravo.first("AE", trade_report())

    assert (await bravo.ask("AE", trade_report()))[751] == "6"


@pytest.mark.parametrize("kind", [2, 3, 6])
async def test_a_third_firm_can_neither_see_nor_touch_a_trade(log_on, fill, kind):
    alpha = await log_on("ALPHAPT1")

    assert (await follow_up(alpha, kind)).pick(939, 751, 48) == ["1", "7004", None]
    assert (await alpha.ask("AD", "568=D|569=0")).pick(35, 749, 750, 748) == ["AQ", "0", "1", "0"]


async def test_today_s_trades_are_downloaded_with_their_cancellations(bravo, fill, script):
    await script.act(actions.CancelTrades(ids=(1,)))
    await bravo.first("AE", trade_report())

    bravo.send("AD", "568=all|569=0")
    ack, *reports = await bravo.drain()
    bravo.send("AD", "568=some|569=1|828=54|54=2")
    _, chosen = await bravo.drain()

    assert ack.pick(35, 568, 749, 750, 748) == ["AQ", "all", "0", "0", "4"]
    assert [x.pick(568, 856, 150, 54, 912) for x in reports] == [
        ["all", "0", "F", "2", None],
        ["all", "7", "H", "2", None],
        ["all", "0", "F", "1", None],
        ["all", "0", "F", "2", "Y"],
    ]
    assert chosen.pick(1003, 54, 912) == ["T000000002", "2", "Y"]


@pytest.mark.config("limits.downloads = 1")
async def test_a_download_that_cannot_be_had_says_why(bravo):
    bodies = "569=4", "569=0|263=1", "569=1|48=9|22=8", "569=0", "569=0"

    replies = [await bravo.ask("AD", f"568=D|{body}") for body in bodies]

    assert [x.pick(749, 750) for x in replies] == [
        ["8", "2"],
        ["8", "2"],
        ["1", "2"],
        ["0", "1"],
        ["99", "2"],
    ]


@pytest.mark.parametrize(
    ("stated", "code"), [("32=5", "7001"), ("31=1", "7000"), ("552=1|54=1", "1900")]
)
async def test_an_acceptance_must_not_contradict_the_report(bravo, cedar, stated, code):
    await bravo.ask("AE", trade_report(counterparty="CEDAR"))
    await cedar.drain()

    assert (await follow_up(cedar, 2, more=f"|{stated}")).pick(939, 751) == ["1", code]


@pytest.mark.parametrize("on_book", [True, False])
async def test_other_firms_trades_are_refused_exactly_as_missing_ones(bravo, script, on_book):
    await (script.trade(10, at=10_000) if on_book else script.report(to="ALPHA"))

    for number, (kind, more) in enumerate(product("236", ("", "|48=1002|22=8", "|32=1|31=1"))):
        live = await bravo.ask("AE", f"571=L{number}|856={kind}|1003={TRADE}{more}")
        missing = await bravo.ask("AE", f"571=M{number}|856={kind}|1003=T000000099{more}")

        assert live[939] == "1"
        assert without_ids(live, 571, 1003) == without_ids(missing, 571, 1003)
