from datetime import date, time

import pytest
from msgspec.json import encode

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from app.store.schema import summaries
from app.venue.alert_records import SPACE
from app.venue.market import Market
from engine.model.actions import ReviewAlerts
from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from engine.model.times import DAY, instant
from gateways.port import Record
from tests.support.engine import MONDAY
from tests.support.venue import Script, market_options, options


def lose(host, comp_id):
    host.venue.history.surveillance.connection_lost(host.venue.clock.now, comp_id, "It closed.")


def alerts(host):
    return [alert.comp_id or alert.kind for alert in host.venue.history.surveillance.alerts]


async def test_a_lost_connection_is_remembered_by_its_own_branch_and_day(tmp_path):
    def reopened():
        return Host(options(tmp_path, NewMarketOptions())).running()

    async with Host(options(tmp_path)).running() as host:
        lose(host, "BRAVO1")
        await Script(host).to("09:06")
        await Script(host).buy(1, at=12_000)
        await Script(host).to("09:08")
        lose(host, "CEDAR1")

    async with reopened() as host:
        assert alerts(host) == ["BRAVO1", "order", "CEDAR1"]
        await host.rewind(instant(MONDAY, time(9, 7)))
        await Script(host).to("09:10")

    async with reopened() as host:
        assert alerts(host) == ["BRAVO1", "order"]
        await host.rewind("The original")
        assert alerts(host) == ["BRAVO1", "order", "CEDAR1"]
        await Script(host).to("08:00", date(2026, 3, 3))

    async with reopened() as host:
        assert alerts(host) == ["BRAVO1", "order", "CEDAR1"]
        assert host.venue.history.surveillance.alerts.todays() == []
        stored, _ = await host.venue.earlier_days.alerts(MONDAY)
        assert [alert.comp_id for alert in stored if alert.comp_id] == ["BRAVO1", "CEDAR1"]


async def test_friday_s_alerts_survive_a_reopening_at_the_weekend(tmp_path):
    friday = market_options(day=date(2026, 3, 6))
    async with Host(options(tmp_path, friday)).running() as host:
        lose(host, "BRAVO1")
        await Script(host).to("12:00", date(2026, 3, 7))

    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        stored, _ = await host.venue.earlier_days.alerts(friday.day)
        assert [alert.comp_id for alert in stored] == ["BRAVO1"]


async def review(host, *ids, **terms):
    await Script(host).act(ReviewAlerts(ids=ids, author="Thandi", **terms))


def statuses(host):
    return {alert.id: alert.status for alert in host.venue.history.alerts.values()}


def after_a_kill(host):
    """The alerts that the journal holds now, with no last commit."""
    return Market(host.venue.market.journal).history.alerts


async def test_an_alert_is_stored_before_anyone_can_see_it(host, script):
    lose(host, "BRAVO1")
    assert host.venue.history.alerts == {}

    await script.buy(1, at=12_000)
    assert after_a_kill(host) == host.venue.history.alerts
    await review(host, 1, 2, status=AlertStatus.ACKNOWLEDGED, note="Phoned them")

    assert after_a_kill(host) == host.venue.history.alerts
    assert [x.notes[0].text for x in after_a_kill(host).values()] == ["Phoned them"] * 2


async def test_a_rewind_undoes_later_reviews_and_gives_no_id_twice(host, script):
    await script.buy(1, at=12_000)
    await script.to("09:08")
    await review(host, 1, status=AlertStatus.CLOSED)
    await script.buy(1, at=12_000)

    await host.rewind(instant(MONDAY, time(9, 7)))
    await script.buy(1, at=12_000)
    assert statuses(host) == {1: "open", 3: "open"}

    await host.rewind("The original")
    await script.buy(1, at=12_000)
    assert statuses(host) == {1: "closed", 2: "open", 4: "open"}


@pytest.mark.full_size
async def test_a_finding_on_a_later_day_is_read_with_the_alerts_own_day(host, script):
    async def mondays():
        alerts, _ = await host.venue.earlier_days.alerts(MONDAY)
        return [(alert.kind, alert.status, alert.conclusion) for alert in alerts]

    await script.trade(1, at=10_000)
    await script.buy(1, at=12_000)
    await script.to("08:00", date(2026, 3, 4))
    assert statuses(host) == {2: "open"}
    await review(host, 2, status=AlertStatus.CLOSED, conclusion=Conclusion.ERROR)
    expected = [("self_trade", "open", None), ("order", "closed", "error")]
    assert await mondays() == expected

    await script.to("08:00", date(2026, 3, 5))

    assert (statuses(host), await mondays()) == ({}, expected)


async def test_the_last_release_s_records_and_summaries_are_graded(host, script):
    await script.to("09:05", date(2026, 3, 3))
    await script.trade(1, at=10_000)
    journal, now = host.venue.market.journal, host.venue.clock.now
    old_summary = [[7, now - DAY, "order", "BRAVO would buy at 12,000", "KRU", 5, 0, "", ""]]
    old_record = [1, now - 1, "connection", "BRAVO1 was lost.", "", 0, 0, "", "BRAVO1"]
    with journal.transaction("write") as db:
        db.execute(summaries.update().filter_by(kind="alerts").values(data=encode(old_summary)))
    records = [Record(SPACE, "numbering", None), Record(SPACE, "1", encode(old_record))]
    journal.commit(now, [], records, {}, [], [])

    upgraded = Market(journal)
    upgraded.commit()

    [earlier], _ = await upgraded.earlier_days.alerts(MONDAY)
    assert (earlier.firm, earlier.severity, earlier.orders) == ("BRAVO", "high", (5,))
    assert [(x.id, x.kind, x.severity) for x in after_a_kill(host).values()] == [
        (8, "connection", "medium"),
        (9, "self_trade", "medium"),
    ]
