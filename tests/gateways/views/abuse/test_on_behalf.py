"""Cases that a script makes with the control API, where Market Operations sends every order."""

import pytest

from engine.model import actions
from engine.model.orders import Side
from engine.model.sessions import Scope
from tests.support.engine import order, order_in
from tests.support.surveillance import named


@pytest.fixture
def market(market):
    market.open().quote(9_990, 10_010, 2_000)
    return market


def enter(market, side, size, at, firm="ALPHA", **terms):
    request = order(market.symbol, side, size, at, firm=firm, **terms)
    return order_in(market.send(actions.OnBehalf(request=request))).id


@pytest.mark.parametrize("seconds", [0, 45])
@pytest.mark.parametrize(("count", "size"), [(1, 20_000), (4, 2_000)])
def test_layering(market, count, size, seconds):
    bids = [enter(market, Side.BUY, size, 9_989 - layer) for layer in range(count)]
    market.wait(seconds)
    enter(market, Side.SELL, 500, 9_990)
    market.send(actions.RemoveOrders(ids=tuple(bids)))

    assert named(market) == [("layering", "ALPHA")]


@pytest.mark.parametrize("price", [9_900, 10_010])
def test_a_runaway(market, price):
    for _ in range(60):
        enter(market, Side.BUY, 10, price)

    assert named(market) == [("runaway", "ALPHA")]


def test_a_market_maker_and_a_client_who_buys_and_sells_in_turn(market):
    market.send(actions.RemoveAll(scope=Scope.SYMBOL, name=market.symbol))
    for turn in range(30):
        half_spread = 10 + 10 * (turn // 2)
        bid, offer = 10_000 - min(half_spread, 100), 10_000 + min(half_spread, 100)
        quotes = enter(market, Side.BUY, 5_000, bid), enter(market, Side.SELL, 5_000, offer)
        side, price = ((Side.BUY, offer), (Side.SELL, bid))[turn % 2]
        enter(market, side, 5_000, price, firm="BRAVO")
        market.wait(1)
        market.send(actions.RemoveOrders(ids=(quotes[turn % 2],)))

    assert named(market) == []
