"""The crowd's News, and the instructor's shock to a sector or to the whole market."""

import re
from contextlib import closing

import pytest
from msgspec.structs import replace

from app.crowd.config import Story
from app.store.journal import Journal
from app.venue.market import Market
from engine.model.actions import ShockMarket
from engine.model.events import Announced
from engine.model.orders import Side
from engine.model.times import MINUTE, SECOND
from tests.support.crowd import RecordedDay, at, config_with_crowd, only_symbols
from tests.support.engine import only

SOME = "KRU", "MBK", "TSL", "DRK", "BVW", "ETO", "DRKC", "MBKP", "SDAU"


def slow_day(config, **changes):
    """A day on which the crowd seldom trades, so that its News can be read quickly."""
    slow = replace(config.crowd.elsewhere, pace_ms=10**9)
    day = RecordedDay(
        replace(config, crowd=replace(config.crowd, elsewhere=slow, segments={}, **changes))
    )
    day.run_until(at(17))
    return [event.news for event in only(Announced, day.events)]


@pytest.mark.parametrize("market", ["jse", "idx"])
def test_a_day_has_company_sector_and_market_stories_and_none_twice(market):
    news = slow_day(config_with_crowd(market=market, instruments=None))

    assert len({item.text for item in news}) == len({item.headline for item in news}) == len(news)
    assert {min(len(item.symbols), 2) for item in news} == {0, 1, 2}
    assert not any("SIMULATED" in item.headline for item in news)


@pytest.mark.parametrize("market", ["jse", "idx"])
def test_no_story_gives_the_direction(market):
    crowd = config_with_crowd(market=market, instruments=None).crowd
    direction = r"\b(ris(e|es|ing)|fall|rall(y|ies)|gain|drop|up|down|higher|lower|bull|bear)\b"

    for story in *crowd.stories, *crowd.big_stories:
        assert not re.search(direction, f"{story.headline} {story.text}", re.IGNORECASE)


def test_a_short_file_tells_each_story_once_of_each_company_and_then_stops():
    stories = Story("{name} wins", "A", 10), Story("Rates hold", "B", 0, about="market")

    news = slow_day(config_with_crowd(), stories=stories)

    assert sorted(item.headline for item in news[1:]) == [
        "Baviaans Wool wins",
        "Etosha Milling wins",
        "Karoo Resources wins",
        "Rates hold",
    ]


def test_news_of_a_user_s_own_companies_says_simulated(tmp_path):
    (path := tmp_path / "mine.csv").write_text("symbol,name,previous_close\nNPN,Naspers,300000\n")

    news = slow_day(config_with_crowd(instruments=path))

    assert len(news) > 10
    assert all(item.headline.startswith("SIMULATED: ") for item in news)


@pytest.fixture
def day():
    config = only_symbols(config_with_crowd(instruments=None), *SOME)
    day = RecordedDay(replace(config, crowd=replace(config.crowd, big_story_seconds=10**6)))
    day.run_until(at(9, 20))
    return day


def mid(day, symbol):
    quote = day.state.listings[symbol].quote
    return (quote.bid.price + quote.offer.price) / 2


def moves_after_shock(day, sector, side, percent, wait):
    """The percentage move of each mid. A thin share's last price bounces across a wide spread."""
    before = {symbol: mid(day, symbol) for symbol in SOME}
    day.shock(sector, side, percent)
    day.run_until(day.now + wait)
    return {symbol: 100 * (mid(day, symbol) / before[symbol] - 1) for symbol in SOME}


def test_a_market_shock_moves_everything_and_a_put_the_other_way(day):
    traded_at = {symbol: day.ratio(symbol) for symbol in SOME}

    moves = moves_after_shock(day, "", "sell", 6, 8 * MINUTE)

    assert moves.pop("MBKP") > 20
    assert moves.pop("DRKC") < -20
    assert all(day.ratio(symbol) < 0.98 * traded_at[symbol] for symbol in moves)
    assert moves == pytest.approx(dict.fromkeys(moves, -6), abs=2)


def test_a_sector_s_shock_leaves_the_other_sectors_alone(day):
    moves = moves_after_shock(day, "financials", "buy", 5, 6 * MINUTE)

    assert (moves["MBK"], moves["TSL"]) == pytest.approx((5, 5), abs=1)
    assert (moves["KRU"], moves["DRK"], moves["SDAU"]) == pytest.approx((0, 0, 0), abs=1)


def test_a_quick_reader_has_time_to_trade_before_the_price_has_moved(day):
    assert -2 < moves_after_shock(day, "", "sell", 6, 10 * SECOND)["MBK"] < 0.2


def test_a_shock_just_after_the_open_takes_the_place_of_the_day_s_big_story():
    day = RecordedDay(config_with_crowd())
    day.run_until(at(9, 1))

    day.shock("", "sell", 6)
    day.run_until(at(9, 6))

    assert day.ratio("KRU") < 0.96
    assert not any("takeover" in event.news.headline for event in only(Announced, day.events))


def test_with_no_crowd_a_shock_still_moves_a_sector_and_its_warrants():
    config = replace(only_symbols(config_with_crowd(instruments=None), *SOME), crowd=None)
    with closing(Journal(None, config)) as journal:
        market = Market(journal)
        market.run_until(at(9, 20))
        market.execute(ShockMarket(sector="Financials", side=Side.SELL, percent=2))
        market.run_until(at(9, 21))

    last = {symbol: listing.statistics.last for symbol, listing in market.state.listings.items()}
    assert last == dict.fromkeys(SOME) | {"MBK": 4_422_000, "TSL": 7_683_000, "MBKP": 98_000}
