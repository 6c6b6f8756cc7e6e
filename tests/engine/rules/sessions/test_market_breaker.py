"""The market-wide breaker, with the IDX's levels. ONE is the only share, so it is the index."""

from datetime import date

import pytest
from msgspec.structs import replace

from engine.exchange import Exchange
from engine.model import actions, events
from engine.model.descriptions.effects import effect_of
from engine.model.operations.instructor import PausePoint
from engine.model.reference.instruments import Instrument
from engine.model.refusals import Code
from engine.model.sessions import Session
from engine.model.times import clock_text
from tests.support.engine import Market, cents, code, idx, only, trade_in

ONE = Instrument(1, "ONE", "One", "MAIN", cents(1_000))
FUND = Instrument(2, "FUND", "Fund", "DEV", cents(500), sub_type="ETF")


def jakarta(*instruments):
    market = Market(instruments or (ONE, FUND), profile=idx().with_market_breaker(True))
    market.to("08:45")
    return market


@pytest.fixture
def market():
    market = jakarta()
    market.to("10:00")
    return market


def sessions(market):
    return [listing.session for listing in market.state.listings.values()]


def timeline(happened, symbol="ONE"):
    changes = only(events.SessionChanged, happened)
    return [
        f"{clock_text(x.at, 'minutes')} {x.phase.session}" for x in changes if x.symbol == symbol
    ]


def levels(happened):
    return [event.fall.percent for event in only(events.MarketBreakerTripped, happened)]


def test_a_fall_of_more_than_8_percent_halts_everything_for_30_minutes(market):
    assert levels(market.trade(100, 920)) == []

    happened = market.trade(100, 915)

    assert market.story(happened) == ["100 @ 915", "halt"]
    assert sessions(market) == ["halt", "halt"]
    assert code(market.buy(100, 915)) == Code.HALTED
    [announced] = only(events.Announced, happened)
    assert announced.news.headline == "Market halted until 10:30:00: Composite fell 8.50% to 915.00"
    assert "previous close of 1,000.00. A fall of more than 8%" in announced.news.text
    assert timeline(market.to("11:00"), "FUND") == ["10:30 reopening_auction", "10:35 continuous"]


def test_the_built_in_profile_has_the_breaker_off():
    market = Market([ONE], profile=idx())
    market.to("10:00")

    assert market.story(market.trade(100, 750)) == ["100 @ 750"]


def test_each_level_acts_once_and_the_last_halts_for_the_day(market):
    tripped = []
    for clock, price in ("10:00", 900), ("10:40", 1_000), ("10:41", 855), ("10:42", 845):
        market.to(clock)
        tripped.append(levels(market.trade(100, price)))
    market.to("13:30")
    tripped.append(levels(market.trade(100, 795)))

    assert tripped == [[8], [], [], [15], [20]]
    assert timeline(market.to("17:00")) == ["16:00 closed"]
    assert market.listing.statistics.close == cents(795)


def test_the_next_day_measures_from_its_own_previous_close(market):
    market.trade(100, 800)
    market.to("10:00", date(2026, 3, 3))

    assert [levels(market.trade(100, price)) for price in (740, 735)] == [[], [8]]


def test_a_fall_through_two_levels_uses_up_both_in_one_halt(market):
    assert levels(market.trade(100, 840)) == [15]
    market.to("10:35")

    assert [levels(market.trade(100, price)) for price in (900, 830)] == [[], []]


def test_an_order_finishes_trading_before_the_halt(market):
    market.buy(100, 910)
    market.buy(100, 900)

    assert market.story(market.sell(200)) == ["100 @ 910", "100 @ 900", "halt"]


@pytest.mark.parametrize(("other", "expected"), [(1_000, "halt"), (1_200, "continuous")])
def test_every_share_opens_before_the_index_is_tested(other, expected):
    market = jakarta(ONE, replace(ONE, id=2, symbol="TWO"))
    market.trade(100, 800)
    market.symbol = "TWO"
    market.trade(100, other)

    assert len(only(events.Traded, market.to("09:00"))) == 2
    assert sessions(market) == [expected] * 2


def test_a_reopening_call_can_trip_the_next_level(market):
    market.trade(100, 900)
    market.to("10:31")
    market.trade(100, 840)

    assert timeline(market.to("11:20")) == [
        *("10:35 continuous", "10:35 halt", "11:05 reopening_auction", "11:10 continuous")
    ]


@pytest.mark.parametrize(
    ("falls_at", "expected"),
    [
        ("11:15", ["11:45 break", "13:30 continuous"]),
        ("14:25", ["14:55 closing_auction", "15:00 closing_price_publication"]),
        ("14:45", ["15:15 closing_auction", "15:20 closing_price_publication"]),
    ],
)
def test_a_halt_runs_by_the_clock_into_the_break_or_the_close(market, falls_at, expected):
    market.to(falls_at)
    market.trade(100, 900)

    assert timeline(market.to("17:00"))[:2] == expected


def test_a_halt_that_would_outlast_the_day_ends_with_it():
    breaker = idx().market_breaker
    long = replace(breaker, enabled=True, levels=(replace(breaker.levels[0], halt_seconds=21_600),))
    market = Market([ONE], profile=replace(idx(), market_breaker=long))
    market.to("10:00")
    market.trade(100, 900)

    assert timeline(market.to("23:00")) == ["16:00 closed"]


def test_a_fall_in_the_closing_call_halts_nothing(market):
    market.to("14:55")
    market.trade(100, 780)

    assert levels(market.to("15:06") + market.trade(100, 780)) == []
    assert market.state.indices.main.value == cents(780)


@pytest.mark.parametrize("session", [Session.HALT, Session.PAUSE, Session.HALT_AND_CLOSE])
def test_an_instrument_that_operations_has_stopped_stays_stopped(market, session):
    market.halt("FUND", session=session)
    market.trade(100, 900)
    market.to("10:40")

    assert sessions(market) == ["continuous", session]


def test_operations_can_resume_the_market_early_but_not_one_instrument(market):
    market.trade(100, 900)
    market.to("10:10")

    assert code(market.resume("ONE")) == Code.NOT_HALTED
    assert timeline(market.resume("IDX", "market") + market.to("11:00")) == [
        *("10:10 reopening_auction", "10:15 continuous")
    ]
    assert levels(market.trade(100, 890)) == []


def test_operations_can_prolong_the_halt_with_its_own(market):
    market.trade(100, 900)
    market.halt("IDX", "market")
    lifted = market.resume("IDX", "market")
    market.halt("IDX", "market")
    market.to("10:45")

    assert effect_of(lifted).still_halted == ("ONE", "FUND")
    assert sessions(market) == ["halt", "halt"]
    assert timeline(market.resume("IDX", "market")) == ["10:45 reopening_auction"]


def test_cancelling_the_trade_restores_the_index_but_neither_the_market_nor_the_level(market):
    market.bust(market.trade(100, 900))

    assert (market.state.indices.main.value, market.listing.session) == (cents(1_000), "halt")
    market.to("10:35")
    assert levels(market.trade(100, 900)) == []


def test_a_correction_can_trip_it_and_its_dry_run_says_so(market):
    made = trade_in(market.trade(100, 990))
    correction = actions.CorrectTrade(at=market.now, trade_id=made.id, price=cents(900))

    summary = effect_of(market.exchange.dry_run(correction)).summary(done=False)

    assert summary.endswith("and trips the market-wide breaker.")
    assert sessions(market) == ["continuous", "continuous"]
    assert levels(market.send(correction)) == [8]


def test_it_reaches_the_instructors_pause_at_the_next_breaker(market):
    market.send(actions.SetInstructorSettings(pause_at=PausePoint.BREAKER))
    market.halt("FUND")

    [paused] = only(events.InstructorSettingsChanged, market.trade(100, 900))
    assert paused.paused_by == "ONE"


def test_a_restart_after_any_step_gives_the_same_events(market):
    for clock, price in ("10:00", 900), ("10:40", 890), ("11:20", 840), ("14:00", 790):
        market.to(clock)
        market.trade(100, price)
    market.to("17:00")
    definition = market.exchange.definition

    for done in range(1, len(market.steps)):
        replayed = Exchange(definition, tail=market.steps[:done])
        for restarted in Exchange(definition, replayed.snapshot()), replayed:
            assert all(restarted.apply(step) == caused for step, caused in market.steps[done:])
