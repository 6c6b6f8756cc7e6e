import sqlite3
from contextlib import closing
from datetime import date, time

import pytest

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from app.store.journal import Journal
from app.store.verify import verify
from app.venue.market import Market
from engine.model import actions, requests
from engine.model.operations.instructor import AbusePattern, Scenario, ScenarioKind
from engine.model.operations.logins import LoginStep
from engine.model.sessions import Scope
from engine.model.times import clock_text, instant
from gateways.api.errors import UserError
from gateways.api.logins import LoginChange
from tests.support.engine import MONDAY, order_in, trade_in
from tests.support.feed import entries
from tests.support.fix import new_order
from tests.support.venue import Script, market_options, options


def at(clock):
    return instant(MONDAY, time.fromisoformat(clock))


def digest(host):
    return host.venue.market.exchange.snapshot().digest()


def tape(host):
    return [(x.at, x.symbol, x.price, x.size) for x in host.venue.state.today.trades.values()]


def bids(host):
    return [order.size for order in host.venue.state.books["KRU"].bids]


def assert_verifies(host):
    assert verify(host.venue.market.journal).digest == digest(host)


@pytest.fixture(params=[False, True], ids=["stored", "temporary"])
async def busy(stack, tmp_path, request):
    new_market = market_options(crowd=True, start=time(9, 1))
    return await stack.enter_async_context(
        Host(options(tmp_path, new_market, temporary=request.param)).running()
    )


async def test_left_alone_a_branch_repeats_the_day_under_new_ids(busy):
    await Script(busy).to("09:12")
    original, ids = tape(busy), set(busy.venue.state.today.trades)

    await busy.rewind(at("09:04:30"))
    kept = tape(busy)
    assert (clock_text(busy.venue.clock.now), busy.venue.clock.speed) == ("09:04:00", 0)
    assert kept == [each for each in original if each[0] < at("09:04")] != original
    await Script(busy).to("09:12")

    assert tape(busy) == original
    assert len(ids & set(busy.venue.state.today.trades)) == len(kept)
    assert_verifies(busy)


async def test_the_history_after_a_rewind_is_what_the_journal_holds(busy):
    script = Script(busy)
    placed = order_in(await script.buy(10, at=9_000, firm="ALPHA"))
    for minute in range(2, 20, 3):
        await script.to(f"09:{minute:02}")
        await script.announce(f"At {minute}")
        await script.ask(requests.AmendOrder, "ALPHA", order_id=placed.id, size=10 + minute)
        await script.act(
            actions.StartScenario(scenario=Scenario(ScenarioKind.SHOCK, "BVW", percent=6))
        )

    await busy.rewind(at("09:11"))

    cut, read = busy.venue.history, Market(busy.venue.market.journal).history
    for name in "tapes", "uncrossings", "earlier_events":
        assert {k: v for k, v in getattr(cut, name).items() if v} == getattr(read, name)
    assert (cut.news, cut.announcement_count) == (read.news, read.announcement_count)
    assert cut.orders[placed.id] == read.orders[placed.id]
    assert cut.orders[placed.id].order.size == 18
    before = len(cut.surveillance.alerts)
    assert max(alert.at for alert in cut.surveillance.alerts) < at("09:11")
    await script.act(actions.StartScenario(scenario=Scenario(ScenarioKind.SHOCK, "BVW", percent=6)))
    await script.to("09:11:01")
    assert any("% or more" in alert.text for alert in list(cut.surveillance.alerts)[before:])


async def test_the_original_is_kept_and_no_branch_uses_another_s_ids(host, script):
    await script.to("09:10")
    first = await script.buy(1, at=9_000), await script.trade(5, at=10_000)
    await host.rewind(at("09:07"))
    second = await script.buy(2, at=9_000), await script.trade(5, at=10_000)
    assert bids(host) == [2]

    await host.rewind("The original")
    third = await script.buy(3, at=9_000), await script.trade(5, at=10_000)
    assert (bids(host), clock_text(host.venue.clock.now)) == ([1, 3], "09:10:00")
    await host.rewind("Branch 2")
    assert bids(host) == [2]

    made = first, second, third
    assert len({order_in(placed).id for placed, _ in made}) == 3
    assert len({trade_in(traded).id for _, traded in made}) == 3
    assert len({trade_in(traded).buyer.execution for _, traded in made}) == 3
    assert_verifies(host)


async def test_clients_are_logged_out_and_the_feed_starts_again(host, script, client, log_on, feed):
    await script.to("09:10")
    before = await client.ask("D", new_order())
    await script.buy(40)
    await feed.drain(script)
    await client.drain()

    await host.rewind(at("09:07"))

    logout = await client.receive()
    assert (logout[35], "rewound" in logout[58], await client.is_closed()) == ("5", True, True)
    messages = await feed.drain(script)
    assert [x["ApplSeqNum"] for x in messages] == list(range(1, len(messages) + 1)) != []
    assert entries(messages, "012") == []
    after = await (await log_on("BRAVO1")).ask("D", new_order())
    assert (after[39], after[34]) == ("0", "4")
    assert not {after[37], after[17]} & {before[37], before[17]}


async def test_a_branch_and_its_bookmarks_are_there_after_a_restart(tmp_path):
    async with Host(options(tmp_path)).running() as host:
        await Script(host).to("09:10")
        await Script(host).buy(1, at=9_000)
        await host.rewind(at("09:07"))

    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        assert (clock_text(host.venue.clock.now), bids(host)) == ("09:07:00", [])
        await host.rewind("The original")
        assert bids(host) == [1]


@pytest.mark.config("[limits]\ncrowd_history_days = 1")
async def test_a_bookmark_outlasts_the_pruning_of_its_day(tmp_path, config):
    async with Host(options(tmp_path, market_options(crowd=True), config=config)).running() as host:
        await host.bookmark("Monday")
        monday, charted = tape(host), dict(host.venue.history.tapes)["KRU"][:]
        await Script(host).to("09:10")
        for symbol in host.venue.state.listings:
            await Script(host).act(actions.Suspend(scope=Scope.SYMBOL, name=symbol))
        await Script(host).to("08:40", date(2026, 3, 4))
        while host.venue.market.journal.prune(1):
            pass

        await host.rewind("Monday")

        assert (tape(host), host.venue.history.tapes["KRU"]) == (monday, charted)
        await Script(host).to("09:06")
        await host.rewind(at("09:06"))
        assert_verifies(host)


async def test_a_deleted_bookmark_is_gone_and_a_refused_rewind_changes_nothing(host, client):
    await host.bookmark("Here")
    await host.forget("Here")

    for target in "Here", at("09:06"), instant(date(2026, 3, 1), time(9)):
        with pytest.raises(UserError):
            await host.rewind(target)
    assert (host.bookmarks(), await client.drain()) == ([], [])


async def test_a_saved_market_has_no_secret_and_opens_elsewhere(host, script, client, tmp_path):
    await client.ask("D", new_order("MY-ORDER"))
    await script.act(LoginChange("BRAVO1", LoginStep.RESET_PASSWORD, "Another#22"))
    await host.bookmark("Prepared")
    await script.buy(7, at=9_000)
    original = host.venue.market.journal.path
    (other := tmp_path / "other").mkdir()

    await host.save_as(copy := other / "class.sandown")

    assert [each.name for each in other.iterdir()] == ["class.sandown"]
    with closing(sqlite3.connect(original)) as db:
        private = [
            data for [data] in db.execute("SELECT data FROM records WHERE space != 'stagehand'")
        ]
    assert any(b"BRAVO1" in each for each in private)
    secrets = [
        *(x for x in private if len(x) > 24),
        b"Another#22",
        host.endpoints()["control"]["token"].encode(),
    ]
    assert not [each for each in secrets if each in copy.read_bytes()]
    async with Host(options(other)).running() as elsewhere:
        await elsewhere.open_stored(copy)
        assert bids(elsewhere) == [7]
        await elsewhere.rewind("Prepared")
        assert (bids(elsewhere), len(elsewhere.venue.state.orders)) == ([], 1)


async def test_saving_over_the_open_market_or_into_no_folder_is_refused(host, tmp_path):
    with pytest.raises(UserError, match="the market's own file"):
        await host.save_as(host.venue.market.journal.path)
    (tmp_path / "file").touch()
    with pytest.raises(UserError, match="Cannot"):
        await host.save_as(tmp_path / "file" / "m.sandown")


async def test_a_market_from_before_branches_opens_whole_and_rewinds_from_then_on(tmp_path):
    async with Host(options(tmp_path)).running() as host:
        await Script(host).buy(1, at=9_000)
        path, before = host.venue.market.journal.path, digest(host)
    with closing(sqlite3.connect(path)) as db:
        db.executescript(
            "DROP TABLE blocks; DROP TABLE days; DROP TABLE summaries;"
            "DROP TABLE marks; DROP TABLE recent; DELETE FROM records WHERE space GLOB '* held';"
            "ALTER TABLE branches DROP parent; ALTER TABLE branches DROP forked_at;"
            "UPDATE alembic_version SET version_num = '0001'"
        )

    with closing(Journal(path)) as journal:
        assert verify(journal).digest == before
    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        await Script(host).to("09:10")
        with pytest.raises(UserError, match="cannot go back as far as 09:00"):
            await host.rewind(at("09:00"))
        await host.rewind(at("09:08"))
        assert bids(host) == [1]


async def test_a_staged_abuse_goes_on_as_before_after_a_rewind(host, script):
    await script.to("09:05:55")
    ramp = Scenario(ScenarioKind.ABUSE, "KRU", pattern=AbusePattern.RAMPING)
    await script.act(actions.StartScenario(scenario=ramp))
    await script.to("09:10")
    original = tape(host)

    await host.rewind(at("09:06"))
    kept = tape(host)
    await script.to("09:10")

    assert 0 < len(kept) < len(original)
    assert tape(host) == original
