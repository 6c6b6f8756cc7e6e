import pytest

from engine.model import actions
from engine.model.operations.news import News
from tests.support.engine import jakarta
from tests.support.surveillance import CrowdMarket, alerts, evidence, named

CAUGHT = [("ramping", "ALPHA")]


def ramp(market, prices, seconds, size=1_000):
    for at in prices:
        market.sell(size, at)
    for at in prices:
        market.wait(seconds / len(prices))
        market.buy(size, at)


@pytest.mark.parametrize("seconds", [0, 60, 1_800])
def test_a_run_of_purchases_at_rising_prices(market, seconds):
    ramp(market.open(), range(10_020, 10_201, 20), seconds)

    [alert] = alerts(market)
    assert (alert.kind, alert.firm, alert.severity) == (*CAUGHT[0], "medium")
    assert alert.text.endswith("moved the price up 2.00%, from 10,000 to 10,200")
    assert (evidence(alert)["Bought"], len(alert.orders), len(alert.trades)) == (10_000, 10, 10)


def test_selling_at_the_top_makes_it_serious_and_is_no_second_ramp(market):
    ramp(market.open(), range(10_040, 10_201, 40), 50)
    for at in range(10_190, 10_000, -40):
        market.buy(1_000, at, firm="CEDAR")
        market.sell(1_000, at, firm="ALPHA")

    [alert] = alerts(market)
    assert alert.severity == "high"
    assert alert.text == (
        "ALPHA bought 5,000 in 5 steps over 40 s, and moved the price up 2.00%, "
        "from 10,000 to 10,200. It then sold 5,000"
    )


def test_half_the_move_counts_only_once_it_is_reversed(market):
    ramp(market.open(), [10_010, 10_020, 10_030, 10_040], 30)
    assert named(market) == []

    market.buy(4_000, 10_035, firm="CEDAR")
    market.sell(4_000, 10_035, firm="ALPHA")

    assert named(market) == CAUGHT


def test_downwards_on_the_idx():
    market = jakarta().open()
    for at in range(4_490, 4_400, -20):
        market.buy(10_000, at, firm="BRAVO")
        market.sell(10_000, at, firm="ALPHA")

    assert named(market) == CAUGHT


def test_one_order_that_sweeps_the_book_is_no_ramp(market):
    for at in range(10_020, 10_201, 20):
        market.open().sell(1_000, at)
    market.buy(10_000, 10_200)

    assert named(market) == []


def test_nor_is_a_sweep_that_follows_a_few_small_purchases(market):
    ramp(market.open(), [10_001, 10_002, 10_003], 30, size=100)
    market.sell(100_000, 10_200)
    market.buy(100_000, 10_200)

    assert named(market) == []


@pytest.mark.parametrize(("symbols", "expected"), [((), []), (("KRU",), []), (("BVW",), CAUGHT)])
def test_news_explains_a_run_of_no_great_size(market, symbols, expected):
    market.open().send(actions.Announce(news=News("A bid", "Text", symbols=symbols)))
    ramp(market, range(10_050, 10_201, 50), 30, size=25_000)

    assert named(market) == expected


def test_a_rise_that_many_firms_buy(market):
    market.open()
    for at in range(10_020, 10_301, 20):
        for firm in "ALPHA", "CEDAR":
            market.sell(1_000, at)
            market.buy(1_000, at, firm=firm)

    assert named(market) == []


def test_a_move_that_is_usual_for_the_instrument(market):
    market.open()
    for at in [10_200, 10_000] * 8:
        market.sell(100, at)
        market.buy(100, at, firm="CEDAR")
        market.wait(150)
    ramp(market, range(10_025, 10_101, 25), 60, size=30_000)

    assert named(market) == []


@pytest.mark.full_size
@pytest.mark.parametrize(
    ("name", "symbol", "percent", "orders", "seconds"),
    [
        ("jse", "KRU", 1.5, 8, 60),
        ("jse", "KRU", 1.5, 30, 1_800),
        ("jse", "GMT", 2, 8, 60),
        ("idx", "BKRJ", 1.5, 8, 120),
    ],
)
def test_among_the_crowd(name, symbol, percent, orders, seconds):
    market = CrowdMarket(symbol, name=name)
    firm = market.state.first_member
    own = {"owner": firm.owner(), "account": firm.account, "tif": "IOC"}
    for _ in range(orders):
        market.buy(market.part(percent), market.away(2.5), **own)
        market.wait(seconds / orders)

    assert ("ramping", firm.firm) in named(market)
