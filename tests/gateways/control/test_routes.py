import pytest

from app.host.host import Host
from tests.support.venue import Script, options

ENDS = "1", "DC1", "PT1", "QR1", "MD1"
NAMES = [firm + end for end in ENDS for firm in ("ALPHA", "BRAVO", "CEDAR")]


@pytest.mark.parametrize("token", ["", "wrong", "é"])
async def test_without_the_token_nothing_is_done(api, host, token):
    status, body = await api("shutdown", {}, token)

    assert (status, list(body)) == (401, ["error"])
    assert not host.stopping.is_set()


async def test_the_clock_is_read_and_moved(api):
    _, clock = await api("clock")
    assert [clock[key] for key in ("date", "time", "speed")] == ["2026-03-02", "09:05:00.000", 0]

    assert (await api("clock", {"advance_to": "16:55:00"}))[1]["time"] == "16:55:00.000"
    assert (await api("instruments/KRU"))[1]["session"] == "closing_auction"
    assert (await api("clock", {"advance_to": "2026-03-03T08:45:00"}))[1]["date"] == "2026-03-03"
    assert (await api("clock", {"speed": 2.5}))[1]["speed"] == 2.5


async def test_an_instrument_its_orders_and_its_trades(api, script):
    await script.trade(10, at=10_010)
    await script.buy(5, at=9_990)
    await script.buy(10, at=2_500, symbol="ETO")

    _, kru = await api("instruments/KRU")

    assert kru == (await api("instruments"))[1][0]
    assert [kru[key] for key in ("id", "last", "vwap", "volume", "close", "offer")] == [
        1001,
        "10010",
        "10010",
        10,
        None,
        None,
    ]
    assert kru["bid"] == {"price": "9990", "size": 5, "orders": 1}
    assert (await api("orders?symbol=KRU"))[1] == [
        {
            "id": "O00000000003",
            "symbol": "KRU",
            "firm": "CEDAR",
            "account": "30000001",
            "side": "buy",
            "price": "9990",
            "size": 5,
            "leaves": 5,
            "status": "new",
            "type": "limit",
            "tif": "DAY",
            "place": "book",
            "stop_price": None,
            "capacity": "P",
            "parent": None,
        }
    ]
    assert len((await api("orders"))[1]) == 2
    assert (await api("trades?symbol=KRU"))[1] == [
        {
            "id": "T000000001",
            "symbol": "KRU",
            "time": "09:05:00.000",
            "price": "10010",
            "size": 10,
            "type": "AT",
            "status": "live",
            "print_id": "T000000001",
            "buyer": "CEDAR",
            "seller": "CEDAR",
            "awaiting": None,
            "buy_account": "30000001",
            "buy_capacity": "P",
            "sell_account": "30000001",
            "sell_capacity": "P",
            "buy_order": "O00000000002",
            "sell_order": "O00000000001",
            "aggressor": "buy",
        }
    ]


async def test_a_halt_a_resume_a_cancel_and_an_announcement_take_effect(api, host, script):
    await script.buy(5, at=9_990)

    _, dry_run = await api("operations", {"action": "halt", "market": "JSE", "dry_run": True})
    assert dry_run["instruments"] == ["KRU", "BVW"]
    assert (await api("instruments/KRU"))[1]["session"] == "continuous"

    await api("operations", {"action": "halt", "segment": "ZA01", "reason": 2})
    assert (await api("instruments/KRU"))[1]["session"] == "halt"
    await api("operations", {"action": "resume", "segment": "ZA01"})
    assert (await api("instruments/KRU"))[1]["session"] == "reopening_auction"
    await api("operations", {"action": "cancel_order", "order_id": "O00000000001"})
    assert await api("orders") == (200, [])
    await api(
        "operations",
        {"action": "announce", "headline": "Hi", "text": "All", "urgency": 1, "comp_id": "BRAVO1"},
    )
    assert [(x.news.urgency, x.news.login) for x in host.venue.history.news] == [(1, "BRAVO1")]


@pytest.mark.parametrize(
    ("path", "body", "status", "cause"),
    [
        ("nothing", None, 404, "/v1/nothing"),
        ("instruments/NOPE", None, 404, "NOPE"),
        ("orders?symbol=NOPE", None, 404, "NOPE"),
        ("trades?sybmol=KRU", None, 400, "sybmol"),
        ("clock", b"{", 400, "truncated"),
        ("clock", b"x" * 1_100_000, 413, "size"),
        ("clock", {}, 400, "speed"),
        ("clock", {"speed": -1}, 400, "speed"),
        ("clock", {"speed": "fast"}, 400, "speed"),
        ("clock", {"advance_to": "noon"}, 400, "HH:MM:SS"),
        ("clock", {"advance_to": "09:00:00", "speed": 5}, 400, "cannot go back"),
        ("clock", {"advance_to": "9999-01-01T00:00:00"}, 400, "366 days"),
        ("operations", {"action": "explode"}, 400, "explode"),
        ("operations", {"action": "halt"}, 400, "exactly one"),
        ("operations", {"action": "halt", "symbol": "NOPE"}, 404, "NOPE"),
        ("operations", {"action": "resume", "symbol": "KRU"}, 409, "no halt or pause to lift"),
        ("operations", {"action": "cancel_order", "order_id": "x"}, 404, "no open order"),
        ("operations", {"action": "announce", "headline": "Hi"}, 400, "text"),
        (
            "operations",
            {"action": "announce", "headline": "a", "text": "b", "comp_id": "X"},
            404,
            "no login",
        ),
        ("operations", {"action": "mass_cancel", "firm": "", "symbol": "KRU"}, 400, "firm"),
        ("operations", {"action": "suspend_member", "firm": "ALPHA", "trader": ""}, 400, "trader"),
        (
            "operations",
            {"action": "issue_login", "firm": "ALPHA", "comp_id": "JSEPTGW"},
            400,
            "own",
        ),
        ("reset", {}, 400, "--temporary"),
    ],
    ids=lambda value: str(value)[:30],
)
async def test_a_bad_request_names_its_cause_and_changes_nothing(
    api, host, path, body, status, cause
):
    before = host.venue.clock

    got, reply = await api(path, body)

    assert got == status
    assert cause in reply["error"]
    assert host.venue.clock == before


async def test_connections_lists_each_login(api):
    _, logins = await api("connections")

    assert [(each["comp_id"], each["state"], each["next_in"]) for each in logins] == [
        (name, "disconnected", None if "MD" in name else 1) for name in NAMES
    ]


async def test_a_temporary_market_resets_on_the_same_ports_and_writes_only_endpoints(
    api_of, tmp_path
):
    async with Host(options(tmp_path, temporary=True)).running() as host:
        api, endpoints = await api_of(host), host.endpoints()
        await Script(host).buy(5, at=9_990)
        await api("clock", {"advance_to": "12:00:00"})

        assert (await api("reset", {}))[1]["time"] == "09:05:00.000"
        assert await api("orders") == (200, [])
        assert host.endpoints() == endpoints
        assert [path.name for path in tmp_path.iterdir()] == ["endpoints.json"]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("kind", "day", "clock", "session"),
    [
        ("close_out", "2026-03-19", "12:05:00", "fco_auction"),
        ("early_close", "2026-12-24", "11:55:00", "closing_auction"),
    ],
)
async def test_the_clock_jumps_to_the_next_special_day(api, kind, day, clock, session):
    _, arrived = await api("clock", {"advance_to": kind})
    await api("clock", {"advance_to": clock})

    assert (arrived["date"], arrived["time"]) == (day, "08:30:00.000")
    assert (await api("instruments/KRU"))[1]["session"] == session


async def test_an_instrument_has_its_reference_sizes(api):
    _, kru = await api("instruments/KRU")

    assert (kru["mrs"], kru["ems"], kru["liquidity_rating"]) == (360_000, 120_000, 1)
