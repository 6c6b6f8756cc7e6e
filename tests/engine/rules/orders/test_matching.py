import pytest

from engine.model.events import OrderAccepted, OrderEvent, Printed, QuoteChanged, Traded
from engine.model.ids import order_id, order_number, trade_id
from engine.model.orders import Side
from engine.model.prices import parse_price, price_text
from tests.support.engine import cents, filled, only, order_in, story

BUY, SELL = Side


@pytest.fixture
def market(market):
    return market.open("BVW")


def test_an_order_takes_the_best_price_first_and_then_the_oldest(market):
    dear, first, second = market.sell(10, at=101), market.sell(10, at=100), market.sell(10, at=100)

    events = market.buy(25, at=101)

    assert story(events) == ["10 @ 100", "10 @ 100", "5 @ 101"]
    assert filled(events)[1::2] == [order_in(placed).id for placed in (first, second, dear)]
    assert market.book == [(SELL, 5, 101)]


def test_what_a_limit_order_cannot_trade_rests(market):
    market.sell(10, at=100)
    market.sell(10, at=102)

    assert story(market.buy(30, at=101)) == ["10 @ 100"]
    assert market.book == [(BUY, 20, 101), (SELL, 10, 102)]


def test_a_market_order_expires_when_the_book_runs_out(market):
    market.buy(10, at=99)

    assert story(market.sell(25)) == ["10 @ 99", "expired 15: no liquidity"]


def test_ioc_keeps_only_what_trades_at_once(market):
    market.sell(60, at=100)

    assert story(market.buy(100, at=100, tif="IOC")) == ["60 @ 100", "expired 40: immediate"]
    assert market.book == []


def test_fok_trades_in_full_or_not_at_all(market):
    market.sell(60, at=100)
    market.sell(40, at=101)

    assert story(market.buy(100, at=100, tif="FOK")) == ["expired 100: not in full"]
    assert story(market.buy(100, at=101, tif="FOK")) == ["60 @ 100", "40 @ 101"]


def test_an_order_is_reported_as_new_before_its_fill(market):
    market.sell(10, at=100)

    assert isinstance(only(OrderEvent, market.buy(10))[0], OrderAccepted)


def test_a_firm_may_trade_with_itself(market):
    assert story(market.trade(10, at=100)) == ["10 @ 100"]


def test_an_automatic_trade_prints_under_its_own_id(market):
    events = market.trade(10, at=100)

    assert only(Printed, events)[0].print.id == only(Traded, events)[0].trade.id


def test_level_1_adds_up_the_best_price_and_ignores_the_rest(market):
    market.buy(10, at=99)
    market.buy(15, at=99)

    assert not only(QuoteChanged, market.buy(50, at=98))
    bid = market.listing.quote.bid
    assert (bid.price, bid.size, bid.orders) == (cents(99), 25, 2)


def test_statistics_follow_the_trades_and_round_down(market):
    for size, price in (1, 100), (1, 103), (1, 99):
        market.trade(size, at=price)

    today = market.listing.statistics
    assert [today.open, today.high, today.low, today.last] == [cents(p) for p in (100, 103, 99, 99)]
    assert (today.trades, today.volume, price_text(today.vwap)) == (3, 3, "100.666")


def test_selling_through_a_long_position_realises_it_and_goes_short(market):
    market.sell(100, at=50, firm="CEDAR")
    market.buy(100, firm="ALPHA")
    market.buy(150, at=60, firm="CEDAR")
    market.sell(150, firm="ALPHA")

    held = market.state.positions["ALPHA", "BVW"]
    assert (held.realised, held.size, held.average) == (cents(1_000), -50, cents(60))
    assert held.unrealised(cents(58)) == cents(100)


def test_ids_are_the_base_62_of_volume_02():
    assert order_id(61512470073704470) == "O04Xj7Wu76ta"
    assert order_number("O04Xj7Wu76ta") == 61512470073704470
    assert trade_id(1138517709214786) == "T5DIF33YV0"
    assert [order_number(text) for text in ("", "NONE", "O04Xj7Wu7-ta")] == [0, 0, 0]


@pytest.mark.parametrize("text", ["", ".", "1e3", "NaN", "1.0001", "١٢", "1,000"])
def test_text_that_is_no_price_is_refused(text):
    with pytest.raises(ValueError, match=r"not a number|decimal places"):
        parse_price(text)
