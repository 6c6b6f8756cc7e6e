"""Dealing a client order."""

from datetime import date

import pytest
from msgspec.structs import replace

from app.setup.lists.instruments import read_instruments
from engine.model import actions
from engine.model.events import refusal_in
from engine.model.orders import Capacity, Side
from engine.model.parents import Benchmark
from engine.model.times import MINUTE, clock_text
from engine.model.trades.caps import Caps
from engine.model.volume_curve import trading_time
from gateways.api.expected_volume import expected_volume
from gateways.views.client_orders import deal_client_order
from resources import path_of
from tests.support.engine import MEMBERS, Market, cents, idx, jse, listed, order


def whole_market(name):
    profile = {"jse": jse, "idx": idx}[name]()
    instruments = read_instruments(path_of(f"markets/{name}-instruments.csv"), profile)
    return Market(instruments, profile=profile)


def deal(market, attempt=0, firm="ALPHA", has_crowd=True):
    return deal_client_order(
        market.state, MEMBERS[firm], attempt, now=market.now, has_crowd=has_crowd
    )


def take(market, request):
    assert refusal_in(market.send(request)) is None
    return list(market.state.parents.values())[-1]


@pytest.mark.parametrize(
    ("name", "times"),
    [("jse", ["08:35", "12:00", "16:38"]), ("idx", ["08:50", "11:20", "13:10", "14:35"])],
)
def test_every_order_is_a_workable_share_of_the_volume_and_is_accepted(name, times):
    market = whole_market(name)
    for time in times:
        market.to(time)
        for attempt in range(10):
            parent = take(market, deal(market, attempt))
            listing = market.state.listings[parent.symbol]
            at_close = parent.tactic.at_close
            volume = expected_volume(listing, market.now, parent.until, at_close=at_close)

            assert 0 < parent.size <= volume * 0.18
            assert parent.size >= volume * 0.04 or parent.side is Side.BUY  # A trading limit.
            assert parent.size % listing.instrument.lot == 0
            assert trading_time(listing, market.now, parent.until) >= 10 * MINUTE
            assert parent.allows(parent.arrival)
            assert parent.capacity is Capacity.AGENCY
            assert listing.instrument.is_share


def test_orders_vary_but_the_same_attempt_gives_the_same_order():
    market = whole_market("jse").open()
    dealt = [deal(market, attempt) for attempt in range(30)]

    assert dealt == [deal(market, attempt) for attempt in range(30)]
    assert len(set(dealt)) == 30
    assert len({x.symbol for x in dealt}) >= 5
    assert {x.side for x in dealt} == set(Side)
    assert {x.benchmark for x in dealt} == set(Benchmark)
    assert {x.limit is None for x in dealt} == {True, False}
    assert deal(market, firm="BRAVO").size != dealt[0].size


def test_a_client_calls_about_an_instrument_that_is_trading_and_has_no_client_order():
    market = whole_market("jse").open()
    busy = take(market, deal(market)).symbol
    market.halt("MBK")

    assert not {busy, "MBK"} & {deal(market, attempt).symbol for attempt in range(30)}


def test_an_order_late_in_the_day_may_finish_in_the_closing_auction():
    market = Market()
    market.to("16:30")
    parents = [take(market, deal(market, attempt)) for attempt in range(12)]

    assert {clock_text(x.until) for x in parents if x.tactic.at_close} == {"17:00:00"}
    assert max(clock_text(x.until) for x in parents if not x.tactic.at_close) == "16:50:00"


def test_the_whole_of_an_order_fits_the_firms_caps_and_trading_limit():
    market = Market().open()
    market.set_limit(30_000_000)
    market.send(actions.SetCaps(firm="ALPHA", caps=Caps(cents(20_000_000), cents(50_000_000))))
    for attempt in range(6):
        parent = take(market, deal(market, attempt))
        child = order(parent.symbol, parent.side, parent.size, 10_000, firm="ALPHA")
        placed = market.send(replace(child, parent=parent.id))

        assert refusal_in(placed) is None
        market.cancel(placed)


def test_without_a_daily_volume_an_order_is_sized_by_todays():
    market = Market(listed("ZA01", 10_000)).open()
    assert deal(market).startswith("Too little has traded yet")

    market.trade(50_000, 10_000)

    assert 2_000 < deal(market).size < 50_000


def test_there_is_a_plain_reason_when_there_is_no_order():
    market = Market().open()
    reasons = [deal(market, has_crowd=False)]
    market.send(actions.SetCaps(firm="BRAVO", caps=Caps(order_value=cents(1))))
    reasons.append(deal(market, firm="BRAVO"))
    market.send(actions.SuspendMember(who=MEMBERS["CEDAR"].who))
    reasons.append(deal(market, firm="CEDAR"))
    for symbol in market.state.listings:
        market.halt(symbol)
    reasons.append(deal(market))
    market.to("16:45")
    reasons.append(deal(market))
    lunch = whole_market("idx")
    lunch.to("12:00")

    assert [*reasons, deal(lunch)] == [
        "This market has no crowd, so no client calls. You can enter an order yourself.",
        "Your firm's trading limit or caps leave no room for a client order.",
        "The trader 30001 of CEDAR is suspended.",
        "Trading is interrupted. Ask again when it has resumed.",
        "Too little trading is left today for a client order. Ask on the next trading day.",
        "Continuous trading starts at 13:30. Clients call from 13:00.",
    ]
    assert deal(Market(day=date(2026, 3, 7))) == reasons[-1]
