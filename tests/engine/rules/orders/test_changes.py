from datetime import date

import pytest

from engine.model.events import ChangeRejected
from engine.model.orders import OrderType, Side, Status, TimeInForce
from engine.model.requests import CancelOrder
from tests.support.engine import MEMBERS, code, filled, only, order_in, story

BUY, SELL = Side


@pytest.fixture
def market(market):
    return market.open("BVW")


def test_a_bid_amended_up_to_the_offer_trades(market):
    bid = market.buy(10, at=99)
    market.sell(10, at=101)

    assert story(market.amend(bid, at=101)) == ["10 @ 101"]
    assert market.book == []


@pytest.mark.parametrize(
    ("change", "keeps_place"),
    [
        ({"size": 11}, False),
        ({"size": 9}, True),
        ({"size": 10}, True),
        ({"account": "10000002"}, True),
    ],
)
def test_only_a_larger_size_loses_the_place_at_one_price(market, change, keeps_place):
    first, second = market.buy(10, at=100), market.buy(10, at=100)
    market.amend(first, **change)

    assert filled(market.sell(1))[1] == order_in(first if keeps_place else second).id


def test_a_new_price_joins_the_back_of_its_queue(market):
    moved, waiting = market.buy(10, at=101), market.buy(10, at=100)
    market.amend(moved, at=100)

    assert filled(market.sell(1))[1] == order_in(waiting).id


def test_an_amended_size_includes_what_has_filled(market):
    bid = market.buy(100, at=100)
    market.sell(40)

    amended = order_in(market.amend(bid, size=70))

    assert (amended.leaves, amended.filled) == (30, 40)
    assert code(market.amend(bid, size=30)) == 3000


def test_a_filled_order_cannot_be_cancelled(market):
    bid = market.buy(10, at=100)
    market.sell(10)

    [reject] = market.cancel(bid)

    assert (reject.refusal.code, reject.status) == (2000, Status.REJECTED)


def test_another_firm_cannot_touch_an_order_or_learn_its_state(market):
    bid = market.buy(10, at=100)

    [reject] = only(ChangeRejected, market.cancel(bid, owner=MEMBERS["BRAVO"].owner()))

    assert (reject.refusal.code, reject.order_id) == (2000, None)
    assert market.book == [(BUY, 10, 100)]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"side": SELL}, 3900),
        ({"type": OrderType.MARKET}, 3906),
        ({"tif": TimeInForce.IOC}, 134016),
        ({"size": 0}, 1000),
        ({"at": 100.5}, 1201),
    ],
)
def test_a_bad_amendment_leaves_the_order_as_it_was(market, change, expected):
    bid = market.buy(10, at=100)

    assert code(market.amend(bid, **change)) == expected
    assert market.state.orders[order_in(bid).id] == order_in(bid)


def test_an_order_answers_to_its_latest_client_id(market):
    market.amend(market.buy(10, at=100, login="ALPHA1", client_id="a"), size=5, client_id="b")

    def cancel(original, client_id):
        owner = MEMBERS["ALPHA"].owner("ALPHA1")
        return market.send(
            CancelOrder(owner=owner, symbol="BVW", original_client_id=original, client_id=client_id)
        )

    assert code(cancel("a", "c")) == 2000
    assert code(cancel("b", "a")) == 6
    assert order_in(cancel("b", "c")).status is Status.CANCELLED


def test_an_order_keeps_its_entered_size_through_amendments(market):
    bid = market.buy(100, at=100)
    versions = [bid, *(market.amend(bid, size=size) for size in (200, 50)), market.cancel(bid)]

    assert [order_in(each).entered_size for each in versions] == [100] * 4


@pytest.mark.parametrize("terms", [{"tif": "GTC"}, {"tif": "GTD", "expires_on": date(2026, 3, 9)}])
def test_an_account_can_be_amended_only_on_the_day_of_entry(market, terms):
    bid = market.buy(10, at=100, **terms)
    assert code(market.amend(bid, account="10000002")) is None

    market.to("10:00", date(2026, 3, 3))

    assert code(market.amend(bid, account="10000003")) == 900006
    assert code(market.amend(bid, account="10000002", size=20)) is None
    assert code(market.amend(bid, account="10000003")) == 900006
