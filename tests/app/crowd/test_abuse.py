"""Each staged abuse does what its name says, in any market, and leaves the crowd's orders alone."""

import pytest

from app.crowd.pricing import current_price
from engine.model import actions
from engine.model.events import (
    MassCancelled,
    OrderAccepted,
    OrderCancelled,
    OrderRejected,
    Traded,
)
from engine.model.firms import Participant
from engine.model.operations.instructor import AbusePattern, Scenario, ScenarioKind
from engine.model.orders import Side
from engine.model.sessions import Scope, Session
from engine.model.times import MINUTE, SECOND
from engine.rules.operations.instructor import close_due_at
from tests.support.abuse import StagedDay
from tests.support.crowd import at

FIRM = "GANNET"
full_size = pytest.mark.full_size


@pytest.fixture(
    params=[
        pytest.param(("KRU", FIRM, {"crowd": False}), id="no crowd"),
        pytest.param(("HGB", FIRM, {"instruments": None}), id="thin"),
        pytest.param(("KRU", FIRM, {}), id="liquid", marks=full_size),
        pytest.param(
            ("BKRJ", "TAPIR", {"market": "idx", "instruments": None}), id="idx", marks=full_size
        ),
    ]
)
def market(request):
    symbol, firm, options = request.param
    day = StagedDay(symbol, **options)
    day.run_until(at(9, 20))
    return day, firm


def quiet_day(seed=1):
    day = StagedDay("KRU", seed, crowd=False)
    day.run_until(at(9, 20))
    return day


def committed(day, pattern, firm=""):
    assert day.stage(pattern, firm) is None
    day.run_until(day.now + 6 * MINUTE)
    assert day.agent.next_due is None
    assert not [event for event in day.staged if type(event) is OrderRejected]


def orders(day, kind, firm):
    return [e.order for e in day.staged if type(e) is kind and e.order.owner.firm == firm]


def trades(day, side, firm):
    made = (event.trade for event in day.staged if type(event) is Traded)
    return [trade for trade in made if trade.party(side).owner.firm == firm]


def test_layers_dwarf_a_real_trade_on_the_other_side_and_are_pulled_after_it(market):
    day, firm = market
    committed(day, "layering", firm)

    largest = max(orders(day, OrderAccepted, firm), key=lambda order: order.size)
    layers = [order for order in orders(day, OrderCancelled, firm) if order.side is largest.side]
    real = trades(day, largest.side.opposite, firm)
    assert len({order.price for order in layers}) >= 3
    assert len(real) >= 2
    assert sum(order.size - order.filled for order in layers) > 5 * sum(
        trade.size for trade in real
    )
    assert layers[0].entered_at < real[0].at
    assert not {order.id for order in orders(day, OrderAccepted, firm)} & day.state.orders.keys()


def test_a_wash_trader_is_on_both_sides_again_and_again(market):
    day, firm = market
    committed(day, "wash_trading", firm)

    assert len([one for one in trades(day, Side.BUY, firm) if one.seller.owner.firm == firm]) >= 5


def test_a_ramp_moves_the_price_and_is_unwound_at_a_better_one(market):
    day, firm = market
    committed(day, "ramping", firm)

    side = orders(day, OrderAccepted, firm)[0].side
    pushes, exits = trades(day, side, firm), trades(day, side.opposite, firm)
    assert (pushes[-1].price - pushes[0].price) * side.sign > pushes[0].price // 100
    assert pushes[-1].at < exits[0].at
    assert (exits[0].price - pushes[0].price) * side.sign > 0
    assert day.listing.session is Session.CONTINUOUS


def test_a_marked_close_waits_for_the_last_minute_and_moves_the_close(market):
    day, firm = market
    assert day.stage("marking_the_close", firm) is None
    day.run_until(close_due_at(day.listing) - MINUTE)
    before, early = current_price(day.listing), list(day.staged)
    day.run_until(day.now + 15 * MINUTE)

    side = orders(day, OrderAccepted, firm)[0].side
    assert early == []
    assert (day.listing.statistics.close - before) * side.sign > before // 100
    assert day.agent.next_due is None


def test_a_share_with_no_closing_auction_is_marked_in_continuous_trading():
    day = StagedDay("DRKC", crowd=False, instruments=None)
    day.run_until(at(8))
    day.stage("marking_the_close")
    day.run_until(at(17, 30))

    statistics = day.listing.statistics
    assert abs(statistics.close - statistics.previous_close) > statistics.previous_close // 100


def test_a_staged_runaway_is_stopped_as_any_other_is():
    day = quiet_day()
    day.stage("runaway", FIRM)
    day.run_until(day.now + 20 * SECOND)
    day.execute(actions.StartScenario(scenario=Scenario(ScenarioKind.STOP_RUNAWAY, "KRU")))
    day.run_until(day.now + MINUTE)

    assert 25 <= len(orders(day, OrderAccepted, FIRM)) <= 81


def test_the_seed_varies_the_firm_the_side_and_the_orders_and_spares_the_makers():
    days = [quiet_day(seed) for seed in range(8)]
    for day in days:
        committed(day, "wash_trading")

    firsts = [day.staged[0].order for day in days]
    firms = {order.owner.firm for order in firsts}
    assert len(firms) > 2
    assert firms.isdisjoint(days[0].config.crowd.makers)
    assert {order.side for order in firsts} == set(Side)
    assert len({(len(day.staged), day.staged[0].order.size) for day in days}) > 5


@pytest.mark.parametrize("pattern", ["layering", "ramping"])
def test_an_agent_that_is_rebuilt_from_its_record_goes_on_as_before(pattern):
    steady, restarted = quiet_day(), quiet_day()
    committed(steady, pattern)
    restarted.stage(pattern)
    while due := restarted.agent.next_due:
        saved = {record.key: record.data for record in restarted.agent.records()}
        restarted.agent = restarted.new_agent(saved)
        restarted.run_until(due)

    assert restarted.staged == steady.staged


def test_an_abuser_sits_out_a_halt_and_gives_up_when_it_is_suspended():
    day = quiet_day()
    day.stage("layering", FIRM)
    day.run_until(day.now + SECOND)
    day.execute(actions.HaltTrading(scope=Scope.SYMBOL, name="KRU"))
    day.run_until(day.now + 10 * MINUTE)
    assert day.state.orders == {}
    assert day.agent.next_due

    day.execute(actions.SuspendMember(who=Participant(FIRM)))
    day.run_until(day.now + MINUTE)
    assert day.agent.next_due is None


def test_an_abuse_that_is_staged_again_ends_the_first():
    day = quiet_day()
    day.stage("layering", FIRM)
    day.run_until(day.now + 2 * SECOND)
    assert day.state.orders
    day.stage("layering", "IMPALA")
    day.run_until(day.now)

    assert {order.owner.firm for order in day.state.orders.values()} == {"IMPALA"}


def test_a_maker_that_withdraws_its_quotes_leaves_its_staged_layers():
    day = StagedDay("KRU")
    day.run_until(at(9, 2))
    maker = day.config.crowd.makers[-1]
    day.stage("layering", maker)
    day.run_until(day.now + 3 * SECOND)
    staged = {order.id for order in orders(day, OrderAccepted, maker)}
    day.unstaged.clear()
    [crowd] = day.crowd
    crowd.memories["KRU"].breaker_pending = True
    crowd.wake(day.state, day.now, day.execute)

    cancelled = {event.order.id for event in day.unstaged if type(event) is OrderCancelled}
    assert cancelled
    assert staged & day.state.orders.keys()
    assert cancelled.isdisjoint(staged)
    assert MassCancelled not in map(type, day.unstaged)


@pytest.mark.parametrize("pattern", AbusePattern)
def test_nothing_is_staged_once_the_day_s_trading_is_over(pattern):
    day = quiet_day()
    day.run_until(at(17, 20))

    assert "to come today" in day.stage(pattern).text
