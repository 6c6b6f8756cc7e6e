import pytest

from engine.model.reference.sizes import exchange_market_size, liquidity_rating, reserve_size
from tests.support.engine import jse, listed


@pytest.mark.parametrize(
    ("segment", "close", "details", "expected"),
    [
        ("ZA01", 1_000, {"adv": 1_000_000}, 150_000),
        ("ZA01", 100_000, {"adv": 1_000_000}, 50_000),
        ("ZA01", 1_000_000, {"adv": 1_000_000}, 10_000),
        ("ZA02", 100_000, {"adv": 1_000_000}, 150_000),
        ("ZA02", 1_000, {"adv": 100_000}, 25_000),
        ("ZA03", 100, {"adv": 201}, 302),
        ("ZA03", 100, {"adv": 201, "lot": 100}, 400),
        ("ZA06", 100, {"adv": 100_000}, 15_000),
        ("ZA06", 100, {"adv": 1_000}, 10_000),
        ("ZA01", 100, {"adv": 1_000_000, "mrs": 7}, 7),
        ("ZA04", 100, {"adv": 1_000_000, "mrs": 7}, None),
    ],
)
def test_the_mrs_follows_the_segments_formula(segment, close, details, expected):
    [instrument] = listed(segment, close, **details)

    assert reserve_size(instrument, jse().segments[segment]) == expected


@pytest.mark.parametrize(("adv", "expected"), [(2_400_000, 120_000), (19, 1), (None, None)])
def test_the_ems_is_a_twentieth_of_the_daily_volume(adv, expected):
    assert exchange_market_size(listed("ZA01", adv=adv)[0], jse().ratings) == expected


@pytest.mark.parametrize(
    ("rand_a_month", "details", "expected"),
    [
        (100_000_100, {"days_traded": 75}, 1),
        (100_000_100, {"days_traded": 74}, 2),
        (99_999_900, {}, 2),
        (30_000_100, {"days_traded": 33}, 2),
        (30_000_100, {"days_traded": 32}, 3),
        (29_999_900, {}, 3),
        (100, {"sub_type": "ETF"}, 1),
        (900_000_000, {"sub_type": "WR"}, 3),
    ],
)
def test_the_liquidity_rating_follows_the_models_table(rand_a_month, details, expected):
    [instrument] = listed("ZA01", close=100, adv=rand_a_month // 21, **details)

    assert liquidity_rating(instrument, jse().ratings) == expected
