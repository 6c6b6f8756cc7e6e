"""The worked examples of the JSE's market model, with their printed numbers."""

from functools import partial

from engine.model.events import OrderElected, OrderExpired, OrderRepriced, Printed
from engine.model.orders import Side
from tests.support.engine import Market, listed, matches, only, order_in, pegged, stop

BUY, SELL = Side


def example(close=100):
    """An instrument with no breaker and a small MRS, in continuous trading."""
    return Market(listed("ZA03", close, mrs=200)).open()


def test_a_visible_sell_meets_a_mid_peg_then_a_primary_peg_then_the_bid():
    market = example()
    o1, _ = market.buy(1_000, at=100), market.sell(1_000, at=110)
    p1, p2 = market.buy(800, **pegged("mid", 800)), market.buy(900, **pegged("primary", 900))

    o3 = market.sell(2_900, at=99)

    assert matches(o3, O1=o1, O3=o3, P1=p1, P2=p2) == [
        ("P1", "O3", 800, 105),
        ("P2", "O3", 900, 100.5),
        ("O1", "O3", 1_000, 100),
    ]
    assert market.book == [(SELL, 200, 99), (SELL, 1_000, 110)]


def test_a_stop_is_elected_once_the_aggressor_has_finished():
    market = example()
    o12, o13, _ = market.sell(1_000, at=90), market.sell(2_000, at=92), market.sell(1_000, at=94)
    o10 = market.buy(1_000, **stop(90))

    o11 = market.buy(2_000, at=93)

    assert matches(o11, o10=o10, o11=o11, o12=o12, o13=o13) == [
        ("o11", "o12", 1_000, 90),
        ("o11", "o13", 1_000, 92),
        ("o10", "o13", 1_000, 92),
    ]
    assert market.book == [(SELL, 1_000, 94)]


def test_an_elected_stop_limit_rests_at_its_limit_and_trades_there():
    market = example()
    market.buy(1_000, at=104)
    market.sell(1_000, at=107)
    o6 = market.sell(12_000, **stop(105, limit=106))

    o3, o5, o4 = market.buy(15_000, at=105), market.sell(15_000, at=105), market.buy(12_000)

    assert matches(o5, o3=o3, o5=o5) == [("o3", "o5", 15_000, 105)]
    assert [event.order.id for event in only(OrderElected, o5)] == [order_in(o6).id]
    assert matches(o4, o4=o4, o6=o6) == [("o4", "o6", 12_000, 106)]
    assert market.book == [(BUY, 1_000, 104), (SELL, 1_000, 107)]


def test_the_closing_price_cross_injects_what_reaches_the_close_and_expires_the_rest():
    market = example(close=1_990)
    o1, o2 = market.buy(10_000, 2_005, tif="CPX"), market.buy(20_000, 1_995, tif="CPX")
    o3, o4 = market.buy(40_000, 2_005, tif="CPX"), market.sell(15_000, 2_000, tif="CPX")
    market.to("16:55")
    market.trade(1, at=2_000)
    market.to("17:04")
    assert (market.listing.statistics.close, market.book) == (2_000_000, [])

    cross = market.to("17:06")

    assert matches(cross, o1=o1, o3=o3, o4=o4) == [
        ("o1", "o4", 10_000, 2_000),
        ("o3", "o4", 5_000, 2_000),
    ]
    assert [event.order.id for event in only(OrderExpired, cross)] == [order_in(o2).id]
    assert len(only(OrderRepriced, cross)) == 2
    assert market.book == [(BUY, 35_000, 2_000)]


def test_the_eod_container_trades_with_the_opted_in_book_and_then_with_itself():
    market = example(close=105)
    opted = {"eod_opt_in": True}
    # The example shows no offer. Until the closing call, one keeps its pegs from meeting.
    offer, primary = market.sell(1, at=120), partial(pegged, "primary")
    named = {
        "O1": market.buy(100, 107, **opted),
        "O2": market.buy(300, 106),
        "O3": market.buy(500, 106, **opted),
        "G1": market.buy(600, 105, tif="GDX"),
        "G2": market.buy(300, 105, tif="GDX"),
        "G3": market.buy(200, 107, tif="GDX"),
        "G4": market.sell(500, 105, tif="GDX"),
        "G5": market.sell(800, 107, tif="GDX"),
        "P1": market.buy(600, **primary(mes=300, hard=104), **opted),
        "P2": market.buy(300, **primary(mes=300), **opted),
        "P3": market.sell(300, **primary(mes=300, hard=103), **opted),
        "P4": market.sell(700, **primary(mes=700, hard=104)),
        "P5": market.sell(400, **primary(mes=400), **opted),
        "P6": market.sell(200, **primary(mes=200, hard=105), **opted),
    }
    market.to("16:55")
    market.cancel(offer)
    market.to("17:12")
    waiting = [name for name, placed in named.items() if market.place(placed) == "eod_container"]
    assert waiting == ["G1", "G2", "G3", "G4", "P3", "P6"]
    assert market.listing.indicative is None

    auction = market.to("17:16")

    assert matches(auction, **named) == [
        ("O1", "G4", 100, 105),
        ("O3", "G4", 400, 105),
        ("O3", "P3", 100, 105),
        ("G1", "P3", 200, 105),
        ("G1", "P6", 200, 105),
    ]
    [shown] = (event.print for event in only(Printed, auction))
    assert (shown.type, shown.price, shown.size) == ("VT", 105_000, 1_000)
