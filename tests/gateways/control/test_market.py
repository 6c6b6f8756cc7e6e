import pytest

from app.host.host import Host
from engine.model.sessions import Session
from tests.support.venue import market_options, options

LIST = """symbol,name,segment,previous_close,adv,sub_type,sector,shares,underlying,gearing
KRU,Karoo Resources,ZA01,10000,2400000,,Ventures,3000,,
MBK,Magalies Bank,ZA01,5000,,,G,2000,,
KRUP,Karoo put,ZA04,100,600000,WR,,,KRU,-4
"""


@pytest.fixture
async def host(stack, tmp_path):
    (path := tmp_path / "list.csv").write_text(LIST)
    host = Host(options(tmp_path / "data", market_options(instruments=path)))
    return await stack.enter_async_context(host.running())


async def test_an_instrument_has_its_sector_volume_and_underlying(api):
    _, instruments = await api("instruments")

    assert [(x["sector"], x["adv"], x["underlying"], x["gearing"]) for x in instruments] == [
        ("Ventures", 2_400_000, None, None),
        ("Financials", None, None, None),
        (None, 600_000, "KRU", -4),
    ]


async def test_the_market_has_its_indices_turnover_and_breadth(api, script):
    await script.trade(10, at=10_100)

    _, market = await api("market")

    assert [
        (x["name"], x["value"], x["previous_close"], x["members"]) for x in market["indices"]
    ] == [
        ("All Share", "1007.5", "1000", ["KRU", "MBK"]),
        ("Financials", "1000", "1000", ["MBK"]),
        ("Ventures", "1010", "1000", ["KRU"]),
    ]
    totals = [market[name] for name in ("turnover", "advancers", "decliners", "unchanged")]
    assert totals == ["101000", 1, 0, 1]
    assert (await api("bars?symbol=Ventures"))[1][0]["close"] == "1010"


async def test_a_sector_can_be_shocked_and_a_dry_run_changes_nothing(api, host):
    shock = {"action": "shock_market", "sector": "Ventures", "way": "up", "percent": 8}

    status, reply = await api("operations", shock | {"dry_run": True})
    assert (status, reply["dry_run"], list(host.venue.history.news)) == (200, True, [])
    assert (await api("operations", shock))[0] == 200
    assert (await api("operations", {"action": "shock_market"}))[0] == 200
    status, reply = await api("operations", shock | {"sector": "Farms"})

    assert (status, "Farms" in reply["error"]) == (404, True)
    assert [x["target"] for x in (await api("audit"))[1] if x["done"]] == [
        "Ventures up 8%",
        "all shares down 5%",
    ]


async def test_tolerances_are_set_from_numbers_or_text_and_audited(api, host):
    change = {"action": "set_tolerances", "segment": "ZA01"}

    assert (await api("operations", change | {"dynamic": 4.1, "static": "12"}))[0] == 200
    status, reply = await api("operations", change | {"dynamic": "wide"})

    assert (status, "dynamic" in reply["error"]) == (400, True)
    bands = host.venue.state.listings["KRU"].bands(Session.CONTINUOUS)
    assert [str(band.percent) for band in bands] == ["4.1", "12"]
    assert [x["action"] for x in (await api("audit"))[1]] == ["Set tolerances"]
