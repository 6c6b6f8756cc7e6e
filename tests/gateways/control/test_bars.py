"""KRU, BVW and ETO closed at 10,000, 100 and 2,500, and each is a third of the All Share index."""

import shutil
import sqlite3
from contextlib import closing
from datetime import date, time

import pytest

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from app.store.database import JournalError
from app.venue import archive
from engine.model.ids import trade_id
from engine.model.times import instant
from gateways.control import bars as bars_route
from gateways.views import bars as bars_view
from tests.support.engine import MONDAY, trade_in
from tests.support.paths import STORED
from tests.support.venue import Script, market_options, options

TUESDAY = date(2026, 3, 3)


async def rows(api, symbol="KRU", interval="1m", since="2026-03-02", until=""):
    """Returns each bar as one line, such as "02T09:05 100 101 99 100 x10"."""
    status, bars = await api(f"bars?symbol={symbol}&interval={interval}&from={since}&to={until}")
    assert status == 200, bars
    return [
        f"{x['start'][8:16]} {x['open']} {x['high']} {x['low']} {x['close']} x{x['volume']}"
        for x in bars
    ]


async def everything(api):
    return {
        (name, interval): await rows(api, name, interval, since="")
        for name in ("KRU", "BVW", "All Share")
        for interval in ("1m", "1d")
    }


async def operate(api, action, **fields):
    status, reply = await api("operations", {"action": action} | fields)
    assert status == 200, reply


async def close_early(api):
    """Sends the crowd home, so that the rest of the day passes quickly."""
    for symbol in "KRU", "BVW", "ETO":
        await operate(api, "halt_and_close", symbol=symbol)


@pytest.fixture
async def trades(script):
    """Four trades in KRU: three at 09:05 and one at 09:11."""
    made = [await script.trade(10, at=price) for price in (10_030, 10_090, 9_970)]
    await script.to("09:11:30")
    made.append(await script.trade(5, at=10_060))
    return [trade_id(trade_in(happened).id) for happened in made]


async def test_bars_count_the_trades_on_the_book(api, script, trades):
    await script.report(size=1_000, at=10_500)

    assert (await api("bars?symbol=KRU"))[1][1] == {
        "start": "2026-03-02T09:11:00",
        **dict.fromkeys(("open", "high", "low", "close"), "10060"),
        "volume": 5,
    }
    assert await rows(api, interval="5m") == [
        "02T09:05 10030 10090 9970 9970 x30",
        "02T09:10 10060 10060 10060 10060 x5",
    ]
    assert await rows(api, interval="1h") == ["02T09:00 10030 10090 9970 10060 x35"]
    assert await rows(api, interval="1d") == ["02T00:00 10030 10090 9970 10060 x35"]
    assert await rows(api, "All Share", "1d") == ["02T00:00 1001 1003 999 1002 x35"]
    assert await rows(api, "BVW") == await rows(api, "BVW", "1d") == []


async def test_a_cancelled_trade_leaves_no_trace_and_a_corrected_one_keeps_its_minute(api, trades):
    await everything(api)

    await operate(api, "cancel_trades", trade_ids=[trades[1], trades[3]])
    await operate(api, "correct_trade", trade_id=trades[2], price="10000", size=4)

    assert await rows(api) == ["02T09:05 10030 10030 10000 10000 x14"]
    assert await rows(api, interval="1d") == ["02T00:00 10030 10030 10000 10000 x14"]
    assert await rows(api, "All Share") == ["02T09:05 1001 1001 1000 1000 x14"]


async def test_a_finished_day_has_the_official_close_even_if_it_was_amended(api, script, trades):
    await script.to("17:30")
    await operate(api, "amend_statistic", symbol="KRU", statistic="close", price="9700")
    await script.to("08:00", TUESDAY)

    assert await rows(api, interval="1d") == ["02T00:00 10030 10090 9700 9700 x35"]
    assert await rows(api, "All Share", "1d") == ["02T00:00 1001 1003 990 990 x35"]
    assert (await api("market"))[1]["indices"][0]["previous_close"] == "990"
    assert len(await rows(api)) == 2


async def test_skipped_trading_days_are_flat_and_weekends_have_no_bar(
    api, script, trades, monkeypatch
):
    monkeypatch.setattr(bars_view, "_DAYS_PER_READ", 2)

    await script.to("08:00", date(2026, 3, 10))

    assert await rows(api, interval="1d") == [
        "02T00:00 10030 10090 9970 10060 x35",
        *(f"{day:02}T00:00 10060 10060 10060 10060 x0" for day in (3, 4, 5, 6, 9)),
    ]


async def test_from_and_to_take_times_and_whole_dates(api, script, trades):
    await script.to("09:05", TUESDAY)
    await script.trade(1, at=10_000)

    async def starts(since, until, interval="1m"):
        return [row[:8] for row in await rows(api, "KRU", interval, since, until)]

    assert await starts("", "") == ["02T09:05", "02T09:11", "03T09:05"]
    assert await starts("2026-03-02", "2026-03-02") == ["02T09:05", "02T09:11"]
    assert await starts("2026-03-02T09:05:01", "09:05:00") == ["02T09:11", "03T09:05"]
    assert await starts("09:00:00", "") == ["03T09:05"]
    assert await starts("2026-02-27", "2026-03-02", "1d") == ["27T00:00", "02T00:00"]
    assert await starts("0001-01-01", "1999-01-01", "1d") == await starts("9999-12-31", "") == []


async def test_a_reply_holds_the_latest_bars_and_refuses_a_longer_range(api, trades, monkeypatch):
    monkeypatch.setattr(bars_route, "MAX_BARS", 1)

    assert await rows(api, since="") == ["02T09:11 10060 10060 10060 10060 x5"]
    status, reply = await api("bars?symbol=KRU&from=09:00:00")
    assert (status, reply["error"][:25]) == (400, "That is more than 1 bars.")


async def test_a_bad_request_for_bars_names_its_mistake(api):
    for query, status, cause in [
        ("interval=1m", 400, "Give symbol"),
        ("symbol=NOPE", 404, "'NOPE' is not listed"),
        ("symbol=KRU&interval=2m", 400, "interval must be 1m, 5m, 1h or 1d, not '2m'"),
        ("symbol=KRU&from=2026-02-30", 400, "from must be HH:MM:SS, YYYY-MM-DD or"),
        ("symbol=KRU&to=25:00:00", 400, "to must be"),
        ("symbol=KRU&from=10:00:00&to=09:00:00", 400, "from must not be later than to"),
        ("symbol=KRU&since=09:00:00", 400, "not since"),
    ]:
        got, reply = await api(f"bars?{query}")
        assert (got, cause in reply["error"]) == (status, True), reply


async def test_a_rewind_has_its_own_bars_within_a_day_and_across_days(api, host, script, trades):
    before_revision = await everything(api)
    await script.to("09:13")
    await operate(api, "cancel_trade", trade_id=trades[1])
    await everything(api)

    await host.rewind(instant(MONDAY, time(9, 12)))
    assert await everything(api) == before_revision

    await host.bookmark("Monday")
    await script.trade(7, at=10_100)
    await script.to("08:00", TUESDAY)
    await host.bookmark("Tuesday")
    first_tuesday = await everything(api)
    await host.rewind("Monday")
    assert await everything(api) == before_revision

    await script.to("08:00", TUESDAY)
    assert await rows(api, interval="1d") == ["02T00:00 10030 10090 9970 10060 x35"]
    await host.rewind("Tuesday")
    assert await everything(api) == first_tuesday


async def test_a_day_roll_that_cannot_commit_stores_its_bars_once_it_can(api, host, script, trades):
    market = host.venue.market
    market.run_until(instant(date(2026, 3, 4), time(8)))
    market.journal.raw.execute("PRAGMA query_only = ON")
    with pytest.raises(JournalError, match="Cannot write"):
        market.commit()
    market.journal.raw.execute("PRAGMA query_only = OFF")
    market.commit()

    assert [row[-3:] for row in await rows(api, interval="1d")] == ["x35", " x0"]
    assert len(await rows(api)) == 2


async def test_the_simulated_days_end_at_the_previous_closes_and_never_change(
    api, host, monkeypatch
):
    seen = await everything(api)
    monkeypatch.setattr(archive, "past_days", None)
    await host.rewind(instant(MONDAY, time(9, 1)))

    assert await everything(api) == seen
    for name, close in ("KRU", "10000"), ("BVW", "100"), ("All Share", "1000"):
        days = seen[name, "1d"]
        assert (len(days), days[-1][:2], days[-1].split()[4]) == (60, "27", close)


@pytest.mark.config("[limits]\ncrowd_history_days = 1")
async def test_a_crowds_bars_agree_with_its_day_and_outlast_pruning_a_kill_and_save_as(
    api_of, tmp_path, config
):
    running, killed, saved = tmp_path / "running", tmp_path / "killed", tmp_path / "a.sandown"
    new_market = market_options(crowd=True, start=time(9, 10))
    async with Host(options(running, new_market, config=config)).running() as host:
        api = await api_of(host)
        today = (await api("instruments/KRU"))[1]
        expected = "{open} {high} {low} {last} x{volume}".format(**today)
        assert await rows(api, interval="1h") == [f"02T09:00 {expected}"]
        index = (await api("market"))[1]["indices"][0]
        assert (await rows(api, "All Share"))[-1].split()[4] == index["value"]
        minutes = await rows(api)
        await close_early(api)
        await Script(host).to("08:00", date(2026, 3, 4))
        while host.venue.market.journal.prune(1):
            pass
        assert await rows(api) == minutes
        before = await everything(api)
        shutil.copytree(running, killed, ignore=shutil.ignore_patterns("*.lock", "*-shm"))
        await host.save_as(saved)

    async with Host(options(killed, NewMarketOptions())).running() as host:
        api = await api_of(host)
        assert await everything(api) == before
        await host.open_stored(saved)
        assert await everything(api) == before
        path = host.venue.market.journal.path

    with closing(sqlite3.connect(path)) as db, db:
        db.execute("DELETE FROM summaries WHERE kind != 'bars.simulated'")
    async with Host(options(killed, NewMarketOptions())).running() as host:
        api = await api_of(host)
        assert await rows(api, interval="1d", since="") == before["KRU", "1d"]
        assert await rows(api) == [], "A pruned day that had no stored bars gets only daily ones"


async def test_a_market_that_kept_no_bars_gets_them_for_the_days_that_it_holds(api_of, tmp_path):
    shutil.copytree(STORED / "first-format", tmp_path, dirs_exist_ok=True)
    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        await close_early(await api_of(host))
        await Script(host).to("08:00", TUESDAY)
        before = await everything(await api_of(host))
        path = host.venue.market.journal.path
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("DELETE FROM summaries")

    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        assert await everything(await api_of(host)) == before

    assert [row.split()[-1] for row in before["KRU", "1d"]] == ["x25958"]
    assert [row[:8] for row in before["KRU", "1m"]] == ["02T09:00", "02T09:01"]


async def test_damaged_bars_are_named_and_the_market_runs_on(api, host, script, trades):
    await script.to("08:00", TUESDAY)
    with host.venue.market.journal.raw as db:
        db.execute("UPDATE summaries SET data = x'00' WHERE kind = 'bars.1m'")

    assert await api("bars?symbol=KRU") == (
        400,
        {"error": "The stored bars of KRU on 2026-03-02 are damaged."},
    )
    assert len(await rows(api, interval="1d")) == 1
