"""The IDX's rules, which are all data in its profile. Prices are in rupiah."""

from datetime import date

import pytest
from msgspec.structs import replace

from engine.exchange import Exchange
from engine.model import actions, events, requests
from engine.model.firms import Participant
from engine.model.orders import Side, TimeInForce
from engine.model.refusals import Code
from engine.model.sessions import Session
from engine.model.times import local
from tests.support.engine import (
    MEMBERS,
    Market,
    cents,
    code,
    idx,
    jakarta,
    only,
    pegged,
    stop,
    story,
)

TUESDAY = date(2026, 3, 3)


@pytest.fixture
def market():
    return jakarta().open()


def deal(market, firm="ALPHA", to="BRAVO", size=1_000, **terms):
    return market.report("ND", size, 4_500, firm, to, **terms)


def test_the_day_has_a_lunch_break_and_trading_at_the_close():
    market = jakarta()
    changes = only(events.SessionChanged, market.to("17:00"))

    assert [(f"{local(x.at):%H:%M:%S}", x.phase.session) for x in changes] == [
        ("09:00:00", "continuous"),
        ("11:30:00", "break"),
        ("13:30:00", "continuous"),
        ("14:50:00", "closing_auction"),
        ("15:00:00", "closing_price_publication"),
        ("15:05:00", "closing_price_cross"),
        ("15:15:00", "post_close"),
        ("16:00:00", "closed"),
    ]


def test_the_break_takes_cancellations_only_and_ends_session_orders(market):
    day = market.buy(100, at=4_490)
    market.buy(200, at=4_490, tif="SES")

    assert story(market.to("11:30")) == ["break", "expired 200: session over"]
    assert code(market.sell(100, at=4_490)) == code(market.amend(day, size=200)) == Code.BREAK
    assert code(market.cancel(day)) is None


def test_an_afternoon_session_order_joins_the_closing_auction_and_no_more(market):
    market.to("13:30")
    market.buy(300, at=4_500, tif="SES")
    market.to("14:55")
    market.sell(100, at=4_500)

    assert story(market.to("15:00")) == [
        "100 @ 4,500",
        "expired 200: session over",
        "closing price publication",
    ]


def test_a_session_order_does_not_outlive_a_break_that_a_halt_hid(market):
    market.buy(100, at=4_490, tif="SES")
    market.halt()
    market.to("14:00")

    assert story(market.resume()) == ["reopening auction", "expired 100: session over"]


def test_a_book_that_is_crossed_after_the_break_gets_a_call(market):
    market.halt(session=Session.PAUSE)
    market.buy(100, at=4_510)
    market.sell(100, at=4_510)
    market.to("12:00")
    market.resume()

    assert story(market.to("13:35")) == ["reopening auction", "100 @ 4,510", "continuous"]


@pytest.mark.parametrize(
    ("close", "good", "bad"),
    [
        (190, 199, 201),
        (200, 202, 203),
        (490, 498, 502),
        (1_990, 1_995, 2_005),
        (4_990, 4_990, 5_010),
        (5_000, 5_025, 4_995),
    ],
)
def test_the_tick_depends_on_the_price(close, good, bad):
    market = jakarta(close)

    assert [code(market.buy(100, at=at)) for at in (good, bad)] == [None, Code.OFF_TICK]


@pytest.mark.parametrize(
    ("close", "low", "high"),
    [
        (1, 1, 2),
        (2, 1, 3),
        (3, 2, 4),
        (100, 65, 135),
        (200, 130, 270),
        (202, 152, 252),
        (5_000, 3_750, 6_250),
        (5_025, 4_020, 6_025),
    ],
)
def test_a_price_too_far_from_the_previous_close_is_refused(close, low, high):
    market = jakarta(close)
    ticks = market.listing.ticks
    beyond = [ticks.step(cents(high), 1) / 1000] + [ticks.step(cents(low), -1) / 1000] * (low > 1)

    assert [code(market.buy(100, at=at)) for at in (low, high)] == [None, None]
    assert {code(market.sell(100, at=at)) for at in beyond} == {Code.OUTSIDE_PRICE_LIMITS}


def test_a_move_to_the_limit_starts_no_auction_and_sets_tomorrows_limits(market):
    assert story(market.trade(100, at=5_625)) == ["100 @ 5,625"]
    assert code(market.amend(market.buy(100, at=5_000), at=5_650)) == Code.OUTSIDE_PRICE_LIMITS
    market.to("08:45", TUESDAY)

    assert market.listing.price_limits == (cents(4_500), cents(6_750), 20)


def test_an_overnight_order_outside_the_new_limits_expires():
    segment = replace(idx().segments["MAIN"], times_in_force=tuple(TimeInForce))
    market = jakarta(profile=replace(idx(), segments={"MAIN": segment})).open()
    market.buy(100, at=3_400, tif="GTC")
    market.trade(100, at=5_000)

    assert "expired 100: outside limits" in story(market.to("08:45", TUESDAY))


def test_only_its_own_orders_are_taken_and_in_whole_lots(market):
    refused = market.buy(100, **stop(4_600)), market.buy(300, **pegged())
    refused += market.buy(100, at=4_500, tif="GTC"), market.buy(150, at=4_500)

    assert list(map(code, refused)) == [
        Code.BAD_TYPE,
        Code.BAD_TYPE,
        Code.BAD_TIF,
        Code.SIZE_NOT_LOTS,
    ]


def test_positions_follow_orders_trades_and_cancelled_trades_into_the_next_day(market):
    market.buy(1_000, at=4_500)
    market.sell(500, at=5_000, firm="ALPHA")
    fill = market.sell(400, at=4_500)
    assert (market.credit(), market.credit("BRAVO")) == (
        [0, 1_800_000, 4_500_000],
        [0, -1_800_000, -1_800_000],
    )

    market.correct(fill, size=100)
    assert market.credit() == [0, 450_000, 3_150_000]
    market.to("08:45", TUESDAY)
    assert market.credit() == [450_000] * 3


def test_the_limit_is_inclusive_and_stops_only_what_adds_to_the_position(market):
    market.set_limit(4_500_000)
    placed = market.buy(1_000, at=4_500)
    refusal = events.refusal_in(market.buy(100, at=4_000))

    assert refusal.text == (
        "It would take ALPHA's planned position to Rp 4,900,000, "
        "past its trading limit of Rp 4,500,000."
    )
    assert code(market.amend(placed, at=4_510)) == Code.OVER_TRADING_LIMIT
    market.set_limit(0)
    assert code(market.amend(placed, size=900)) is None
    assert code(market.sell(100, at=5_000, firm="ALPHA")) is None
    assert code(market.cross(100, at=4_600)) is None


def test_a_market_order_counts_at_the_upper_price_limit():
    market = jakarta()
    market.buy(100)

    assert market.credit() == [0, 0, 562_500]


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({"limit": -1}, Code.BAD_TRADING_LIMIT),
        ({"limit": 10**15}, Code.BAD_TRADING_LIMIT),
        ({"limit": 1, "firm": "NOBODY"}, Code.UNKNOWN_USER),
        ({"limit": 50_000_000_000}, Code.NO_CHANGE),
    ],
)
def test_a_bad_limit_is_refused(market, terms, expected):
    assert code(market.set_limit(**terms)) == expected


def test_a_deal_counts_against_its_buyer_from_when_the_buyer_agrees(market):
    for firm in "ALPHA", "BRAVO":
        market.set_limit(5_000_000, firm)
    bought = deal(market)
    assert (market.credit(), code(deal(market))) == ([0, 0, 4_500_000], Code.OVER_TRADING_LIMIT)

    assert (
        code(market.answer(deal(market, "CEDAR", size=2_000, side=Side.SELL)))
        == Code.OVER_TRADING_LIMIT
    )
    market.answer(bought)
    assert market.credit() == [0, 4_500_000, 4_500_000]


def test_a_deal_that_is_confirmed_in_a_halt_binds_both_and_matches_when_trading_resumes(market):
    market.halt()
    market.answer(made := deal(market))
    assert (market.status(made), market.credit()) == ("confirmed", [0, 0, 4_500_000])
    assert code(market.revoke(made)) == Code.TRADE_ENDED

    market.exchange = Exchange(market.exchange.definition, market.exchange.snapshot())
    market.resume()
    assert story(market.wait(300)) == ["continuous", "1,000 @ 4,500"]


def test_a_deal_that_never_matches_lapses(market):
    market.to("15:20")
    market.answer(made := deal(market))
    market.to("16:00")

    assert (market.status(made), market.credit()) == ("lapsed", [0, 0, 0])


def test_advertisements_never_match_and_end_with_their_session_or_day(market):
    market.advertise(1_234, at=4_600, tif=TimeInForce.SESSION)
    assert story(market.advertise(1_234, at=4_400, side=Side.SELL, firm="BRAVO")) == []
    assert market.credit() == [0, 0, 0]

    ended = only(events.Advertised, market.to("17:00"))
    assert [(f"{local(x.at):%H:%M}", x.advert.id, x.advert.status) for x in ended] == [
        ("11:30", 1, "expired"),
        ("16:00", 2, "expired"),
    ]


def test_an_advertisement_is_its_own_firms_and_goes_with_a_suspension(market):
    market.advertise(100, at=4_500)
    withdrawal = requests.WithdrawAdvert(owner=MEMBERS["BRAVO"].owner(), symbol="ONE", advert_id=1)

    assert (
        code(market.send(withdrawal))
        == code(market.advertise(5, at=1, firm="BRAVO", advert_id=1))
        == Code.ORDER_NOT_FOUND
    )
    assert [code(market.advertise(*terms)) for terms in ((0, 4_500), (1, 0))] == [
        Code.BAD_TRADE_SIZE,
        Code.BAD_TRADE_PRICE,
    ]
    market.send(actions.SuspendMember(who=Participant("ALPHA")))
    assert market.state.today.adverts[1].status == "withdrawn"


def test_the_jse_takes_no_session_orders_or_advertisements():
    market = Market().open()

    assert code(market.buy(100, at=10_000, tif="SES")) == Code.BAD_TIF
    assert code(market.advertise(100, at=10_000)) == Code.BAD_ADVERT


def test_operations_cannot_put_a_price_beyond_the_limits(market):
    made = market.trade(100, at=4_500)
    high = actions.AmendStatistic(symbol="ONE", statistic="high", price=cents(5_650))

    assert (
        code(market.correct(made, at=5_650)) == code(market.send(high)) == Code.OUTSIDE_PRICE_LIMITS
    )


def test_off_the_book_a_price_is_still_in_whole_rupiah(market):
    assert (
        code(market.report("ND", 1, 4_444.5))
        == code(market.advertise(1, 4_444.5))
        == Code.BAD_TRADE_PRICE
    )


@pytest.mark.parametrize(("close", "reach"), [(2, "within a tick of"), (3, "within 35% of")])
def test_a_refusal_says_whether_a_tick_or_the_percentage_set_the_limits(close, reach):
    assert reach in events.refusal_in(jakarta(close).buy(100, at=9)).text


def test_an_ehl_order_gets_note_d_s_code_for_an_instrument_that_takes_none(market):
    assert code(market.open().buy(100, at=4_500, **market.ehl())) == Code.EHL_DISABLED
