"""The agent that carries out the instructor's scenarios, such as a shock or a runaway algorithm.

The engine only records that a scenario has started. This agent then sends ordinary orders from
simulated firms. It also works in a market that has no crowd.
"""

from bisect import insort
from fractions import Fraction
from itertools import takewhile

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from app.crowd.context import Send
from app.crowd.pricing import (
    BP,
    PriceGrid,
    breaker_price,
    current_price,
    shocked_symbols,
    underlying_of,
    whole_lots,
)
from engine.model.actions import StartScenario
from engine.model.events import Event, MarketShocked, ScenarioStarted, event_types
from engine.model.firms import Member
from engine.model.operations.instructor import Scenario, ScenarioKind
from engine.model.orders import OrderType, Side
from engine.model.prices import Price
from engine.model.requests import CancelOrder, NewOrder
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
_RUNAWAY_INTERVAL = 700
"""The milliseconds between a runaway algorithm's orders."""


class _Job(Struct):
    """A step of a scenario that is still to come. It is saved with the market."""

    due: Instant
    scenario: Scenario = field(name="cue")
    since: Instant
    """When the scenario started."""
    order: int = 0
    """The ID of the market order that forced an extension, and that this job cancels."""


class ScenarioAgent:
    """An `Agent` that keeps a queue of scenario steps, and runs each when it is due."""

    observed_kinds = event_types(ScenarioStarted, MarketShocked)

    def __init__(self, saved: dict[str, bytes], *, has_crowd: bool) -> None:
        self._has_crowd = has_crowd
        self._jobs = msgspec.json.decode(saved.get("jobs", b"[]"), type=list[_Job])
        self._changed = False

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
                if orders.send_runaway_order() and now - job.since < RUNAWAY_SECONDS * SECOND:
                    self._add(_Job(now + _RUNAWAY_INTERVAL, scenario, job.since))

    def take_unsaved(self) -> list[Record]:
        changed, self._changed = self._changed, False
        return self.records() if changed else []

    def records(self) -> list[Record]:
        return [Record(SPACE, "jobs", msgspec.json.encode(self._jobs))]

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

    def _add(self, job: _Job) -> None:
        insort(self._jobs, job, key=lambda queued: queued.due)
        self._changed = True


class _ScenarioOrders:
    """Sends one scenario's orders. The maker provides a price, and the taker trades with it."""

    def __init__(self, state: State, scenario: Scenario, send: Send) -> None:
        self._state, self._scenario, self._send = state, scenario, send
        self._listing = state.listings[scenario.symbol]
        self._book = state.books[scenario.symbol]
        crowd = [member for member in state.members.values() if member.simulated]
        unsuspended = [
            member for member in crowd if not state.suspension_of(member.owner())
        ] or crowd
        self._maker = unsuspended[0]
        # A runaway keeps to one firm even when that firm is suspended, so a suspension stops it.
        usual_taker = crowd[-1] if scenario.kind is ScenarioKind.RUNAWAY else unsuspended[-1]
        named = (member for member in crowd if member.firm == scenario.firm)
        self._taker = next(named, usual_taker)

    def price_moved_by(self, basis_points: int) -> Price:
        return current_price(self._listing) * (BP + self._scenario.side.sign * basis_points) // BP

    def breaker_price(self) -> Price:
        """The nearest price that trips a breaker, or the current price if there is none."""
        return breaker_price(self._listing, self._scenario.side, current_price(self._listing))

    def push_to(self, target: Price) -> None:
        """Move the price: the maker quotes at the target, and the taker trades up to there."""
        side = self._scenario.side
        self._enter(self._maker, side.opposite, self._clip(), target)
        self._enter(self._taker, side, self._size_up_to(target), target)

    def drain(self) -> None:
        """Cancel the crowd's orders, but leave its furthest on each side for a careless order to
        hit.
        """
        for side in self._book.bids, self._book.offers:
            theirs = [order for order in side if order.owner.firm in self._state.simulated]
            for order in theirs[:-1]:
                self.cancel(order.id)

    def mistype(self) -> None:
        """Send a large order that is priced at least 15% through the market."""
        price = self.price_moved_by(max(self._scenario.percent, 15) * 100)
        size = self._size_up_to(price) + 20 * self._clip()
        self._enter(self._taker, self._scenario.side, size, price)

    def force_extension(self) -> int:
        """Send the orders that make the call's next extension happen.

        Returns the ID of an order to cancel once the extension has begun, or 0 if there is none.
        """
        needed = next_extension(self._state, self._listing)
        if needed is Extension.PRICE_MONITORING:
            self.push_to(self.breaker_price())
        elif needed:
            other = self._book.side(self._scenario.side.opposite)
            size = sum(order.leaves for order in other) + self._clip()
            return self._enter(self._taker, self._scenario.side, size, None)
        return 0

    def send_runaway_order(self) -> bool:
        """Send an order that is priced a little beyond the last one.

        Returns False, and sends nothing, if the firm is suspended or the instrument has closed.
        """
        side = self._scenario.side
        listing = self._listing
        if self._state.suspension_of(self._taker.owner()) or listing.session is Session.CLOSED:
            return False
        best = listing.quote.best(side)
        start = current_price(listing)
        if best and best.price and (best.price - start) * side.sign > 0:
            start = best.price
        price = listing.ticks.step(start + side.sign * start * 4 // BP, side.sign)
        self._enter(self._taker, side, self._clip(), price)
        return True

    def cancel(self, order_id: int) -> None:
        if order := self._state.orders.get(order_id):
            self._send(CancelOrder(owner=order.owner, symbol=order.symbol, order_id=order_id))

    def _clip(self) -> int:
        """The size of an ordinary order: a 2,000th of the average daily volume, in whole lots."""
        listed = self._listing.instrument
        return max((listed.adv or 200_000) // 2_000 // listed.lot, 1) * listed.lot

    def _size_up_to(self, target: Price) -> int:
        """The size on the other side that would trade at the target price."""
        side = self._scenario.side
        price = PriceGrid(self._state, self._listing).nearest(target)
        other = self._book.side(side.opposite)
        return sum(order.leaves for order in takewhile(lambda order: order.accepts(price), other))

    def _enter(self, member: Member, side: Side, size: int, price: Price | None) -> int:
        """Send an order, and return the ID of the newest order in the market."""
        state, listing = self._state, self._listing
        self._send(
            NewOrder(
                owner=member.owner(),
                symbol=listing.symbol,
                side=side,
                size=whole_lots(state, listing, size),
                account=member.account,
                price=None if price is None else PriceGrid(state, listing).nearest(price),
                type=OrderType.MARKET if price is None else OrderType.LIMIT,
            )
        )
        return state.last_order
