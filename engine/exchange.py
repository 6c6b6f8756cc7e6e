"""The engine's entry point: `Exchange.apply` takes a command and returns the events it caused.

Each command goes through these stages:

1. Everything that has fallen due by the command's time happens, such as expiries and changes of
   session. Each instrument has one alarm, set for the next such time.
2. The command's rule runs. `engine.rules.dispatch` has the table of rules.
3. In each touched instrument, stops and hidden orders react, and level 1 is published. Each
   parent order whose children have changed is brought up to date.
4. If the main index has fallen far enough, the market-wide breaker halts every instrument.
5. If the command is an action that has an author, it is entered in the audit trail.
"""

from collections.abc import Iterable

from sortedcontainers import SortedList

from engine.model.actions import BaseAction
from engine.model.commands import Command
from engine.model.events import ActionRefused, Event, IndicativeChanged, QuoteChanged
from engine.model.listing import Listing
from engine.model.operations.instructor import PausePoint
from engine.model.reference.profile import MarketDefinition
from engine.model.refusals import RefusedError
from engine.model.sessions import CALLS
from engine.model.times import Instant
from engine.model.value import Value
from engine.rules.auction.pricing import uncrossing_of
from engine.rules.children import count_open_shares
from engine.rules.dispatch import RULES
from engine.rules.operations import audit, instructor
from engine.rules.orders.hidden import match_hidden
from engine.rules.orders.stops import elect
from engine.rules.reporting import reports
from engine.rules.sessions import lifetimes, market_breaker, reporting_hours, stoppages, transitions
from engine.state.reducers import REDUCERS
from engine.state.snapshot import Snapshot, snapshot_of, state_from
from engine.state.state import State

RULES_VERSION = 8
"""The version of the rules. Raise it whenever the same commands could give different events."""

Step = tuple[Command, list[Event]]

_NEVER = PausePoint.NEVER


class _Alarm(Value):
    """When something next happens to one instrument without a command."""

    due: Instant
    """The soonest of the next order expiry, the start of trade reporting and `session`."""
    session: Instant
    """When the instrument's session next needs attention, from `transitions.next_alarm`."""


class Exchange:
    """One market's engine. It is deterministic: the same commands always give the same events."""

    def __init__(
        self,
        definition: MarketDefinition,
        snapshot: Snapshot | None = None,
        tail: Iterable[Step] = (),
    ) -> None:
        """Makes a new exchange, or rebuilds one from a snapshot and the stored steps after it."""
        self.definition = definition
        self.state = state_from(definition, snapshot) if snapshot else State(definition, REDUCERS)
        self._breaker_levels = definition.profile.breaker_levels
        self._alarms: dict[str, _Alarm] = {}
        self._alarm_queue: SortedList[tuple[Instant, str]] = SortedList()
        self.next_due: Instant | None = None
        """The time of the earliest alarm, when something next happens without a command."""
        for listing in self.state.listings.values():
            if listing.slots:
                self._set_alarm(listing)
        for command, events in tail:
            self.replay(command, events)

    def replay(self, command: Command, events: list[Event]) -> None:
        """Applies a stored step's events. No rule runs, so any version may have written it."""
        state = self.state
        state.now = command.at
        for event in events:
            state.replay(event)
        # An alarm can pass without an event, as at the published end of a call. Reset those too.
        overdue = [symbol for _, symbol in self._alarm_queue.irange(maximum=(state.now + 1, ""))]
        for symbol in (*state.touched, *overdue):
            self._set_alarm(state.listings[symbol])
        state.touched.clear()
        state.touched_parents.clear()

    def apply(self, command: Command) -> list[Event]:
        """Carries out a command. Returns the events of whatever fell due first, then its own."""
        state = self.state
        at = command.at
        if at < state.now:
            raise ValueError("market time cannot go back")
        events = state.recorded = []
        while self.next_due is not None and self.next_due <= at:
            self._fire_next_alarm()
        state.now = at
        if isinstance(command, BaseAction):
            self._run_and_audit(command)
        else:
            self._run(command)
        return events

    def _run(self, command: Command) -> None:
        state = self.state
        try:
            RULES[type(command)](state, command)
        except RefusedError as error:
            state.record(ActionRefused(state.now, error.refusal))
        if state.touched or state.touched_parents:
            self._update_touched()
            if self._breaker_levels:
                self._test_market_breaker()
        if state.instructor_settings.pause_at is not _NEVER:
            instructor.pause_if_due(state, state.recorded)

    def _run_and_audit(self, action: BaseAction) -> None:
        state = self.state
        first_event = len(state.recorded)
        before = audit.value_before(state, action)
        self._run(action)
        if action.author:
            state.record(audit.audit_entry(action, before, state.recorded[first_event:]))

    def dry_run(self, command: Command) -> list[Event]:
        """Returns the events that a command would cause, by applying it to a copy of the market."""
        return Exchange(self.definition, self.snapshot()).apply(command)

    def snapshot(self) -> Snapshot:
        return snapshot_of(self.state)

    def _fire_next_alarm(self) -> None:
        state = self.state
        state.now, symbol = self._alarm_queue[0]
        listing = state.listings[symbol]
        lifetimes.expire_due(state, listing)
        reporting_hours.open_if_due(state, listing)
        if state.now >= listing.slots[-1].end:
            transitions.start_day(state, state.seed)
        elif stoppages.has_run_its_time(state, listing):
            stoppages.lift_those_due(state, listing)
        elif state.now >= self._alarms[symbol].session:
            transitions.on_alarm(state, listing)
        state.touched[symbol] = None
        self._update_touched()
        if self._breaker_levels and self.next_due != state.now:
            self._test_market_breaker()

    def _test_market_breaker(self) -> None:
        market_breaker.trip_if_due(self.state, self._breaker_levels)
        self._update_touched()

    def _update_touched(self) -> None:
        """Lets stops and hidden orders react, then publishes level 1 once and resets the alarms."""
        state = self.state
        for symbol in tuple(state.touched):
            listing = state.listings[symbol]
            book = state.books[symbol]
            # An elected stop can move a peg, and a hidden order's trade can elect another stop.
            while (book.stops and elect(state, listing)) or (
                book.pegs and match_hidden(state, listing)
            ):
                pass
            if state.today.confirmed_deals:
                reports.match_confirmed(state, listing)
            quote = book.quote()
            if quote != listing.quote:
                state.record(QuoteChanged(state.now, symbol, quote))
            in_call = listing.phase.session in CALLS
            indicative = uncrossing_of(book, listing.auction_reference) if in_call else None
            if indicative != listing.indicative:
                state.record(IndicativeChanged(state.now, symbol, indicative))
            self._set_alarm(listing)
        state.touched.clear()
        if state.touched_parents:
            count_open_shares(state)

    def _set_alarm(self, listing: Listing) -> None:
        symbol = listing.instrument.symbol
        due = session = transitions.next_alarm(self.state, listing)
        if expiries := self.state.books[symbol].expiries:
            due = min(due, expiries[0][0])
        if not listing.reporting.open:
            due = min(due, reporting_hours.opens_at(self.state, listing) or due)
        old = self._alarms.get(symbol)
        if old is None or old.due != due or old.session != session:
            if old is not None:
                self._alarm_queue.remove((old.due, symbol))
            self._alarms[symbol] = _Alarm(due, session)
            self._alarm_queue.add((due, symbol))
            self.next_due = self._alarm_queue[0][0]
