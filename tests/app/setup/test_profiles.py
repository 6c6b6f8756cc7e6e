"""Writing a profile for another exchange."""

import re
from datetime import date

import pytest

from app.host.host import Host
from app.setup.market_config import NewMarketOptions, build_market_config
from engine.model import requests
from engine.model.events import OrderRejected
from engine.model.orders import Side
from engine.model.reference.calendar import trades_on
from engine.model.times import MINUTE
from gateways.api.errors import UserError
from resources import path_of
from tests.support.engine import MONDAY, idx
from tests.support.paths import ROOT
from tests.support.venue import Script, market_options, options


def changed(folder, old, new, name="idx.toml"):
    text = path_of(f"markets/{name}").read_text()
    assert old in text
    (folder / "idx.toml").write_text(path_of("markets/idx.toml").read_text())
    (folder / name).write_text(text.replace(old, new))
    return NewMarketOptions(market=str(folder / "idx.toml"), day=MONDAY)


async def test_the_manuals_profile_trades(tmp_path):
    page = (ROOT / "docs/profiles.md").read_text("utf-8")
    for name, kind in ("harbour.toml", "toml"), ("harbour.csv", "csv"):
        (tmp_path / name).write_text(re.search(rf"(?s)```{kind}\n(.*?)```", page)[1], "utf-8")
    new_market = market_options(market=str(tmp_path / "harbour.toml"), instruments=None, crowd=True)
    async with Host(options(tmp_path / "data", new_market)).running() as host:
        await Script(host).to("10:30:00")

        assert all(each.statistics.trades for each in host.venue.state.listings.values())


@pytest.mark.parametrize(
    ("old", "new", "name", "cause"),
    [
        ("{ 0 = 1, ", "{ ", "idx.toml", "the ticks of MAIN must start at 0"),
        ("5000 = 25 }", "5010 = 25 }", "idx.toml", "change at 5010, which both must divide"),
        ("lot = 100", "lot = 100_000_000", "idx.toml", "`units.lot` may not be above"),
        ("0 = 35", "0 = 100", "idx.toml", "price_limits"),
        ('["limit", "market"]', '["market"]', "idx.toml", "must take limit orders"),
        (
            '"13:30:00" = "continuous"',
            '"13:30:00" = "continous"',
            "idx.toml",
            'schedules.regular.normal."13:30:00"',
        ),
        ("instrument_code =", "instrument =", "idx.toml", "`segments.ACCEL`"),
        ("lots = true", "lotts = true", "idx.toml", "unknown field `lotts`"),
        ("idx-firms.toml", "missing.toml", "idx.toml", "Cannot read .*missing.toml"),
        ('"ANOA", "BADAK"', '"ALPHA"', "idx-crowd.toml", "ALPHA, which is not a simulated firm"),
        ('firm = "BRAVO"', 'firm = "ALPHA"', "idx-firms.toml", "has a firm twice"),
        (
            "4500,",
            "4505,",
            "idx-instruments.csv",
            "row 2, .*in rupiah, and a multiple of the tick, 10",
        ),
    ],
)
def test_a_mistake_in_a_profile_or_its_files_is_named(tmp_path, old, new, name, cause):
    with pytest.raises(UserError, match=cause):
        build_market_config(changed(tmp_path, old, new, name))


def test_the_engine_names_no_exchange_but_in_its_comments():
    for path in (ROOT / "engine").rglob("*.py"):
        assert not re.search(r"(?i)[\"'](idx|jse)[\"']", path.read_text("utf-8")), path


async def test_the_idx_crowd_keeps_its_rules_and_takes_up_a_fair_advertisement(tmp_path):
    new_market = market_options(market="idx", instruments=None, crowd=True)
    async with Host(options(tmp_path, new_market)).running() as host:
        state, script = host.venue.state, Script(host, "TLNU")
        mark = state.listings["TLNU"].statistics.mark
        for side in Side:
            await script.ask(
                requests.Advertise, "ALPHA", side=side, size=777, price=mark * 11 // 10
            )
        await host.venue.retime(target=host.venue.clock.now + 10 * MINUTE)
        deals = [each for each in state.today.trades.values() if each.awaits("ALPHA")]

        assert [(each.size, each.buyer.owner.firm) for each in deals] == [(777, "ALPHA")]
        assert not [e for e in host.venue.market.journal.events() if isinstance(e, OrderRejected)]


@pytest.mark.parametrize("day", [date(2026, 2, 16), date(2026, 3, 18)])
def test_the_idx_is_closed_on_days_of_collective_leave(day):
    assert not trades_on(idx().calendar, day)


def test_a_profile_can_tag_a_saturday_as_a_trading_day(tmp_path):
    new_market = changed(tmp_path, "[limits]", '[calendar.dates]\n2026-03-07 = "normal"\n[limits]')

    assert trades_on(build_market_config(new_market).definition.profile.calendar, date(2026, 3, 7))
