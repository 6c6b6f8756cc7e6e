"""The engine's one door: a command goes in and its events come out."""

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
from engine.rules.dispatch import RULES
from engine.rules.operations import (
    audit,
    instructor,
)
from engine.rules.orders.hidden import match_hidden
from engine.rules.orders.stops import elect
from engine.rules.reporting import reports
from engine.rules.sessions import lifetimes, reporting_hours, transitions
from engine.state.reducers import REDUCERS
from engine.state.snapshot import Snapshot, snapshot_of, state_from
from engine.state.state import State

RULES_VERSION = 5
"""Goes up whenever the same commands could give different events."""

Step = tuple[Command, list[Event]]

_NEVER = PausePoint.NEVER


class _Alarm(Value):
    due: Instant
    """The soonest of the next expiry, the start of trade reporting and `session`."""
    session: Instant


class Exchange:
    """Deterministic: the same commands give the same events."""

    def __init__(
        self,
        definition: MarketDefinition,
        snapshot: Snapshot | None = None,
        tail: Iterable[Step] = (),
    ) -> None:
        """A new exchange, or one rebuilt from a snapshot and the stored steps that followed."""
        self.definition = definition
        self.state = state_from(definition, snapshot) if snapshot else State(definition, REDUCERS)
        self._alarms: dict[str, _Alarm] = {}
        self._agenda: SortedList[tuple[Instant, str]] = SortedList()
        self.next_due: Instant | None = None
        """When something next happens by itself."""
        for listing in self.state.listings.values():
            if listing.slots:
                self._set_alarm(listing)
        for command, events in tail:
            self.replay(command, events)

    def replay(self, command: Command, events: list[Event]) -> None:
        """Take in a stored step as it stands, whichever rules wrote it."""
        state = self.state
        state.now = command.at
        for event in events:
            state.replay(event)
        # The published end of a call passes without an event.
        overdue = [symbol for _, symbol in self._agenda.irange(maximum=(state.now + 1, ""))]
        for symbol in (*state.touched, *overdue):
            self._set_alarm(state.listings[symbol])
        state.touched.clear()

    def apply(self, command: Command) -> list[Event]:
        state, at = self.state, command.at
        if at < state.now:
            raise ValueError("market time cannot go back")
        events = state.recorded = []
        while self.next_due is not None and self.next_due <= at:
            self._ring()
        state.now = at
        if isinstance(command, BaseAction):
            self._act(command)
        else:
            self._run(command)
        return events

    def _run(self, command: Command) -> None:
        state = self.state
        try:
            RULES[type(command)](state, command)
        except RefusedError as error:
            state.record(ActionRefused(state.now, error.refusal))
        if state.touched:
            self._settle()
        if state.instructor_settings.pause_at is not _NEVER:
            instructor.pause_if_due(state, state.recorded)

    def _act(self, action: BaseAction) -> None:
        """What Market Operations does is checked for its signature, and audited."""
        state = self.state
        first, before = len(state.recorded), audit.value_before(state, action)
        self._run(action)
        if action.author:
            state.record(audit.audit_entry(action, before, state.recorded[first:]))

    def dry_run(self, command: Command) -> list[Event]:
        """What a command would do. It is applied to a copy."""
        return Exchange(self.definition, self.snapshot()).apply(command)

    def snapshot(self) -> Snapshot:
        return snapshot_of(self.state)

    def _ring(self) -> None:
        state = self.state
        state.now, symbol = self._agenda[0]
        listing = state.listings[symbol]
        lifetimes.expire_due(state, listing)
        reporting_hours.open_if_due(state, listing)
        if state.now >= listing.slots[-1].end:
            transitions.start_day(state, state.seed)
        elif state.now >= self._alarms[symbol].session:
            transitions.on_alarm(state, listing)
        state.touched[symbol] = None
        self._settle()

    def _settle(self) -> None:
        """Let stops and hidden orders react, then publish level 1 once and set the next alarms."""
        state = self.state
        for symbol in tuple(state.touched):
            listing, book = state.listings[symbol], state.books[symbol]
            while (book.stops and elect(state, listing)) or (
                book.pegs and match_hidden(state, listing)
            ):
                pass
            if state.today.confirmed_deals:
                reports.match_confirmed(state, listing)
            if (quote := book.quote()) != listing.quote:
                state.record(QuoteChanged(state.now, symbol, quote))
            in_call = listing.phase.session in CALLS
            indicative = uncrossing_of(book, listing.auction_reference) if in_call else None
            if indicative != listing.indicative:
                state.record(IndicativeChanged(state.now, symbol, indicative))
            self._set_alarm(listing)
        state.touched.clear()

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
                self._agenda.remove((old.due, symbol))
            self._alarms[symbol] = _Alarm(due, session)
            self._agenda.add((due, symbol))
            self.next_due = self._agenda[0][0]
