from datetime import date

import pytest

from engine.model.actions import Suspend, SuspendMember
from engine.model.events import Printed, PrintRevised
from engine.model.firms import Participant
from engine.model.orders import Capacity, Side
from engine.model.requests import Leg
from engine.model.trades.statistics import Statistics
from tests.support.engine import Market, cents, code, listed, only, trade_in

FRIDAY, TUESDAY = date(2026, 2, 27), date(2026, 3, 3)
AGENCY = Leg("11111111", Capacity.AGENCY)

# The market model's table of types: single-sided, dual-sided, published, in the statistics.
TYPES = {
    "BT": "YYYY",
    "BK": "-YYY",
    "CF": "YYYY",
    "OD": "-Y--",
    "GU": "-Y--",
    "LC": "YYY-",
    "NC": "YY--",
    "LT": "Y-YY",
    "NX": "Y-YY",
    "OP": "Y-YY",
    "OX": "YY--",
    "PF": "YYYY",
    "PC": "YYY-",
    "TX": "YY--",
    "WX": "YY--",
}


@pytest.mark.parametrize(("kind", "expected"), TYPES.items())
def test_each_type_has_its_models_publication_and_effect_on_statistics(kind, expected):
    market = Market(listed("ZA11"))
    terms = {"kind": kind, "at": 101, "agreed_at": market.time("16:00", FRIDAY)}

    single, dual = market.report(**terms), market.report(**terms, to="BRAVO")
    happened = single if code(dual) else market.answer(dual)

    seen = (
        not code(single),
        not code(dual),
        only(Printed, happened),
        market.listing.statistics.off_volume,
    )
    assert "".join("Y" if each else "-" for each in seen) == expected
    assert {code(single), code(dual)} <= {None, 7021}


def test_an_off_book_trade_moves_only_its_own_statistics_and_the_overall_vwap(market):
    market.open().trade(100, at=10_000)
    references = market.listing.references

    market.report(size=200, at=11_000.5)

    today = market.listing.statistics
    assert (today.high, today.last, today.vwap, today.volume) == (*[cents(10_000)] * 3, 100)
    assert (today.off_trades, today.off_volume, today.overall_vwap) == (1, 200, cents(10_667))
    assert market.listing.references == references


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"kind": "AT"}, 7003),
        ({"kind": "NX"}, 7003),
        ({"kind": "BT", "size": 2_399_999}, 7001),
        ({"kind": "BT", "size": 2_400_000}, None),
        ({"kind": "OP", "own": AGENCY}, 7028),
        ({"kind": "OP", "own": AGENCY, "other": Leg("22222222")}, None),
        ({"size": 0}, 7001),
        ({"at": 0}, 7000),
        ({"own": Leg("1")}, 900001),
        ({"to": "NOBODY"}, 9101),
        ({"symbol": "NOPE"}, 9000),
    ],
)
def test_a_report_is_validated(market, terms, expected):
    assert code(market.report(**terms)) == expected


@pytest.mark.parametrize(
    ("kind", "clock", "day", "expected"),
    [
        ("LT", "00:00", FRIDAY, None),
        ("LT", "23:59", date(2026, 2, 26), 134124),
        ("LT", "08:31", None, 134124),
        ("PC", "08:00", None, 134124),
    ],
)
def test_a_report_may_be_backdated_by_one_trading_day(market, kind, clock, day, expected):
    assert code(market.report(kind, agreed_at=market.time(clock, day))) == expected


@pytest.mark.parametrize(
    ("clock", "expected"),
    [("07:59:59", 7502), ("08:00", None), ("17:02", None), ("18:14:59", None), ("18:15", 7502)],
)
def test_reporting_runs_from_eight_to_the_end_of_the_day(market, clock, expected):
    market.to(clock, TUESDAY)

    assert code(market.report()) == expected


def test_reporting_stays_open_for_a_halted_or_suspended_instrument(market):
    market.open().halt()
    market.act(Suspend)

    assert code(market.report()) is None


def test_a_dual_sided_report_is_no_trade_until_the_counterparty_accepts(market):
    report = market.report(to="BRAVO")
    assert (market.status(report), market.state.positions) == ("pending", {})
    assert not only(Printed, report)
    assert [code(market.answer(report, firm)) for firm in ("ALPHA", "CEDAR")] == [900011, 7004]

    accepted = market.answer(report)

    assert (trade_in(accepted).id, market.status(report)) == (trade_in(report).id, "live")
    assert trade_in(accepted).seller.account == "22222222"
    assert [market.state.positions[firm, "KRU"].size for firm in ("ALPHA", "BRAVO")] == [100, -100]


@pytest.mark.parametrize(
    ("end", "status"),
    [
        (lambda market, report: market.answer(report, accept=False), "declined"),
        (lambda market, report: market.revoke(report), "withdrawn"),
        (
            lambda market, _: market.send(SuspendMember(who=Participant("ALPHA", "ALPHAEQ"))),
            "withdrawn",
        ),
        (lambda market, _: market.to("18:15"), "lapsed"),
    ],
)
def test_a_report_can_end_without_a_trade(market, end, status):
    report = market.report(to="BRAVO")

    end(market, report)

    assert market.status(report) == status
    assert code(market.answer(report)) in (7019, 7502)
    assert code(market.bust(report)) == 7004


def test_a_single_sided_trade_is_cancelled_by_one_request(market):
    made = market.report()

    assert [event.print.size for event in only(PrintRevised, market.revoke(made))] == [0]
    assert market.listing.statistics == Statistics(cents(10_000))
    assert code(market.revoke(made)) == 7019


def test_cancelling_an_unpublished_trade_publishes_nothing(market):
    assert not only(PrintRevised, market.revoke(market.report("OX")))


@pytest.mark.parametrize("on_book", [True, False])
def test_a_trade_between_two_firms_is_cancelled_only_if_both_agree(market, on_book):
    market.open().sell(100, at=10_000)
    made = market.buy(100) if on_book else market.answer(market.report(to="BRAVO"))

    assert [code(market.revoke(made)), code(market.revoke(made))] == [None, 900012]
    market.answer(made, accept=False)
    assert market.status(made) == "live"
    market.revoke(made)
    market.revoke(made, "BRAVO")

    assert market.status(made) == "cancelled"
    assert market.state.positions["ALPHA", "KRU"].size == 0


def test_a_firm_that_traded_with_itself_on_the_book_asks_for_both_sides(market):
    made = market.open().trade(10, at=10_000)

    market.revoke(made, "CEDAR", side=Side.BUY)
    assert market.status(made) == "live"
    market.revoke(made, "CEDAR", side=Side.SELL)

    assert market.status(made) == "cancelled"


def test_yesterdays_trade_is_reversed_by_an_equal_and_opposite_contra(market):
    market.open().sell(100, at=10_000)
    made, then = market.buy(100), market.now
    market.to("09:30", TUESDAY)
    assert code(market.revoke(made)) == 7004

    market.answer(market.report("PC", to="BRAVO", side=Side.SELL, agreed_at=then))

    assert {held.size for held in market.state.positions.values()} == {0}
    assert market.listing.statistics == Statistics(cents(10_000))
