import pytest

from engine.model import actions
from engine.model.events import refusal_in
from engine.model.refusals import Code
from engine.model.trades.caps import Caps
from tests.support.engine import cents, report


@pytest.fixture
def cap(market):
    market.open("KRU", at=10_000)

    def cap(**amounts):
        caps = Caps(**{name: cents(amount) for name, amount in amounts.items()})
        assert refusal_in(market.send(actions.SetCaps(firm="ALPHA", caps=caps))) is None

    return cap


def over(events):
    refusal = refusal_in(events)
    assert refusal is None or refusal.code is Code.OVER_CAP
    return refusal is not None


def test_an_order_may_be_worth_its_cap_and_no_more(market, cap):
    cap(order_value=1_000_000)

    assert not over(market.buy(100, at=10_000))
    assert over(market.buy(100, at=10_001))
    assert over(market.buy(101))
    assert over(market.sell(101, at=1, firm="ALPHA"))
    assert not over(market.sell(101, at=10_100))


def test_a_position_counts_what_is_held_and_what_could_still_fill(market, cap):
    cap(position=3_000_000)
    market.sell(100, at=10_000)
    market.buy(100, at=10_000)

    assert not over(market.buy(200, at=9_900))
    assert over(market.buy(1, at=9_900))
    assert not over(market.sell(400, at=10_100, firm="ALPHA"))
    assert over(market.sell(1, at=10_100, firm="ALPHA"))


@pytest.mark.parametrize("which", ["order_value", "position"])
def test_an_order_that_is_over_a_new_cap_may_shrink_but_not_grow(market, cap, which):
    placed = market.buy(500, at=9_900)
    cap(**{which: 1_000_000})

    assert over(market.amend(placed, size=501))
    assert not over(market.amend(placed, size=400))


@pytest.mark.parametrize("which", ["order_value", "position"])
def test_a_trade_report_is_no_way_round_a_cap(market, cap, which):
    cap(**{which: 1_000_000})

    assert over(market.send(report("KRU", "PF", 101, 10_000, "ALPHA", "BRAVO")))
    assert not over(market.send(report("KRU", "PF", 100, 10_000, "ALPHA", "BRAVO")))
