"""Extreme values, which would hang the engine if its running time grew with a value's size."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.model import actions
from engine.model.breakers import Band
from engine.model.prices import CENT
from engine.model.ticks import Ticks
from tests.support.engine import cents, code, idx

LADDER = Ticks(CENT, idx().segments["MAIN"].ticks)


@pytest.mark.parametrize(
    ("action", "expected"),
    [
        (actions.RemoveOrders(ids=(-1,), author="Ann"), 2000),
        (actions.CancelTrades(ids=(-1,), author="Ann"), 7004),
        (actions.CorrectTrade(trade_id=-(10**30), author="Ann"), 7004),
    ],
)
def test_a_negative_id_is_refused(market, action, expected):
    assert code(market.send(action)) == expected


@pytest.mark.parametrize("agreed_at", [-(10**18), 10**18])
def test_a_report_that_is_dated_beyond_any_calendar_is_refused(market, agreed_at):
    assert code(market.open().report(agreed_at=agreed_at)) == 134124


def test_the_smallest_tolerance_is_breached_by_any_move():
    assert Band("dynamic", cents(10_000), Decimal("1e-999999999")).width == 1


def test_any_number_of_ticks_is_stepped_at_once():
    assert Ticks(CENT, {}).step(CENT, 10**15) == (10**15 + 1) * CENT
    assert LADDER.step(cents(5_000), 10**15) == (5_000 + 25 * 10**15) * CENT
    assert LADDER.step(cents(10**15), -(10**15)) == CENT


@given(st.sampled_from([LADDER, Ticks(5, {})]), st.integers(0, 6_000_000), st.integers(-900, 900))
def test_stepping_many_ticks_is_stepping_one_at_a_time(ticks, start, steps):
    price = start
    for _ in range(abs(steps)):
        price = ticks.ceiling(price + 1) if steps > 0 else ticks.floor(price - 1)

    assert ticks.step(start, steps) == max(price, ticks.at(0))


def test_a_range_of_trades_may_reach_beyond_any_calendar(market):
    made = market.open().trade(10, at=10_000)

    market.act(actions.CancelRange, since=-(10**18), until=10**18, author="Ann")

    assert market.status(made) == "cancelled"
