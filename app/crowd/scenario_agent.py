"""The agent that carries out the instructor's scenarios, such as a shock or a runaway algorithm.

The engine only records that a scenario has started. This agent then sends ordinary orders from
simulated firms. It also works in a market that has no crowd.
"""

from bisect import insort
from collections.abc import Callable, Collection
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from app.crowd.abuse.abuser import Abuser, Progress
from app.crowd.abuse.staging import run_step, with_firm_and_side
from app.crowd.context import Send
from app.crowd.order_sender import OrderSender, simulated_members, unsuspended_members
from app.crowd.pricing import (
    breaker_price,
    current_price,
    shocked_symbols,
    underlying_of,
)
from app.crowd.seeded_random import SeededRandom
from engine.model.actions import StartScenario
from engine.model.commands import Command
from engine.model.events import Event, MarketShocked, ScenarioStarted, event_types
from engine.model.operations.instructor import AbusePattern, Scenario, ScenarioKind
from engine.model.orders import Side
from engine.model.prices import BP, Price
from engine.model.sessions import TRADING, Extension, Session
from engine.model.times import SECOND, Instant
from engine.rules.operations.instructor import next_extension
from engine.state.state import State
from gateways.port import Record

SPACE = "stagehand"
"""The name under which this agent's record is stored."""
RUNAWAY_SECONDS = 300
_READING_TIME = 10 * SECOND
"""The time between a headline and the price move that follows it."""


class _RunawayPace(NamedTuple):
    interval: int = 700
    """The milliseconds between a runaway algorithm's orders."""
    seconds: int = RUNAWAY_SECONDS
    size_percent: int = 100
    """The size of each order, as a percentage of an ordinary order's."""


class _Job(Struct):
    """A step of a scenario that is still to come. It is saved with the market."""

    due: Instant
    scenario: Scenario = field(name="cue")
    since: Instant
    """When the scenario started."""
    order: int = 0
    """The ID of the market order that forced an extension, and that this job cancels."""
    progress: Progress = field(default_factory=Progress)


class ScenarioAgent:
    """An `Agent` that keeps a queue of scenario steps, and runs each when it is due."""

    observed_kinds = event_types(ScenarioStarted, MarketShocked)

    def __init__(
        self, saved: dict[str, bytes], *, has_crowd: bool, makers: Collection[str] = ()
    ) -> None:
        """The seed does not choose one of the `makers` to commit an abuse."""
        self._has_crowd, self._makers = has_crowd, makers
        self._jobs = msgspec.json.decode(saved.get("jobs", b"[]"), type=list[_Job])
        self._changed = False
        self.on_sent: Callable[[Scenario, Instant, list[Event]], None] | None = None
        """Given the events of each command of a scenario, with the time at which that started."""

    @property
    def next_due(self) -> Instant | None:
        return self._jobs[0].due if self._jobs else None

    def observe(self, state: State, events: list[Event]) -> None:
        for event in events:
            if type(event) is ScenarioStarted:
                self._schedule(state, event.scenario)
            elif type(event) is MarketShocked and not self._has_crowd:
                self._shock_each(state, event)

    def wake(self, state: State, now: Instant, send: Send) -> None:
        job = self._jobs.pop(0)
        self._changed = True
        scenario = job.scenario
        send = partial(self._send_for, job, send)
        orders = _ScenarioOrders(state, scenario, send)
        match scenario.kind:
            case ScenarioKind.NEWS:
                send(StartScenario(scenario=replace(scenario, kind=ScenarioKind.SHOCK)))
            case ScenarioKind.SHOCK:
                orders.push_to(orders.price_moved_by(scenario.percent * 100))
            case ScenarioKind.BREAKER:
                orders.push_to(orders.breaker_price())
            case ScenarioKind.DRAIN:
                orders.drain()
            case ScenarioKind.MISTYPE:
                orders.mistype()
            case ScenarioKind.EXTENSION if job.order:
                orders.cancel(job.order)
            case ScenarioKind.EXTENSION:
                if order_id := orders.force_extension():
                    self._add(_Job(now + 2, scenario, job.since, order_id))
            case ScenarioKind.RUNAWAY:
                pace = _runaway_pace(state, job)
                is_running = orders.send_runaway_order(pace.size_percent)
                if is_running and now - job.since < pace.seconds * SECOND:
                    self._add(_Job(now + pace.interval, scenario, job.since))
            case ScenarioKind.ABUSE if scenario.pattern:
                abuser = Abuser(state, now, send, scenario, job.progress, self._makers)
                if due := run_step(abuser, scenario.pattern, job.since, now):
                    self._add(replace(job, due=due))

    def take_unsaved(self) -> list[Record]:
        changed, self._changed = self._changed, False
        return self.records() if changed else []

    def records(self) -> list[Record]:
        return [Record(SPACE, "jobs", msgspec.json.encode(self._jobs))]

    def _send_for(self, job: _Job, send: Send, command: Command) -> list[Event]:
        events = send(command)
        if self.on_sent:
            self.on_sent(job.scenario, job.since, events)
        return events

    def _shock_each(self, state: State, shock: MarketShocked) -> None:
        """Queue a shock in each instrument that is trading, since no crowd will move the prices."""
        shocked = {*shocked_symbols(state, shock), shock.sector}
        ratio = Fraction(100 + shock.side.sign * shock.percent, 100)
        for symbol, listing in state.listings.items():
            underlying = underlying_of(state, listing)
            is_trading = listing.session in TRADING and not listing.suspensions
            if is_trading and (symbol in shocked or underlying in shocked):
                percent = (
                    round(100 * ratio ** (listing.instrument.gearing if underlying else 1)) - 100
                )
                side = Side.BUY if percent > 0 else Side.SELL
                scenario = Scenario(ScenarioKind.SHOCK, symbol, side, abs(percent))
                self._add(_Job(state.now, scenario, state.now))

    def _schedule(self, state: State, scenario: Scenario) -> None:
        """Queue a scenario's first step.

        To start or stop a runaway ends the one that is running.
        """
        if scenario.kind is ScenarioKind.ABUSE:
            self._supersede(state, scenario)
            scenario = with_firm_and_side(state, scenario, self._makers)
            if scenario.pattern is AbusePattern.RUNAWAY:
                scenario = replace(scenario, kind=ScenarioKind.RUNAWAY)
        if scenario.kind in (ScenarioKind.RUNAWAY, ScenarioKind.STOP_RUNAWAY):
            running = ScenarioKind.RUNAWAY, scenario.symbol
            self._jobs = [
                job for job in self._jobs if (job.scenario.kind, job.scenario.symbol) != running
            ]
        # An extension is forced at the last moment, so that nobody can undo it.
        later = {
            ScenarioKind.NEWS: state.now + _READING_TIME,
            ScenarioKind.EXTENSION: state.listings[scenario.symbol].phase.ends_at - 1,
        }
        self._add(_Job(later.get(scenario.kind, state.now), scenario, state.now))

    def _supersede(self, state: State, abuse: Scenario) -> None:
        """Have any earlier abuse of the same pattern in the instrument end at once."""
        same = abuse.kind, abuse.symbol, abuse.pattern
        for job in list(self._jobs):
            if (job.scenario.kind, job.scenario.symbol, job.scenario.pattern) == same:
                self._jobs.remove(job)
                job.progress.superseded = True
                self._add(replace(job, due=state.now))

    def _add(self, job: _Job) -> None:
        insort(self._jobs, job, key=lambda queued: queued.due)
        self._changed = True


def _runaway_pace(state: State, job: _Job) -> _RunawayPace:
    """A runaway that is staged as an abuse varies with the seed. Any other is always the same."""
    if job.scenario.pattern is None:
        return _RunawayPace()
    rng = SeededRandom(state.seed, f"runaway {job.scenario.symbol}", job.since)
    return _RunawayPace(
        rng.between(250, 800), rng.between(120, RUNAWAY_SECONDS), 25 * rng.between(2, 8)
    )


class _ScenarioOrders(OrderSender):
    """Sends one scenario's orders. The maker provides a price, and the taker trades with it."""

    def __init__(self, state: State, scenario: Scenario, send: Send) -> None:
        super().__init__(state, scenario.symbol, send)
        self._scenario = scenario
        crowd, unsuspended = simulated_members(state), unsuspended_members(state)
        self._maker = unsuspended[0]
        # A runaway keeps to one firm even when that firm is suspended, so a suspension stops it.
        usual_taker = crowd[-1] if scenario.kind is ScenarioKind.RUNAWAY else unsuspended[-1]
        named = (member for member in crowd if member.firm == scenario.firm)
        self._taker = next(named, usual_taker)

    def price_moved_by(self, basis_points: int) -> Price:
        return current_price(self.listing) * (BP + self._scenario.side.sign * basis_points) // BP

    def breaker_price(self) -> Price:
        """The nearest price that trips a breaker, or the current price if there is none."""
        return breaker_price(self.listing, self._scenario.side, current_price(self.listing))

    def push_to(self, target: Price) -> None:
        """Move the price: the maker quotes at the target, and the taker trades up to there."""
        side = self._scenario.side
        self.enter(self._maker, side.opposite, self.clip, target)
        self.enter(self._taker, side, self.size_up_to(side, target), target)

    def drain(self) -> None:
        """Cancel the crowd's orders, but leave its furthest on each side for a careless order to
        hit.
        """
        for side in self.book.bids, self.book.offers:
            theirs = [order for order in side if order.owner.firm in self.state.simulated]
            for order in theirs[:-1]:
                self.cancel(order.id)

    def mistype(self) -> None:
        """Send a large order that is priced at least 15% through the market."""
        price = self.price_moved_by(max(self._scenario.percent, 15) * 100)
        size = self.size_up_to(self._scenario.side, price) + 20 * self.clip
        self.enter(self._taker, self._scenario.side, size, price)

    def force_extension(self) -> int:
        """Send the orders that make the call's next extension happen.

        Returns the ID of an order to cancel once the extension has begun, or 0 if there is none.
        """
        needed = next_extension(self.state, self.listing)
        if needed is Extension.PRICE_MONITORING:
            self.push_to(self.breaker_price())
        elif needed:
            other = self.book.side(self._scenario.side.opposite)
            size = sum(order.leaves for order in other) + self.clip
            return self.enter(self._taker, self._scenario.side, size, None)
        return 0

    def send_runaway_order(self, size_percent: int) -> bool:
        """Send an order that is priced a little beyond the last one.

        Returns False, and sends nothing, if the firm is suspended or the instrument has closed.
        """
        side = self._scenario.side
        listing = self.listing
        if self.state.suspension_of(self._taker.owner()) or listing.session is Session.CLOSED:
            return False
        best = listing.quote.best(side)
        start = current_price(listing)
        if best and best.price and (best.price - start) * side.sign > 0:
            start = best.price
        price = listing.ticks.step(start + side.sign * start * 4 // BP, side.sign)
        self.enter(self._taker, side, self.clip * size_percent // 100, price)
        return True
