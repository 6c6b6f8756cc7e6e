import pytest

from engine.model.events import Printed, SessionChanged, Traded
from tests.support.engine import Market, cents, filled, listed, only, order_in, pegged, story


def fill_book(market, bids, offers):
    for size, price in bids:
        market.buy(size, at=price)
    for size, price in offers:
        market.sell(size, at=price)


@pytest.mark.parametrize(
    ("bids", "offers", "price", "size"),
    [
        pytest.param(
            [(10, 103), (20, 102)], [(15, 101), (15, 102), (9, 103)], 102, 30, id="most volume"
        ),
        pytest.param([(20, 103), (5, 101)], [(20, 101), (2, 103)], 103, 20, id="least surplus"),
        pytest.param([(30, 103)], [(20, 99)], 103, 20, id="buyers press up"),
        pytest.param([(20, 103)], [(30, 96)], 96, 20, id="sellers press down"),
        pytest.param([(20, 105)], [(20, 102)], 102, 20, id="nearest the reference, from above"),
        pytest.param([(20, 98)], [(20, 95)], 98, 20, id="nearest the reference, from below"),
        pytest.param([(20, 103)], [(20, 99)], 100, 20, id="the reference, between two limits"),
        pytest.param([(20, None)], [(20, None)], 100, 20, id="market orders only"),
        pytest.param([(20, None)], [(10, 104), (10, 105)], 105, 20, id="a market order reaches"),
    ],
)
def test_the_indicative_price_is_the_uncrossing_s(market, bids, offers, price, size):
    market.symbol = "BVW"
    fill_book(market, bids, offers)
    indicative = market.listing.indicative

    [shown] = [event.print for event in only(Printed, market.to("09:01"))]

    assert (indicative.price, indicative.size) == (shown.price, shown.size) == (cents(price), size)
    assert market.listing.indicative is None
    assert market.listing.statistics.open == cents(price)


@pytest.mark.parametrize(("sale", "price"), [(100, 10_450), (101, 1)])
def test_a_bid_for_one_share_sets_the_price_only_if_it_adds_to_the_volume(sale, price):
    market = Market(listed("ZA03", close=10_450))
    fill_book(market, [(100, None), (1, 1)], [(sale, None)])
    indicative = market.listing.indicative

    [shown] = [event.print for event in only(Printed, market.to("09:10"))]

    assert (indicative.price, indicative.size) == (shown.price, shown.size) == (cents(price), sale)


def test_a_reference_between_ticks_is_a_candidate_on_the_higher_tick():
    market = Market(listed("ZA03", mrs=300)).open()
    market.quote(100, 110)
    market.buy(300, **pegged("primary"))
    assert story(market.sell(300)) == ["300 @ 100.5"]
    market.to("12:05")
    fill_book(market, [(20, None)], [(20, None)])

    assert story(market.to("12:16")) == ["20 @ 101", "continuous"]


def test_a_reference_below_half_a_tick_gives_no_price_of_zero():
    market = Market(listed("ZA03", close=0.1))
    fill_book(market, [(20, None)], [(20, None)])

    assert story(market.to("09:01")) == ["20 @ 1", "continuous"]


def test_a_book_that_does_not_cross_opens_with_no_price(market):
    fill_book(market, [(10, 9_990)], [(10, 10_010)])

    assert market.story(market.to("09:01")) == ["continuous"]
    assert market.listing.statistics.open is None


def test_an_uncrossing_fills_market_orders_then_price_then_time(market):
    old, better, at_market = market.buy(10, at=10_000), market.buy(10, at=10_050), market.buy(10)
    market.buy(10, at=10_000)
    market.sell(25, at=10_000)

    assert filled(market.to("09:01"))[::2] == [order_in(x).id for x in (at_market, better, old)]


def test_each_fill_is_a_trade_and_the_market_sees_one_print_under_another_id(market):
    fill_book(market, [(10, 10_000), (10, 10_000)], [(20, 10_000)])

    events = market.to("09:01")

    [shown] = only(Printed, events)
    assert len({shown.print.id, *(event.trade.id for event in only(Traded, events))}) == 3
    assert (shown.print.type, shown.print.size) == ("UT", 20)


def test_the_random_end_follows_the_seed_and_is_within_30_seconds():
    def delay(seed):
        market = Market(listed("ZA01"), seed=seed)
        return only(SessionChanged, market.to("09:05"))[0].at - market.time("09:00")

    delays = [delay(seed) for seed in range(40)]

    assert delays == [delay(seed) for seed in range(40)]
    assert 0 <= min(delays) < 5_000 < 25_000 < max(delays) <= 30_000


def test_unfilled_market_orders_extend_a_call_once(market):
    fill_book(market, [(30, None)], [(10, 10_000)])

    assert market.story(market.to("09:01:59")) == ["market order extension"]
    assert market.story(market.to("09:02:30")) == [
        "10 @ 10,000",
        "expired 20: uncrossing",
        "continuous",
    ]


def test_market_orders_are_tested_before_the_price(market):
    fill_book(market, [(30, None)], [(10, 10_600)])

    assert market.story(market.to("09:06:59")) == [
        "market order extension",
        "price monitoring extension",
    ]
    assert market.story(market.to("09:07:30"))[0] == "10 @ 10,600"


def test_a_price_inside_the_call_s_own_tolerance_needs_no_extension(market):
    market.trade(10, at=10_599)

    assert market.story(market.to("09:00:30")) == ["10 @ 10,599", "continuous"]


def test_the_close_has_two_price_monitoring_extensions_and_later_sessions_keep_their_lengths(
    market,
):
    market.open(at=10_000).to("16:55")
    market.trade(10, at=11_000)

    changes = [e for e in only(SessionChanged, market.to("19:00")) if e.symbol == "KRU"]

    assert story(changes)[:3] == ["price monitoring extension"] * 2 + ["closing price publication"]
    cpp, cpx, eod, post_close, closed = (change.at for change in changes[2:])
    assert market.time("17:10") <= cpp <= market.time("17:10:30")
    assert [cpx - cpp, eod - cpx, post_close - eod] == [300_000] * 3
    assert closed == market.time("18:15")


def test_an_intraday_auction_has_no_price_monitoring(market):
    market.open("BVW").to("12:05")
    market.trade(10, at=300)

    assert market.story(market.to("12:15:30")) == ["10 @ 300", "continuous"]
