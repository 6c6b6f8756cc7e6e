import pytest

from engine.model.events import OrderElected
from engine.model.orders import OrderType, Side
from tests.support.engine import Market, cents, code, matches, only, order_in, stop, story

BUY, SELL = Side


@pytest.fixture
def market(market):
    return market.open("BVW", at=99)


def elected(happened):
    return [event.order.id for event in only(OrderElected, happened)]


def ids(*placed):
    return [order_in(each).id for each in placed]


def test_each_stops_fill_elects_the_next_in_one_step(market):
    for price in 100, 101, 102:
        market.sell(10, at=price)
    market.buy(10, **stop(100))
    market.buy(10, **stop(101))

    assert story(market.buy(10, at=100)) == ["10 @ 100", "10 @ 101", "10 @ 102"]


def test_a_stop_is_unseen_until_the_last_price_reaches_it(market):
    placed = market.sell(10, **stop(97, limit=98))
    market.trade(1, at=98)
    assert (market.place(placed), market.book) == ("unelected", [])

    market.trade(1, at=97)

    assert market.book == [(SELL, 10, 98)]


def test_a_stop_past_its_trigger_is_elected_on_entry(market):
    market.sell(10, at=100)

    assert story(market.buy(10, **stop(99))) == ["10 @ 100"]


def test_the_furthest_stop_goes_first_and_then_the_oldest(market):
    near, far, later = (market.buy(10, **stop(at, limit=90)) for at in (102, 100, 100))

    assert elected(market.trade(1, at=103)) == ids(far, later, near)


def test_an_elected_stop_queues_behind_orders_that_were_in_the_book(market):
    early = market.buy(10, **stop(100, limit=95))
    plain = market.buy(10, at=95)
    market.trade(1, at=100)

    assert matches(market.sell(10), early=early, plain=plain) == [("plain", None, 10, 95)]


def test_a_cancelled_stop_never_fires(market):
    assert code(market.cancel(market.buy(10, **stop(100)))) is None

    assert elected(market.trade(1, at=105)) == []


def test_an_amended_stop_fires_at_its_new_price_only(market):
    placed = market.buy(10, **stop(100))
    market.amend(placed, stop_price=cents(103))

    assert elected(market.trade(1, at=102)) == []
    assert elected(market.trade(1, at=103)) == ids(placed)


@pytest.mark.parametrize(
    ("change", "keeps_place"), [({"size": 9}, True), ({"size": 11}, False), ({"at": 91}, False)]
)
def test_an_unelected_stop_loses_its_place_as_a_visible_order_would(market, change, keeps_place):
    first, second = (market.buy(10, **stop(100, limit=90)) for _ in range(2))
    market.amend(first, **change)

    assert elected(market.trade(1, at=100))[0] == order_in(first if keeps_place else second).id


def test_the_account_is_fixed_before_election_and_the_stop_price_after(market):
    placed = market.buy(10, **stop(100, limit=90))
    assert code(market.amend(placed, account="10000002")) == 900006
    market.trade(1, at=100)

    assert code(market.amend(placed, stop_price=cents(101))) == 900006
    assert code(market.amend(placed, account="10000002")) is None


def test_yesterdays_prices_and_cross_trades_elect_nothing():
    market = Market().open("BVW")
    placed = market.buy(10, **stop(100))

    assert story(market.cross(10, at=101)) == ["10 @ 101"]
    assert market.place(placed) == "unelected"


def test_a_stop_waits_through_a_call_and_its_uncrossing_elects_it():
    market = Market()
    market.symbol = "BVW"
    placed = market.buy(5, **stop(100), tif="IOC")
    market.trade(10, at=100)
    market.sell(3, at=101)
    assert market.place(placed) == "unelected"

    assert market.story(market.to("09:01")) == [
        "10 @ 100",
        "continuous",
        "3 @ 101",
        "expired 2: immediate",
    ]


def test_nothing_from_the_closing_uncrossing_on_elects_a_stop(market):
    placed = market.buy(10, **stop(100))
    market.to("16:55")
    market.trade(10, at=105)
    market.to("17:07")
    market.trade(10, at=105)

    assert (market.listing.statistics.volume, market.place(placed)) == (30, "unelected")


@pytest.mark.parametrize(
    ("limit", "ending"), [(None, ["expired 10: breaker"]), (10_400, [])], ids=["stop", "limit"]
)
def test_an_elected_stop_can_trip_the_breaker(limit, ending):
    market = Market().open(at=10_000)
    market.sell(10, at=10_400)
    market.buy(10, **stop(10_050, limit))
    behind = market.buy(10, **stop(10_060))

    assert story(market.trade(1, at=10_060)) == ["1 @ 10,060", *ending, "volatility auction"]
    assert market.place(behind) == "unelected"
    assert ((BUY, 10, 10_400) in market.book) == bool(limit)


@pytest.mark.parametrize("tif", ["OPG", "ATC", "GFA", "GFX", "CPX", "GDX"])
def test_a_stop_cannot_be_for_a_particular_session(market, tif):
    assert code(market.buy(10, **stop(100), tif=tif)) == 1505


@pytest.mark.parametrize(
    "terms",
    [stop(0), stop(100.5), stop(10**7), {"type": OrderType.STOP}, {"stop_price": cents(100)}],
)
def test_a_bad_stop_price_is_refused(market, terms):
    assert code(market.buy(10, **terms)) == 1300
