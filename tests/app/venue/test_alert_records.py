from datetime import date, time

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from engine.model.times import instant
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
