"""The split of a parent's shortfall, and its review's words. KRU opens at 10,000."""

import pytest
from msgspec.structs import replace

from engine.model.orders import Side
from engine.model.prices import CENT
from engine.model.times import MINUTE, SECOND
from gateways.api.costs import Part
from gateways.api.errors import UserError
from gateways.views.costs.review import pack_review, unpack_review
from gateways.views.history import History
from tests.support.crowd import RecordedDay, at, config_with_crowd, only_symbols
from tests.support.engine import cents, idx, listed, order
from tests.support.parents import ParentMarket, new_parent

SIDES = [Side.BUY, pytest.param(Side.SELL, marks=pytest.mark.full_size)]


def review_of(definition, events, now):
    history = History(definition)
    history.apply(events)
    [number] = history.costs.parents
    review = history.review(number, now)
    assert sum(cost.money for cost in review.split.values()) == review.costs.shortfall.money
    return review


def reviewed(market):
    events = [event for _, happened in market.steps for event in happened]
    return review_of(market.exchange.definition, events, market.now)


def split(review):
    return {part.value: cost.money / CENT for part, cost in review.split.items() if cost.money}


def findings(review):
    return {finding.title: finding.text for finding in review.findings}


@pytest.fixture
def market():
    market = ParentMarket().open(at=10_000)
    market.buy(1_000, at=9_990, firm="CEDAR")
    market.sell(100, at=10_010)
    return market


def test_taking_the_offer_pays_the_spread_and_resting_earns_it(market):
    market.enter(140)
    market.child(40)
    assert split(reviewed(market)) == {"spread": 400, "undone": 100 * 10}

    market.child(100, at=9_996)
    market.sell(100)

    # The second fill was 7 below a mid that the order's own bid had raised by 3.
    assert split(reviewed(market)) == {"spread": 400 - 700, "impact": 300}
    assert reviewed(market).verdict == "The order ended level with the arrival price of 10,000."


def test_a_spread_that_the_order_itself_has_widened_is_impact(market):
    market.sell(100, at=10_030)
    market.sell(100, at=10_110)
    market.enter(300)

    market.child(200)
    market.child(100)

    review = reviewed(market)
    assert split(review) == {"spread": 300 * 10, "impact": 100 * 20 + 100 * 100}
    assert (
        review.verdict == "The order lost R 150.00 (50.0 bp) against the arrival price of 10,000."
    )


def test_a_move_before_the_first_fill_is_timing(market):
    market.enter(100)
    market.wait(600)
    market.buy(1_100, at=10_090, firm="CEDAR")
    market.sell(100, at=10_110)

    market.child(100)

    assert split(reviewed(market)) == {"spread": 100 * 10, "timing": 100 * 100}
    assert "moved up in the 10 minutes" in findings(reviewed(market))["Timing cost most"]


def test_a_price_that_passes_the_limit_is_a_cost_though_nothing_was_filled(market):
    market.enter(500, limit=10_005)
    assert reviewed(market).verdict == "Nothing has been filled yet."
    market.buy(100, firm="CEDAR")
    market.cancel_parent()
    market.trade(100, at=10_200)

    review = reviewed(market)

    assert split(review) == {"undone": 500 * 10}
    assert "past the client's limit" in findings(review)["What is left undone cost most"]


@pytest.mark.parametrize(
    ("last", "loss"),
    [(9_800, ""), (10_200, ", and lost R 810.00 (162.0 bp) against the arrival price of 10,000")],
)
def test_an_order_that_ended_unfinished_says_so_first_and_has_never_gained(market, last, loss):
    market.enter(500)
    market.child(100)
    market.sell(1_000, firm="BRAVO")
    market.trade(10, at=last)
    market.cancel_parent()

    review = reviewed(market)

    assert review.verdict == f"The order ended with 400 shares not done{loss}."
    assert review.result.money == max(review.costs.shortfall.money, 0)


def test_an_order_that_did_nothing_has_not_gained_because_the_price_fell(market):
    market.enter(500)
    market.sell(100)
    market.cancel_parent()

    review = reviewed(market)

    assert split(review) == {"undone": -500 * 10}
    assert (review.verdict, review.result.money) == ("Nothing was filled.", 0)
    assert list(findings(review)) == ["The order was not finished"]


def test_a_breaker_is_the_orders_own_only_if_one_of_its_children_tripped_it(market):
    market.sell(1_000, at=10_400)
    market.enter(500)
    market.child(50)
    market.buy(200)
    market.wait(60)
    market.halt()
    market.wait(180)

    said = findings(reviewed(market))

    assert "3% dynamic breaker" in said["The order sat through a circuit breaker"]
    assert "for 3 minutes" in said["The order sat through a halt"]
    assert "The order tripped a circuit breaker" not in said


def test_a_child_that_rests_through_the_band_is_blamed_when_another_order_meets_it(market):
    market.enter(500)
    market.child(500, at=10_400)
    market.wait(1)
    market.sell(100, firm="BRAVO")

    assert "The order tripped a circuit breaker" in findings(reviewed(market))


def test_the_time_that_an_order_needs_goes_by_the_markets_own_day():
    market = ParentMarket(listed("MAIN", 4_500, lot=100, adv=900_000), profile=idx())
    market.to("10:00")
    market.quote(4_490, 4_500, size=100)
    market.sell(100_000, at=4_700)
    market.enter(50_000)
    market.child(50_000, at=4_700)

    # Half of the IDX's 230 minutes of continuous trading.
    assert "about 115 minutes" in findings(reviewed(market))["What to do otherwise"]


def test_an_auction_that_fills_the_parent_counts_whole_and_has_no_spread():
    market = ParentMarket()
    market.enter(100)
    market.child(100, at=10_100)
    market.buy(300, at=10_050, firm="CEDAR")
    market.sell(400, at=10_050)
    market.open()

    review = reviewed(market)

    assert (review.costs.market_volume, review.costs.participation) == (400, 25)
    assert review.split[Part.SPREAD].money == 0
    assert review.costs.shortfall.money == 100 * cents(50)


def test_a_stored_review_is_read_whole_or_is_said_to_be_damaged(market):
    market.enter(300)
    market.child(100)
    stored = pack_review(reviewed(market))

    assert unpack_review(stored) == reviewed(market)
    with pytest.raises(UserError, match="damaged"):
        unpack_review(stored[:-9])


def worked_in_the_crowd(side, size, slices, pause, *, adv, shock=0):
    config = only_symbols(config_with_crowd(instruments=None), "KRU")
    shares = (replace(config.definition.instruments[0], adv=adv),)
    config = replace(config, definition=replace(config.definition, instruments=shares))
    day = RecordedDay(config)
    day.run_until(at(9, 12))
    number = day.execute(new_parent("KRU", size, side=side))[-1].parent.id
    if shock:
        day.shock("", side, shock)
    while (parent := day.state.parents[number]).left:
        if parent.room:
            child = min(size // slices, parent.room)
            day.execute(order("KRU", side, child, firm="ALPHA", parent=number))
        day.run_until(day.now + pause)
    return review_of(config.definition, day.events, day.now)


@pytest.mark.parametrize("side", SIDES)
def test_50_000_shares_rushed_through_a_breaker_are_a_loss_that_is_blamed_on_impact(side):
    review = worked_in_the_crowd(side, 50_000, 1, 2 * SECOND, adv=250_000)

    assert review.largest is Part.IMPACT
    assert review.costs.shortfall.bp > 100
    assert review.verdict.startswith("The order lost R ")
    titles = list(findings(review))
    assert titles[:2] == ["Impact cost most", "What to do otherwise"]
    assert titles[2].startswith("The order tripped ")
    assert "compared with itself" in findings(review)["VWAP says little here"]


@pytest.mark.parametrize("side", SIDES)
def test_a_slow_order_in_a_moving_market_is_blamed_on_timing(side):
    review = worked_in_the_crowd(side, 3_000, 15, MINUTE, adv=2_400_000, shock=2)

    assert review.largest is Part.TIMING
    assert review.split[Part.TIMING].bp > 5 * review.split[Part.IMPACT].bp
    assert review.findings[0].title == "Timing cost most against arrival"
    assert review.verdict.endswith("its benchmark, VWAP.")
    assert abs(review.result.bp) < review.costs.shortfall.bp
