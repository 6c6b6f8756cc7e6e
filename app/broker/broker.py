"""The agent that runs every parent order's algorithm, and ends each parent when its time is up."""

import msgspec
from msgspec import Struct

from app.broker.algorithms import Algorithm, Plan
from app.broker.child_orders import ChildOrders
from app.broker.schedules import Baseline
from app.crowd.context import Send
from engine.model.commands import ExpireParent, NoteParent
from engine.model.events import Event, ParentEvent, Scheduled, SessionChanged, event_types
from engine.model.listing import Listing
from engine.model.parents import Parent, ParentStatus, Tactic
from engine.model.prices import Price
from engine.model.sessions import TRADING, Session
from engine.model.times import SECOND, Instant
from engine.state.state import State
from gateways.port import Record

SPACE = "broker"
"""The name under which this agent's records are stored."""
INTERVAL = 5 * SECOND
"""The time between an algorithm's looks at the market. It also looks when the session changes."""

_Terms = tuple[ParentStatus, int, Price | None, Instant, Tactic]


class _Work(Struct):
    """What the broker remembers of one live parent. It is saved with the market."""

    due: Instant
    terms: _Terms
    """The parent's terms when they last changed, which is when its schedule starts again."""
    baseline: Baseline | None = None
    """None while the algorithm is not free to follow its schedule, or if the timetable moved."""
    is_new: bool = True
    """Whether the algorithm has yet to look at these terms. Its earlier child is then withdrawn."""


class Broker:
    """An `Agent` that wakes for one live parent order at a time."""

    observed_kinds = event_types(ParentEvent, Scheduled, SessionChanged)

    def __init__(self, saved: dict[str, bytes]) -> None:
        decode = msgspec.json.Decoder(_Work).decode
        self._work = {int(key): decode(data) for key, data in saved.items()}
        self._unsaved: set[int] = set()
        self.next_due: Instant | None = None
        self._find_next_due()

    def observe(self, state: State, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, ParentEvent):
                self._follow(event.parent, state.now)
            elif isinstance(event, Scheduled | SessionChanged):
                for number, work in self._work.items():
                    if (parent := state.parents.get(number)) and parent.symbol == event.symbol:
                        work.due = state.now
                        if isinstance(event, Scheduled):
                            work.baseline = None
                        self._unsaved.add(number)
        self._find_next_due()

    def wake(self, state: State, now: Instant, send: Send) -> None:
        number = min(self._work, key=lambda number: (self._work[number].due, number))
        work = self._work[number]
        work.due = now + INTERVAL
        self._unsaved.add(number)
        try:
            if parent := state.parents.get(number):
                _work_on(state, parent, work, now, send)
            else:
                del self._work[number]
        finally:
            self._find_next_due()

    def take_unsaved(self) -> list[Record]:
        unsaved, self._unsaved = self._unsaved, set()
        return [self._record(number) for number in sorted(unsaved)]

    def records(self) -> list[Record]:
        return [self._record(number) for number in sorted(self._work)]

    def _record(self, number: int) -> Record:
        work = self._work.get(number)
        return Record(SPACE, str(number), msgspec.json.encode(work) if work else None)

    def _follow(self, parent: Parent, now: Instant) -> None:
        """Start, restart or stop the work on a parent, if its terms or its status have changed."""
        terms = parent.status, parent.size, parent.limit, parent.until, parent.tactic
        work = self._work.get(parent.id)
        if not parent.live:
            self._work.pop(parent.id, None)
        elif work is None or work.terms != terms:
            self._work[parent.id] = _Work(now, terms)
        else:
            return
        self._unsaved.add(parent.id)

    def _find_next_due(self) -> None:
        self.next_due = min((work.due for work in self._work.values()), default=None)


def _work_on(state: State, parent: Parent, work: _Work, now: Instant, send: Send) -> None:
    listing = state.listings[parent.symbol]
    if _time_is_up(parent, listing, now):
        send(ExpireParent(parent_id=parent.id))
        return
    is_active = parent.is_running and listing.session in TRADING
    if now < parent.until:
        work.due = min(work.due, parent.until) if is_active else parent.until
    orders = ChildOrders(state, parent.id, send)
    if work.is_new:
        work.is_new = False
        orders.withdraw()
    if not parent.is_running:
        return
    parent = state.parents[parent.id]
    baseline = work.baseline or Baseline(now, parent.filled, listing.statistics.volume)
    plan = _plan(state, parent, baseline, orders, now)
    if plan.take and orders.clear_the_way(plan.take):
        plan = _plan(state, parent, baseline, orders, now)
    orders.carry_out(plan)
    work.baseline = baseline if plan.keeps_pace and not orders.problem else None
    activity = f"Waiting, since its order is refused. {orders.problem}" if orders.problem else ""
    parent = state.parents[parent.id]
    if parent.live and parent.activity != (activity := activity or plan.activity):
        send(NoteParent(parent_id=parent.id, activity=activity))


def _plan(
    state: State, parent: Parent, baseline: Baseline, orders: ChildOrders, now: Instant
) -> Plan:
    listing = state.listings[parent.symbol]
    # In continuous trading, another algorithm's child is cancelled if it is in the way.
    in_call = listing.session is not Session.CONTINUOUS
    own_orders = [order for order in orders.contra_orders() if in_call or not order.algorithm]
    plan = Algorithm(parent, listing, baseline, orders.resting, own_orders).plan(now)
    if plan.rest and not in_call and _would_be_cancelled(state, parent):
        return Plan("Waiting, since only the firm's own algorithm would trade with it.")
    return plan


def _would_be_cancelled(state: State, parent: Parent) -> bool:
    """Whether a child would be alone on its side, with the firm's own algorithm on the other.

    That algorithm would cancel the child at each look, to see what is behind it.
    """
    return state.listings[parent.symbol].quote.best(parent.side) is None and any(
        other.is_running
        and (other.owner.firm, other.symbol) == (parent.owner.firm, parent.symbol)
        and other.side is not parent.side
        for other in state.parents.values()
    )


def _time_is_up(parent: Parent, listing: Listing, now: Instant) -> bool:
    if parent.tactic.at_close:
        return listing.statistics.close is not None
    return now >= parent.until
