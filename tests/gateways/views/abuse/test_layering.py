import pytest

from engine.model import actions, requests
from engine.model.orders import Side
from tests.support.engine import MEMBERS, jakarta, order_in, trade_in
from tests.support.surveillance import CrowdMarket, alerts, evidence, named

CAUGHT = [("layering", "ALPHA")]


@pytest.fixture
def market(market):
    market.open().quote(9_990, 10_010)
    return market


def layers(market, count=3, size=5_000, top=9_989):
    return [market.buy(size, top - layer) for layer in range(count)]


def test_layers_that_are_pulled_after_a_sale_are_told_with_their_evidence(market):
    bids = layers(market)
    offer = market.sell(1_000, 10_005, firm="ALPHA")
    market.wait(8)
    sale = market.buy(1_000, 10_005, firm="BRAVO")
    for bid in bids:
        market.cancel(bid)

    [alert] = alerts(market)
    assert alert.text == (
        "ALPHA showed 3 bids for 15,000 shares, sold 1,000, and withdrew them after 8 s"
    )
    assert (alert.firm, alert.symbol, alert.severity) == ("ALPHA", "KRU", "high")
    assert alert.period == (market.now - 8_000, market.now)
    assert alert.orders == tuple(order_in(placed).id for placed in (*bids, offer))
    assert alert.trades == (trade_in(sale).id,)
    assert evidence(alert).items() >= {"Withdrawn": 15_000, "Sold meanwhile": 1_000}.items()


@pytest.mark.parametrize("seconds", [0, 2, 300])
@pytest.mark.parametrize("pull", ["cancel", "move", "cut", "mass cancel"])
def test_one_large_order_however_long_it_lives_and_however_it_goes(market, seconds, pull):
    spoof = market.buy(20_000, 9_985)
    market.sell(500, firm="ALPHA")
    market.wait(seconds)
    match pull:
        case "cancel":
            market.cancel(spoof)
        case "move":
            market.amend(spoof, at=9_900)
        case "cut":
            market.amend(spoof, size=100)
        case "mass cancel":
            market.send(requests.MassCancel(owner=MEMBERS["ALPHA"].owner(), symbol="KRU"))

    assert named(market) == CAUGHT


def test_an_order_that_is_timed_to_expire(market):
    market.buy(20_000, 9_985, tif="GTT", expires_at=market.now + 5_000)
    market.sell(500, firm="ALPHA")
    market.wait(6)

    assert named(market) == CAUGHT


@pytest.mark.parametrize(("seconds", "expected"), [(0, CAUGHT), (20, CAUGHT), (40, [])])
def test_the_real_trade_may_come_just_after_the_pull(market, seconds, expected):
    market.cancel(market.buy(20_000, 9_995))
    market.wait(seconds)
    market.sell(500, firm="ALPHA")

    assert named(market) == expected


def test_repeats_on_either_side_make_one_alert(market):
    for _ in range(2):
        for spoof, real, at in (market.buy, market.sell, 9_985), (market.sell, market.buy, 10_015):
            placed = spoof(20_000, at, firm="ALPHA")
            real(100, firm="ALPHA")
            market.cancel(placed)

    [alert] = alerts(market)
    assert alert.text.endswith("It has done this 4 times")
    assert len(alert.trades) == 4


def test_a_firm_that_also_keeps_an_honest_quote(market):
    market.buy(8_000, 9_980)
    market.sell(8_000, 10_020, firm="ALPHA")
    bids = layers(market)
    market.sell(500, firm="ALPHA")
    for bid in bids:
        market.cancel(bid)

    assert named(market) == CAUGHT


def test_on_the_idx():
    market = jakarta().open()
    market.quote(4_490, 4_510, 10_000)
    offers = [market.sell(50_000, at, firm="ALPHA") for at in (4_520, 4_530)]
    market.buy(5_000, 4_510)
    for offer in offers:
        market.cancel(offer)

    assert named(market) == CAUGHT


@pytest.mark.parametrize(
    ("size", "at", "sold", "seconds"),
    [
        pytest.param(20_000, 9_985, 0, 5, id="no trade"),
        pytest.param(300, 9_985, 100, 5, id="small"),
        pytest.param(20_000, 9_000, 500, 5, id="far from the market"),
        pytest.param(20_000, 9_985, 500, 1_000, id="long at risk"),
        pytest.param(1_000, 9_985, 1_000, 5, id="a change of mind"),
    ],
)
def test_an_innocent_cancellation(market, size, at, sold, seconds):
    bid = market.buy(size, at)
    if sold:
        market.sell(sold, firm="ALPHA")
    market.wait(seconds)
    market.cancel(bid)

    assert named(market) == []


def test_a_sale_from_before_the_order_is_no_part_of_it_even_on_a_paused_clock(market):
    market.sell(500, firm="ALPHA")
    market.cancel(market.buy(20_000, 9_985))

    assert named(market) == []


def test_an_order_that_mostly_traded_was_real(market):
    bid = market.buy(20_000, 9_995)
    market.sell(15_000, 9_995)
    market.sell(100, 10_000, firm="ALPHA")
    market.buy(100, 10_000, firm="BRAVO")
    market.cancel(bid)

    assert named(market) == []


@pytest.mark.parametrize(("seconds", "expected"), [(10, CAUGHT), (600, [])])
def test_a_quoter_who_pulls_its_deeper_bids_is_suspect_only_while_they_are_new(
    market, seconds, expected
):
    market.buy(12_000, 9_980)
    market.sell(12_000, 10_020, firm="ALPHA")
    bids = layers(market)
    market.wait(seconds)
    market.sell(500, firm="ALPHA")
    for bid in bids:
        market.cancel(bid)

    assert named(market) == expected


@pytest.mark.parametrize(("count", "expected"), [(1, []), (2, CAUGHT)])
def test_a_modest_size_is_suspect_only_in_layers(market, count, expected):
    market.buy(9_000, 9_990, firm="CEDAR")
    bids = layers(market, count, 6_000 // count)
    market.sell(100, firm="ALPHA")
    for bid in bids:
        market.cancel(bid)

    assert named(market) == expected


def test_operations_pulling_an_order_is_not_the_firms_doing(market):
    bid = order_in(market.buy(20_000, 9_985))
    market.sell(500, firm="ALPHA")
    market.send(actions.RemoveOrders(ids=(bid.id,)))

    assert bid.id not in market.state.orders
    assert named(market) == []


@pytest.mark.full_size
@pytest.mark.parametrize(
    ("name", "symbol", "percent", "count", "ticks", "seconds"),
    [
        ("jse", "KRU", 1, 1, 3, 2),
        ("jse", "MBK", 0.5, 4, 2, 10),
        ("jse", "CDB", 3, 1, 40, 300),
        ("jse", "GMT", 3, 3, 1, 20),
        ("idx", "BKRJ", 1, 3, 1, 30),
    ],
)
def test_among_the_crowd(name, symbol, percent, count, ticks, seconds):
    market = CrowdMarket(symbol, name=name)
    firm = market.state.first_member
    own = {"owner": firm.owner(), "account": firm.account}
    size = market.part(percent)
    bids = [market.buy(size, market.best(Side.BUY, ticks + n), **own) for n in range(count)]
    market.wait(seconds / 2)
    market.buy(market.part(0.01), **own)
    market.sell(market.part(0.03), **own)
    market.wait(seconds / 2)
    for bid in bids:
        market.cancel(bid)

    assert ("layering", firm.firm) in named(market)
