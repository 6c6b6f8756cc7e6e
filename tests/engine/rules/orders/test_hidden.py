"""Pegged and EHL orders. BVW has a tick of 1 and an MRS of 300."""

import pytest

from engine.model.events import MarketData, OrderExpired
from engine.model.orders import OrderType, Side
from engine.rules.preview import preview
from tests.support.engine import (
    Market,
    cents,
    code,
    listed,
    matches,
    only,
    order,
    order_in,
    pegged,
    stop,
    story,
)

BUY, SELL = Side


@pytest.fixture
def market(market):
    market.open("BVW").quote(100, 110)
    return market


def test_a_peg_tells_the_market_nothing(market):
    placed = market.buy(500, **pegged())

    assert market.place(placed) == "hidden"
    assert not only(MarketData, placed + market.amend(placed, size=600) + market.cancel(placed))


@pytest.mark.parametrize(
    ("side", "to", "price"),
    [(BUY, "mid", 105), (BUY, "primary", 100.5), (SELL, "mid", 105), (SELL, "primary", 109.5)],
)
def test_a_peg_trades_at_the_mid_or_half_a_tick_inside_its_side(market, side, to, price):
    place, take = (market.buy, market.sell) if side is BUY else (market.sell, market.buy)
    place(300, **pegged(to))

    assert story(take(300)) == [f"300 @ {price}"]


def test_a_peg_follows_the_visible_book(market):
    market.buy(300, **pegged())
    market.buy(1, at=103)

    assert story(market.sell(300)) == ["300 @ 106.5"]


def test_peg_prices_stay_fixed_while_one_order_aggresses(market):
    market.buy(300, **pegged())
    market.buy(300, **pegged())

    assert story(market.sell(600, at=101)) == ["300 @ 105", "300 @ 105"]


@pytest.mark.parametrize(
    ("change", "expected"), [({"size": 1_100}, []), ({"at": 107}, []), ({"at": 109}, ["500 @ 109"])]
)
def test_an_amended_best_bid_meets_a_peg_at_the_price_that_the_peg_had(market, change, expected):
    best = market.buy(1_000, at=108)
    market.sell(500, **pegged())

    assert story(market.amend(best, **change)) == expected


def test_a_mid_peg_needs_both_sides_and_a_primary_peg_its_own():
    market = Market().open("BVW")
    market.buy(1, at=90)
    market.buy(300, **pegged("mid"))
    market.buy(300, **pegged("primary"))

    assert story(market.sell(900)) == ["300 @ 90.5", "1 @ 90", "expired 599: no liquidity"]


@pytest.mark.parametrize(
    ("side", "to", "hard", "active"),
    [
        (BUY, "mid", 106, True),
        (BUY, "mid", 105, False),
        (BUY, "primary", 101, True),
        (BUY, "primary", 100, False),
        (SELL, "mid", 104, True),
        (SELL, "mid", 105, False),
        (SELL, "primary", 109, True),
        (SELL, "primary", 110, False),
    ],
)
def test_a_hard_limit_is_breached_when_the_followed_price_reaches_it(
    market, side, to, hard, active
):
    place, take = (market.buy, market.sell) if side is BUY else (market.sell, market.buy)
    placed = place(300, **pegged(to, hard=hard))
    take(300)

    assert (market.place(placed) is None) == active


def test_an_aggressor_skips_a_peg_whose_mes_it_cannot_meet(market):
    large, small = market.buy(900, **pegged(mes=900)), market.buy(400, **pegged(mes=400))

    assert matches(market.sell(500), large=large, small=small) == [
        ("small", None, 400, 105),
        (None, None, 100, 100),
    ]


def test_a_remainder_below_the_mrs_expires(market):
    market.buy(599, **pegged())

    assert story(market.sell(300)) == ["300 @ 105", "expired 299: below mrs"]


def test_a_remainder_below_only_its_mes_takes_the_remainder_as_its_mes(market):
    placed = market.buy(900, **pegged(mes=600))
    market.sell(600)

    assert market.state.orders[order_in(placed).id].min_size == 300
    assert story(market.sell(299)) == ["299 @ 100"]
    assert story(market.sell(300)) == ["300 @ 105"]


def test_an_incoming_peg_may_meet_its_mes_from_several_orders(market):
    market.buy(300, **pegged())
    placed = market.sell(600, **pegged(mes=600))
    assert story(placed) == []

    assert story(market.buy(300, **pegged())) == ["300 @ 105", "300 @ 105"]


def test_the_mes_filter_repeats_until_no_order_drops(market):
    named = {
        "b1": market.buy(2_000, **pegged(mes=2_000, hard=103)),
        "b2": market.buy(500, **pegged(mes=500, hard=103)),
        "s1": market.sell(900, **pegged(mes=900)),
        "s2": market.sell(500, **pegged(mes=400)),
    }

    # Without b1, s1 has too little to meet.
    assert matches(market.sell(1, at=102), **named) == [("b2", "s2", 500, 101)]


def test_volume_ahead_counts_against_a_later_peg(market):
    first, second = (market.buy(400, **pegged(hard=103)) for _ in range(2))
    market.sell(600, **pegged())

    happened = market.sell(1, at=102)

    assert matches(happened, first=first) == [("first", None, 400, 101)]
    assert market.place(second) == "hidden"


def without_visible_orders(last=None):
    """Return a market with no visible orders, whose previous close is 95."""
    return Market(listed("ZA03", close=95, mrs=300)).open(at=last)


@pytest.mark.parametrize(
    ("last", "bid", "offer", "price"),
    [
        pytest.param(100, 97, None, 97, id="(a) the bid"),
        pytest.param(100, None, 104, 104, id="(b) the offer"),
        pytest.param(100, None, None, 100, id="(c) the last trade"),
        pytest.param(None, None, None, 95, id="(d) the previous close"),
    ],
)
@pytest.mark.parametrize("to", ["mid", "primary"])
def test_without_a_mid_pegs_meet_at_the_target_price_of_note_d(last, bid, offer, price, to):
    market = without_visible_orders(last)
    if bid:
        market.buy(10, at=bid)
    if offer:
        market.sell(10, at=offer)
    buy, sell = market.buy(500, **pegged(to, mes=500)), market.sell(500, **pegged(to, mes=500))

    assert matches(buy + sell, buy=buy, sell=sell) == [("buy", "sell", 500, price)]


def test_a_cross_does_not_set_the_target_price():
    market = without_visible_orders(last=100)
    market.cross(10, at=120)
    market.buy(500, **pegged())

    assert story(market.sell(500, **pegged())) == ["500 @ 100"]


def test_the_target_price_passes_over_an_ehl_order():
    market = without_visible_orders()
    market.buy(10, at=97)
    market.buy(10, at=99, **market.ehl())
    market.sell(10, at=103, **market.ehl())
    market.buy(500, **pegged())

    assert story(market.sell(500, **pegged())) == ["500 @ 97"]


@pytest.mark.parametrize(
    ("buy", "sell", "trades"),
    [(101, 99, True), (100, 99, False), (101, 100, False)],
)
def test_hard_limits_hold_at_the_target_price(buy, sell, trades):
    market = without_visible_orders(last=100)
    market.buy(500, **pegged(hard=buy))

    assert story(market.sell(500, **pegged(hard=sell))) == ["500 @ 100"] * trades


def test_pegs_wait_at_a_target_price_that_is_beyond_a_breaker():
    market = Market(listed("ZA01", 100, mrs=300)).open(at=100)
    bid = market.buy(10, at=97)

    assert story(market.buy(500, **pegged()) + market.sell(500, **pegged())) == []
    assert story(market.cancel(bid)) == ["500 @ 100"]


def test_pegs_sit_out_a_call_and_cannot_be_entered_or_amended_in_it(market):
    placed = market.buy(300, **pegged())
    market.to("12:05")
    market.sell(1_300, at=100)

    assert code(market.buy(300, **pegged())) == code(market.amend(placed, size=400)) == 1400
    assert market.story(market.to("12:16")) == ["1,000 @ 100", "continuous"]
    assert market.place(placed) == "hidden"


def test_at_the_closing_call_only_an_opted_in_pegged_limit_stays(market):
    plain = market.buy(300, **pegged(), eod_opt_in=True)
    limited = market.buy(300, **pegged(hard=120))
    opted = market.buy(300, **pegged(hard=120), eod_opt_in=True)

    market.to("16:50")

    assert [market.place(each) for each in (plain, limited, opted)] == [None, None, "hidden"]


def test_a_hidden_fill_at_the_band_trips_the_breaker_for_an_aggressor():
    market = Market(listed("ZA01", 100, mrs=300)).open(at=100)
    market.quote(102, 104)
    market.sell(300, **pegged())

    assert story(market.buy(300)) == ["expired 300: breaker", "volatility auction"]


@pytest.mark.parametrize(
    ("change", "keeps_place"),
    [({"min_size": 400}, True), ({"stop_price": cents(121)}, False), ({"size": 600}, False)],
)
def test_a_peg_keeps_its_place_through_a_new_mes_only(market, change, keeps_place):
    first, second = (market.buy(500, **pegged(hard=120)) for _ in range(2))
    market.amend(first, **change)

    [(buyer, *_)] = matches(market.sell(500), first=first, second=second)
    assert buyer == ("first" if keeps_place else "second")


@pytest.mark.parametrize(
    ("size", "terms", "expected"),
    [
        (299, pegged(mes=299), 1008),
        (300, pegged(mes=299), 1008),
        (300, pegged(mes=None), 1008),
        (300, pegged(mes=301), 900009),
        (300, pegged() | {"peg": None}, 1400),
        (300, pegged() | {"tif": "GTC"}, 1500),
        (300, pegged(hard=100.5), 1300),
        (300, {"at": 100, "min_size": 300}, 900007),
    ],
)
def test_a_bad_peg_is_refused(market, size, terms, expected):
    assert code(market.buy(size, **terms)) == expected


def test_a_peg_cannot_be_amended_below_the_mrs(market):
    placed = market.buy(500, **pegged())

    assert code(market.amend(placed, size=299)) == code(market.amend(placed, min_size=299)) == 1008


def test_the_mes_is_in_whole_lots():
    market = Market(listed("ZA03", lot=100, mrs=300)).open()

    assert code(market.buy(400, **pegged(mes=350))) == 1002


@pytest.mark.parametrize("segment", ["ZA04", "ZA11", "ZA12"])
def test_a_segment_with_no_mrs_takes_neither_pegs_nor_ehl_orders(segment):
    market = Market(listed(segment)).open()

    assert code(market.buy(300, **pegged())) == 1400
    assert code(market.buy(300, at=100, **market.ehl())) == 134022


def test_a_book_over_passes_the_pegs_by(market):
    peg = market.buy(300, **pegged())
    buy, sell = market.buy(500, 103, **market.ehl()), market.sell(500, 103, **market.ehl())

    assert matches(sell, buy=buy, sell=sell) == [("buy", "sell", 500, 103)]
    assert market.place(peg) == "hidden"


def test_a_book_over_gives_way_to_visible_orders_at_its_price(market):
    market.buy(1_500, 100, **market.ehl())

    assert story(market.sell(1_500, 100, **market.ehl())) == ["1,000 @ 100", "500 @ 100"]


def test_no_peg_trades_with_a_resting_ehl_order(market):
    market.buy(500, 109, **market.ehl())

    assert story(market.sell(300, **pegged())) == []
    assert story(market.sell(300, **pegged("primary"))) == []


@pytest.mark.parametrize(("to", "price"), [("primary", 100.5), ("mid", 105)])
def test_a_peg_does_not_follow_an_ehl_order(market, to, price):
    market.buy(500, **pegged(to))
    market.buy(100, at=108, **market.ehl())
    asked = preview(market.state, order("BVW", BUY, 500, **pegged(to)))

    assert story(market.sell(600, at=100)) == ["100 @ 108", f"500 @ {price}"]
    assert asked.price == cents(price)


def test_an_order_at_the_price_of_an_ehl_order_is_followed(market):
    market.buy(500, **pegged("primary"))
    market.buy(100, at=108, **market.ehl())
    market.buy(1, at=108)

    assert story(market.sell(500)) == ["500 @ 108.5"]


@pytest.mark.parametrize(("side", "ehl", "limit"), [(BUY, 108, 106), (SELL, 102, 104)])
def test_an_order_behind_an_ehl_order_still_meets_a_peg(market, side, ehl, limit):
    own, other = (market.buy, market.sell) if side is BUY else (market.sell, market.buy)
    other(300, **pegged())
    own(10, at=ehl, **market.ehl())

    assert story(own(300, at=limit)) == ["300 @ 105"]


def test_an_order_that_comes_or_goes_behind_an_ehl_order_lets_pegs_meet(market):
    market.buy(10, at=108, **market.ehl())
    market.buy(300, **pegged())
    market.sell(300, **pegged(hard=105))
    bid = market.buy(1, at=102)
    assert story(bid) == ["300 @ 106"]

    market.buy(300, **pegged(hard=106))
    market.sell(300, **pegged())

    assert story(market.cancel(bid)) == ["300 @ 105"]


def test_an_ehl_order_lasts_between_two_and_three_seconds_whatever_it_asks(market):
    market.wait(0.4)
    market.buy(10, 101, **market.ehl(seconds=3_600))

    assert story(market.wait(2.5)) == []
    assert story(market.wait(0.1)) == ["expired 10: ehl time"]


def test_an_ehl_order_expires_when_continuous_trading_ends(market):
    market.to("11:59:59")
    market.buy(10, 101, **market.ehl())

    assert [event.expiry for event in only(OrderExpired, market.wait(1))] == ["ehl_session"]


def test_an_ehl_order_that_trips_the_breaker_does_not_join_the_call():
    market = Market().open(at=10_000)
    market.sell(10, at=10_300)

    happened = market.buy(10, 10_300, **market.ehl())

    assert story(happened) == ["volatility auction", "expired 10: ehl session"]


def test_an_ehl_orders_price_and_size_can_change_but_not_its_time_or_its_flag(market):
    placed, plain = market.buy(10, 101, **market.ehl()), market.buy(10, 101)

    assert code(market.amend(placed, at=102, size=20)) is None
    assert code(market.amend(placed, expires_at=market.now + 1_000)) == 134023
    assert code(market.amend(placed, exclude_hidden=False)) == 900006
    assert code(market.amend(plain, exclude_hidden=True)) == 900006


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"type": OrderType.MARKET}, 134019),
        (stop(101, limit=101), 134019),
        ({"tif": "DAY"}, 134024),
        (pegged(), 134025),
        ({"expires_at": 1}, 1501),
    ],
)
def test_a_bad_ehl_order_gets_the_code_of_note_d(market, terms, expected):
    assert code(market.buy(300, **{"at": 101} | market.ehl() | terms)) == expected


@pytest.mark.parametrize("clock", ["12:05", "16:55", "17:02", "17:07", "17:12", "17:30"])
def test_ehl_orders_are_for_continuous_trading_only(market, clock):
    market.to(clock)

    assert code(market.buy(10, 100, **market.ehl())) == 134021
