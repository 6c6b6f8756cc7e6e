from engine.model import actions
from engine.model.prices import CENT
from gateways.api.why import MAX_LEVELS, QueuePlace
from gateways.views.why.depth import depth_for
from tests.support.engine import order_in, pegged, stop


def revealed(market, firm="ALPHA"):
    market.send(actions.SetInstructorSettings(revealed=True))
    return depth_for(market.state, "KRU", firm)


def test_a_firm_is_told_the_places_of_its_own_orders_and_of_no_others(market):
    market.open().buy(999, at=9_995, firm="CEDAR")
    market.buy(300, at=9_990, firm="CEDAR")
    first = order_in(market.buy(50, at=9_990, firm="ALPHA"))
    theirs = order_in(market.buy(200, at=9_990, firm="BRAVO"))
    second = order_in(market.buy(70, at=9_990, firm="ALPHA"))

    assert depth_for(market.state, "KRU", "ALPHA") is None
    assert revealed(market).places == (QueuePlace(first.id, 1, 300), QueuePlace(second.id, 3, 550))
    assert revealed(market, "BRAVO").places == (QueuePlace(theirs.id, 2, 350),)
    assert revealed(market, None).places == ()

    market.sell(999 + 120, at=9_990, firm="CEDAR")

    assert revealed(market).places[0] == QueuePlace(first.id, 1, 180)


def test_orders_that_the_market_cannot_see_change_nothing_in_the_depth(market):
    market.open().quote(9_990, 10_010)
    market.buy(50, at=9_990, firm="ALPHA")
    before = revealed(market)

    unseen = [
        market.buy(500_000, firm="CEDAR", **pegged()),
        market.buy(40, at=9_990, firm="CEDAR", tif="ATC"),
        market.buy(40, firm="ALPHA", **stop(10_100)),
    ]

    assert [order_in(events).place for events in unseen] == ["hidden", "parked", "unelected"]
    assert revealed(market) == before


def test_the_depth_holds_only_the_best_levels(market):
    market.open()
    for below in range(MAX_LEVELS + 1):
        market.buy(1, at=9_999 - below, firm="ALPHA")

    depth = revealed(market)

    assert depth.bids[0].price == 9_999 * CENT
    assert len(depth.bids) == len(depth.places) == MAX_LEVELS
