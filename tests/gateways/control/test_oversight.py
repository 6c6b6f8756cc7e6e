"""The routes that review erroneous trades and show each firm's activity."""

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from engine.model import actions, requests
from gateways.api.classroom import SeatRole, SetRole
from gateways.api.erroneous import ErroneousQuery
from tests.support.engine import order_in, trade_in
from tests.support.venue import Script, options


def figures(reply, *names):
    return {row["firm"]: [row[name] for name in names] for row in reply["firms"] if row[names[0]]}


async def test_a_review_names_the_trades_and_the_order_to_cancel(api, script, host, join):
    for price in 10_000, 9_800:
        await script.buy(100, price)
    await script.sell(500, 8_500, firm="BRAVO")

    status, found = await api("review?symbol=KRU&since=09:05:00&until=09:05:00")

    assert (status, found["reference"], found["low"], found["high"]) == (
        200,
        "10000",
        "9925",
        "10075",
    )
    assert (found["order"]["firm"], found["order"]["leaves"]) == ("BRAVO", 300)
    assert [(x["distance_bp"], x["value"]) for x in found["trades"]] == [(-200, "980000")]
    assert [x["price"] for x in found["inside"]] == ["10000"]
    for path, refusal in {
        "review": 400,
        "review?symbol=NONE": 404,
        "review?symbol=KRU&since=soon": 400,
        "review?symbol=KRU&reference=-1": 400,
        "review?symbol=KRU&until=2026-03-01T10:00:00": 400,
        "members/activity?minutes=0": 400,
        "members/activity?firm=ALPHA": 400,
    }.items():
        assert (await api(path))[0] == refusal, path

    ann = await join("Ann")
    await host.instructor_service.change(SetRole("Ann", SeatRole.OPERATIONS))
    await ann.welcomed(2)
    assert (await ann.operations.erroneous_trades(ErroneousQuery("KRU"))).cause.leaves == 300
    assert (await ann.operations.member_activity("KRU", 5)).orders == 3


async def test_activity_follows_cancellations_a_rewind_and_a_restart(api_of, tmp_path):
    names = "orders", "cancels", "volume", "position"
    async with Host(options(tmp_path)).running() as host:
        api, script = await api_of(host), Script(host)
        await script.sell(100, 10_000)
        made = await script.buy(100, 10_000, firm="ALPHA")
        await script.to("09:12")
        for _ in range(30):
            placed = await script.buy(1, 9_900, firm="BRAVO")
        await script.ask(requests.CancelOrder, "BRAVO", order_id=order_in(placed).id)
        await script.act(actions.CancelTrades(ids=(trade_in(made).id,)))

        _, recent = await api("members/activity?minutes=5")
        assert figures(recent, "orders_per_minute", "cancel_ratio", "outlier") == {
            "BRAVO": [6, 0.0333, {"symbol": "KRU", "orders": 30, "of": 30}]
        }
        _, day = await api("members/activity?symbol=KRU")
        assert figures(day, *names)["ALPHA"] == [1, 0, 0, 0]

        await api("rewind", {"to": "09:10:00"})
        _, day = await api("members/activity?symbol=KRU")
        assert figures(day, *names) == {"ALPHA": [1, 0, 100, 100], "CEDAR": [1, 0, 100, -100]}

    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        _, day = await (await api_of(host))("members/activity?symbol=KRU")
        assert (day["reopened"], day["orders_since"], day["orders"]) == (True, "09:10:00.000", 0)
        assert figures(day, "volume", "volume_share") == {"ALPHA": [100, 0.5], "CEDAR": [100, 0.5]}
