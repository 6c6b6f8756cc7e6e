from datetime import date, timedelta

import pytest

from engine.exchange import Exchange
from engine.model.events import OrderExpired
from engine.model.orders import Side
from tests.support.engine import (
    MONDAY,
    Market,
    code,
    listed,
    matches,
    only,
    stop,
    story,
)

BUY, SELL = Side
TUESDAY = date(2026, 3, 3)


@pytest.fixture
def market(market):
    """A market in the opening call of BVW, which also has an intraday auction."""
    market.symbol = "BVW"
    return market


CLOCKS = "08:45", "10:00", "12:05", "13:00", "16:55", "17:03", "17:08", "17:13", "17:30", "19:00"


@pytest.mark.parametrize(
    ("tif", "places"),
    [
        ("DAY", "book book book book book book book book book -"),
        ("GTC", "book book book book book book book book book book"),
        ("OPG", "book - - - - - - - - -"),
        ("GFX", "parked parked book - - - - - - -"),
        ("GFA", "book parked book parked book parked parked parked parked -"),
        ("ATC", "parked parked parked parked book - - - - -"),
        ("CPX", "parked parked parked parked parked parked book - - -"),
        ("GDX", "parked parked parked parked parked parked parked eod_container - -"),
    ],
)
def test_where_an_order_is_through_the_day(market, tif, places):
    placed, seen = market.buy(10, at=100, tif=tif), []
    for clock in CLOCKS:
        market.to(clock)
        seen.append(market.place(placed) or "-")

    assert seen == places.split()


@pytest.mark.parametrize(
    ("tif", "codes"),
    [
        ("DAY", "- - - - - 9015 - 1524 9011 9005"),
        ("IOC", "1506 - 1506 - 1506 9015 - 1524 9011 9005"),
        ("FOK", "1506 - 1506 - 1506 9015 - 1524 9011 9005"),
        ("OPG", "- 1507 1507 1507 1507 9015 1507 1524 9011 9005"),
        ("GFX", "- - - 1524 1524 9015 1524 1524 9011 9005"),
        ("GFA", "- - - - - 9015 1524 1524 9011 9005"),
        ("ATC", "- - - - - 9015 1524 1524 9011 9005"),
        ("CPX", "- - - - - 9015 - 1524 9011 9005"),
        ("GDX", "- - - - - 9015 - - 9011 9005"),
    ],
)
def test_which_sessions_take_a_time_in_force(market, tif, codes):
    seen = []
    for clock in CLOCKS:
        market.to(clock)
        seen.append(f"{code(market.buy(10, at=100, tif=tif)) or '-'}")

    assert seen == codes.split()


@pytest.mark.parametrize(
    ("segment", "tif"), [("ZA01", "GFX"), ("ZA04", "ATC"), ("ZA04", "CPX"), ("ZA11", "GDX")]
)
def test_an_order_for_a_session_that_the_segment_lacks_is_refused(segment, tif):
    assert code(Market(listed(segment)).open().buy(10, at=100, tif=tif)) == 1524


def test_a_parked_order_neither_shows_nor_trades(market):
    market.open().buy(10, at=100, tif="ATC")

    assert story(market.sell(10, at=100)) == []
    assert market.listing.quote.bid is None


def test_injected_orders_queue_behind_the_book_in_their_parked_priority(market):
    market.to("13:00")
    grown, shrunk, plain = (market.buy(10, at=100, tif=tif) for tif in ("ATC", "GFA", "DAY"))
    market.amend(grown, size=11)
    market.amend(shrunk, size=9)
    market.to("16:55")
    late = market.buy(10, at=100)
    market.sell(40, at=100)

    made = matches(market.to("17:01"), grown=grown, shrunk=shrunk, plain=plain, late=late)

    assert [buyer for buyer, *_ in made] == ["plain", "shrunk", "grown", "late"]


def test_a_gfa_order_joins_a_volatility_auction_and_its_remainder_is_parked_again():
    market = Market().open(at=10_000)
    placed = market.sell(30, at=10_200, tif="GFA")
    market.sell(10, at=10_300)
    market.buy(10, at=10_300)

    assert market.story(market.wait(360)) == ["10 @ 10,200", "continuous"]
    assert market.place(placed) == "parked"


def test_a_halt_keeps_a_calls_orders_only_if_the_same_call_resumes(market):
    placed = market.buy(10, at=100, tif="OPG")
    market.halt()
    market.resume()
    assert market.place(placed) == "book"

    market.halt()
    market.to("09:30")

    assert story(market.resume()) == ["reopening auction", "expired 10: session over"]


def test_a_gtt_order_expires_at_its_time_even_in_a_halt(market):
    placed = market.open().buy(10, at=100, tif="GTT", expires_at=market.time("10:00"))
    market.amend(placed, expires_at=market.time("10:30"))
    market.halt()

    assert story(market.to("10:29:59.999")) == []
    assert story(market.to("10:30")) == ["expired 10: time"]


@pytest.mark.parametrize(
    ("clock", "expected"), [("08:30", 1501), ("17:14:59", None), ("17:15", 900008)]
)
def test_a_gtt_time_is_after_now_and_before_post_close(market, clock, expected):
    assert code(market.buy(10, at=100, tif="GTT", expires_at=market.time(clock))) == expected


@pytest.mark.parametrize(("days", "expected"), [(-1, 1501), (0, None), (90, None), (91, 900008)])
def test_a_gtd_date_is_within_ninety_days(market, days, expected):
    placed = market.buy(10, at=100, tif="GTD", expires_on=MONDAY + timedelta(days))

    assert code(placed) == expected


@pytest.mark.parametrize(
    "terms", [{"tif": "GTT"}, {"tif": "GTD"}, {"expires_on": TUESDAY}, {"expires_at": 2**50}]
)
def test_an_expiry_goes_with_its_own_time_in_force(market, terms):
    assert code(market.buy(10, at=100, **terms)) == 900008


@pytest.mark.parametrize(("until", "last_day"), [(3, 3), (7, 6)], ids=["Tuesday", "Saturday"])
def test_a_gtd_order_ends_with_the_last_trading_day_that_it_covers(market, until, last_day):
    market.buy(10, at=100, tif="GTD", expires_on=date(2026, 3, until))

    [ended] = only(OrderExpired, market.to("09:00", date(2026, 3, 10)))

    assert (ended.at, ended.expiry) == (market.time("18:15", date(2026, 3, last_day)), "date")


def test_a_gtc_order_lasts_ninety_days_and_an_amendment_does_not_renew_it():
    market = Market(listed("ZA03"), day=TUESDAY)
    placed = market.buy(10, at=100, tif="GTC")
    market.to("10:00", TUESDAY + timedelta(90))
    assert code(market.amend(placed, size=20)) is None

    [ended] = only(OrderExpired, market.to("08:00", TUESDAY + timedelta(91)))

    assert ended.expiry == "duration"


def test_carried_orders_keep_their_priority_across_a_night_and_a_restart(market):
    first = market.buy(10, at=100, tif="GTD", expires_on=TUESDAY)
    second = market.buy(10, at=100, tif="GTC")
    waiting = market.buy(10, tif="GTC", **stop(100, limit=100))
    market.amend(first, size=11)
    market.to("07:30", TUESDAY)
    assert market.listing.quote.bid.size == 21
    market.exchange = Exchange(market.exchange.definition, market.exchange.snapshot())
    market.to("09:15")
    today = market.buy(10, at=100)

    made = market.sell(31) + market.sell(10)

    buyers = matches(made, first=first, second=second, today=today, waiting=waiting)
    assert [buyer for buyer, *_ in buyers] == ["second", "first", "today", "waiting"]


def test_a_new_expiry_date_keeps_the_orders_place(market):
    market.open()
    first, second = (market.buy(10, at=100, tif="GTD", expires_on=MONDAY) for _ in range(2))
    market.amend(first, expires_on=TUESDAY)

    assert matches(market.sell(1), first=first, second=second) == [("first", None, 1, 100)]


def test_in_the_cross_better_orders_keep_their_limits_and_worse_ones_sit_out(market):
    market.open().buy(10, at=103)
    market.buy(10, at=99)
    market.to("17:07")

    assert story(market.sell(15, at=90)) == ["10 @ 100"]
    assert market.book == [(BUY, 10, 99), (SELL, 5, 90)]


def test_the_cross_fixes_prices_and_the_eod_auction_all_but_size(market):
    resting, dark = market.buy(10, at=100), market.buy(10, at=100, tif="GDX")
    market.to("17:07")
    assert code(market.buy(10, at=99)) == 1207
    assert code(market.buy(10, **stop(100))) == code(market.cross(10, at=100)) == 1400
    assert code(market.amend(resting, at=101)) == 900006
    assert code(market.amend(resting, account="10000002")) is None

    market.to("17:12")

    assert code(market.buy(10, at=101, tif="GDX")) == 1207
    assert code(market.amend(dark, account="10000002")) == 900006
    assert code(market.amend(dark, size=20)) is None


def test_a_gdx_order_that_grows_goes_to_the_bottom_of_the_container(market):
    first, second = (market.buy(10, at=at, tif="GDX") for at in (105, 100))
    market.to("17:12")
    market.amend(first, size=11)
    market.sell(10, at=100, tif="GDX")

    assert matches(market.to("17:16"), first=first, second=second) == [("second", None, 10, 100)]
