import pytest
from msgspec.structs import replace

from engine.model import requests
from gateways.api.alerts import MAX_LINKS
from tests.support.engine import MEMBERS, Market, listed
from tests.support.surveillance import alerts, evidence, named

CAUGHT = [("runaway", "ALPHA")]


@pytest.fixture
def market(market):
    market.open().quote(9_990, 10_010, 1_000_000)
    return market


def test_one_that_trades_is_one_alert_whose_totals_grow(market):
    for _ in range(250):
        market.wait(2)
        market.buy(100)

    [alert] = alerts(market)
    assert alert.text == (
        "ALPHA sent 250 of the 250 orders and amendments in 8 min. It traded 25,000 shares"
    )
    assert len(alert.orders) == len(alert.trades) == MAX_LINKS


@pytest.mark.parametrize("seconds", [0, 1])
@pytest.mark.parametrize(
    "send",
    [
        pytest.param(lambda m, n: m.cancel(m.buy(100, 9_900 + n)), id="enters and cancels"),
        pytest.param(
            lambda m, n: m.cancel((m.buy, m.sell)[n % 2](9, (9_900, 10_100)[n % 2], firm="ALPHA")),
            id="enters and cancels each side in turn",
        ),
        pytest.param(lambda m, n: (m.buy, m.sell)[n % 2](9, firm="ALPHA"), id="buys and sells"),
        pytest.param(lambda m, n: m.buy(100, 9_900), id="piles up"),
        pytest.param(lambda m, n: m.buy(100, 9_900, tif="IOC"), id="misses"),
        pytest.param(lambda m, n: m.buy(0, 9_900), id="is rejected"),
        pytest.param(
            lambda m, n: m.send(
                requests.CancelOrder(owner=MEMBERS["ALPHA"].owner(), symbol="KRU", order_id=999)
            ),
            id="cancels what is not there",
        ),
    ],
)
def test_each_way_of_running_away(market, send, seconds):
    for number in range(60):
        send(market, number)
        market.wait(seconds)

    assert named(market) == CAUGHT


def test_one_that_amends_one_order(market):
    bid = market.buy(100, 9_900)
    for number in range(60):
        market.amend(bid, at=9_901 + number % 2)

    assert named(market) == CAUGHT


def test_rejects_are_counted(market):
    for _ in range(50):
        market.buy(0, 9_900)

    assert evidence(alerts(market)[0])["Rejected"] == 50


def test_one_that_is_spread_over_the_market():
    [one] = listed("ZA01")
    market = Market([replace(one, id=n + 1, symbol=f"S{n}") for n in range(8)]).open()
    for number in range(200):
        market.symbol = f"S{number % 8}"
        market.buy(10, 100, tif="IOC")

    [alert] = alerts(market)
    assert alert.symbol == ""
    assert alert.text.startswith(
        "ALPHA sent 200 of the 200 orders and amendments across the market"
    )


def test_a_market_maker_that_opens_its_quotes_in_a_long_list():
    [one] = listed("ZA01")
    market = Market([replace(one, id=n + 1, symbol=f"S{n}") for n in range(110)]).open()
    for step in range(4):
        for number in range(110):
            market.symbol = f"S{number}"
            market.buy(10, 9_990 - step, firm="ALPHA")
            market.sell(10, 10_010 + step, firm="ALPHA")

    assert named(market) == []


def test_a_steady_trader_and_a_ladder(market):
    for _ in range(60):
        market.buy(100)
        market.wait(3)
    for number in range(100):
        market.sell(100, 10_020 + number)

    assert named(market) == []


def test_a_busy_market_in_which_no_firm_stands_out(market):
    for _ in range(60):
        for firm in "ALPHA", "BRAVO", "DUIKER":
            market.buy(10, firm=firm)

    assert named(market) == []


def test_its_trades_with_itself_rank_below_it(market):
    for _ in range(60):
        market.buy(100)
    for _ in range(5):
        market.buy(1_000, 10_000)
        market.sell(1_000, 10_000, firm="ALPHA")

    assert [(x.kind, x.severity) for x in alerts(market)] == [
        ("runaway", "high"),
        ("wash_trading", "medium"),
    ]
