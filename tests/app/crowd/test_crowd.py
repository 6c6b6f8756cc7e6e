"""The crowd is deterministic, and makes a market that is worth watching."""

from collections import Counter
from contextlib import closing

import pytest
from msgspec.structs import replace

from app.store.journal import Journal
from app.venue.market import Market
from engine.model.actions import ShockMarket
from engine.model.events import (
    EVERY_EVENT,
    Announced,
    MassCancelled,
    OrderAccepted,
    OrderElected,
    OrderEvent,
    OrderFilled,
    OrderRejected,
    SessionChanged,
    Traded,
)
from engine.model.orders import OrderType, Side, TimeInForce
from engine.model.times import DAY, MINUTE
from gateways.port import Subscriber
from tests.support.crowd import (
    RecordedDay,
    at,
    config_with_crowd,
    only_symbols,
    path_through,
    with_instruments,
)
from tests.support.engine import only, order, report, trade_in


class EventRecorder(Subscriber):
    staged_kinds, stages_crowd_steps = EVERY_EVENT, True

    def __init__(self, market):
        self.events = []
        market.subscribers.add(self)

    def stage(self, events):
        self.events += events


def digest_after(config, stride, path=None, kill_every=None):
    journal = Journal(path, config)
    market = Market(journal)
    market.run_until(at(8, 50))
    for turn, now in enumerate(range(at(8, 50) + stride, at(9, 20) + 1, stride)):
        market.run_until(now)
        if now == at(9, 10):
            market.execute(ShockMarket(percent=2))
            market.execute(order("OKE", Side.BUY, 20_000, 17_500, tif=TimeInForce.IOC))
        market.commit()
        if kill_every and turn % kill_every == 0:
            market.run_until(now + stride // 2)
            journal.close()
            market = Market(journal := Journal(path))
            journal.open_for_writing()
    journal.close()
    return market.exchange.snapshot().digest()


def test_any_speed_a_jump_and_a_kill_give_one_market(tmp_path):
    config = only_symbols(config_with_crowd(instruments=None), "KRU", "OKE", "BVW", "KRUC", "SD40")
    config = replace(config, followed={"BVW": path_through((at(9), 100), (at(9, 15), 90))})

    digests = {
        digest_after(config, stride=250),
        digest_after(config, stride=15_000),
        digest_after(config, stride=10 * MINUTE),
        digest_after(config, MINUTE, tmp_path / "killed.sandown", kill_every=2),
    }

    assert len(digests) == 1
    assert digest_after(replace(config, seed=2), 10 * MINUTE) not in digests


@pytest.mark.parametrize("seed", range(12))
def test_two_minutes_at_the_default_speed_show_the_open_news_a_breaker_and_its_auction(seed):
    config = config_with_crowd(seed=seed)
    with closing(Journal(None, config)) as journal:
        market = Market(journal)
        market.run_until(config.start)
        kru = market.state.listings["KRU"]
        assert (kru.session, bool(kru.indicative)) == ("opening_auction", True)
        recorder = EventRecorder(market)

        market.run_until(config.start + 20 * MINUTE)

    changes = [
        e
        for e in only(SessionChanged, recorder.events)
        if e.symbol == "KRU" and e.cause != "extension"
    ]
    assert [e.phase.session for e in changes] == ["continuous", "volatility_auction", "continuous"]
    assert changes[0].at < only(Announced, recorder.events)[0].at < changes[1].at
    assert kru.references.static > kru.statistics.open * 102 // 100


def test_a_slowed_crowd_sends_far_fewer_orders_and_then_resumes_its_pace():
    config = only_symbols(config_with_crowd(instruments=None), "KRU", "MBK")
    with closing(Journal(None, config)) as journal:
        market = Market(journal)
        market.run_until(config.start)
        market.crowd.slow_down(market.state, 100, until=at(11))
        recorder = EventRecorder(market)

        market.run_until(at(11, 5))

        entered = Counter(
            (event.order.symbol, event.at > at(11))
            for event in only(OrderAccepted, recorder.events)
            if event.at > at(9, 20)
        )
        assert entered["KRU", False] > 2 * entered["MBK", False] > 0
        for symbol in market.state.listings:
            assert entered[symbol, True] / 5 > 3 * entered[symbol, False] / 100


def test_the_built_in_market_is_alive_in_every_segment_and_busiest_at_the_top():
    config = config_with_crowd(instruments=None)
    with closing(Journal(None, config)) as journal:
        market = Market(journal)
        recorder = EventRecorder(market)
        market.run_until(at(9, 30))

    listings, trades, counts = market.state.listings.values(), Counter(), Counter()
    for listing in listings:
        trades[listing.instrument.segment] += listing.statistics.trades
        counts[listing.instrument.segment] += 1
    rate = {segment: trades[segment] / counts[segment] for segment in counts}
    assert len(listings) >= 40
    assert len(rate) == 7
    assert rate["ZA01"] > 2 * rate["ZA02"] > 4 * rate["ZA03"] > 0
    assert all(x.statistics.open and x.quote.bid and x.quote.offer for x in listings)
    firms = {event.order.owner.firm for event in only(OrderEvent, recorder.events)}
    assert firms == {member.firm for member in config.definition.members if member.simulated}
    assert not only(OrderRejected, recorder.events)


def test_makers_widen_after_a_breaker_and_then_calm_down():
    with closing(Journal(None, config_with_crowd())) as journal:
        market = Market(journal)

        def mean_spread(start):
            spreads = []
            for now in range(start, start + MINUTE, 2_000):
                market.run_until(now)
                quotes = market.crowd.memories["KRU"].quotes
                bid, offer = (market.state.orders.get(quotes[rung]) for rung in (1, -1))
                spreads += [offer.price - bid.price] if bid and offer else []
            return sum(spreads) / len(spreads)

        assert mean_spread(at(9, 3)) > 2 * mean_spread(at(9, 40))


def test_in_a_day_the_crowd_uses_every_kind_of_order():
    # At KRU's usual reserve size, a hidden block comes only on one day in three.
    config = config_with_crowd()
    kru, *others = config.definition.instruments
    config = with_instruments(config, [replace(kru, mrs=20_000), *others])
    with closing(Journal(None, config)) as journal:
        market = Market(journal)
        recorder = EventRecorder(market)
        market.run_until(at(17, 20))

    seen = recorder.events
    orders = [event.order for event in only(OrderAccepted, seen)]
    assert {order.type for order in orders} == set(OrderType)
    assert {order.tif for order in orders} == set(TimeInForce) - {TimeInForce.SESSION}
    types = {event.trade.type for event in only(Traded, seen)}
    assert types == {"AT", "UT", "XT", "VT", "OP", "PF"}
    filled = [event.order for event in only(OrderFilled, seen)]
    assert any(order.peg for order in filled)
    assert any(order.exclude_hidden for order in filled)
    assert only(OrderElected, seen)
    assert only(MassCancelled, seen)
    assert not only(OrderRejected, seen)


@pytest.mark.parametrize(("price", "status"), [(10_000, "live"), (5_000, "declined")])
def test_a_crowd_firm_accepts_a_fair_report_and_declines_a_bad_one(price, status):
    with closing(Journal(None, config_with_crowd())) as journal:
        market = Market(journal)
        market.run_until(at(8, 5))
        firm = min(market.state.simulated)
        number = trade_in(market.execute(report("KRU", "PF", 100, price, "ALPHA", firm))).id

        market.run_until(at(8, 6))

        assert market.state.today.trades[number].status == status


def test_a_crowd_of_one_firm_still_trades():
    config = config_with_crowd()
    roles = "makers", "small_traders", "trend_followers", "value_traders", "institutions"
    day = RecordedDay(
        replace(config, crowd=replace(config.crowd, **dict.fromkeys(roles, ("ELAND",))))
    )

    day.run_until(at(9, 20))

    statistics = day.state.listings["KRU"].statistics
    assert (statistics.open_type, statistics.trades > 100) == ("UT", True)


def test_a_followed_fall_that_the_daily_limit_held_back_goes_on_the_next_day():
    config = only_symbols(config_with_crowd(market="idx", instruments=None), "RMPQ")
    path = path_through((at(9), 100), (at(9, 30), 70), (at(12) + DAY, 70))
    day = RecordedDay(replace(config, followed={"RMPQ": path}))
    listing = day.state.listings["RMPQ"]

    day.run_until(at(15, 30))
    first_close = listing.statistics.mark
    day.run_until(at(9, 10) + DAY)

    assert first_close / listing.instrument.previous_close == pytest.approx(0.75, abs=0.02)
    assert listing.statistics.last / listing.instrument.previous_close == pytest.approx(
        0.7, abs=0.01
    )


def test_a_member_s_buying_leaves_no_lasting_gap_between_a_warrant_and_its_share():
    day = RecordedDay(only_symbols(config_with_crowd(instruments=None), "KRU", "KRUC"))
    for minute in range(30, 40):
        day.run_until(at(9, minute))
        day.execute(order("KRUC", Side.BUY, 30_000, 250, tif=TimeInForce.IOC))

    day.run_until(at(11))

    assert day.state.positions["ALPHA", "KRUC"].size > 100_000
    fair = (
        day.crowd.memories["KRUC"].fair_price / day.state.listings["KRUC"].instrument.previous_close
    )
    assert fair == pytest.approx(day.ratio("KRU") ** 5, rel=0.015)


def test_a_warrant_that_is_locked_at_its_upper_limit_trades_there():
    day = RecordedDay(
        only_symbols(config_with_crowd(market="idx", instruments=None), "BKRJ", "BKRJ-W")
    )

    day.run_until(at(9, 20))

    warrant = day.state.listings["BKRJ-W"]
    assert (warrant.statistics.last, warrant.quote.offer) == (warrant.price_limits.high, None)
