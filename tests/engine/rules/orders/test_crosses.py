import pytest

from engine.model.events import OrderAccepted, OrderFilled, Printed
from engine.model.requests import Leg
from tests.support.engine import MEMBERS, code, only, pegged, story


def test_a_cross_trades_between_two_accounts_and_touches_no_order(market):
    market.open("BVW").quote(100, 110)
    peg, book = market.buy(300, **pegged()), market.book

    happened = market.cross(500, at=101)

    assert [e.order.account for e in only(OrderFilled, happened)] == ["11111111", "22222222"]
    assert [type(event) for event in happened[:2]] == [OrderAccepted, OrderAccepted]
    assert only(Printed, happened)[0].print.type == "XT"
    assert (market.book, market.place(peg)) == (book, "hidden")


def test_a_cross_counts_in_the_statistics_but_sets_no_open_or_reference(market):
    market.open().cross(10, at=10_200)

    today = market.listing.statistics
    assert (today.volume, today.high, today.last, today.open) == (10, 10_200_000, 10_200_000, None)
    assert market.listing.references.dynamic == 10_000_000
    market.to("17:02")
    assert market.listing.statistics.close == 10_000_000


@pytest.mark.parametrize(
    ("price", "expected"), [(9_000, 900010), (9_001, None), (10_999, None), (11_000, 900010)]
)
def test_a_cross_is_strictly_inside_the_spread_and_trips_nothing(market, price, expected):
    market.open().quote(9_000, 11_000)

    assert code(market.cross(10, at=price)) == expected
    assert market.listing.session == "continuous"


@pytest.mark.parametrize(("price", "expected"), [(10_299, None), (10_300, 1227), (9_990, 900010)])
def test_with_a_side_missing_a_cross_is_inside_the_dynamic_band(market, price, expected):
    market.open().buy(10, at=9_990)

    assert code(market.cross(10, at=price)) == expected


def test_a_call_takes_no_cross(market):
    assert story(market.cross(10, at=10_000)) == ["refused 1400", "refused 1400"]


def test_one_bad_side_refuses_both(market):
    happened = market.open().cross(10, at=10_000, sell=Leg("short"))

    assert story(happened) == ["refused 900001", "refused 900001"]
    assert market.state.positions == {}


def test_a_cross_and_each_side_need_client_ids_of_their_own(market):
    def cross(own, buy, sell):
        legs = {"buy": Leg("11111111", client_id=buy), "sell": Leg("22222222", client_id=sell)}
        owner = MEMBERS["ALPHA"].owner("ALPHA1")
        return code(market.cross(10, at=10_000, owner=owner, client_id=own, **legs))

    market.open()
    assert cross("x", "a", "a") == 6
    assert cross("x", "a", "b") is None
    assert cross("x", "c", "d") == cross("y", "c", "b") == 6
