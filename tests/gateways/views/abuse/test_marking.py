import pytest

from engine.model import actions
from tests.support.engine import Market, jakarta, listed, order_in
from tests.support.surveillance import CrowdMarket, alerts, evidence, named

CAUGHT = [("marking_the_close", "ALPHA")]


def closing_call(market):
    """A call that would trade 1,000 at 10,000, with more offered above."""
    market.open().to("16:51")
    market.sell(1_000, 10_000)
    market.buy(1_000, 10_000, firm="CEDAR")
    market.sell(1_000, 10_100)
    market.sell(5_000, 10_200)


def test_a_late_order_in_the_auction_is_told_with_its_effect(market):
    closing_call(market)
    market.to("16:59:40")
    late = market.buy(3_000, 10_200)
    market.to("17:01")

    [alert] = alerts(market)
    assert (alert.kind, alert.firm, alert.severity) == (*CAUGHT[0], "high")
    assert alert.text.startswith("ALPHA bought 3,000 in the closing auction with 1 order entered")
    assert alert.text.endswith("moved the close up 2.00%, from 10,000 to 10,200")
    assert (alert.orders, len(alert.trades)) == ((order_in(late).id,), 3)
    assert evidence(alert)["Of the closing volume"] == 100


def test_an_early_order_that_is_amended_late(market):
    closing_call(market)
    market.sell(1_000, 10_040)
    early = market.buy(2_000, 9_900)
    market.to("16:59")
    market.amend(early, at=10_040)
    market.to("17:01")

    assert named(market) == CAUGHT


@pytest.mark.parametrize(("at", "expected"), [(10_040, []), (10_090, CAUGHT)])
def test_an_early_order_must_move_the_close_twice_as_far(market, at, expected):
    closing_call(market)
    market.sell(1_000, at)
    market.buy(2_000, at)
    market.to("17:01")

    assert market.listing.statistics.close == at * 1_000
    assert named(market) == expected


def test_a_large_late_order_that_leaves_the_price_alone(market):
    closing_call(market)
    market.sell(500_000, 10_000)
    market.to("16:59:40")
    market.buy(400_000, 10_200)
    market.to("17:01")

    assert named(market) == []


@pytest.mark.parametrize(("clock", "expected"), [("16:49", CAUGHT), ("16:30", [])])
def test_last_minute_trades_where_the_close_is_their_average(market, clock, expected):
    market.open().to(clock)
    for at in 10_100, 10_200:
        market.sell(500, at)
    market.buy(1_000, 10_200)
    market.to("17:01")

    assert named(market) == expected


def test_one_small_sale_where_the_close_is_the_last_trade():
    market = jakarta().open()
    market.to("14:45")
    market.sell(50_000, 4_500)
    market.buy(50_000, 4_500, firm="CEDAR")
    market.buy(10_000, 4_400, firm="CEDAR")
    market.to("14:49:50")
    market.sell(100, 4_400, firm="ALPHA")
    market.to("15:01")

    [alert] = alerts(market)
    assert alert.text == (
        "ALPHA sold 1 lot in the last 10 s of continuous trading, "
        "and moved the close down 2.22%, from 4,500 to 4,400"
    )


def test_a_late_bid_where_the_close_is_the_mid():
    market = Market(listed("ZA04", 100)).open()
    market.quote(90, 110)
    market.to("16:48:30")
    market.buy(10, 108)
    market.to("16:50")

    assert named(market) == CAUGHT


def test_a_close_that_operations_sets_is_nobodys_doing(market):
    closing_call(market)
    market.to("17:01")
    market.send(actions.AmendStatistic(symbol="KRU", statistic="close", price=10_500_000))

    assert market.listing.statistics.close == 10_500_000
    assert named(market) == []


@pytest.mark.full_size
@pytest.mark.parametrize(
    ("name", "symbol", "clock"), [("jse", "CDB", "16:59:30"), ("idx", "BRAU", "14:59:30")]
)
def test_among_the_crowd(name, symbol, clock):
    market = CrowdMarket(symbol, clock, name)
    firm = market.state.first_member
    market.buy(market.part(30), market.away(4), owner=firm.owner(), account=firm.account)
    market.wait(900)

    assert ("marking_the_close", firm.firm) in named(market)
