"""Trading against the crowd has a cost that a trainee can learn. `benchmarks realism` has more."""

from statistics import mean

import pytest

from app.setup.market_config import build_market_config
from benchmarks.impact import Trader, move_after_sweep, on_seed, order, ramp
from benchmarks.markets import market_options
from engine.model.orders import Side, TimeInForce
from engine.model.prices import CENT
from engine.model.times import MINUTE
from tests.support.engine import order as member_order


@pytest.fixture(scope="module")
def config():
    return build_market_config(market_options())


def basis_points(config, trial, seeds=(1, 2)):
    return mean(on_seed(config, trial, seed) for seed in seeds)


def test_five_times_the_size_costs_more_a_share_but_far_less_than_five_times_as_much(config):
    small, large = (basis_points(config, order(percent, 0)) for percent in (1, 5))

    assert 0 < 1.5 * small < large < 3.5 * small


def test_a_large_order_costs_under_half_as_much_when_it_is_worked_for_two_hours(config):
    swept, worked = (basis_points(config, order(5, minutes), seeds=[3]) for minutes in (0, 120))

    assert 0 < worked < swept / 2


def test_part_of_a_sweep_s_impact_passes_and_part_lasts(config):
    soon, late = (basis_points(config, move_after_sweep(5, wait), [4]) for wait in (30, 2_700))

    assert soon / 10 < late < soon * 2 / 3


@pytest.mark.parametrize(
    "plan",
    [
        (0.1, 0, 0),
        (5, 0, 0),
        (5, 10, 0),
        (5, 10, 10),
        pytest.param((20, 360, None), marks=pytest.mark.full_size),
    ],
)
def test_a_ramp_loses_money(config, plan):
    assert basis_points(config, ramp(*plan)) > 0


def test_a_large_bid_just_above_the_market_is_not_filled_at_once(config):
    trader = Trader(config, seed=1)
    day = trader.day
    price = day.state.listings["MBK"].quote.offer.price // CENT + 2
    day.execute(member_order("MBK", Side.BUY, trader.shares(5), price, tif=TimeInForce.DAY))

    trader.wait(MINUTE)

    assert 0 < day.state.positions["ALPHA", "MBK"].size < trader.shares(2)
