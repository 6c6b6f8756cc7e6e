from datetime import date

import pytest

from engine.exchange import Exchange
from engine.model.events import TradeStep, refusal_in
from engine.model.orders import Expiry
from engine.model.sessions import Session
from tests.support.invariants import Auditor
from tests.support.simulation import Simulation, mixed_profile

# A normal day, a futures close-out, and an early close before a long weekend.
RUNS = list(enumerate([date(2026, 3, 2), date(2026, 3, 18), date(2026, 12, 23)] * 2, 1))


RUNS += [(seed, date(2026, 3, 2), mixed_profile()) for seed in (7, 10)]


def run(seed, first_day, profile=None, days=2):
    simulation = Simulation(seed, first_day, profile)
    market = simulation.market
    auditor = Auditor(market.state)
    while auditor.seen["DayStarted"] < days:
        command = simulation.next_command()
        auditor.check(market.wait(0))
        before = dict(market.state.orders)
        happened = market.send(command)
        auditor.check(happened)
        if refusal := refusal_in(happened):
            assert (market.state.orders, refusal.text[-1]) == (before, ".")
            assert all(type(event).__name__.endswith(("Rejected", "Refused")) for event in happened)
    return market, auditor.seen


@pytest.fixture(scope="module")
def runs():
    return [run(*each) for each in RUNS]


def test_whole_days_keep_every_invariant_and_reach_every_rule(runs):
    reached = {name for _, seen in runs for name, count in seen.items() if count}
    wanted = {*Session, *Expiry, *TradeStep, "AT", "UT", "XT", "VT", "hidden fill"}
    wanted |= {f"Order{x}" for x in ("Elected", "Injected", "Parked", "Repriced", "Carried")}
    wanted |= {"OrderRestated", "SuspensionsChanged", "ParticipantSuspensionChanged"}

    assert wanted - reached <= {Expiry.DURATION, Expiry.EHL_SESSION}


def test_replaying_the_commands_gives_the_same_events(runs):
    for market, _ in runs:
        again = Exchange(market.exchange.definition)

        assert all(again.apply(command) == events for command, events in market.steps)


def test_a_restart_at_any_point_carries_on_with_the_same_events(runs):
    for market, _ in runs:
        exchange = Exchange(market.exchange.definition)
        for number, (command, events) in enumerate(market.steps):
            if number % 20 == 0:
                exchange = Exchange(exchange.definition, exchange.snapshot())
            if number % 3 == 0:
                exchange.replay(command, events)
            else:
                assert exchange.apply(command) == events

        assert exchange.snapshot().digest() == market.exchange.snapshot().digest()
