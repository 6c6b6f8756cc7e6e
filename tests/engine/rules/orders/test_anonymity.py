"""No request tells a firm whether an ID of another firm's is live."""

import pytest
from msgspec.structs import replace

from engine.model import actions, requests
from engine.model.orders import Side, TimeInForce
from engine.model.sessions import Session
from tests.support.engine import MEMBERS, cents, code, jakarta, order, order_in, trade_in

STRANGER = {"owner": MEMBERS["DUIKER"].owner(), "symbol": "ONE"}
MISSING = 999


@pytest.fixture
def market():
    return jakarta().open()


def order_requests(number):
    named = STRANGER | {"order_id": number}
    changes = [{"size": 0}, {"size": 200}, {"price": 1}, {"tif": TimeInForce.IOC}]
    return [
        *(requests.CancelOrder(**named, side=side) for side in (None, *Side)),
        *(requests.AmendOrder(**named, **x, side=side) for x in changes for side in Side),
    ]


def trade_requests(number):
    named = STRANGER | {"trade_id": number}
    return [
        *(requests.RevokeTrade(**named, side=side) for side in (None, *Side)),
        *(requests.AnswerTrade(**named, accept=accept) for accept in (True, False)),
    ]


def advert_requests(number):
    named = STRANGER | {"advert_id": number}
    amendments = (
        requests.Advertise(**named, side=side, size=size, price=cents(4_500))
        for side in Side
        for size in (0, 100)
    )
    return [requests.WithdrawAdvert(**named), *amendments]


@pytest.mark.parametrize("session", [None, Session.PAUSE, Session.HALT])
def test_another_firms_id_gets_the_answer_that_a_missing_one_gets(market, session):
    live = [
        (order_requests, order_in(market.buy(100, at=4_400)).id),
        (trade_requests, trade_in(market.trade(100, at=4_500)).id),
        (trade_requests, trade_in(market.report("ND", at=4_500, to="BRAVO")).id),
        (advert_requests, market.advertise(100, at=4_500)[0].advert.id),
    ]
    if session:
        market.halt(session=session)

    for requests_for, number in live:
        for theirs, missing in zip(requests_for(number), requests_for(MISSING), strict=True):
            answer = market.send(theirs)
            assert answer == market.send(missing)
            assert code(answer) not in (None, 9101)


def test_two_firms_without_logins_do_not_share_client_ids(market):
    entered = market.send(actions.OnBehalf(request=order("ONE", Side.SELL, 100, at=4_600)))
    leg = requests.Leg("11111111")

    crossed = market.cross(100, at=4_500, buy=replace(leg, client_id=order_in(entered).client_id))

    assert code(crossed) is None
