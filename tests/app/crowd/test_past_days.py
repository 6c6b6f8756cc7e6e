from datetime import date
from itertools import combinations, pairwise
from statistics import correlation, linear_regression, mean

import pytest
from msgspec.structs import replace

from app.crowd.past_days import past_days
from app.setup.market_config import NewMarketOptions, build_market_config
from engine.model.prices import CENT
from engine.model.reference.calendar import next_trading_day
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import MarketDefinition
from engine.model.ticks import Ticks, limits_around
from engine.model.times import date_of, instant
from gateways.views.bars_today import first_indices
from tests.support.engine import MONDAY, idx, jse


def simulate(*instruments, profile=None, seed=1):
    definition = MarketDefinition(profile or jse(), instruments, ())
    return past_days(definition, seed, instant(MONDAY), 60)


def share(symbol, close=10_000, segment="ZA01", **details):
    return Instrument(1, symbol, symbol, segment, close * CENT, **details)


def returns(bars):
    return [today.close / before.close - 1 for before, today in pairwise(bars)]


def assert_could_have_traded(bars, instrument, profile):
    segment = profile.segments[instrument.segment]
    ticks = Ticks(instrument.tick, segment.ticks)
    assert bars[-1].close == instrument.previous_close
    for before, bar in pairwise(bars):
        assert 0 < bar.low <= min(bar.open, bar.close) <= max(bar.open, bar.close) <= bar.high
        assert all(
            price == ticks.floor(price) for price in (bar.open, bar.high, bar.low, bar.close)
        )
        assert bar.volume % instrument.lot == 0
        if segment.price_limits:
            limits = limits_around(before.close, segment.price_limits, ticks)
            assert limits.low <= bar.low <= bar.high <= limits.high


@pytest.mark.parametrize("market", ["jse", "idx"])
def test_a_built_in_market_has_a_past_that_it_could_have_traded(market):
    first_day = date(2026, 1, 12)
    config = build_market_config(NewMarketOptions(market, day=first_day, seed=3, crowd=False))
    definition = config.definition

    made = past_days(definition, config.seed, config.start, config.past_days)

    for instrument in definition.instruments:
        bars = made[instrument.symbol]
        assert_could_have_traded(bars, instrument, definition.profile)
        assert mean(bar.volume for bar in bars) == pytest.approx(instrument.adv, rel=0.05)
    days = [*(date_of(bar.start) for bar in bars), first_day]
    assert [next_trading_day(definition.profile.calendar, day) for day in days[:-1]] == days[1:]
    assert len(bars) == 60
    assert days[0] < date(2025, 12, 25) not in days
    for name, index in first_indices(definition).items():
        assert made[name][-1].close == index.previous_close
        for day, bar in enumerate(made[name]):
            members = {symbol: made[symbol][day] for symbol in index.members}
            assert bar.close == index.value_at({key: x.close for key, x in members.items()})
            assert bar.high <= index.value_at({key: x.high for key, x in members.items()})
            assert bar.low <= min(bar.open, bar.close) <= max(bar.open, bar.close) <= bar.high
            assert bar.volume == sum(x.volume for x in members.values())


def test_extreme_prices_and_gearings_stay_on_the_tick_and_within_the_limits():
    geared = [
        share(f"W{close}", close, "MAIN", sub_type="WR", underlying="A", gearing=gearing)
        for close, gearing in [(1, 20), (3, -20), (200, 50), (5_000, -50)]
    ]
    instruments = share("A", 2, "MAIN"), share("B", 198, "MAIN", lot=100, adv=1), *geared

    for seed in range(5):
        made = simulate(*instruments, profile=idx(), seed=seed)
        for instrument in instruments:
            assert_could_have_traded(made[instrument.symbol], instrument, idx())


def test_shares_move_together_and_more_so_within_a_sector():
    sectors = {f"{sector}{n}": sector for sector in ("Banks", "Mines", "Shops") for n in range(4)}
    made = simulate(*(share(symbol, sector=sector) for symbol, sector in sectors.items()))

    def mean_correlation(same_sector):
        pairs = (x for x in combinations(sectors, 2) if (x[0][0] == x[1][0]) is same_sector)
        return mean(correlation(returns(made[one]), returns(made[other])) for one, other in pairs)

    assert 0.05 < mean_correlation(False) < mean_correlation(True) - 0.1 < 0.7


def test_warrants_and_funds_follow_their_underlying_by_their_gearing():
    made = simulate(
        share("GEARED", sub_type="WR", underlying="FUND", gearing=3),
        share("FUND", sub_type="ETF", underlying="All Share"),
        share("PUT", sub_type="WR", underlying="A", gearing=-4),
        share("A"),
        share("B"),
    )

    for symbol, underlying, gearing in (
        ("PUT", "A", -4),
        ("FUND", "All Share", 1),
        ("GEARED", "FUND", 3),
    ):
        slope = linear_regression(returns(made[underlying]), returns(made[symbol])).slope
        assert slope == pytest.approx(gearing, rel=0.02)


def test_underlyings_that_form_a_loop_still_get_their_days():
    made = simulate(share("A", underlying="B"), share("B", underlying="A"), share("C"))

    assert {name: len(bars) for name, bars in made.items()} == dict.fromkeys(
        ("A", "B", "C", "All Share"), 60
    )


def test_the_seed_decides_the_past():
    one = share("A")

    assert simulate(one)["A"] == simulate(one, replace(one, symbol="B"))["A"]
    assert simulate(one)["A"] != simulate(one, seed=2)["A"]


def test_a_share_with_no_adv_has_traded_about_as_much_as_the_crowd_will():
    crowd = build_market_config(NewMarketOptions(day=MONDAY)).crowd
    shares = share("DEAR", 100_000), share("CHEAP", 1_000), share("KNOWN", adv=5_000)

    made = past_days(MarketDefinition(jse(), shares, ()), 1, instant(MONDAY), 60, crowd)

    dear, cheap, known = (mean(bar.volume for bar in made[one.symbol]) for one in shares)
    assert cheap == pytest.approx(100 * dear, rel=0.01)
    assert known == pytest.approx(5_000, rel=0.01)
