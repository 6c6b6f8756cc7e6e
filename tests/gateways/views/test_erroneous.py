"""The review of erroneous trades. KRU has a 3% dynamic breaker, and ETO has none."""

import pytest

from engine.model import actions
from engine.model.operations.news import News, Urgency
from engine.model.prices import CENT
from engine.model.reference.instruments import Instrument
from gateways.api.erroneous import ErroneousQuery
from gateways.api.errors import UserError
from gateways.views.erroneous.examine import examine
from gateways.views.erroneous.ranges import RangeRule
from gateways.views.history import History
from tests.support.engine import Market, cents, jakarta, listed, order_in, stop


async def review(market, reference=None, **times):
    history = History(market.exchange.definition)
    history.apply(event for _, events in market.steps for event in events)
    times = {name: market.time(clock) for name, clock in times.items()}
    query = ErroneousQuery(market.symbol, reference=cents(reference), **times)
    return await examine(market.state, history, market.now, query)


def verdict(found):
    """The reference, the ID of the order at fault, and the prices outside the range."""
    outside = [each.trade.price / CENT for each in found.trades if each.outside]
    return found.reference.price / CENT, found.cause and found.cause.id, outside


def ends(market, reference):
    found = RangeRule(market.state, market.listing).around(cents(reference))
    return found.low / CENT, found.high / CENT


@pytest.fixture
def mistyped(market):
    """At 09:20 a sale at 8,500 takes three bids, and the breaker stops it at the fourth."""
    market.open(at=10_000).trade(10, 10_020)
    for price in 10_000, 9_900, 9_800, 9_500:
        market.buy(100, price)
    market.to("09:20")
    return order_in(market.sell(1_000, 8_500)).id


@pytest.fixture
def unguarded():
    market = Market(listed("ZA03", 1_000)).open(at=1_000)
    market.to("09:20")
    return market


async def test_an_order_that_the_breaker_stops_is_found_with_what_is_left(market, mistyped):
    found = await review(market)

    assert verdict(found) == (10_020, mistyped, [9_900, 9_800])
    assert [each.distance_bp for each in found.trades] == [-20, -120, -220]
    assert (found.cause.leaves, found.reference.source) == (700, "before_order")


@pytest.mark.parametrize("since", [None, "08:00", "09:19", "09:20", "09:22"])
async def test_neither_the_sweep_nor_its_auction_becomes_the_reference(market, mistyped, since):
    market.buy(600, 9_000)
    market.to("09:26")

    found = await review(market, **({"since": since} if since else {}))

    reference, cause, outside = verdict(found)
    assert (reference, cause) == (10_020, mistyped)
    assert found.trades[-1].trade.type == "UT"
    assert outside[-1] <= 9_000


async def test_the_review_holds_after_its_first_trades_are_cancelled(market, mistyped):
    first = (await review(market)).trades[1].trade.id
    market.send(actions.CancelTrades(ids=(first,)))

    assert verdict(await review(market)) == (10_020, mistyped, [9_800])


async def test_an_order_that_trips_the_breaker_without_trading_is_found(market):
    market.open(at=10_000).sell(100, 10_400)
    tripped = order_in(market.buy(500, 10_500))

    assert verdict(await review(market)) == (10_000, tripped.id, [])


async def test_a_stop_that_the_error_elects_and_the_return_are_not_new_errors(unguarded):
    unguarded.sell(10, **stop(990), firm="CEDAR")
    for price in 900, 700:
        unguarded.buy(10, price)
    error = order_in(unguarded.sell(10, 850))
    unguarded.wait(60)
    unguarded.trade(10, 1_005)

    assert verdict(await review(unguarded)) == (1_000, error.id, [900, 700])


async def test_a_second_mistake_is_not_measured_from_the_first(unguarded):
    unguarded.buy(10, 850)
    unguarded.sell(20, 850)
    unguarded.buy(10, 850)
    unguarded.wait(60)
    unguarded.buy(10, 700)
    second = order_in(unguarded.sell(10, 700))

    assert verdict(await review(unguarded)) == (1_000, second.id, [700])


async def test_a_gap_at_the_open_is_no_error_and_the_open_is_the_reference(market):
    market.trade(10, 10_400)
    market.to("09:02")

    found = await review(market)

    assert (verdict(found), found.reference.source) == ((10_400, None, []), "opening_auction")


async def test_a_price_that_the_market_accepts_becomes_the_next_reference(unguarded):
    for minutes in 0, 4, 4, 4, 40:
        unguarded.wait(minutes * 60)
        unguarded.trade(10, 1_080)
    unguarded.wait(60)
    unguarded.buy(10, 1_000)
    error = order_in(unguarded.sell(10))

    assert verdict(await review(unguarded)) == (1_080, error.id, [1_000])
    assert verdict(await review(unguarded, around="09:20"))[0] == 1_000


async def test_the_controller_can_overrule_the_reference(market, mistyped):
    found = await review(market, reference=9_850)

    assert verdict(found) == (9_850, mistyped, [10_000])
    assert (found.reference.source, found.proposed.price) == ("given", cents(10_020))


@pytest.mark.parametrize(
    ("segment", "close", "expected"),
    [
        ("ZA01", 10_000, (9_925, 10_075)),
        ("ZA02", 2_000, (1_975, 2_025)),
        ("ZA03", 2_010, (1_910, 2_110)),
        ("ZA03", 20, (17, 23)),
        ("ZA03", 2, (1, 5)),
    ],
)
def test_the_range_follows_the_breaker_and_the_ticks(segment, close, expected):
    assert ends(Market(listed(segment, close)), close) == expected


def test_a_warrant_s_range_is_geared_and_the_idx_s_is_on_its_ticks():
    put = Instrument(2, "PUT", "Put", "ZA04", cents(200), underlying="ONE", gearing=-4)

    assert ends(Market([put, *listed("ZA03")]), 200) == (160, 240)
    assert ends(jakarta(), 4_900) == (4_660, 5_125)


@pytest.mark.parametrize(
    ("query", "problem"),
    [
        ({"since": "09:10", "until": "09:05"}, "ends before it begins"),
        ({"since": "12:00"}, "in the future"),
        ({"reference": 0}, "above 0"),
    ],
)
async def test_a_senseless_query_is_refused(market, query, problem):
    with pytest.raises(UserError, match=problem):
        await review(market.open(), **query)


@pytest.mark.parametrize(("urgency", "explains"), [(Urgency.FLASH, True), (Urgency.NORMAL, False)])
async def test_only_a_flash_about_the_whole_market_explains_a_move(market, urgency, explains):
    market.open(at=10_000)
    market.send(actions.Announce(news=News("A bank fails", "Text", urgency)))
    market.buy(100, 9_800)
    market.sell(100, 9_800)

    found = await review(market)

    assert (found.news is not None, found.looks_erroneous) == (explains, not explains)


@pytest.mark.parametrize(("minutes", "is_error"), [(30, False), (70, True)])
async def test_an_order_that_follows_the_whole_market_after_a_story_is_no_error(minutes, is_error):
    market = jakarta().open()
    market.send(actions.Announce(news=News("A bank fails", "Text", Urgency.FLASH)))
    market.wait(minutes * 60)
    low = market.listing.statistics.previous_close * 0.8 / CENT
    market.buy(100, low)
    market.sell(100, low)

    found = await review(market)

    assert found.cause is not None
    assert found.looks_erroneous == is_error
