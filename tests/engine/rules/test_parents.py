"""Parent orders: their terms, their totals, and the children that they allow."""

from datetime import timedelta

import pytest

from engine.exchange import Exchange
from engine.model import actions, requests
from engine.model.events import ParentFilled, refusal_in
from engine.model.orders import Capacity
from engine.model.parents import MAX_LIVE_PARENTS, Algo, Tactic
from engine.model.refusals import Code
from tests.support.engine import MEMBERS, MONDAY, cents, code, only, order_in, pegged, stop
from tests.support.parents import CLIENT, ParentMarket


@pytest.fixture
def market():
    market = ParentMarket().open("KRU", at=10_000)
    market.quote(9_990, 10_010)
    return market


def totals(market):
    return market.parent.filled, market.parent.open, market.parent.room


def test_a_parent_counts_its_childrens_fills_and_open_shares(market):
    market.enter(3_000)
    happened = market.child(1_400, at=10_010)

    [fill] = only(ParentFilled, happened)
    assert (fill.size, fill.price, fill.quote.offer.size) == (1_000, cents(10_010), 1_000)
    assert totals(market) == (1_000, 400, 1_600)
    assert (market.parent.arrival, market.parent.average) == (cents(10_000), cents(10_010))

    market.cancel(happened)
    assert totals(market) == (1_000, 0, 2_000)


def test_a_child_takes_its_parents_account_and_capacity(market):
    market.enter(100)
    child = order_in(market.child(100, at=9_000))
    assert (child.account, child.capacity) == (CLIENT, Capacity.AGENCY)

    market.enter(100, account=MEMBERS["ALPHA"].account)
    assert order_in(market.child(100, at=9_000)).capacity is Capacity.PRINCIPAL


def test_the_last_fill_ends_the_parent_and_its_interval(market):
    market.enter(600)
    [fill] = only(ParentFilled, market.child(600))

    parent = market.parent
    assert (parent.status, parent.ended_at, parent.last_trade) == (
        "filled",
        market.now,
        fill.trade_id,
    )
    assert code(market.child(1)) is Code.UNKNOWN_PARENT


@pytest.mark.parametrize("terms", [{"at": 9_000}, stop(10_500), {"at": 9_000, "tif": "ATC"}])
def test_no_child_can_overfill_whether_it_is_in_the_book_or_waiting(market, terms):
    market.enter(1_000)
    market.child(300)
    market.child(500, **terms)

    refused = market.child(201, at=9_000)

    assert code(refused) is Code.OUTSIDE_PARENT
    assert "room for 200 shares: 300 of 1,000 are done, and 500" in refusal_in(refused).text
    assert code(market.child(200, at=9_000)) is None


def test_no_amendment_can_overfill_even_from_fix_or_market_operations(market):
    market.enter(1_000)
    placed = market.child(600, at=9_000)
    market.child(300, at=9_000)
    named = {"symbol": "KRU", "order_id": order_in(placed).id, "size": 701}
    over_fix = requests.AmendOrder(owner=MEMBERS["ALPHA"].owner("ALPHA1"), client_id="A", **named)

    assert code(market.send(over_fix)) is Code.OUTSIDE_PARENT
    assert code(market.send(actions.OnBehalf(request=over_fix))) is Code.OUTSIDE_PARENT
    assert code(market.amend(placed, size=700)) is None
    assert totals(market) == (0, 1_000, 0)


@pytest.mark.parametrize(
    "terms",
    [
        {"at": 10_006},
        {},
        stop(10_001),
        {"at": 10_000, "tif": "GTC"},
        pegged(mes=900_000),
        pegged(mes=900_000, hard=10_006),
    ],
)
def test_a_child_keeps_within_the_clients_limit_and_day(market, terms):
    market.enter(900_000, limit=10_005)

    assert code(market.child(900_000, **terms)) is Code.OUTSIDE_PARENT


def test_a_child_cannot_be_amended_out_of_its_parents_terms(market):
    market.enter(1_000, limit=10_005)
    placed = market.child(100, at=10_005)

    assert code(market.amend(placed, at=10_006)) is Code.OUTSIDE_PARENT
    assert code(market.amend(placed, account="55500002")) is Code.OUTSIDE_PARENT


def test_a_child_has_its_parents_side_instrument_and_firm(market):
    market.enter(1_000)
    number = market.parent.id

    assert code(market.sell(100, firm="ALPHA", parent=number)) is Code.OUTSIDE_PARENT
    stranger = market.buy(100, firm="BRAVO", parent=number)
    assert code(stranger) is Code.UNKNOWN_PARENT
    assert (order_in(stranger).account, order_in(stranger).parent) == ("20000001", 0)
    assert code(market.cancel_parent(owner=MEMBERS["BRAVO"].owner())) is Code.UNKNOWN_PARENT
    market.symbol = "BVW"
    assert code(market.child(100)) is Code.OUTSIDE_PARENT


def test_cancelling_a_parent_cancels_its_children_even_in_a_halt(market):
    market.enter(1_000)
    placed = market.child(400, at=9_000)
    market.halt()

    market.cancel_parent()

    assert (market.parent.status, market.place(placed)) == ("cancelled", None)
    assert totals(market) == (0, 0, 0)


def test_a_smaller_size_or_a_tighter_limit_cancels_the_children_that_no_longer_fit(market):
    market.enter(1_000)
    first, second, third = (market.child(300, at=at) for at in (9_900, 9_800, 9_700))

    market.change(size=700)
    assert [market.place(placed) for placed in (first, second, third)] == ["book", "book", None]
    market.change(limit=cents(9_850))
    assert [market.place(placed) for placed in (first, second)] == [None, "book"]
    market.change(remove_limit=True)
    assert (market.parent.limit, totals(market)) == (None, (0, 300, 400))


def test_a_size_can_be_cut_to_what_is_done_and_no_further(market):
    market.enter(1_000)
    market.child(400)

    assert code(market.change(size=399)) is Code.BELOW_FILLED
    market.change(size=400)
    assert market.parent.status == "filled"


@pytest.mark.parametrize(("algo", "status"), [("manual", "working"), ("twap", "paused")])
def test_a_cancelled_trade_reopens_a_filled_parent(market, algo, status):
    market.enter(500, algo)
    first = market.child(200)
    second = market.child(300)

    market.correct(first, at=10_000)
    assert (market.parent.status, market.parent.average) == ("filled", cents(10_006))
    market.bust(second)
    assert (market.parent.status, market.parent.last_trade) == (status, None)
    assert totals(market) == (200, 0, 300)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"size": 0}, "above zero"),
        ({"limit": 10_000.5}, "limit is in cents, and must be a multiple of the tick"),
        ({"account": "20000001"}, "not one of ALPHA's"),
        ({"firm": "DUIKER"}, "simulated firm"),
        ({"until": "09:00"}, "has passed"),
        ({"until": "18:30"}, "today, by 17:15"),
        ({"until": "12:00", "at_close": True}, "cannot finish in the closing auction"),
        ({"algo": "pov"}, "needs a percentage"),
        ({"algo": "pov", "percent": 51}, "from 1 to 50"),
        ({"algo": "twap", "clip": 10}, "no other algorithm takes one"),
        ({"algo": "iceberg", "clip": 101}, "no more than the order's size"),
        ({"instruction": "x" * 201}, "at most 200"),
        ({"instruction": "two\nlines"}, "one line"),
    ],
)
def test_a_faulty_parent_is_refused_with_its_cause(market, terms, words):
    assert words in refusal_in(market.enter(**{"size": 100} | terms)).text
    assert not market.state.parents


def test_the_end_time_is_the_latest_that_suits_the_tactic(market):
    ends = []
    for terms in {"algo": "vwap"}, {"algo": "vwap", "at_close": True}, {}:
        market.enter(100, **terms)
        ends.append(market.parent.until)

    assert ends == [market.time("16:50"), market.time("17:00"), market.time("17:15")]
    market.to("16:55")
    assert "no continuous trading left" in refusal_in(market.enter(100, "vwap")).text
    market.to("17:06")
    assert "no closing auction left" in refusal_in(market.enter(100, at_close=True)).text


def test_taking_over_a_paused_parent_puts_it_back_to_work(market):
    market.enter(100, "twap")
    market.change(paused=True)
    assert market.parent.status == "paused"

    market.change(tactic=Tactic(Algo.MANUAL))
    assert market.parent.status == "working"
    assert "no algorithm to pause" in refusal_in(market.change(paused=True)).text


def test_a_firm_works_a_bounded_number_of_parents(market):
    codes = [code(market.enter(100)) for _ in range(MAX_LIVE_PARENTS + 1)]

    assert codes == [None] * MAX_LIVE_PARENTS + [Code.BAD_PARENT]


def test_a_snapshot_and_a_replay_each_rebuild_the_parents(market):
    market.enter(2_000)
    market.child(1_200, at=10_010)
    definition, snapshot = market.exchange.definition, market.exchange.snapshot()

    for exchange in Exchange(definition, snapshot), Exchange(definition, tail=market.steps):
        assert exchange.snapshot() == snapshot
        market.exchange = exchange
        assert code(market.child(801, at=9_000)) is Code.OUTSIDE_PARENT
        market.steps.pop()


def test_parents_last_one_day(market):
    market.enter(1_000)
    market.child(100, at=9_000)

    market.to("09:30", MONDAY + timedelta(1))

    assert (market.state.parents, market.state.orders) == ({}, {})
