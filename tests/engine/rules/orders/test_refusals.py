from datetime import date

import pytest
from msgspec.structs import replace

from engine.model.firms import Owner
from engine.model.orders import OrderType
from tests.support.engine import Market, code, jse


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"size": 0}, 1000),
        ({"size": -10}, 1000),
        ({"size": 15}, 1002),
        ({"size": 100_000_000}, 1003),
        ({"at": 2_500.5}, 1201),
        ({"at": 0}, 900002),
        ({"at": 10_000_000}, 900002),
        ({"at": None, "type": OrderType.LIMIT}, 900002),
        ({"size": 99_999_990, "at": 9_000_000}, 900003),
        ({"account": "1234567"}, 900001),
        ({"account": "١٢٣٤٥٦٧٨"}, 900001),
        ({"client_id": "x" * 65}, 900005),
        ({"owner": Owner("ALPHA", "BRAVOEQ", "20001")}, 9101),
    ],
)
def test_a_bad_order_gets_its_code_and_changes_nothing(market, terms, expected):
    market.open("ETO").sell(10, at=2_500)
    before = market.book, replace(market.listing)

    [rejected] = market.buy(**{"size": 10, "at": 2_500} | terms)

    assert rejected.refusal.code == expected
    assert rejected.refusal.text.endswith(".")
    assert (market.book, market.listing) == before


def test_an_unknown_instrument_is_refused(market):
    market.symbol = "NOPE"

    assert code(market.buy(10, at=100)) == 9000


@pytest.mark.parametrize(
    ("clock", "expected"),
    [
        ("06:59", 9005),
        ("07:00", 9014),
        ("17:02", 9015),
        ("17:12", 1524),
        ("17:20", 9011),
        ("18:15", 9005),
    ],
)
def test_a_session_that_takes_no_orders_says_which_it_is(market, clock, expected):
    market.to(clock, date(2026, 3, 3))

    assert code(market.buy(10, at=10_000)) == expected


@pytest.mark.parametrize("tif", ["IOC", "FOK"])
def test_a_call_takes_no_immediate_orders(market, tif):
    assert code(market.buy(10, at=10_000, tif=tif)) == 1506


def test_a_client_id_is_used_once_a_day_by_each_login(market):
    def buy(login):
        return code(market.buy(10, at=10_000, login=login, client_id="same"))

    assert [buy("ALPHA1"), buy("ALPHA1"), buy("ALPHA2")] == [None, 6, None]
    market.to("08:45", date(2026, 3, 3))
    assert buy("ALPHA1") is None


def test_a_firm_s_open_orders_are_capped():
    market = Market(profile=replace(jse(), limits=replace(jse().limits, open_orders_per_firm=2)))
    first = market.buy(1, at=9_000)
    market.buy(1, at=9_000)

    assert code(market.buy(1, at=9_000)) == 900004
    market.cancel(first)
    assert code(market.buy(1, at=9_000)) is None
