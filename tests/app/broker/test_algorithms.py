"""The algorithms against a scripted book, so that each behaviour shows in exact numbers."""

import pytest

from engine.model import actions
from engine.model.events import OrderAccepted, Traded, Tripped
from engine.model.firms import Participant
from engine.model.parents import Algo, Tactic
from engine.model.trades.caps import Caps
from tests.support.engine import cents, idx, listed
from tests.support.parents import BrokerMarket

ALGOS = {
    "twap": {},
    "vwap": {},
    "pov": {"percent": 20},
    "iceberg": {"clip": 500, "limit": 12_000},
}
each_algo = pytest.mark.parametrize("algo", ALGOS)


@pytest.fixture
def market():
    market = BrokerMarket().open("KRU", at=10_000)
    market.quote(9_995, 10_005, size=1_000_000)
    return market


def clear_book(market):
    market.send(actions.RemoveAll(who=Participant("CEDAR")))


def trip_breaker(market):
    """Start a volatility auction, with an indicative price of 10,400."""
    clear_book(market)
    market.sell(500_000, 10_400, firm="CEDAR")
    market.buy(20_000, 10_400, firm="BRAVO")
    assert market.listing.session == "volatility_auction"


def test_twap_keeps_within_a_slice_of_a_straight_line(market):
    market.enter(6_000, "twap", until="10:15:30")

    for minutes in range(10, 61, 10):
        market.wait(600)
        assert 0 <= 100 * minutes - market.parent.filled <= 60
    assert (market.parent.status, market.parent.average) == ("filled", cents(10_005))


def test_vwap_does_more_in_the_busy_first_hour_than_at_midday(market):
    market.enter(100_000, "vwap")
    market.to("10:15")
    first_hour = market.parent.filled
    market.to("12:30")
    before = market.parent.filled
    market.to("13:30")

    assert first_hour > 1.25 * (market.parent.filled - before) > 0


def test_a_slice_rests_at_the_bid_and_keeps_its_place(market):
    market.enter(6_000, "twap", until="10:15:30")
    market.wait(1)
    [first] = market.state.children_of(market.parent.id)
    market.wait(120)

    assert market.children == [(60, 9_995)]
    assert market.state.children_of(market.parent.id) == [first]
    market.buy(10, 9_998, firm="BRAVO")
    market.wait(5)
    assert market.children == [(60, 9_998)]


def test_percent_of_volume_takes_its_share_and_then_waits(market):
    market.enter(50_000, "pov", percent=20)
    market.wait(60)
    assert market.parent.filled == 0

    market.buy(8_000, firm="BRAVO")
    market.wait(60)
    assert market.parent.filled == 2_000


def test_an_iceberg_shows_one_clip_at_a_time(market):
    market.enter(1_200, "iceberg", clip=500, limit=10_000)
    shown = []
    while market.parent.live:
        market.wait(5)
        shown += market.children
        market.sell(1_000, 10_000, tif="IOC")

    assert shown == [(500, 10_000), (500, 10_000), (200, 10_000)]


@each_algo
def test_an_algorithm_stands_back_in_a_halt_and_says_so(market, algo):
    market.enter(60_000, algo, **ALGOS[algo])
    market.wait(60)
    market.halt()
    market.wait(0)

    assert (market.children, market.parent.activity) == (
        [],
        "Standing back until the halt is lifted.",
    )
    market.wait(600)
    market.resume()
    market.to("09:40")
    assert market.parent.open or market.parent.filled
    assert not market.refusals


@pytest.mark.parametrize("stoppage", ["halt", "pause"])
def test_what_was_missed_is_spread_over_the_time_left_and_not_rushed(market, stoppage):
    market.enter(6_000, "twap", until="10:15:30")
    market.halt() if stoppage == "halt" else market.change(paused=True)
    market.to("09:40")
    market.resume() if stoppage == "halt" else market.change(paused=False)

    market.to("09:47")
    assert market.parent.filled < 1_300
    market.to("10:15:30")
    assert market.parent.status == "filled"


@each_algo
def test_an_algorithm_joins_a_volatility_auction_and_trades_at_its_price(market, algo):
    market.enter(60_000, algo, until="10:15", **ALGOS[algo])
    trip_breaker(market)

    market.wait(290)
    assert market.parent.activity.startswith("In the auction")
    [(size, price)] = market.children
    market.wait(41)

    first = next(e.trade for e in market.happened(Traded) if e.trade.sides_of("ALPHA"))
    assert (first.type, first.price, first.size) == ("UT", cents(10_400), size)
    assert 10_400 < price <= 10_452
    assert size < 10_000


def test_an_algorithm_stays_out_of_an_auction_that_outlasts_it(market):
    market.enter(1_000, "twap", until="09:18")
    trip_breaker(market)
    market.wait(170)

    assert (market.children, "after this order" in market.parent.activity) == ([], True)
    market.wait(10)
    assert (market.parent.status, market.parent.ended_at) == ("expired", market.time("09:18"))


@each_algo
@pytest.mark.parametrize("offer", [10_300, 10_280, 9_700])
def test_an_algorithm_does_not_trip_a_breaker_above_or_below(market, algo, offer):
    market.enter(1_000, algo, until="09:20", **ALGOS[algo])
    market.wait(0)
    market.change(paused=True)
    market.wait(0)
    market.change(size=market.parent.filled + 1_000)
    done = market.parent.filled
    clear_book(market)
    market.sell(5_000, offer, firm="CEDAR")
    market.change(paused=False)

    market.to("09:19:55")

    assert "could trip the 3% dynamic breaker" in market.parent.activity
    assert (market.parent.filled, market.happened(Tripped)) == (done, [])


@pytest.mark.parametrize("side", ["buy", "sell"])
def test_an_urgent_algorithm_stops_short_of_the_static_breaker(market, side):
    clear_book(market)
    sign, rest = (1, market.sell) if side == "buy" else (-1, market.buy)
    for step in range(1, 30):
        rest(100, 10_000 + sign * 50 * step, firm="CEDAR")
    market.enter(100_000, "twap", side=side, until="09:20")

    market.to("09:19:55")

    assert market.listing.statistics.last == cents(10_000 + sign * 900)
    assert "10% static breaker" in market.parent.activity
    assert not market.happened(Tripped)


@pytest.mark.parametrize("side", ["buy", "sell"])
def test_an_algorithm_does_not_move_the_band_past_the_best_price_on_its_own_side(market, side):
    clear_book(market)
    market.quote(9_800, 10_200)
    market.enter(500, "twap", side=side, until="09:20")
    market.to("09:19:55")

    assert "could trip the 3% dynamic breaker" in market.parent.activity
    (market.sell if side == "buy" else market.buy)(100, firm="BRAVO")
    assert not market.happened(Tripped)


def test_an_algorithm_waits_at_the_clients_limit(market):
    market.enter(6_000, "vwap", limit=9_990, until="09:30")
    market.to("09:29:55")

    assert market.parent.activity == "Waiting for the offer to come within the limit of 9,990."
    assert [price for _, price in market.children] == [9_990]
    market.wait(5)
    assert (market.parent.status, market.parent.filled, market.children) == ("expired", 0, [])


@each_algo
def test_an_algorithm_can_finish_in_the_closing_auction(market, algo):
    market.to("16:40")
    market.enter(200_000, algo, at_close=True, **ALGOS[algo])
    market.to("16:49:59")
    before = market.parent.filled

    market.to("17:01")

    last = market.happened(Traded)[-1].trade
    assert (last.session, last.size) == ("closing_auction", 200_000 - before)
    assert (market.parent.status, before < 100_000) == ("filled", True)


def test_a_parent_for_the_close_expires_when_that_auction_leaves_it_unfilled(market):
    market.to("16:51")
    market.enter(1_000, "vwap", at_close=True, limit=9_000)
    market.to("17:00")
    assert market.children == [(1_000, 9_000)]

    market.to("17:01")
    assert (market.parent.status, market.children) == ("expired", [])


def test_taking_over_withdraws_the_algorithms_order_and_leaves_the_traders(market):
    market.enter(6_000, "twap")
    market.child(700, at=9_900)
    market.wait(1)
    assert len(market.children) == 2

    market.change(tactic=Tactic(Algo.MANUAL))
    market.wait(0)

    assert (market.children, market.parent.activity) == ([(700, 9_900)], "")


def test_an_algorithm_works_only_what_the_traders_own_children_leave(market):
    market.enter(1_000, "twap", until="09:20")
    market.child(700, at=9_900)

    market.to("09:19:55")

    assert (market.parent.filled, market.refusals) == (300, [])
    assert "sent by hand" in market.parent.activity


def test_an_algorithm_does_not_trade_with_its_firms_own_order(market):
    market.sell(100, 10_002, firm="ALPHA")
    market.enter(1_000, "twap", until="09:20")

    market.to("09:19:55")

    assert (market.parent.filled, "firm's own order" in market.parent.activity) == (0, True)


def test_a_firms_buying_and_selling_algorithms_both_finish_without_meeting(market):
    for side in "buy", "sell":
        market.enter(5_000, "twap", side=side, until="09:30")
    market.wait(10)
    clear_book(market)
    market.quote(9_995, 10_005, size=1_000_000)

    market.to("09:30")

    assert [parent.status for parent in market.state.parents.values()] == ["filled"] * 2
    assert all(len(event.trade.sides_of("ALPHA")) < 2 for event in market.happened(Traded))


def test_an_algorithm_reaches_the_offer_behind_its_firms_iceberg(market):
    market.enter(5_000, "iceberg", side="sell", clip=500, limit=10_000)
    market.enter(6_000, "twap", until="10:15:30")

    for minutes in range(1, 6):
        market.wait(60)
        assert 100 * minutes - market.parent.filled <= 60
    assert all(len(event.trade.sides_of("ALPHA")) < 2 for event in market.happened(Traded))


@each_algo
def test_a_firms_algorithms_do_not_keep_cancelling_each_other_in_an_empty_book(market, algo):
    clear_book(market)
    market.enter(5_000, algo, **ALGOS[algo])
    market.enter(5_000, "twap", side="sell", until="09:30")
    market.wait(120)
    sent = len(market.happened(OrderAccepted))

    market.wait(120)

    assert len(market.happened(OrderAccepted)) == sent
    assert "firm's own algorithm" in market.parent.activity


def test_an_earlier_close_spreads_what_is_left_and_does_not_rush_it(market):
    market.to("16:30")
    market.enter(12_000, "twap")
    market.to("16:35")
    before = market.parent.filled

    market.act(actions.MoveSessionEnd, seconds=-600, close=True)
    market.wait(10)

    assert market.parent.filled - before < 600
    market.to("16:40")
    assert market.parent.status == "filled"


def test_an_algorithm_keeps_under_a_cap_and_reports_a_refusal_without_sending_it(market):
    caps = Caps(order_value=cents(100 * 10_005), position=cents(3_000 * 10_005))
    market.send(actions.SetCaps(firm="ALPHA", caps=caps))
    market.enter(5_000, "twap", until="09:25")

    market.to("09:24:55")

    assert 2_800 <= market.parent.filled <= 3_000
    assert "the cap is" in market.parent.activity
    assert not market.refusals


def test_under_a_cap_the_closing_auction_gets_several_orders_that_stay_there(market):
    market.send(actions.SetCaps(firm="ALPHA", caps=Caps(order_value=cents(1_000 * 10_005))))
    market.to("16:51")
    market.enter(10_000, "vwap", at_close=True)

    market.to("17:01")

    assert (market.parent.status, market.refusals) == ("filled", [])
    assert sum(bool(event.order.parent) for event in market.happened(OrderAccepted)) == 11


def test_on_the_idx_children_are_whole_lots_on_the_tick_and_sit_out_the_break():
    market = BrokerMarket(listed("MAIN", 4_500, lot=100), profile=idx())
    market.to("11:00")
    market.quote(4_490, 4_500, size=1_000_000)
    market.enter(12_300, "twap", until="14:00:30")

    market.to("12:00")
    assert (market.children, market.parent.activity) == ([], "Waiting for the break to end.")
    assert 5_800 <= market.parent.filled <= 6_200
    market.to("14:00:30")
    assert (market.parent.status, market.refusals) == ("filled", [])
