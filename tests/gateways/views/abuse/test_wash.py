import pytest

from tests.support.engine import trade_in
from tests.support.surveillance import CrowdMarket, alerts, named

BOTH = [("wash_trading", "ALPHA"), ("wash_trading", "BRAVO")]


@pytest.fixture
def market(market):
    return market.open()


def deal(market, seller, buyer, size=1_000, at=10_000, **terms):
    market.sell(size, at, firm=seller)
    return market.buy(size, at, firm=buyer, **terms)


@pytest.mark.parametrize(
    ("account", "where"), [("10000001", "in one account"), ("10000002", "between its own accounts")]
)
def test_a_firm_that_keeps_meeting_itself(market, account, where):
    trades = []
    for _ in range(4):
        trades.append(trade_in(deal(market, "ALPHA", "ALPHA", account=account)).id)
        market.wait(20)

    [alert] = alerts(market)
    assert alert.text == f"ALPHA traded 4,000 shares with itself {where}, in 4 trades over 60 s"
    assert (alert.trades, len(alert.orders), alert.severity) == (tuple(trades), 8, "high")


def test_one_huge_trade_with_itself_is_enough_and_one_small_one_is_not(market):
    deal(market, "BRAVO", "BRAVO", 1_000)
    deal(market, "ALPHA", "ALPHA", 200_000)

    assert [(alert.firm, alert.severity) for alert in alerts(market)] == [("ALPHA", "medium")]


def test_one_order_that_meets_several_of_the_firms_own_is_one_mistake(market):
    for _ in range(5):
        market.sell(100, 10_000, firm="ALPHA")
    market.buy(500, 10_000)

    assert named(market) == []


@pytest.mark.parametrize("seconds", [0, 5, 600])
def test_two_firms_that_pass_shares_back_and_forth(market, seconds):
    for size in 1_000, 1_100:
        deal(market, "ALPHA", "BRAVO", size)
        market.wait(seconds)
        deal(market, "BRAVO", "ALPHA", 1_000)
        market.wait(seconds)

    assert named(market) == BOTH


def test_two_firms_that_trade_one_way_or_turn_once(market):
    deal(market, "ALPHA", "BRAVO")
    for _ in range(8):
        deal(market, "BRAVO", "ALPHA")

    assert named(market) == []


def test_taking_each_side_of_a_quote_in_turn(market):
    market.quote(9_990, 10_010)
    for _ in range(4):
        market.buy(1_000, 10_010)
        market.sell(1_000, 10_010, firm="CEDAR")
        market.sell(1_000, 9_990, firm="ALPHA")
        market.buy(1_000, 9_990, firm="CEDAR")

    assert named(market) == []


def test_crosses_and_reports_are_made_openly(market):
    for _ in range(6):
        assert trade_in(market.cross(50_000, 10_000))
        assert trade_in(market.report(size=50_000))

    assert named(market) == []


@pytest.mark.full_size
@pytest.mark.parametrize("other", ["ALPHA", "BRAVO"])
def test_among_the_crowd(other):
    market = CrowdMarket("CDB")
    for seller, buyer in [("ALPHA", other), (other, "ALPHA")] * 3:
        quote = market.listing.quote
        deal(market, seller, buyer, 500, (quote.bid.price + quote.offer.price) // 2_000)
        market.wait(240)

    assert set(named(market)) >= {("wash_trading", "ALPHA"), ("wash_trading", other)}
