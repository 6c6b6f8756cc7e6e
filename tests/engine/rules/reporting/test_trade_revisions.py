from datetime import date

import pytest

from engine.model.actions import AmendStatistic, CancelRange, CancelTrades, CorrectTrade
from engine.model.descriptions.effects import effect_of
from engine.model.events import (
    Audited,
    FillRevised,
    OrderFilled,
    OrderRestated,
    Printed,
    PrintRevised,
    Traded,
)
from engine.model.ids import trade_id
from engine.model.trades.positions import Position
from tests.support.engine import cents, code, only, order_in, story, trade_in


def deal(market, size, at):
    """ALPHA buys from BRAVO."""
    market.sell(size, at)
    return market.buy(size, at)


def restated(happened, placed):
    own = [
        e for e in only(FillRevised | OrderRestated, happened) if e.order.id == order_in(placed).id
    ]
    return [(e.order.size, e.order.filled, e.order.leaves, e.order.status) for e in own]


def amend(market, statistic, at):
    return market.send(AmendStatistic(symbol=market.symbol, statistic=statistic, price=cents(at)))


def test_a_cancelled_trade_leaves_no_trace_in_statistics_references_or_positions(market):
    deal(market.open(), 100, at=10_000)
    before = market.listing.statistics, market.listing.references, dict(market.state.positions)
    wrong = deal(market, 300, at=10_290)

    happened = market.bust(wrong)

    assert (market.listing.statistics, market.listing.references, market.state.positions) == before
    assert [(e.print.id, e.print.size) for e in only(PrintRevised, happened)] == [
        (trade_in(wrong).id, 0)
    ]
    assert effect_of(happened).summary(done=True) == "It cancelled 1 trade of 2 firms."


def test_a_position_is_refigured_from_the_days_start_without_the_trade(market):
    deal(market.open("BVW"), 100, at=50)
    market.to("10:00", date(2026, 3, 3))
    wrong = deal(market, 100, at=500)
    market.buy(50, at=60, firm="CEDAR")
    market.sell(50, firm="ALPHA")

    market.bust(wrong)

    assert market.state.positions["ALPHA", "BVW"] == Position(50, cents(2_500), cents(500))


def test_orders_are_restated_and_the_cancelled_size_never_returns_to_the_book(market):
    resting = market.open().sell(100, at=10_000)
    market.sell(5, at=10_000, firm="CEDAR")
    taker = market.buy(40)

    happened = market.bust(taker)

    assert restated(happened, resting) == [(100, 0, 100, "new"), (60, 0, 60, "new")]
    assert restated(happened, taker) == [(40, 0, 40, "new"), (0, 0, 0, "cancelled")]
    assert [size for _, size, _ in market.book] == [60, 5]
    fills = {event.execution for event in only(OrderFilled, taker)}
    assert {event.fill_execution for event in only(FillRevised, happened)} == fills


def test_an_order_that_has_ended_stays_ended(market):
    market.open().sell(10, at=10_000)
    market.sell(10, at=10_001)
    taker = market.buy(30, at=10_001, tif="IOC")

    assert restated(market.bust(taker), taker) == [(30, 10, 0, "expired"), (20, 10, 0, "expired")]


def test_a_reduced_trade_restates_its_orders_and_a_repriced_one_does_not(market):
    made = deal(market.open(), 100, at=10_100)

    reduced, repriced = market.correct(made, size=70), market.correct(made, at=10_010)

    assert restated(reduced, made) == [(100, 70, 30, "partially_filled"), (70, 70, 0, "filled")]
    assert restated(repriced, made) == [(70, 70, 0, "filled")]
    today = market.listing.statistics
    assert (today.volume, today.vwap, today.high, today.open) == (70, *[cents(10_010)] * 3)
    assert market.state.positions["BRAVO", "KRU"] == Position(-70, -70 * cents(10_010))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"size": 101}, 7001),
        ({"size": 0}, 7001),
        ({"at": 0}, 7000),
        ({"at": 10_000.5}, 7000),
        ({}, 900109),
    ],
)
def test_a_bad_correction_is_refused(market, change, expected):
    assert code(market.correct(deal(market.open(), 100, at=10_000), **change)) == expected


def test_a_trade_is_cancelled_once_and_only_on_its_day(market):
    first, second = deal(market.open(), 10, at=10_000), deal(market, 10, at=10_000)
    market.bust(first)

    assert code(market.bust(second, first)) == code(market.correct(first, size=1)) == 7019
    assert market.status(second) == "live"
    market.to("10:00", date(2026, 3, 3))
    assert code(market.bust(second)) == code(market.send(CancelTrades(ids=()))) == 7004


def test_revising_a_fill_of_an_uncrossing_changes_the_size_of_its_print(market):
    for size in 10, 20, 30:
        deal(market, size, at=10_000)
    opening = market.to("09:01")
    [shown], fills = only(Printed, opening), [[event] for event in only(Traded, opening)]

    cancelled, repriced = market.bust(fills[0]), market.correct(fills[1], at=10_010)

    revisions = [event.print for event in only(PrintRevised, cancelled + repriced)]
    assert [(each.id, each.size, each.price) for each in revisions] == [
        (shown.print.id, 50, cents(10_000)),
        (shown.print.id, 30, cents(10_000)),
    ]
    [own] = (event.print for event in only(Printed, repriced))
    assert (own.id, own.size, own.price) == (trade_in(fills[1]).id, 20, cents(10_010))


def test_a_range_takes_the_live_trades_within_its_times_and_prices(market):
    market.open("BVW")
    made = {}
    for clock, price in (
        ("10:00", 150),
        ("10:01", 150),
        ("10:02", 100),
        ("10:03", 160),
        ("10:04", 150),
    ):
        market.to(clock)
        made[clock] = deal(market, 10, price)
    bounds = {"since": market.time("10:01"), "until": market.time("10:03"), "low": cents(150)}

    market.act(CancelRange, "JSE", "market", **bounds)

    assert [clock for clock, each in made.items() if market.status(each) != "live"] == [
        "10:01",
        "10:03",
    ]
    assert code(market.act(CancelRange, **bounds)) == 7004


def test_a_close_that_came_from_a_cancelled_trade_is_worked_out_again(market):
    deal(market.open(), 10, at=10_050)
    market.to("16:55")
    deal(market, 10, at=10_200)
    closing = market.to("17:20")

    market.bust(closing)

    today = market.listing.statistics
    assert (today.close, today.close_method) == (cents(10_050), "last_automatic")


def test_an_amended_figure_stands_when_a_trade_is_cancelled(market):
    first, _ = deal(market.open(), 10, at=10_000), deal(market, 10, at=10_100)
    amend(market, "high", 10_150)
    amend(market, "open", 10_005)

    market.bust(first)

    today = market.listing.statistics
    assert (today.open, today.open_type) == (cents(10_005), None)
    assert (today.high, today.low) == (cents(10_150), cents(10_100))


def test_an_amended_close_is_the_price_of_the_cross_and_of_the_next_day(market):
    market.open().buy(10, at=9_995)
    market.to("17:06")
    market.sell(10, at=9_990)

    assert story(amend(market, "close", 9_990)) == ["10 @ 9,990"]
    market.to("08:00", date(2026, 3, 3))

    assert market.listing.statistics.previous_close == cents(9_990)


def test_a_figure_must_exist_and_the_high_cannot_go_below_the_low(market):
    deal(market.open(), 10, at=10_000)

    assert code(amend(market, "close", 10_000)) == code(amend(market, "low", 10_000)) == 900109
    assert code(amend(market, "high", 9_999)) == 7000


def test_the_static_reference_goes_with_the_auction_that_set_it(market):
    market.open(at=10_100)
    market.trade(10, 10_900)
    erroneous = market.wait(700)
    assert market.listing.references.static == cents(10_900)

    market.bust(erroneous)

    assert market.listing.references.static == cents(10_100)


def test_the_audit_trail_keeps_what_a_trade_was_and_all_that_was_touched(market):
    market.open()
    ids = tuple(trade_in(market.trade(10, 10_000)).id for _ in range(12))

    [corrected] = only(Audited, market.send(CorrectTrade(trade_id=1, size=4, author="Desk")))
    [cancelled] = only(Audited, market.send(CancelTrades(ids=ids, author="Desk")))

    assert corrected.target == "T000000001 to size 4 (was KRU 10 at 10,000)"
    assert cancelled.touched.split()[:13] == ["KRU", *map(trade_id, ids)]


def test_an_order_keeps_its_entered_size_when_its_fills_are_cancelled(market):
    market.open().sell(80_000, at=10_000)
    market.sell(4_549, at=10_000)
    taker = market.buy(90_000, at=10_000)

    happened = market.send(CancelTrades(ids=tuple(e.trade.id for e in only(Traded, taker))))

    order = market.state.orders[order_in(taker).id]
    assert (order.size, order.entered_size) == (5_451, 90_000)
    assert {e.order.entered_size for e in only(OrderRestated, happened)} == {80_000, 4_549, 90_000}
