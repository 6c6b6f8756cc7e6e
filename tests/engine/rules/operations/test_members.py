"""Market Operations acting on members and on their behalf, and the audit trail of those actions."""

from datetime import date

import pytest
from msgspec.structs import replace

from engine.model import actions, requests
from engine.model.events import ActionRefused, Audited, OrderAmended, OrderCancelled
from engine.model.firms import Member, Participant
from engine.model.operations.markers import Marker
from engine.model.orders import Side
from engine.model.sessions import Scope
from tests.support.engine import MEMBERS, MONDAY, cents, code, only, order, order_in

ALPHA = MEMBERS["ALPHA"]
TRADERS = {
    "first": ALPHA,
    "colleague": replace(ALPHA, trader="10002"),
    "other group": replace(ALPHA, group="ALPHAFI"),
    "other firm": MEMBERS["BRAVO"],
}


@pytest.fixture
def placed(market):
    for member in TRADERS.values():
        market.send(actions.Admit(member=member))
    return {name: market.buy(10, at=9_000, owner=each.owner()) for name, each in TRADERS.items()}


@pytest.mark.parametrize(
    ("who", "reached"),
    [(ALPHA.who, 1), (Participant("ALPHA", "ALPHAEQ"), 2), (Participant("ALPHA"), 3)],
    ids=["trader", "group", "firm"],
)
def test_a_suspension_cancels_and_refuses_the_orders_of_all_that_it_covers(
    market, placed, who, reached
):
    happened = market.send(actions.SuspendMember(who=who))
    market.to("10:00", date(2026, 3, 3))

    def codes():
        return [code(market.buy(1, at=9_000, owner=each.owner())) for each in TRADERS.values()]

    cancelled = [event.order.id for event in only(OrderCancelled, happened) if event.by_operations]
    assert cancelled == [order_in(each).id for each in placed.values()][:reached]
    assert codes() == [9102] * reached + [None] * (4 - reached)
    market.send(actions.ReinstateMember(who=who))
    assert codes() == [None] * 4


def test_member_suspensions_that_make_no_sense_are_refused(market):
    suspend, reinstate = actions.SuspendMember, actions.ReinstateMember
    market.send(suspend(who=Participant("BRAVO")))

    assert code(market.send(suspend(who=Participant("BRAVO")))) == 900102
    assert code(market.send(reinstate(who=MEMBERS["BRAVO"].who))) == 900103
    assert code(market.send(suspend(who=Participant("ALPHA", "BRAVOEQ")))) == 9101
    assert code(market.report(to="BRAVO")) == 9102


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, None),
        ({"firm": "DUIKER"}, 900110),
        ({"trader": "a b"}, 900110),
        ({"name": "a\nb"}, 900110),
        ({"account": "123"}, 900001),
    ],
)
def test_a_new_participant_is_checked_and_can_then_trade(market, changes, expected):
    member = replace(Member("NEW", "New & Co", "NEWEQ", "1", "12345678"), **changes)

    assert code(market.send(actions.Admit(member=member))) == expected
    assert code(market.buy(1, at=9_000, owner=member.owner())) == (expected and 9101)


def test_a_mass_cancel_takes_a_members_orders_or_a_scopes_even_overnight(market, placed):
    carried = market.buy(10, at=9_000, tif="GTC")
    market.send(actions.RemoveAll(who=Participant("ALPHA", "ALPHAFI")))
    assert [name for name, each in placed.items() if not market.place(each)] == ["other group"]
    assert code(market.send(actions.RemoveAll(scope=Scope.SYMBOL, name="BVW"))) == 2000
    assert code(market.send(actions.RemoveAll())) == 900101

    market.to("20:00")
    market.send(actions.RemoveAll(scope=Scope.MARKET, name="JSE"))

    assert market.place(carried) is None


def test_an_order_for_a_member_is_marked_and_a_refused_one_is_kept_from_it(market):
    def on_behalf(request):
        return market.send(actions.OnBehalf(request=request))

    entered = order_in(on_behalf(order("KRU", Side.BUY, 10, at=9_000)))
    naming = {"owner": entered.owner, "symbol": "KRU", "order_id": entered.id}
    [amended] = only(OrderAmended, on_behalf(requests.AmendOrder(**naming, price=cents(9_001))))
    refused = on_behalf(order("KRU", Side.BUY, 0)) + on_behalf(
        requests.AmendOrder(**naming, size=0)
    )

    assert (entered.by_operations, entered.client_id) == (True, "O00000000001")
    assert amended.by_operations
    assert [type(event) for event in refused] == [ActionRefused] * 2


def test_a_marker_replaces_its_own_kind_and_goes_after_its_last_day(market):
    def mark(name, last):
        return code(market.send(actions.SetMarker(symbol="KRU", marker=Marker(name, MONDAY, last))))

    assert [mark("ZZ", MONDAY), mark("XD", date(2026, 3, 1))] == [900111, 900111]
    assert (
        mark("XD", date(2026, 4, 1)) is mark("GT", date(2026, 3, 3)) is mark("XD", MONDAY) is None
    )

    market.to("10:00", date(2026, 3, 3))

    assert [marker.code for marker in market.listing.markers] == ["GT"]
    assert code(market.send(actions.ClearMarker(symbol="KRU", code="XD"))) == 900109


def test_an_action_is_audited_with_its_author_reason_and_outcome_even_if_refused(market):
    market.buy(10)
    signed = {"author": "Desk 1", "note": "Results at ten", "reason": 2}

    done, refused = (only(Audited, market.halt(**signed))[0] for _ in range(2))

    reason = "Announcement expected: Results at ten"
    assert done == Audited(
        market.now,
        "Desk 1",
        "Halt",
        "KRU",
        reason,
        True,
        "It expired 1 order of 1 firm.",
        "KRU O00000000001",
    )
    assert (refused.done, refused.outcome) == (False, "KRU is halted already.")
    assert code(market.resume()) is None
    assert code(market.halt(note="x" * 501)) == 900112
