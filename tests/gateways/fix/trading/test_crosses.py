import pytest

from engine.model.actions import Admit
from engine.model.firms import Member
from tests.support.fix import cross, new_order


async def answers(client, body):
    client.send("s", body)
    return await client.drain()


async def test_each_side_is_acknowledged_and_filled_with_its_own_terms(client, script):
    await script.act(Admit(member=Member("BRAVO", "Bravo", "DESK2", "2", "20000002")))
    body = cross().replace("11=XS", "11=XS|526=second")
    body = body.replace("20001|447=D|452=37|448=BRAVOEQ", "2|447=D|452=37|448=DESK2")

    reports = await answers(client, body)

    assert sorted(x.pick(11, 150, 54, 1, 528, 526) for x in reports) == [
        ["XB", "0", "1", "20000001", "P", None],
        ["XB", "F", "1", "20000001", "P", None],
        ["XS", "0", "2", "20000002", "A", "second"],
        ["XS", "F", "2", "20000002", "A", "second"],
    ]
    assert {tuple(x.pick(548, 549)) for x in reports} == {("X", "5")}
    assert reports[1].every(448) == ["2", "DESK2", "BRAVO"]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (cross(price=10_300), "1227"),
        (cross(changes={549: 1}), "900007"),
        (cross(changes={54: 1}), "1900"),
        (cross(changes={1: "30000001"}), "900001"),
        (cross().replace("453=2|448=20001|447=D|452=37", "453=2|448=9|447=D|452=37"), "9101"),
        (cross().replace("A|453=2", "A|453=3|448=CEDAR|447=D|452=17"), "9101"),
    ],
)
async def test_a_refused_cross_has_a_report_for_each_side(client, body, code):
    reports = await answers(client, body)

    assert [x.pick(11, 150, 103, 548) for x in reports] == [
        ["XB", "8", code, "X"],
        ["XS", "8", code, "X"],
    ]


@pytest.mark.parametrize(
    ("tag", "value"), [(550, 1), (40, 1), (59, 3), (54, 5), (528, "G"), (452, 3)]
)
async def test_the_values_that_call_for_a_session_reject(client, tag, value):
    reject = await client.ask("s", cross(changes={tag: value}))

    assert reject.pick(35, 371, 373) == ["3", str(tag), "5"]


async def test_the_second_side_needs_its_counterparty_trader(client):
    body = cross().replace("448=20001|447=D|452=37", "448=BRAVO|447=D|452=17")

    assert (await client.ask("s", body)).pick(35, 379, 380) == ["j", "X", "0"]


async def test_a_cross_id_is_used_once_a_day_but_may_equal_a_client_order_id(client):
    await client.ask("D", new_order("X", price=10_100))

    assert len(await answers(client, cross())) == 4
    assert {x[103] for x in await answers(client, cross("Y", changes={548: "X"}))} == {"6"}
