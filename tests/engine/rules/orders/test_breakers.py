import pytest

from engine.model.orders import Side
from engine.rules.preview import preview
from tests.support.engine import Market, cents, listed, order, story

BUY, SELL = Side


def references(market):
    return market.listing.references.static / 1000, market.listing.references.dynamic / 1000


def test_market_order_stops_at_the_dynamic_breaker(market):
    market.open("KRU", at=10_000)
    market.sell(100, at=10_100)
    market.sell(100, at=10_300)

    events = market.buy(200)

    assert story(events) == ["100 @ 10,100", "expired 100: breaker", "volatility auction"]
    breach = market.listing.phase.breach
    assert (breach.band.kind, breach.band.reference, breach.price) == (
        "dynamic",
        cents(10_000),
        cents(10_300),
    )


@pytest.mark.parametrize(
    ("segment", "price", "trips"),
    [
        ("ZA01", 10_299, False),
        ("ZA01", 10_300, True),
        ("ZA01", 9_701, False),
        ("ZA01", 9_700, True),
        ("ZA02", 10_499, False),
        ("ZA02", 10_500, True),
        ("ZA03", 30_000, False),
    ],
)
def test_the_edge_of_the_band_is_outside_it(segment, price, trips):
    market = Market(listed(segment, 10_000)).open(at=10_000)

    assert story(market.trade(10, at=price)) == [
        "volatility auction" if trips else f"10 @ {price:,}"
    ]


def test_one_order_cannot_walk_the_band_along(market):
    market.open(at=10_000)
    market.sell(10, at=10_200)
    market.sell(10, at=10_400)

    assert story(market.buy(20, at=10_400)) == ["10 @ 10,200", "volatility auction"]
    assert market.book == [(BUY, 10, 10_400), (SELL, 10, 10_400)]


def test_small_steps_reach_the_static_breaker(market):
    market.open(at=10_000)
    for price in 10_250, 10_500, 10_750, 10_999:
        market.trade(10, at=price)

    assert story(market.trade(10, at=11_000)) == ["volatility auction"]
    assert market.listing.phase.breach.band.kind == "static"


def test_an_ioc_remainder_expires_at_the_breaker(market):
    market.open(at=10_000).sell(10, at=10_300)

    assert story(market.buy(10, at=10_300, tif="IOC")) == [
        "expired 10: breaker",
        "volatility auction",
    ]


def test_a_fok_that_would_breach_expires_and_trips_nothing(market):
    market.open(at=10_000).sell(10, at=10_100)
    market.sell(10, at=10_300)

    assert story(market.buy(20, tif="FOK")) == ["expired 20: would breach"]


def test_after_the_auction_orders_are_tested_against_its_price(market):
    market.open(at=10_000).trade(10, at=12_000)

    assert market.story(market.wait(299)) == []
    assert market.story(market.wait(31)) == ["10 @ 12,000", "continuous"]
    assert references(market) == (12_000, 12_000)
    assert story(market.trade(10, at=12_300)) == ["10 @ 12,300"]


def test_after_an_auction_with_no_trade_the_next_trade_sets_the_static_reference(market):
    market.open().trade(10, at=10_200)
    market.trade(10, at=10_250)

    assert references(market) == (10_200, 10_250)


def test_the_closing_call_overtakes_a_volatility_auction_with_its_orders(market):
    market.open(at=10_000).to("16:48")
    market.trade(10, at=10_400)

    assert market.story(market.to("16:59")) == ["closing auction"]
    assert market.story(market.to("17:01")) == ["10 @ 10,400", "closing price publication"]


@pytest.mark.parametrize(
    ("terms", "outcome", "breach"),
    [
        ({"size": 10, "at": 10_000}, "rests", None),
        ({"size": 10, "at": 10_000, "tif": "IOC"}, "expires", None),
        ({"size": 10}, "fills", None),
        ({"size": 15, "at": 10_100}, "fills_then_rests", None),
        ({"size": 15, "at": 10_100, "tif": "IOC"}, "fills_then_expires", None),
        ({"size": 15, "at": 10_299}, "sweeps", None),
        ({"size": 15}, "sweeps", cents(10_300)),
        ({"size": 0}, "refused", None),
    ],
)
def test_a_preview_tells_what_level_1_can(market, terms, outcome, breach):
    market.open(at=10_000).sell(10, at=10_100)
    market.sell(500, at=10_101)

    seen = preview(market.state, order("KRU", BUY, **terms))

    assert (seen.outcome, seen.breach and seen.breach.price) == (outcome, breach)
