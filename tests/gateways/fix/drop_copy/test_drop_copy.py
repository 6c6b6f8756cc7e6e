from datetime import date

import pytest

from engine.model.operations.logins import LoginStep
from gateways.api.logins import LoginChange
from tests.support.fix import PARTIES, cancel, new_order

DOWNLOAD = f"584=D1|585=8|{PARTIES}"


@pytest.fixture
async def copy(log_on):
    return await log_on("BRAVODC1")


def body(message):
    return message.pairs[8:-1]


async def test_each_of_the_firm_s_reports_is_copied_and_no_other_firm_s(client, copy, script):
    client.send("D", new_order("A"))
    client.send("D", new_order("bad", size=0))
    originals = await client.drain()
    await script.buy(40)
    client.send("F", cancel("B", "A"))
    originals += await client.drain()

    assert [x[150] for x in originals] == ["0", "8", "F", "4"]
    assert list(map(body, await copy.drain())) == list(map(body, originals))


async def test_orders_from_a_desk_are_copied_too(copy, script):
    await script.sell(10, at=10_100, firm="BRAVO")
    await script.sell(10, at=10_100, firm="BRAVO", account="1\x0135=5")

    new, rejected = await copy.drain()

    assert new.pick(150, 11) == ["0", new[37]]
    assert rejected.pick(35, 150, 103, 1) == ["8", "8", "900001", None]


async def test_the_order_book_is_downloaded_with_the_last_report_marked(client, copy, script):
    await script.sell(10, at=10_200)
    await client.ask("D", new_order("open"))
    await client.ask("D", new_order("parked", changes={59: 7}))
    await script.buy(40)
    await copy.drain()

    copy.send("AF", DOWNLOAD)

    assert [x.pick(150, 17, 584, 11, 39, 151, 911, 912) for x in await copy.drain()] == [
        ["I", "0", "D1", "open", "1", "60", "2", None],
        ["I", "0", "D1", "parked", "0", "100", "2", "Y"],
    ]


@pytest.mark.parametrize(
    ("request_body", "code"),
    [
        (DOWNLOAD, "900014"),
        (DOWNLOAD.replace("585=8", "585=7"), "900007"),
        (DOWNLOAD.replace("20001", "30001").replace("BRAVOEQ", "CEDAREQ"), "9101"),
        ("584=D1|585=8|453=1|448=CEDAR|447=D|452=1", "9101"),
    ],
)
async def test_with_nothing_to_send_one_report_says_why(copy, script, request_body, code):
    await script.sell(10, at=10_200)

    reply = await copy.ask("AF", request_body)

    assert reply.pick(150, 39, 103, 912, 37) == ["I", "8", code, "Y", None]


@pytest.mark.config("keep_sequence_numbers = true\nlimits.downloads = 1")
async def test_the_daily_limit_holds_until_it_is_reset_or_the_day_ends(copy, script):
    async def codes():
        return [(await copy.ask("AF", DOWNLOAD))[103] for _ in range(2)]

    assert await codes() == ["900014", "900015"]
    await script.act(LoginChange("BRAVODC1", LoginStep.RESET_REQUESTS))
    assert await codes() == ["900014", "900015"]
    await script.to("09:00", date(2026, 3, 3))
    assert await codes() == ["900014", "900015"]


async def test_what_was_missed_comes_at_the_next_logon_of_the_same_day_only(connect, script):
    await script.sell(10, at=10_100, firm="BRAVO")
    await script.to("08:45", date(2026, 3, 3))
    await script.sell(20, at=10_100, firm="BRAVO")

    await (copy := await connect("BRAVODC1")).log_on()

    assert [x.pick(150, 38) for x in await copy.drain()] == [["0", "20"]]


async def test_it_takes_no_orders(copy):
    assert (await copy.ask("D", new_order())).pick(35, 380) == ["j", "3"]
