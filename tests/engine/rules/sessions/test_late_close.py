"""A halt or a pause that lasts past the time of the closing call."""

import pytest

from engine.model.actions import MoveSessionEnd, ResumeTrading
from engine.model.events import SessionChanged
from engine.model.sessions import Session
from tests.support.engine import Market, cents, code, jakarta, listed, only, pegged, story


@pytest.fixture
def market():
    return Market(listed("ZA01", close=10_000, mrs=300)).open()


def pause(market, at):
    market.to(at)
    market.halt(session=Session.PAUSE)


def close_of(market):
    return market.listing.statistics.close, market.listing.statistics.close_method


@pytest.mark.parametrize("session", [Session.PAUSE, Session.HALT])
@pytest.mark.parametrize("resumed", ["17:00", "17:01", "17:07", "17:12", "17:30"])
def test_an_interrupted_closing_call_runs_after_the_resumption(market, session, resumed):
    market.to("16:52")
    market.trade(10, at=10_100)
    market.halt(session=session)
    market.to(resumed)

    assert story(market.resume()) == ["closing auction"]
    assert market.listing.phase.ends_at == market.now + 300_000
    assert market.listing.indicative.price == cents(10_100)
    changes = only(SessionChanged, market.to("19:00"))

    assert (close_of(market), market.book) == ((cents(10_100), "uncrossing"), [])
    publication, cross, eod, post_close, closed = (change.at for change in changes)
    assert 300_000 <= publication - market.time(resumed) <= 330_000
    assert [cross - publication, eod - cross, post_close - eod] == [300_000] * 3
    assert closed == market.time("18:15")


def test_a_closing_call_that_was_passed_over_injects_its_orders_and_ends_pegs(market):
    market.buy(10, at=10_100, tif="ATC")
    market.buy(300, **pegged())
    pause(market, "16:00")
    market.to("17:20")
    market.sell(10, at=10_100, tif="ATC")

    assert story(market.resume()) == ["closing auction", "expired 300: closing call"]
    assert story(market.to("17:26")) == ["10 @ 10,100", "closing price publication"]


def test_the_closing_call_can_be_skipped_only_if_the_book_is_not_crossed(market):
    pause(market, "16:52")
    market.buy(10, at=10_100)
    crossing = market.sell(10, at=10_100)
    market.to("17:01")
    assert code(market.act(ResumeTrading, skip_call=True)) == 900107

    market.cancel(crossing)

    assert story(market.act(ResumeTrading, skip_call=True)) == ["closing price publication"]
    assert close_of(market) == (cents(10_000), "previous_close")


def test_a_closing_call_that_has_uncrossed_does_not_run_again(market):
    pause(market, "17:02")
    market.to("17:07")

    assert story(market.resume()) == ["closing price cross"]


def test_a_segment_with_no_closing_call_gets_none():
    market = Market(listed("ZA04")).open()
    pause(market, "16:00")
    market.to("17:01")

    assert story(market.resume()) == ["post close"]


def test_the_call_is_still_owed_after_the_timetable_has_been_moved(market):
    pause(market, "16:52")
    market.to("17:30")
    market.act(MoveSessionEnd, "JSE", "market", seconds=600)

    assert story(market.resume()) == ["closing auction"]


@pytest.mark.parametrize("resumed", ["18:06", "18:14"], ids=["extended", "short"])
def test_a_call_that_would_outlast_post_close_uncrosses_as_the_day_ends(market, resumed):
    pause(market, "16:52")
    market.trade(10, at=12_000)
    market.to(resumed)
    market.resume()
    market.to("18:14:59.999")

    assert story(market.to("18:15")) == ["10 @ 12,000", "closed"]
    assert close_of(market) == (cents(12_000), "uncrossing")


def test_a_session_order_stays_for_a_late_closing_call():
    market = jakarta().open()
    market.to("14:52")
    market.buy(300, at=4_510, tif="SES")
    market.sell(100, at=4_510)
    market.halt()
    market.to("15:01")

    assert story(market.resume() + market.to("15:07")) == [
        "closing auction",
        "100 @ 4,510",
        "expired 200: session over",
        "closing price publication",
    ]


def test_a_pause_refuses_an_order_for_a_call_that_it_has_outlasted():
    market = Market(listed("ZA03")).open()
    pause(market, "11:00")
    assert code(market.buy(10, at=100, tif="GFX")) is None

    market.to("12:30")

    assert code(market.buy(10, at=100, tif="GFX")) == 1524
