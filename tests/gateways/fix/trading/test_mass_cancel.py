from datetime import date

import pytest

from engine.model.actions import MoveSessionEnd
from engine.model.sessions import Scope
from tests.support.fix import mass_cancel, new_order

TRADER = (53, "20001"), (76, "BRAVOEQ")


@pytest.fixture
async def placed(client, script):
    await script.sell(10, at=10_100)
    await client.ask("D", new_order("KRU", changes={59: 1}))
    await client.ask("D", new_order("parked", changes={59: 7}))
    await client.ask("D", new_order("ETO", price=2_500, changes={48: 1003, 59: 1}))


@pytest.mark.parametrize(
    ("scope", "targets", "gone"),
    [
        ("530=7", ((1, "BRAVO"),), ["KRU", "parked", "ETO"]),
        ("530=7", TRADER, ["KRU", "parked", "ETO"]),
        ("530=1|48=1003|22=8", TRADER, ["ETO"]),
        ("530=9|1300=ZA01", ((1, "BRAVO"),), ["KRU", "parked"]),
        ("530=1|48=1002|22=8", TRADER, []),
    ],
)
async def test_the_report_comes_first_and_then_each_order_s(client, placed, scope, targets, gone):
    client.send("q", mass_cancel("M", f"{scope}|526=second", targets))

    report, *cancels = await client.drain()

    assert report.pick(35, 1180, 11, 526, 530, 531) == ["r", "1", "M", "second", *scope[4] * 2]
    assert [each.pick(150, 11, 41) for each in cancels] == [["4", "M", name] for name in gone]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (mass_cancel(targets=((1, "CEDAR"),)), "9101"),
        (mass_cancel(targets=((53, "30001"), (76, "CEDAREQ"))), "9101"),
        (mass_cancel(scope="530=1|48=9|22=8"), "9000"),
        (mass_cancel(scope="530=9|1300=ZA15"), "900101"),
        (mass_cancel(scope="530=2"), "900007"),
        (mass_cancel("KRU"), "6"),
    ],
)
async def test_a_refusal_has_its_code_and_cancels_nothing(client, placed, host, body, code):
    assert (await client.ask("q", body)).pick(35, 531, 532) == ["r", "0", code]
    assert len(host.venue.state.orders) == 4


async def test_a_missing_scope_or_party_is_rejected_before_the_engine(client):
    assert (await client.ask("q", mass_cancel(scope="530=9"))).pick(35, 371) == ["3", "1300"]
    assert (await client.ask("q", mass_cancel(scope="530=1|48=1001"))).pick(35, 371) == ["3", "22"]
    assert (await client.ask("q", mass_cancel(targets=TRADER[:1]))).pick(35, 380) == ["j", "0"]


@pytest.mark.config("keep_sequence_numbers = true")
async def test_at_the_start_of_trading_it_is_refused_or_leaves_what_cannot_go(
    client, placed, script
):
    await script.to("08:00", date(2026, 3, 3))
    await client.drain()
    refused = await client.ask("q", mass_cancel("early"))
    await script.act(MoveSessionEnd(scope=Scope.SYMBOL, name="ETO", seconds=600))
    await script.to("08:35")

    client.send("q", mass_cancel())
    report, kept, cancelled = await client.drain()

    assert (refused[532], report[531], report[1369] != refused[1369]) == ("9014", "7", True)
    assert kept.pick(35, 11, 37, 39, 102) == ["9", "M", "O00000000004", "0", "9014"]
    assert cancelled.pick(150, 41) == ["4", "KRU"]
