from datetime import date, timedelta

import pytest
from msgspec import convert
from msgspec.structs import replace

from engine.model.events import OrderEvent, SessionChanged, Traded
from engine.model.reference.calendar import day_kind, next_trading_day
from engine.model.reference.profile import Calendar
from engine.model.times import clock_text
from tests.support.engine import MONDAY, Market, cents, code, jse, listed, only, story

CHRISTMAS_EVE, CLOSE_OUT = date(2026, 12, 24), date(2026, 3, 19)
SHORT = {
    "continuous": "CT",
    "intraday_auction": "IA",
    "fco_auction": "FCO",
    "closing_auction": "CA",
    "closing_price_publication": "CPP",
    "closing_price_cross": "CPX",
    "eod_volume_auction": "EOD",
    "post_close": "PC",
    "closed": "END",
}
CLOSE = "16:50 CA 17:00 CPP 17:05 CPX 17:10 EOD 17:15 PC 18:15 END"
EARLY = "11:50 CA 12:00 CPP 12:05 CPX 12:10 EOD 12:15 PC 13:00 END"


@pytest.mark.parametrize(
    ("segments", "day", "expected"),
    [
        ("ZA01 ZA02 ZA06", MONDAY, f"09:00 CT {CLOSE}"),
        ("ZA03", MONDAY, f"09:00 CT 12:00 IA 12:15 CT {CLOSE}"),
        ("ZA04", MONDAY, "09:10 CT 16:49 CPP 16:50 PC 18:15 END"),
        (
            "ZA11",
            MONDAY,
            "09:00 CT 12:00 IA 12:15 CT 16:50 CA 17:00 CPP 17:05 CPX 17:10 PC 18:15 END",
        ),
        ("ZA12", MONDAY, "09:00 CT 17:00 CA 17:10 CPP 17:15 CPX 17:20 PC 18:15 END"),
        ("ZA01 ZA02 ZA06", CHRISTMAS_EVE, f"09:00 CT {EARLY}"),
        ("ZA03", CHRISTMAS_EVE, f"09:00 CT 11:00 IA 11:15 CT {EARLY}"),
        ("ZA04", CHRISTMAS_EVE, "09:10 CT 11:49 CPP 11:50 PC 13:00 END"),
        (
            "ZA11",
            CHRISTMAS_EVE,
            "09:00 CT 11:00 IA 11:15 CT 11:50 CA 12:00 CPP 12:05 CPX 12:10 PC 13:00 END",
        ),
        ("ZA12", CHRISTMAS_EVE, "09:00 CT 12:00 CA 12:10 CPP 12:15 CPX 12:20 PC 13:00 END"),
        ("ZA01 ZA02 ZA03 ZA06", CLOSE_OUT, f"09:00 CT 12:00 FCO 12:15 CT {CLOSE}"),
        ("ZA12", CLOSE_OUT, "09:00 CT 17:00 CA 17:10 CPP 17:15 CPX 17:20 PC 18:15 END"),
    ],
)
def test_each_segment_lives_through_its_schedule_in_note_d(segments, day, expected):
    for segment in segments.split():
        market = Market(listed(segment, fco=True), day)
        market.to("23:00")

        changes = only(SessionChanged, [event for _, events in market.steps for event in events])
        lived = [(clock_text(change.at, "minutes"), change.phase.session) for change in changes]

        assert lived[1:3] == [("07:00", "start_of_trading"), ("08:30", "opening_auction")]
        assert " ".join(f"{at} {SHORT[session]}" for at, session in lived[3:]) == expected


def test_only_flagged_instruments_join_the_close_out():
    market = Market(listed("ZA02"), CLOSE_OUT).open()

    assert story(market.to("16:00")) == []


@pytest.mark.parametrize(
    ("day", "kind"),
    [
        (date(2026, 3, 7), "non_trading"),
        (date(2026, 4, 3), "non_trading"),
        (date(2026, 8, 10), "non_trading"),
        (date(2026, 12, 31), "early_close"),
        (date(2026, 6, 18), "close_out"),
        (date(2026, 4, 16), "normal"),
        (date(2027, 12, 15), "close_out"),
    ],
)
def test_the_calendar(day, kind):
    assert day_kind(jse().calendar, day) == kind


def tagged(dates):
    """The JSE's profile with these dates tagged, read as a profile's file is read."""
    calendar = convert({"dates": dates}, Calendar, str_keys=True)
    return replace(jse(), calendar=replace(jse().calendar, dates=calendar.dates))


@pytest.mark.parametrize("kind", ["normal", "non_trading", "early_close", "close_out"])
@pytest.mark.parametrize(
    "day",
    ["2026-03-07", "2026-04-03", "2026-12-31", "2026-06-18", "2026-04-16"],
    ids=["Saturday", "holiday", "early close", "close-out", "normal"],
)
def test_any_date_takes_any_tag(day, kind):
    calendar, day = tagged({day: kind}).calendar, date.fromisoformat(day)

    assert day_kind(calendar, day) == kind
    assert (next_trading_day(calendar, day - timedelta(1)) == day) == (kind != "non_trading")


def test_a_saturday_that_is_tagged_as_a_close_out_has_the_close_out_call():
    market = Market(listed("ZA01", fco=True), date(2026, 3, 6), tagged({"2026-03-07": "close_out"}))

    market.to("12:05", date(2026, 3, 7))

    assert market.listing.session == "fco_auction"


def test_a_close_out_moves_back_from_a_thursday_that_is_tagged_as_non_trading():
    assert (
        day_kind(tagged({"2026-06-18": "non_trading"}).calendar, date(2026, 6, 17)) == "close_out"
    )


def test_the_next_trading_day_passes_over_easter():
    assert next_trading_day(jse().calendar, date(2026, 4, 2)) == date(2026, 4, 7)


def test_day_orders_expire_when_post_close_ends(market):
    market.buy(10, at=9_000)
    market.to("18:14:59")

    assert market.story(market.to("18:15")) == ["expired 10: end of day", "closed"]


def test_the_next_day_starts_from_the_close_and_reuses_no_id(market):
    market.open().trade(10, at=10_100)
    market.to("09:15", date(2026, 3, 3))
    listing = market.listing

    assert listing.statistics.previous_close == listing.references.static == cents(10_100)
    assert (listing.statistics.volume, listing.statistics.close) == (0, None)
    market.trade(10, at=10_100)
    events = [event for _, events in market.steps for event in events]
    assert len({event.trade.id for event in only(Traded, events)}) == 2
    assert len({event.order.id for event in only(OrderEvent, events)}) == 4
    assert len({event.execution for event in only(OrderEvent, events)}) == 8


def close_of(market):
    market.to("17:30")
    return market.listing.statistics.close / 1000, market.listing.statistics.close_method


@pytest.mark.parametrize(
    ("segment", "has", "expected"),
    [
        ("ZA03", "last late quotes auction", (110, "uncrossing")),
        ("ZA03", "last late quotes", (105, "vwap")),
        ("ZA03", "last quotes", (102, "last_automatic")),
        ("ZA03", "quotes", (100, "previous_close")),
        ("ZA04", "last late quotes", (106, "mid")),
        ("ZA04", "last", (102, "last_automatic")),
        ("ZA04", "", (100, "previous_close")),
        ("ZA06", "last late quotes auction", (110, "uncrossing")),
        ("ZA06", "last late quotes", (106, "mid")),
        ("ZA06", "last late", (105, "last_automatic")),
    ],
)
def test_the_closing_price_is_the_first_of_its_method_that_exists(segment, has, expected):
    market = Market(listed(segment)).open()
    market.to("16:38:59")
    if "last" in has:
        market.trade(1_000, at=102)
    market.to("16:40")
    if "late" in has:
        market.trade(10, at=104)
        market.trade(10, at=105)
    if "quotes" in has:
        market.buy(10, at=90)
        market.sell(10, at=121)
    if "auction" in has:
        market.to("16:55")
        market.trade(10, at=110)

    assert close_of(market) == expected


def test_a_close_below_half_a_tick_is_not_rounded_to_zero():
    assert close_of(Market(listed("ZA03", close=0.1))) == (1, "previous_close")


def test_the_closing_price_cross_trades_at_the_close_only(market):
    market.open("BVW").sell(10, at=101)
    market.to("17:06")

    assert code(market.buy(10, at=99)) == 1207
    assert story(market.buy(10, at=105)) == []
    assert story(market.sell(4, at=90)) == ["4 @ 100"]
