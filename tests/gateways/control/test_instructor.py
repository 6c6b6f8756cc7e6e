from datetime import time

import pytest

from app.host.host import Host
from engine.model.prices import CENT
from gateways.api.desk import UnansweredError
from tests.support.venue import Script, market_options, options


@pytest.fixture
async def act(api, script):
    """Sends an action for KRU, whose book has three bids and three offers around 10,000."""
    await script.trade(10, at=10_000)
    for step in 10, 20, 30:
        await script.buy(100, at=10_000 - step, firm="ELAND")
        await script.sell(100, at=10_000 + step, firm="ELAND")

    async def act(action, until="09:05:01", **fields):
        status, reply = await api("operations", {"action": action, "symbol": "KRU"} | fields)
        assert status == 200, reply
        await script.to(until)
        return (await api("instruments/KRU"))[1]

    return act


async def test_a_shock_moves_the_price_by_what_was_asked(act):
    assert (await act("shock", way="down", percent=2))["indicative"] is None
    assert (await act("shock", "09:05:02", way="down", percent=2))["last"] < "9990"


async def test_news_comes_ten_seconds_before_its_move(act, host, script):
    before = await act("break_news", "09:05:09", headline="Gold <b>found</b>", percent=2)
    await script.to("09:05:11")

    assert [x.news.headline for x in host.venue.history.news] == ["Gold <b>found</b>"]
    assert (before["last"], host.venue.state.listings["KRU"].statistics.last) == (
        "10000",
        10_200 * CENT,
    )


async def test_a_drain_leaves_the_furthest_of_the_crowd_s_orders_and_all_of_a_member_s(
    act, api, script
):
    await script.buy(5, at=9_995, firm="BRAVO")
    await act("drain_liquidity")

    assert sorted(x["price"] for x in (await api("orders?symbol=KRU"))[1]) == [
        "10030",
        "9970",
        "9995",
    ]


async def test_a_mistyped_order_sweeps_the_book_and_raises_an_alert(act, api):
    assert (await act("mistype_order"))["last"] == "10030"
    assert "at 11,500, 15% through the last price" in str((await api("alerts"))[1])


@pytest.mark.parametrize("way", ["up", "down"])
async def test_a_breaker_is_forced_at_its_very_edge(act, api, way):
    assert (await act("force_breaker", way=way))["session"] == "volatility_auction"

    _, why = await api("why?symbol=KRU")
    assert f"would have traded at {'10,300' if way == 'up' else '9,700'}" in why["reasons"][0]


async def test_a_call_is_extended_as_often_as_the_rules_allow(act, api):
    await act("force_breaker")

    assert (await act("force_extension", "09:10:31"))["extension"] == "market_order"


@pytest.mark.parametrize(
    "stop",
    [{"action": "suspend_member", "firm": "GANNET"}, {"action": "stop_runaway", "symbol": "KRU"}],
)
async def test_a_runaway_sends_orders_until_it_is_stopped(act, api, host, script, stop):
    await act("start_runaway", "09:05:10", firm="GANNET")
    sent = [x for x in host.venue.history.orders.values() if x.order.owner.firm == "GANNET"]
    await api("operations", stop)
    await script.to("09:05:12")
    last = host.venue.state.last_order
    await script.to("09:06")

    assert len(sent) == 15
    assert host.venue.state.last_order == last


@pytest.mark.parametrize(
    ("point", "session"), [("breaker", "volatility_auction"), ("uncrossing", "continuous")]
)
async def test_the_clock_pauses_once_at_what_was_asked(act, api, point, session):
    await api("operations", {"action": "pause_at", "next": point})

    assert (await act("break_news", "10:00"))["session"] == session
    _, clock = await api("clock")
    assert clock["time"][:5] == ("09:05" if point == "breaker" else "09:10")
    assert (clock["speed"], clock["jumping"]) == (0, False)
    assert (await api("clock", {"advance_to": "17:00:00"}))[1]["time"][:5] == "17:00"


async def test_a_wild_crowd_trades_more_than_a_calm_one(api_of, tmp_path):
    trades = []
    for temper in "calm", "wild":
        new_market = market_options(crowd=True, start=time(8, 59))
        async with Host(options(tmp_path, new_market, temporary=True)).running() as host:
            await (await api_of(host))("operations", {"action": "set_crowd", "temper": temper})
            await Script(host).to("09:30")
            trades.append(len(host.venue.state.today.trades))

    assert trades[1] > 2 * trades[0] > 0


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"action": "shock", "percent": 51}, "from 1% to 50%"),
        ({"action": "shock", "symbol": "NONE"}, "NONE"),
        ({"action": "start_runaway", "firm": "ALPHA"}, "Only a simulated firm"),
        ({"action": "force_breaker", "symbol": "BVW"}, "no circuit breakers"),
        ({"action": "force_extension"}, "not in a call"),
        ({"action": "break_news", "headline": "x" * 121}, "120"),
    ],
)
async def test_a_control_that_cannot_act_says_why(api, body, cause):
    status, reply = await api("operations", {"symbol": "KRU"} | body)

    assert 400 <= status < 500
    assert cause in reply["error"]


async def test_why_answers_even_if_its_cascade_cannot_be_read(api, host, monkeypatch):
    async def unreadable(_):
        raise UnansweredError("The market was rewound.")

    monkeypatch.setattr(host.venue.past, "cascade", unreadable)

    status, why = await api("why?symbol=KRU")

    assert (status, why["cascade"]) == (200, [])


async def test_why_answers_for_orders_and_trades_by_their_ids(act, api):
    await act("force_breaker", "09:11")
    trade, order = (await api("trades"))[1][-1], (await api("orders"))[1][0]

    _, why = await api(f"why?trade_id={trade['id']}")
    assert {
        "price": trade["price"],
        "volume": trade["size"],
        "surplus": why["candidates"][0]["surplus"],
    } in why["candidates"]
    assert (await api(f"why?order_id={order['id']}"))[1]["title"].endswith(": open")
    assert (await api("why"))[0] == 400


async def test_bookmarks_and_rewind(api, script):
    _, made = await api("bookmarks", {"name": "Start"})
    await script.to("09:30:30")

    assert made == [{"name": "Start", "date": "2026-03-02", "time": "09:05:00.000"}]
    assert (await api("rewind", {"to": "09:20:45"}))[1]["time"][:8] == "09:20:00"
    assert (await api("rewind", {"bookmark": "Start"}))[1]["time"][:8] == "09:05:00"
    assert [x["name"] for x in (await api("bookmarks"))[1]] == ["Start", "The original", "Branch 2"]
    for path, body, cause in [
        ("rewind", {"to": "09:06:00"}, "up to 09:05:00"),
        ("rewind", {"bookmark": "Other"}, "no bookmark called 'Other'"),
        ("rewind", {}, "Give to, or else bookmark"),
        ("bookmarks", {"name": "Start"}, "already"),
        ("bookmarks", {"name": "a\nb"}, "on one line"),
    ]:
        status, reply = await api(path, body)
        assert (status, cause in reply["error"]) == (400, True)


async def test_the_api_stages_an_abuse_and_the_audit_trail_names_no_firm(api, script, host):
    staging = {"action": "stage_abuse", "symbol": "KRU", "pattern": "wash_trading"}
    assert (await api("operations", staging | {"firm": "CEDAR"}))[0] != 200
    assert (await api("operations", staging | {"pattern": "fraud"}))[0] == 400
    assert (await api("operations", staging | {"firm": "GANNET"}))[0] == 200
    await script.to("09:06")

    audit = str((await api("audit"))[1])
    assert {one.buyer.owner.firm for one in host.venue.state.today.trades.values()} == {"GANNET"}
    assert "Stage abuse" in audit
    assert "GANNET" not in audit
    assert "wash" not in audit
