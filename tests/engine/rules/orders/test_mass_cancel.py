import pytest
from msgspec.structs import replace

from engine.model.actions import Admit
from engine.model.events import MassCancelled
from engine.model.requests import MassCancel
from tests.support.engine import MEMBERS, Market, code, listed, only, pegged, stop

ALPHA = MEMBERS["ALPHA"]
COLLEAGUE = replace(ALPHA, trader="10002")


@pytest.fixture
def placed(market):
    market.send(Admit(member=COLLEAGUE))
    market.open("KRU")
    placed = {"limit": market.buy(10, at=9_000), "other firm": market.sell(10, at=11_000)}
    placed["colleague"] = market.buy(10, at=9_000, owner=COLLEAGUE.owner())
    market.symbol = "BVW"
    placed |= {"stop": market.buy(10, **stop(200)), "peg": market.buy(300, **pegged())}
    return placed | {"parked": market.buy(10, at=100, tif="ATC")}


@pytest.mark.parametrize(
    ("scope", "gone"),
    [
        ({}, "limit colleague stop peg parked"),
        ({"symbol": "KRU"}, "limit colleague"),
        ({"segment": "ZA03"}, "stop peg parked"),
        ({"trader": ("ALPHAEQ", "10002")}, "colleague"),
        ({"trader": ("ALPHAEQ", "10001"), "symbol": "KRU"}, "limit"),
        ({"symbol": "ETO"}, ""),
    ],
)
def test_a_mass_cancel_takes_the_firms_orders_in_its_scope(market, placed, scope, gone):
    happened = market.send(MassCancel(**{"owner": ALPHA.owner(), "symbol": ""} | scope))

    assert [name for name, each in placed.items() if not market.place(each)] == gone.split()
    assert only(MassCancelled, happened)[0].orders == len(gone.split())


@pytest.mark.parametrize(
    ("scope", "expected"),
    [
        ({"symbol": "NOPE"}, 9000),
        ({"segment": "ZA15"}, 900101),
        ({"trader": ("BRAVOEQ", "20001")}, 9101),
    ],
)
def test_an_unknown_scope_cancels_nothing(market, placed, scope, expected):
    assert (
        code(market.send(MassCancel(**{"owner": ALPHA.owner(), "symbol": ""} | scope))) == expected
    )
    assert all(map(market.place, placed.values()))


def test_carried_orders_cannot_be_mass_cancelled_before_the_opening_call():
    market = Market(listed("ZA03"))
    placed = market.buy(10, at=100, tif="GTC")
    market.wait(23 * 3_600)

    assert code(market.send(MassCancel(owner=ALPHA.owner(), symbol=""))) == 9014
    assert market.place(placed) == "book"
