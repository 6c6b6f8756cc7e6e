"""Extending and shortening a session."""

from msgspec.structs import replace

from engine.model.actions import MoveSessionEnd
from engine.model.events import Scheduled, SessionChanged
from engine.model.listing import Listing
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import HELD, UNSCHEDULED_CALLS, Cause, Scope, Session, Slot
from engine.model.times import DAY, SECOND, Instant, clock_text
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import trading_in
from engine.state.state import State

_ELASTIC = frozenset({Session.CONTINUOUS, Session.POST_CLOSE, Session.CLOSED})

Plan = tuple[tuple[Slot, ...], Instant]
"""The day's new timetable, and the new end of the phase."""


@rule_for(MoveSessionEnd)
def move_end(state: State, command: MoveSessionEnd) -> None:
    listings = trading_in(state, command)
    if not 0 < abs(command.seconds) * SECOND < DAY:
        raise RefusedError(Code.BAD_SESSION_END, "Move the end by at least a second, within today.")
    plan = _plan_close if command.close else _plan
    plans = [plan(state, listing, command) for listing in listings]
    cause = Cause.EXTENDED if command.seconds > 0 else Cause.SHORTENED
    for listing, (slots, ends_at) in zip(listings, plans, strict=True):
        if slots != listing.slots:
            state.record(Scheduled(state.now, listing.symbol, slots))
        phase = replace(listing.phase, slot=_index(state, listing), ends_at=ends_at)
        if ends_at != listing.phase.ends_at:
            state.record(SessionChanged(state.now, listing.symbol, phase, cause))


def _index(state: State, listing: Listing) -> int:
    return listing.slot_at(state.now) if listing.session in HELD else listing.phase.slot


def _plan(state: State, listing: Listing, command: MoveSessionEnd) -> Plan:
    """For a segment or market it is each instrument's scheduled session that moves."""
    phase, index, alone = listing.phase, _index(state, listing), command.scope is Scope.SYMBOL
    if alone and phase.session in HELD:
        raise RefusedError(Code.BAD_SESSION_END, "A halt or pause ends when it is resumed.")
    unscheduled = phase.session in HELD or phase.session in UNSCHEDULED_CALLS
    old = listing.slots[index].end if unscheduled and not alone else phase.ends_at
    end = max(old, state.now) + command.seconds * SECOND
    if end <= state.now:
        raise RefusedError(
            Code.BAD_SESSION_END,
            f"{listing.symbol}'s session ends at {clock_text(old)}, so it has not that long left.",
        )
    if alone and unscheduled:
        return listing.slots, end
    slots = _shifted(listing, index, end)
    if phase.session in HELD:
        return slots, slots[-1].start
    return slots, phase.ends_at if unscheduled else end


def _plan_close(state: State, listing: Listing, command: MoveSessionEnd) -> Plan:
    slots, phase = listing.slots, listing.phase
    last = max((n for n, x in enumerate(slots) if x.session is Session.CONTINUOUS), default=0)
    end = slots[last].end + command.seconds * SECOND
    if min(end, slots[last].end) <= state.now:
        raise RefusedError(
            Code.BAD_SESSION_END,
            f"It is too late: {listing.symbol}'s continuous trading is set to end at "
            f"{clock_text(slots[last].end)}.",
        )
    slots = _shifted(listing, last, end)
    if phase.session in HELD:
        return slots, slots[-1].start
    return slots, end if (phase.slot, phase.session) == (
        last,
        Session.CONTINUOUS,
    ) else phase.ends_at


def _shifted(listing: Listing, index: int, end: Instant) -> tuple[Slot, ...]:
    """Later sessions keep their lengths, up to the first that can take up the difference."""
    slots, shift = list(listing.slots), end - listing.slots[index].end
    slots[index] = replace(slots[index], end=end)
    for later, slot in enumerate(slots[index + 1 :], index + 1):
        elastic = slot.session in _ELASTIC
        slots[later] = Slot(slot.session, slot.start + shift, slot.end + shift * (not elastic))
        if elastic:
            break
    midnight = slots[0].start + DAY
    if squeezed := next((slot for slot in slots if slot.start >= min(slot.end, midnight)), None):
        last = clock_text(min(squeezed.end, midnight), "minutes")
        raise RefusedError(
            Code.BAD_SESSION_END,
            f"That would leave no time for {listing.symbol}'s session that ends at {last}.",
        )
    return tuple(slots)
