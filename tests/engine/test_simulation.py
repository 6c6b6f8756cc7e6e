from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from engine.exchange import Exchange
from engine.model.events import TradeStep, refusal_in
from engine.model.orders import Expiry
from engine.model.reference.profile import BreakerLevel, MarketBreaker
from engine.model.sessions import Session
from engine.rules.orders import amendments, entry, stops
from engine.state.book import Book
from tests.support.invariants import Auditor
from tests.support.simulation import Simulation, mixed_profile

pytestmark = pytest.mark.full_size

# A normal day, a futures close-out, and an early close before a long weekend.
RUNS = list(enumerate([date(2026, 3, 2), date(2026, 3, 18), date(2026, 12, 23)] * 2, 1))


RUNS += [(seed, date(2026, 3, 2), mixed_profile()) for seed in (7, 10)]

# A market-wide breaker with levels so close that random trading passes several in a day.
_LEVELS = tuple(BreakerLevel(Decimal(tenths) / 10, 60 * tenths) for tenths in range(1, 40, 3))
RUNS += [
    (3, date(2026, 3, 2), replace(mixed_profile(), market_breaker=MarketBreaker(True, _LEVELS)))
]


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
    wanted |= {"MarketBreakerTripped"}

    assert wanted - reached <= {Expiry.DURATION, Expiry.EHL_SESSION}


def replays_alike(market):
    again = Exchange(market.exchange.definition)
    return all(again.apply(command) == events for command, events in market.steps)


def test_replaying_the_commands_gives_the_same_events(runs):
    assert all(replays_alike(market) for market, _ in runs)


def test_matching_the_orders_that_simply_rest_gives_the_same_events(runs, monkeypatch):
    for rule in entry, amendments:
        monkeypatch.setattr(rule, "simply_rests", lambda book, order: False)

    assert all(replays_alike(market) for market, _ in runs)


def test_touching_the_instrument_at_every_change_to_its_book_gives_the_same_events(
    runs, monkeypatch
):
    add, remove = Book.add, Book.remove
    monkeypatch.setattr(Book, "add", lambda *arguments: add(*arguments) or True)
    monkeypatch.setattr(Book, "remove", lambda *arguments: remove(*arguments) or True)

    assert all(replays_alike(market) for market, _ in runs)


def test_a_price_level_holds_the_leaves_of_its_orders(runs):
    for market, _ in runs:
        exchange = Exchange(market.exchange.definition)
        for command, events in market.steps:
            exchange.replay(command, events)
            for book in exchange.state.books.values():
                for _, level in (*book.bids.levels(), *book.offers.levels()):
                    assert level.size == sum(order.leaves for order in level.orders.values())


def test_trying_to_elect_stops_after_every_change_gives_the_same_events(runs, monkeypatch):
    monkeypatch.setattr(stops, "_any_triggered", lambda state, book, listing: True)

    assert all(replays_alike(market) for market, _ in runs)


class EveryFirm(dict):
    def __contains__(self, firm):
        return True


def test_checking_every_firms_caps_and_trading_limit_gives_the_same_events(runs):
    for market, _ in runs:
        again = Exchange(market.exchange.definition)
        again.state.caps = EveryFirm()
        limits = again.state.credit.limits
        limits.update({firm: 10**30 for firm, limit in limits.items() if limit is None})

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
