from datetime import date

import pytest

from engine.model.actions import Announce, HaltTrading, RemoveOrders
from engine.model.descriptions.effects import effect_of
from engine.model.operations.news import News
from engine.model.sessions import Scope
from tests.support.engine import cents, code, order_in, story


def test_a_halt_keeps_the_book_and_allows_only_cancels(market):
    bid = market.open().buy(10, at=9_990)

    assert story(market.halt(reason=2)) == ["halt"]
    assert [code(market.sell(10)), code(market.amend(bid, size=5))] == [9002, 9002]
    assert code(market.cancel(bid)) is None


def test_a_halt_in_a_call_expires_market_orders_and_stops_the_schedule(market):
    market.buy(10)
    market.trade(10, at=10_000)

    assert story(market.halt()) == ["halt", "expired 10: halt"]
    assert market.listing.indicative is None
    assert market.story(market.to("17:30")) == []


def test_resuming_goes_through_a_five_minute_re_opening_call(market):
    market.open().halt()

    assert story(market.resume()) == ["reopening auction"]
    market.trade(10, at=10_050)
    assert market.story(market.wait(299)) == []
    assert market.story(market.wait(31)) == ["10 @ 10,050", "continuous"]


@pytest.mark.parametrize(
    ("clock", "session"),
    [("08:45", "opening auction"), ("16:55", "closing auction")],
)
def test_resuming_at_another_time_enters_the_scheduled_session(market, clock, session):
    market.halt()
    market.to(clock)

    assert story(market.resume()) == [session]


def test_halts_stack_and_a_resume_says_what_stays_halted(market):
    market.open().halt("KRU")

    assert effect_of(market.halt("JSE", "market")).instruments == ("KRU", "BVW")
    assert effect_of(market.resume("JSE", "market")).still_halted == ("KRU",)
    assert [x.session for x in market.state.listings.values()] == [
        "halt",
        "reopening_auction",
        "continuous",
    ]


def test_a_halt_that_lasts_the_day_publishes_a_close_and_ends_with_it(market):
    market.open().trade(10, at=10_020)
    market.halt()
    market.to("18:30")

    assert market.listing.statistics.close == cents(10_020)
    market.to("08:31", date(2026, 3, 3))
    assert market.listing.session == "opening_auction"


def test_actions_that_make_no_sense_are_refused(market):
    assert code(market.resume()) == 900103
    assert code(market.halt("NOPE")) == 900101
    assert code(market.halt(reason=77)) == 900104
    assert [code(market.halt()), code(market.halt())] == [None, 900102]
    assert code(market.send(RemoveOrders(ids=(99,)))) == 2000


def test_operations_can_cancel_any_order(market):
    bid = order_in(market.buy(10, at=9_000))

    assert market.send(RemoveOrders(ids=(bid.id,)))[0].by_operations
    assert market.book == []


@pytest.mark.parametrize(
    ("news", "expected"),
    [
        (News("é" * 60, "x" * 1_000, symbols=("KRU",), firm="ALPHA"), None),
        (News(" ", "Text"), 900105),
        (News("é" * 61, "Text"), 900105),
        (News("Headline", "x" * 1_001), 900105),
        (News("Headline", "Text", symbols=("NOPE",)), 9000),
        (News("Headline", "Text", firm="NOPE"), 9101),
    ],
)
def test_an_announcement_must_fit_every_wire(market, news, expected):
    assert code(market.send(Announce(news=news))) == expected


def test_a_dry_run_changes_nothing(market):
    market.buy(10)
    before = market.exchange.snapshot().digest()

    events = market.exchange.dry_run(HaltTrading(at=market.now, scope=Scope.SYMBOL, name="KRU"))

    assert effect_of(events).firms == ("ALPHA",)
    assert market.exchange.snapshot().digest() == before
