import pytest

from app.host.host import Host
from tests.support.engine import code
from tests.support.venue import market_options, options

KRU, ORDER, TRADE = {"symbol": "KRU"}, "O00000000001", "T000000001"


@pytest.fixture
def act(api):
    async def act(action, **fields):
        status, reply = await api("operations", {"action": action, **fields})
        assert status == 200, reply
        return reply

    return act


@pytest.fixture
def kru(api):
    async def kru(*keys):
        _, found = await api("instruments/KRU")
        return [found[key] for key in keys]

    return kru


async def test_each_way_to_stop_and_start_an_instrument(act, kru):
    steps = [
        ("pause", {}, ["pause", False, "open"]),
        ("resume", {"skip_call": True}, ["continuous", False, "open"]),
        ("halt_reporting", {}, ["continuous", False, "halt"]),
        ("resume_reporting", {}, ["continuous", False, "open"]),
        ("suspend", {"reason": 4}, ["continuous", True, "open"]),
        ("reinstate", {}, ["reopening_auction", False, "open"]),
        ("halt_and_close", {}, ["halt_and_close", False, "open"]),
    ]
    for action, more, expected in steps:
        await act(action, **KRU, **more)

        assert await kru("session", "suspended", "reporting") == expected


async def test_a_session_is_extended_and_shortened(act, kru):
    await act("extend_session", market="JSE", seconds=600)
    assert await kru("session_ends") == ["17:00:00"]

    await act("shorten_session", **KRU, seconds=60)
    assert await kru("session_ends") == ["16:59:00"]


async def test_orders_are_entered_amended_and_mass_cancelled_for_a_member(act, api, script):
    await act("enter_order", firm="BRAVO", **KRU, side="buy", size=10, price="9990")
    await act("amend_order", order_id=ORDER, size=7, price=9_991)
    await script.buy(5, at=9_000)
    [mine, _] = (await api("orders"))[1]
    assert [mine[key] for key in ("firm", "size", "price")] == ["BRAVO", 7, "9991"]

    rehearsed = await act("mass_cancel", segment="ZA01", dry_run=True)
    done = await act("mass_cancel", firm="BRAVO", trader="20001")

    assert rehearsed["summary"] == "It deletes 2 orders of 2 firms."
    assert (done["summary"], done["orders"]) == ("It deleted 1 order of 1 firm.", [ORDER])


async def test_trades_are_corrected_and_cancelled_by_id_and_by_range(act, api, kru, script):
    for price in 10_000, 10_100, 10_200:
        await script.trade(10, at=price)

    await act("correct_trade", trade_id=TRADE, price="10010", size=5)
    ranged = await act("cancel_trades", **KRU, since="09:00:00", low=10_150)
    await act("cancel_trade", trade_id="T000000002")
    await act("amend_statistic", **KRU, statistic="high", price="10020")
    again = await api("operations", {"action": "cancel_trade", "trade_id": "T000000002"})

    assert ranged["trades"] == ["T000000003"]
    assert [x["status"] for x in (await api("trades"))[1]] == ["live", "cancelled", "cancelled"]
    assert await kru("volume", "vwap", "high") == [5, "10010", "10020"]
    assert again == (409, {"error": "T000000002 is cancelled already.", "code": 7019})


async def test_a_trade_is_reported_answered_and_cancelled_for_members(act, api, kru):
    terms = {"type": "PF", "side": "buy", "size": 100, "price": "10000", **KRU}
    await act("report_trade", firm="ALPHA", counterparty="BRAVO", **terms)
    assert (await api("trades"))[1] == []
    assert [(x["status"], x["awaiting"]) for x in (await api("reports"))[1]] == [
        ("pending", "BRAVO")
    ]

    await act("answer_trade", firm="BRAVO", trade_id=TRADE, accept=True)
    assert await kru("volume", "off_book_volume") == [0, 100]
    for firm in "ALPHA", "BRAVO":
        await act("revoke_trade", firm=firm, trade_id=TRADE)

    assert [x["status"] for x in (await api("trades"))[1]] == ["cancelled"]


async def test_a_participant_is_added_suspended_and_reinstated(act, api):
    async def acme():
        return next(x for x in (await api("members"))[1] if x["firm"] == "ACME")

    await act("add_participant", firm="ACME", trader_group="EQ", trader="7", account="12345678")
    await act("suspend_member", firm="ACME", trader="7")
    assert (await acme())["suspended"]
    await act("reinstate_member", firm="ACME", trader="7")
    assert not (await acme())["suspended"]


async def test_markers_are_set_and_cleared(act, kru):
    await act("set_marker", **KRU, code="XD", last_day="2026-03-06")
    assert await kru("markers") == [
        [{"code": "XD", "first_day": "2026-03-02", "last_day": "2026-03-06"}]
    ]
    await act("clear_marker", **KRU, code="XD")
    assert await kru("markers") == [[]]


async def test_the_audit_trail_has_every_action_but_no_dry_run_or_password(act, api):
    await act("halt", **KRU, dry_run=True)
    await act("halt", **KRU, reason=2, author="Desk 1", note="Results leaked")
    await api("operations", {"action": "halt", **KRU})
    await act("reset_password", comp_id="BRAVO1", password="Hidden#99")

    _, trail = await api("audit")

    assert [[x[key] for key in ("author", "action", "target", "done")] for x in trail] == [
        ["Desk 1", "Halt", "KRU", True],
        ["Control API", "Halt", "KRU", False],
        ["Control API", "Reset password", "BRAVO1", True],
    ]
    assert trail[0]["reason"] == "Announcement expected: Results leaked"
    assert "Hidden" not in str(trail)


async def test_a_trading_limit_is_set_read_and_lifted(api, script):
    await script.buy(10, 9_990, firm="ALPHA")
    body = {"action": "set_trading_limit", "firm": "ALPHA", "limit": "100000", "opening": -5}
    await api("operations", body)

    assert (await api("limits"))[1][0] == {
        "firm": "ALPHA",
        "limit": "100000",
        "opening": "-5",
        "current": "-5",
        "planned": "99895",
    }
    assert code(await script.buy(1, 9_990, firm="ALPHA")) == 900017
    await api("operations", body | {"limit": None})
    assert code(await script.buy(1, 9_990, firm="ALPHA")) is None


async def test_an_idx_market_has_price_limits_and_advertisements(api_of, tmp_path):
    async with Host(
        options(tmp_path, market_options(market="idx", instruments=None))
    ).running() as host:
        api = await api_of(host)
        terms = {
            "firm": "BRAVO",
            "symbol": "BKRJ",
            "side": "buy",
            "size": 50,
            "price": "4490",
            "tif": "SES",
        }
        await api("operations", {"action": "advertise", **terms})
        await api("operations", {"action": "withdraw_advertisement", "advert_id": 1})
        fault = {"action": "raise_qri_fault", "comp_id": "BRAVOQR1", "fault": "broadcast_full"}

        assert (await api("advertisements?symbol=BKRJ"))[1] == [
            {"id": 1, **terms, "status": "withdrawn"}
        ]
        assert (await api("instruments/BKRJ"))[1]["price_limits"] == {"low": "3380", "high": "5625"}
        assert (await api("operations", fault))[1]["error"] == "BRAVOQR1 is not logged on."
