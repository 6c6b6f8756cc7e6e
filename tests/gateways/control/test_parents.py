"""KRU closed at 10,000. Each test starts at 09:05 with a bid of 9,990 and an offer of 10,010."""

from datetime import date

import pytest

ORDER = {"firm": "ALPHA", "symbol": "KRU", "side": "buy", "size": 1_000, "algo": "manual"}


@pytest.fixture(autouse=True)
async def quote(script):
    await script.buy(5_000, at=9_990)
    await script.sell(300, at=10_010)
    await script.sell(5_000, at=10_030)


async def ok(api, *request, **options):
    status, reply = await api(*request, **options)
    assert status == 200, reply
    return reply


def child(parent, size, price):
    terms = {"firm": "ALPHA", "symbol": "KRU", "side": "buy", "size": size, "price": price}
    return {"action": "enter_order", "parent": parent["id"]} | terms


async def test_a_parent_is_worked_by_hand_cancelled_and_reviewed_on_a_later_day(api, script):
    parent = await ok(api, "parents", ORDER | {"account": "55555555", "benchmark": "arrival"})
    path = f"parents/{parent['id']}"
    assert parent == await ok(api, path)
    assert (parent["status"], parent["arrival"], parent["average"]) == ("working", "10000", None)
    assert parent["cost_bp"] == {"arrival": None, "vwap": None}

    taken = await ok(api, "operations", child(parent, 400, "10030"))
    await script.buy(100, at=10_030)
    resting = await ok(api, "operations", child(parent, 100, "9995"))
    [live] = [order for order in await ok(api, "orders") if order["parent"]]
    assert (live["parent"], live["account"]) == (parent["id"], "55555555")
    ended = await ok(api, path, method="DELETE")

    assert ended == ended | {
        "status": "cancelled",
        "size": 1_000,
        "filled": 400,
        "average": "10015",
        "interval_vwap": "10018",
        "participation": 80,
        "children": [taken["orders"][0], live["id"]],
        "cost_bp": {"arrival": 15, "vwap": -2.9946},
        "cost": {"arrival": "6000", "vwap": "-1200"},
    }
    assert resting["orders"] == [live["id"]]
    assert await ok(api, "parents?firm=ALPHA&symbol=KRU") == [ended]
    assert await ok(api, "parents?firm=BRAVO") == []
    assert (await api(path, method="DELETE"))[0] == 409
    review = await ok(api, f"{path}/review")
    split = {part: cost["cost"] for part, cost in review["split"].items()}
    assert split == {"spread": "4000", "impact": "2000", "timing": "0", "undone": "18000"}
    assert review["shortfall"] == {"cost": "24000", "cost_bp": 24}

    await script.to("07:00", date(2026, 3, 3))

    assert await ok(api, "parents") == []
    assert await ok(api, path) == ended
    assert await ok(api, f"{path}/review") == review


async def test_an_algorithm_is_paused_changed_resumed_and_taken_over(api):
    terms = {"algo": "pov", "percent": 10, "limit": "10020", "until": "12:00:00"}
    parent = await ok(api, "parents", ORDER | terms)

    async def change(*fields, **body):
        reply = await ok(api, f"parents/{parent['id']}", body)
        return tuple(reply[field] for field in fields)

    assert await change("status", "limit", paused=True) == ("paused", "10020")
    assert await change("status", "percent", "size", size=2_000) == ("paused", 10, 2_000)
    assert await change("algo", "percent", "clip", algo="iceberg", clip=50) == ("iceberg", None, 50)
    assert await change("limit", "until", limit=None, at_close=True) == (None, "17:00:00.000")
    assert await change("status", "clip", paused=False) == ("working", 50)
    assert await change("algo", "clip", "at_close", algo="manual") == ("manual", None, True)


async def test_a_percentage_or_a_clip_that_is_left_out_has_a_default(api):
    parent = await ok(api, "parents", ORDER | {"algo": "pov"})
    iceberg = await ok(api, "parents", ORDER | {"algo": "iceberg"})
    assert (parent["percent"], iceberg["clip"]) == (10, 50)

    path = f"parents/{parent['id']}"
    assert (await ok(api, path, {"algo": "iceberg", "size": 4_000}))["clip"] == 200
    assert (await ok(api, path, {"size": 150}))["size"] == 150


async def test_each_mistake_gets_one_line_that_names_it_and_changes_nothing(api):
    parent = await ok(api, "parents", ORDER | {"limit": "10020"})
    path = f"parents/{parent['id']}"

    for route, body, status, words in (
        ("parents", ORDER | {"firm": "NOBODY"}, 404, "NOBODY"),
        ("parents", ORDER | {"symbol": "NOPE"}, 404, "No such instrument"),
        ("parents", ORDER | {"algo": "magic"}, 400, "`algo`"),
        ("parents", ORDER | {"algo": "pov", "percent": 0}, 400, "from 1 to 50"),
        ("parents", ORDER | {"size": 0}, 400, "above zero"),
        ("parents", ORDER | {"size": 10**30}, 400, "at most"),
        ("parents", ORDER | {"until": "noon"}, 400, "until must be HH:MM:SS"),
        ("parents", ORDER | {"until": "09:00:00"}, 400, "has passed"),
        ("parents", ORDER | {"limit": "cheap"}, 400, "'cheap' is not a number"),
        ("parents", ORDER | {"colour": "red"}, 400, "`colour`"),
        ("parents?side=buy", None, 400, "not side"),
        ("parents?firm=NOBODY", None, 404, "NOBODY"),
        ("parents/P00000000zzz", None, 404, "no parent order"),
        ("parents/17/review", None, 404, "no parent order '17'"),
        (path, {}, 400, "Give at least one of paused"),
        (path, {"paused": True}, 400, "no algorithm to pause"),
        ("operations", child({"id": "17"}, 100, "9990"), 404, "no parent order '17'"),
        ("operations", child(parent, 1_001, "9990"), 400, "overfill"),
        ("operations", child(parent, 100, "10030"), 400, "limit is 10,020"),
    ):
        refused, reply = await api(route, body)
        assert (refused, words in reply["error"]) == (status, True), (route, body, reply)

    assert await ok(api, "parents") == [parent]
