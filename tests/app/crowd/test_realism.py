"""The crowd's day resembles a real market's, in any list of instruments."""

from collections import Counter
from contextlib import closing
from datetime import date

import pytest
from msgspec.structs import replace

from app.crowd.config import Flow, Moves, Shape
from app.crowd.day_plan import DayPlan
from app.crowd.factors import MARKET
from app.store.journal import Journal
from app.venue.market import Market
from benchmarks.realism import MAX_COMMANDS, measure_day
from benchmarks.stylised_facts import MEASURES
from engine.model.events import OrderAccepted, OrderRejected, SessionChanged
from tests.support.crowd import RecordedDay, at, config_with_crowd, only_symbols
from tests.support.engine import only


@pytest.mark.full_size
@pytest.mark.timeout(900)
def test_each_measure_is_in_the_real_range_on_four_seeds_of_five():
    days = [measure_day(seed) for seed in range(1, 6)]

    misses = Counter(
        measure.name
        for day in days
        for measure, value in zip(MEASURES, day.measures, strict=True)
        if not measure.low <= value <= measure.high
    )
    assert [name for name, count in misses.items() if count > 1] == []
    assert max(day.commands for day in days) <= MAX_COMMANDS
    assert all(0.6 < volume < 1.6 for day in days for volume in day.volumes)
    assert max(day.own_trades_percent for day in days) < 0.5


def test_the_measured_crowd_is_the_venue_s_crowd():
    config = config_with_crowd()
    day = RecordedDay(config)
    day.run_until(at(9, 15))
    with closing(Journal(None, config)) as journal:
        market = Market(journal)
        market.run_until(at(9, 15))

    assert market.exchange.snapshot().digest() == day.exchange.snapshot().digest()


@pytest.fixture(scope="module")
def imported_day(tmp_path_factory):
    """A whole day of a user's list, whose volumes range from a few lots to a billion shares."""
    path = tmp_path_factory.mktemp("list") / "mine.csv"
    path.write_text(
        "symbol,previous_close,segment,adv,lot\n"
        "TOP,25000,ZA01,90000,1\n"
        "PENNY,12,ZA03,1000000000,1\n"
        "TIGHT,12,ZA02,,1\n"
        "THIN,900,ZA03,8000,100\n"
        "NONE,4000,ZA03,,1\n"
    )
    day = RecordedDay(config_with_crowd(instruments=path))
    day.run_until(at(17, 30))
    return day


def test_an_imported_list_trades_near_its_daily_volumes(imported_day):
    listings = imported_day.state.listings

    for symbol in "TOP", "PENNY", "THIN":
        assert 0.65 < listings[symbol].statistics.volume / listings[symbol].instrument.adv < 1.5
    assert listings["NONE"].statistics.trades > 100
    assert not only(OrderRejected, imported_day.events)


def test_a_firm_trades_with_itself_only_by_a_cross_or_a_book_over(imported_day):
    orders = {event.order.id: event.order for event in only(OrderAccepted, imported_day.events)}
    trades = [trade for trade in imported_day.state.today.trades.values() if trade.on_book]

    own = [trade for trade in trades if trade.buyer.owner.firm == trade.seller.owner.firm]

    assert len(trades) > 4_000
    assert [t for t in own if t.type != "XT" and not orders[t.buyer.order].exclude_hidden] == []
    assert len(own) < len(trades) / 200


def test_a_spread_that_is_wider_than_the_breaker_s_band_does_not_trip_it_all_day(imported_day):
    changes = [
        event for event in only(SessionChanged, imported_day.events) if event.symbol == "TIGHT"
    ]

    assert sum(event.cause == "breaker" for event in changes) < 10
    assert imported_day.state.listings["TIGHT"].statistics.trades > 50


def test_the_makers_end_a_day_with_little_of_what_they_traded(imported_day):
    inventory = imported_day.crowd.memories["TOP"].inventory

    assert abs(inventory) < imported_day.state.listings["TOP"].statistics.volume / 100


def test_warrants_and_etfs_follow_what_they_are_written_on():
    symbols = "KRU", "MBK", "KRUC", "MBKP", "SD40"
    day = RecordedDay(only_symbols(config_with_crowd(instruments=None), *symbols))
    day.run_until(at(9, 15))
    day.shock("Financials", "sell", 2)
    day.run_until(at(9, 30))

    index = day.state.indices.main
    assert day.ratio("KRU") > 1.03 > 0.995 > day.ratio("MBK")
    assert day.ratio("KRUC") == pytest.approx(day.ratio("KRU") ** 5, rel=0.025)
    assert day.ratio("MBKP") == pytest.approx(day.ratio("MBK") ** -5, rel=0.025)
    assert day.ratio("SD40") == pytest.approx(index.value / index.previous_close, rel=0.002)


def test_prices_stand_still_over_the_idx_s_lunch():
    config = config_with_crowd(market="idx", instruments=None)
    plan = DayPlan(config.crowd, RecordedDay(config).state)

    assert plan.shape.trading_time == (at(11, 30) - at(9)) + (at(14, 50) - at(13, 30))
    assert plan.shape.deviation_between(at(11, 30), at(13, 29)) == 0
    assert plan.factors.move(MARKET, at(11, 30), at(13, 29)) == 0
    assert plan.factors.move(MARKET, at(13, 30), at(14)) != 0


def test_an_early_close_has_a_whole_day_s_shape():
    config = config_with_crowd(day=date(2026, 12, 24))
    day = RecordedDay(config)
    shape = DayPlan(config.crowd, day.state).shape

    assert shape.activity_percent(day.at(11, 49)) > 2 * shape.activity_percent(day.at(10, 30))


def test_a_crowd_file_without_the_newer_tables_gets_the_built_in_file_s():
    crowd = config_with_crowd().crowd

    assert crowd == replace(crowd, moves=Moves(), shape=Shape(), flow=Flow())
