"""Positions by account: the house's and each client's are kept apart."""

from datetime import timedelta

import pytest

from engine.exchange import Exchange
from engine.model.actions import Admit
from engine.model.events import PositionsCarried
from engine.model.firms import Member
from engine.model.orders import Capacity
from engine.model.requests import Leg
from engine.state.accounts import account_positions
from tests.support.engine import MEMBERS, MONDAY, cents, only

OWN, FUND, TRUST = MEMBERS["ALPHA"].account, "55555555", "66666666"
AGENCY = Capacity.AGENCY
TUESDAY, WEDNESDAY = MONDAY + timedelta(days=1), MONDAY + timedelta(days=2)


@pytest.fixture
def market(market):
    market.open("KRU", at=10_000)
    return market


def bought(market, size, at=10_000, **terms):
    market.sell(size, at=at)
    return market.buy(size, **terms)


def held(market):
    return [
        ("house" if each.house else "client", each.account, each.capacity, each.position.size)
        for each in account_positions(market.state, "ALPHA")
    ]


def test_a_sale_for_a_client_realises_nothing_for_the_house(market):
    bought(market, 100)
    market.buy(100, at=10_050, firm="BRAVO")
    market.sell(100, firm="ALPHA", account=FUND, capacity=AGENCY)

    assert held(market) == [("house", OWN, "P", 100), ("client", FUND, "A", -100)]
    assert [x.position.realised for x in account_positions(market.state, "ALPHA")] == [0, 0]
    assert market.state.positions["ALPHA", "KRU"].realised == cents(5_000)


def test_agency_trades_in_the_firms_own_account_are_not_the_houses(market):
    bought(market, 100)
    bought(market, 30, capacity=AGENCY)

    assert held(market) == [("house", OWN, "P", 100), ("client", OWN, "A", 30)]


def test_a_clients_account_has_one_position_whatever_its_capacities(market):
    bought(market, 100, account=FUND, capacity=AGENCY)
    as_principal = bought(market, 30, account=FUND)
    assert held(market) == [("client", FUND, None, 130)]

    market.bust(as_principal)

    assert held(market) == [("client", FUND, "A", 100)]


def test_an_amended_account_gets_only_the_later_fills(market):
    placed = market.buy(100, at=10_000, account=FUND, capacity=AGENCY)
    first = market.sell(40)
    market.amend(placed, account=TRUST)
    market.sell(60)
    market.correct(first, size=25)

    assert held(market) == [("client", FUND, "A", 25), ("client", TRUST, "A", 60)]


def test_a_cross_moves_shares_between_two_accounts(market):
    market.quote(9_990, 10_010)

    market.cross(500, 10_000, buy=Leg(FUND, AGENCY), sell=Leg(OWN))

    assert sorted(held(market)) == [("client", FUND, "A", 500), ("house", OWN, "P", -500)]


def test_a_report_counts_once_it_is_accepted(market):
    made = market.report(to="BRAVO", own=Leg(FUND, AGENCY))
    assert held(market) == []

    market.answer(made)

    assert held(market) == [("client", FUND, "A", 100)]


def test_positions_carry_over_days_and_through_a_snapshot(market):
    bought(market, 100)
    bought(market, 200, account=FUND, capacity=AGENCY)
    market.to("10:00", TUESDAY)
    bought(market, 5)
    market.to("10:00", WEDNESDAY)
    mistake = bought(market, 70, at=10_020, account=FUND, capacity=AGENCY)
    market.exchange = Exchange(market.exchange.definition, market.exchange.snapshot())
    assert held(market) == [("house", OWN, "P", 105), ("client", FUND, "A", 270)]

    market.bust(mistake)

    assert account_positions(market.state, "ALPHA")[1].position.cost == 200 * cents(10_000)


def test_a_firm_with_one_account_carries_its_position_without_an_event(market):
    bought(market, 100)

    assert not only(PositionsCarried, market.to("10:00", TUESDAY))
    assert held(market) == [("house", OWN, "P", 100)]


def test_a_day_that_ended_under_rules_without_accounts_leaves_its_net_to_the_house(market):
    bought(market, 100)
    bought(market, 200, account=FUND, capacity=AGENCY)
    older = Exchange(market.exchange.definition, market.exchange.snapshot())

    for event in market.to("10:00", TUESDAY):
        if not isinstance(event, PositionsCarried):
            older.state.replay(event)

    market.exchange = older
    assert held(market) == [("house", OWN, "P", 300)]


def test_a_new_traders_account_is_the_houses(market):
    market.send(Admit(member=Member("ALPHA", "Alpha", "ALPHAEQ", "777", TRUST)))

    bought(market, 100, account=TRUST)

    assert held(market) == [("house", TRUST, "P", 100)]
