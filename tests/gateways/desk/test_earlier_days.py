"""Looking up a finished day from the desks, on a real journal."""

import asyncio
from datetime import date, time

import msgspec
import pytest

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from engine.model import actions
from engine.model.events import OrderExpired
from engine.model.orders import Expiry
from engine.model.trades.trade import TradeStatus
from gateways.api.alerts import AlertKind
from gateways.api.earlier_days import EarlierDay
from gateways.classroom.remote import RemoteControlDesk
from gateways.desk import look_up
from gateways.views.earlier_days import EarlierDays
from tests.support.engine import MONDAY, trade_in
from tests.support.venue import Script, market_options, options

TUESDAY, WEDNESDAY = date(2026, 3, 3), date(2026, 3, 4)


def endings(found):
    return [(x.order.owner.firm, x.order.size, x.order.status) for x in found.orders]


def headlines(found):
    return [event.news.headline for event in found.news]


async def trade_a_monday(script):
    await script.sell(10, at=10_000, firm="BRAVO")
    await script.buy(10, at=10_000, firm="ALPHA")
    await script.buy(20, at=9_900, firm="ALPHA")
    await script.buy(30, at=9_800, firm="ALPHA", tif="GTC")
    await script.sell(40, at=10_000, firm="BRAVO")
    await script.buy(40, at=10_000, firm="BRAVO")
    await script.announce("For all")
    await script.announce("For BRAVO", firm="BRAVO")


async def test_a_trader_finds_only_its_own_firms_day(host, script):
    trader, _ = host.runtime.desks()
    await trade_a_monday(script)
    assert await trader.earlier_days() == []
    await script.to("09:05", TUESDAY)
    await script.buy(99, at=9_000, firm="ALPHA")

    found = await trader.look_up(MONDAY, "")

    assert await trader.earlier_days() == [MONDAY]
    assert endings(found) == [
        ("ALPHA", 10, "filled"),
        ("ALPHA", 20, "expired"),
        ("ALPHA", 30, "new"),
    ]
    assert isinstance(expired := found.orders[1], OrderExpired)
    assert expired.expiry is Expiry.END_OF_DAY
    assert [trade.size for trade in found.trades] == [10]
    assert (headlines(found), found.alerts) == (["For all"], [])
    assert b"BRAVO" not in msgspec.json.encode(found)
    assert await trader.look_up(MONDAY, "bravo") == EarlierDay()


async def test_operations_finds_every_member_and_searches(host, script):
    _, operations = host.runtime.desks()
    await trade_a_monday(script)
    await script.sell(5, at=10_000, firm="BRAVO")
    trade = trade_in(await script.buy(5, firm="ALPHA"))
    await script.act(actions.CancelTrades(ids=(trade.id,)))
    await script.to("09:05", TUESDAY)

    found = await operations.look_up(MONDAY, "")
    bravo = await operations.look_up(MONDAY, "bravo")

    assert len(found.orders) == 8
    assert [(x.size, x.status) for x in found.trades] == [
        (10, TradeStatus.LIVE),
        (40, TradeStatus.LIVE),
        (5, TradeStatus.CANCELLED),
    ]
    assert headlines(found)[:2] == ["For all", "For BRAVO"]
    assert [alert.kind for alert in found.alerts] == [AlertKind.SELF_TRADE]
    assert not found.alerts_rebuilt
    assert {firm for firm, _, _ in endings(bravo)} == {"BRAVO"}
    assert (headlines(bravo), bravo.alerts) == (["For BRAVO"], found.alerts)


@pytest.mark.parametrize("day", [MONDAY, date(1999, 1, 1), date.max])
async def test_a_day_that_has_not_ended_is_refused_by_name(host, day):
    found = await host.runtime.desks()[0].look_up(day, "")

    assert found == EarlierDay(problem=f"This market has no finished day on {day}.")


async def test_a_lookup_returns_the_newest_rows_and_a_search_finds_the_rest(
    host, script, monkeypatch
):
    monkeypatch.setattr(look_up, "MAX_ROWS", 2)
    trader, _ = host.runtime.desks()
    await trade_a_monday(script)
    await script.to("09:05", TUESDAY)

    assert [x.order.size for x in (await trader.look_up(MONDAY, "")).orders] == [20, 30]
    assert [x.order.size for x in (await trader.look_up(MONDAY, "filled")).orders] == [10]


async def test_a_rewind_forgets_what_the_abandoned_branch_did(host):
    await Script(host).buy(1, at=9_000, firm="ALPHA")
    await Script(host).to("10:00")
    await host.bookmark("ten")
    await Script(host).to("10:05")
    await trade_a_monday(Script(host))
    await Script(host).to("09:05", WEDNESDAY)
    assert (await host.runtime.desks()[1].look_up(MONDAY, "")).alerts

    await host.rewind("ten")
    assert await host.runtime.desks()[1].earlier_days() == []
    await Script(host).buy(2, at=9_000, firm="ALPHA")
    await Script(host).to("09:05", TUESDAY)

    _, operations = host.runtime.desks()
    found = await operations.look_up(MONDAY, "")
    assert await operations.earlier_days() == [MONDAY]
    assert endings(found) == [("ALPHA", 1, "expired"), ("ALPHA", 2, "expired")]
    assert found.trades == found.news == found.alerts == []


@pytest.mark.config("limits.crowd_history_days = 1")
@pytest.mark.full_size
async def test_a_day_reads_the_same_after_pruning_and_a_restart(tmp_path, config):
    settings = options(tmp_path, market_options(crowd=True, start=time(16, 47)), config=config)
    async with Host(settings).running() as host:
        script = Script(host)
        await script.to("16:48")
        await script.buy(5, firm="ALPHA")
        await script.buy(10_000_000, at=1, firm="ALPHA")
        await script.announce("Goodnight")
        await script.to("23:00")
        alerts = list(host.venue.history.surveillance.alerts)
        await script.to("00:30", TUESDAY)
        before = await host.runtime.desks()[1].look_up(MONDAY, "")
        await script.to("00:30", date(2026, 3, 5))
        while host.venue.market.journal.prune(1):
            pass
    async with Host(options(tmp_path, NewMarketOptions(), config=config)).running() as host:
        after = await host.runtime.desks()[1].look_up(MONDAY, "")

    assert after == before
    assert endings(after) == [("ALPHA", 5, "filled"), ("ALPHA", 10_000_000, "expired")]
    assert {trade.buyer.owner.firm for trade in after.trades} == {"ALPHA"}
    assert "Goodnight" in headlines(after)
    assert after.alerts == alerts != []


class WithoutSummaries:
    """One day's archive as the last release left it: its events, a batch each, and no alerts."""

    def __init__(self, events):
        self._events, self.batches_read = events, 0

    def days(self):
        return [MONDAY]

    def events(self, day, *, with_crowd_trades):
        for event in self._events:
            self.batches_read += 1
            yield [event]

    def summary(self, day, kind):
        return None


async def test_a_day_is_read_once_for_all_who_ask_and_in_turns(host, script):
    events = await script.sell(40, at=10_000, firm="BRAVO")
    events += await script.buy(40, firm="BRAVO")
    archive = WithoutSummaries(events)
    days = EarlierDays(archive, host.venue.market.journal.market_config.definition)

    asking = asyncio.gather(*(days.activity(MONDAY) for _ in range(30)))
    await asyncio.sleep(0)
    assert archive.batches_read == 1
    await asking

    assert archive.batches_read == len(events)
    alerts, rebuilt = await days.alerts(MONDAY)
    assert ([alert.kind for alert in alerts], rebuilt) == ([AlertKind.SELF_TRADE], True)


async def test_a_seat_finds_its_own_day_and_is_refused_that_of_operations(join, script):
    ann, bob = await join("Ann"), await join("Bob")
    await bob.sell(10, 10_000)
    await ann.buy(4, 10_000)
    await bob.buy(6, 10_000)
    await script.to("09:05", TUESDAY)

    found, again = await asyncio.gather(*(ann.desk.look_up(MONDAY, "") for _ in range(2)))
    refused = await RemoteControlDesk(ann.connection).look_up(MONDAY, "")

    assert await ann.desk.earlier_days() == [MONDAY]
    assert endings(found) == [(ann.opening.member.firm, 4, "filled")]
    assert (len(found.trades), found.alerts, again) == (1, [], found)
    assert bob.opening.member.firm.encode() not in msgspec.json.encode(found)
    assert refused == EarlierDay(
        problem="The host refused it: this seat may not call operations.look_up."
    )
