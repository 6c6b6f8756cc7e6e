"""Pauses, halts that close, suspensions, and sessions that Market Operations moves."""

from datetime import date

import pytest

from engine.model.actions import (
    HaltReporting,
    MoveSessionEnd,
    Reinstate,
    ResumeReporting,
    ResumeTrading,
    Suspend,
)
from engine.model.descriptions.effects import effect_of
from engine.model.events import OrderCancelled
from engine.model.sessions import Session
from engine.model.times import clock_text
from tests.support.engine import cents, code, only, pegged, stop, story

PAUSE, SHUT = {"session": Session.PAUSE}, {"session": Session.HALT_AND_CLOSE}
TUESDAY = date(2026, 3, 3)


def timetable(market):
    return " ".join(clock_text(slot.start, "minutes") for slot in market.listing.slots[2:])


def test_a_pause_takes_limit_orders_and_stops_but_nothing_trades(market):
    market.open("BVW", at=100)
    peg = market.buy(300, **pegged())
    market.halt(**PAUSE)

    happened = market.buy(10, at=101) + market.sell(10, at=99) + market.buy(5, **stop(90))

    assert story(happened) == []
    refused = [market.buy(1), market.buy(1, 100, tif="IOC"), market.buy(300, **pegged())]
    refused += [market.cross(1, at=100), market.amend(peg, size=400)]
    assert {code(each) for each in refused} == {1515}
    assert code(market.buy(1, 100, **market.ehl())) == 134021
    assert market.listing.indicative is None


def test_a_pause_in_a_call_expires_market_orders(market):
    market.buy(10)

    assert story(market.halt(**PAUSE)) == ["pause", "expired 10: halt"]


def test_the_re_opening_call_can_be_skipped_only_if_the_book_is_not_crossed(market):
    market.open().halt(**PAUSE)
    market.buy(10, at=10_000)
    locking = market.sell(10, at=10_000)
    assert code(market.act(ResumeTrading, skip_call=True)) == 900107

    market.cancel(locking)

    assert story(market.act(ResumeTrading, skip_call=True)) == ["continuous"]


def test_a_pause_and_a_halt_of_one_scope_replace_each_other_and_the_strictest_rules(market):
    market.open().halt(**PAUSE)
    assert story(market.halt()) == ["halt"]
    assert market.story(market.halt("ZA01", "segment", **PAUSE)) == ["halt"]

    assert story(market.resume()) == ["pause"]
    assert story(market.resume("ZA01", "segment")) == ["reopening auction"]


def test_halt_and_close_publishes_the_close_and_cannot_be_resumed_that_day(market):
    market.open().trade(10, at=10_020)
    bid = market.buy(10, at=9_000)

    market.halt(**SHUT)

    assert (market.listing.statistics.close, market.place(bid)) == (cents(10_020), "book")
    assert code(market.resume()) == code(market.halt()) == 900106
    assert code(market.buy(1, at=9_000)) == 9002
    market.halt("JSE", "market")
    assert effect_of(market.resume("JSE", "market")).still_halted == ("KRU",)
    market.to("08:31", TUESDAY)
    assert market.listing.session == "opening_auction"


def test_a_suspension_deletes_every_order_publishes_the_close_and_lasts_across_days(market):
    market.open("BVW").trade(10, at=101)
    market.buy(10, at=99, tif="GTC")
    market.buy(300, **pegged())
    market.sell(10, **stop(90))
    market.sell(10, at=110, tif="ATC")

    happened = market.act(Suspend)

    assert [event.by_operations for event in only(OrderCancelled, happened)] == [True] * 4
    summary = "It deleted 4 orders of 2 firms and published 1 closing price."
    assert effect_of(happened).summary(done=True) == summary
    assert market.listing.statistics.close == cents(101)
    market.to("10:00", TUESDAY)
    assert code(market.buy(10, at=100)) == 9003
    assert story(market.act(Reinstate)) == ["reopening auction"]
    assert code(market.buy(10, at=100)) is None


@pytest.mark.parametrize(
    ("clock", "scope", "name", "published"),
    [
        ("08:45", "symbol", "KRU", False),
        ("16:55", "symbol", "KRU", False),
        ("08:45", "segment", "ZA01", True),
        ("16:55", "market", "JSE", True),
    ],
)
def test_in_a_call_only_a_wide_suspension_publishes_the_close(
    market, clock, scope, name, published
):
    market.to(clock)

    market.act(Suspend, name, scope)

    assert bool(market.listing.statistics.close) == published


def test_reinstating_withdraws_the_close_so_that_the_day_finds_another(market):
    market.open().act(Suspend)
    market.act(Reinstate, skip_call=True)
    assert market.listing.statistics.close is None

    market.trade(10, at=10_050)
    market.to("17:02")

    assert market.listing.statistics.close == cents(10_050)


def test_suspensions_stack_and_can_be_laid_out_of_hours(market):
    market.to("20:00")
    assert [code(market.act(Suspend)), code(market.act(Suspend))] == [None, 900102]
    market.act(Suspend, "JSE", "market")
    market.act(Reinstate)

    [refused] = market.act(Reinstate)

    assert refused.refusal.text == "KRU has no suspension of its own. Lift that of JSE instead."
    assert market.listing.suspensions


def test_reporting_is_halted_apart_from_the_book_and_only_for_the_day(market):
    market.open().act(HaltReporting, "ZA01", "segment")
    assert (code(market.report()), code(market.buy(10, at=9_000))) == (7502, None)
    assert code(market.act(ResumeReporting)) == 900103
    market.act(ResumeReporting, "ZA01", "segment")
    assert code(market.report()) is None

    market.act(HaltReporting)
    market.to("08:00", TUESDAY)

    assert code(market.report()) is None


@pytest.mark.parametrize(
    ("clock", "minutes", "expected"),
    [
        ("08:45", 10, "08:30 09:10 16:50 17:00 17:05 17:10 17:15 18:15"),
        ("08:45", -10, "08:30 08:50 16:50 17:00 17:05 17:10 17:15 18:15"),
        ("16:00", 20, "08:30 09:00 17:10 17:20 17:25 17:30 17:35 18:15"),
        ("12:00", -240, "08:30 09:00 12:50 13:00 13:05 13:10 13:15 18:15"),
        ("18:00", 30, "08:30 09:00 16:50 17:00 17:05 17:10 17:15 18:45"),
    ],
)
def test_later_sessions_keep_their_lengths_until_one_can_take_up_the_change(
    market, clock, minutes, expected
):
    market.to(clock)
    session = market.listing.session

    market.act(MoveSessionEnd, seconds=60 * minutes)

    assert timetable(market) == expected
    left = (market.listing.phase.ends_at - market.now) / 1000
    assert market.story(market.wait(left - 1)) == []
    assert market.story(market.wait(31))[0] != session.replace("_", " ")


@pytest.mark.parametrize("minutes", [0, -50, 60, 10**9])
def test_an_end_cannot_be_moved_into_the_past_or_beyond_the_day(market, minutes):
    market.to("16:00")

    assert code(market.act(MoveSessionEnd, seconds=60 * minutes)) == 900108


def test_an_instruments_own_volatility_auction_moves_but_its_segments_timetable_does(market):
    market.open(at=10_000).trade(10, at=10_300)
    ends_at = market.listing.phase.ends_at

    market.act(MoveSessionEnd, seconds=60)
    market.act(MoveSessionEnd, "ZA01", "segment", seconds=300)

    assert market.listing.phase.ends_at == ends_at + 60_000
    assert timetable(market).startswith("08:30 09:00 16:55")


def test_a_halted_instrument_closes_with_its_market(market):
    market.open().halt()
    assert code(market.act(MoveSessionEnd, seconds=300)) == 900108

    market.act(MoveSessionEnd, "JSE", "market", seconds=300)
    market.to("16:52")

    assert story(market.resume()) == ["reopening auction"]


def test_a_gtt_order_does_not_outlast_a_shortened_day(market):
    placed = market.open().buy(10, at=9_000, tif="GTT", expires_at=market.time("17:00"))
    market.act(MoveSessionEnd, seconds=-3 * 3_600)

    market.to("14:20")

    assert (market.listing.session, market.place(placed)) == ("post_close", None)


def test_the_audit_trail_tells_a_later_close_from_a_longer_session():
    moves = (
        MoveSessionEnd(scope="market", name="JSE", seconds=600, close=x) for x in (True, False)
    )

    assert [move.describe()[0] for move in moves] == ["Extend continuous trading", "Extend session"]


def test_the_close_moves_for_all_whatever_session_each_is_in(market):
    market.open()
    market.act(MoveSessionEnd, "JSE", "market", seconds=1_800, close=True)

    market.to("12:05")
    assert market.state.listings["BVW"].session == "intraday_auction"
    market.to("17:19")
    assert [market.state.listings[x].session for x in ("KRU", "BVW")] == ["continuous"] * 2
    market.to("17:21")
    assert [market.state.listings[x].session for x in ("KRU", "BVW")] == ["closing_auction"] * 2
    assert code(market.act(MoveSessionEnd, seconds=600, close=True)) == 900108
