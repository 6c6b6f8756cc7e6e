"""Extending and shortening a session, by changing an instrument's timetable for today.

A timetable is a tuple of slots, each a scheduled session with a start and an end. The phase is
the session that the instrument is really in, which may be a halt or an unscheduled call.
"""

from msgspec.structs import replace

from engine.model.actions import MoveSessionEnd
from engine.model.events import Scheduled, SessionChanged
from engine.model.listing import Listing
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import HELD, UNSCHEDULED_CALLS, Cause, Scope, Session, Slot
from engine.model.times import DAY, SECOND, Instant, clock_text
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import open_in_scope
from engine.state.state import State

_ABSORBS_SHIFT = frozenset({Session.CONTINUOUS, Session.POST_CLOSE, Session.CLOSED})
"""The sessions that keep their end, and so change length, when an earlier session moves."""

Plan = tuple[tuple[Slot, ...], Instant]
"""An instrument's new timetable, and the new end of its present phase."""


@rule_for(MoveSessionEnd)
def move_end(state: State, command: MoveSessionEnd) -> None:
    """Moves a session's end for every instrument in the scope, or refuses for all of them."""
    listings = open_in_scope(state, command)
    if not 0 < abs(command.seconds) * SECOND < DAY:
        raise RefusedError(Code.BAD_SESSION_END, "Move the end by at least a second, within today.")
    plan = _plan_close if command.close else _plan_session_end
    plans = [plan(state, listing, command) for listing in listings]
    cause = Cause.EXTENDED if command.seconds > 0 else Cause.SHORTENED
    for listing, (slots, ends_at) in zip(listings, plans, strict=True):
        if slots != listing.slots:
            state.record(Scheduled(state.now, listing.symbol, slots))
        phase = replace(listing.phase, slot=_current_slot(state, listing), ends_at=ends_at)
        if ends_at != listing.phase.ends_at:
            state.record(SessionChanged(state.now, listing.symbol, phase, cause))


def _current_slot(state: State, listing: Listing) -> int:
    return listing.slot_at(state.now) if listing.session in HELD else listing.phase.slot


def _plan_session_end(state: State, listing: Listing, command: MoveSessionEnd) -> Plan:
    """Plans moving the end of an instrument's present session.

    An action on one symbol can move the end of an unscheduled call. An action on a segment or
    market always moves the scheduled session, whatever phase the instrument is in.
    """
    phase = listing.phase
    index = _current_slot(state, listing)
    one_symbol = command.scope is Scope.SYMBOL
    if one_symbol and phase.session in HELD:
        raise RefusedError(Code.BAD_SESSION_END, "A halt or pause ends when it is resumed.")
    unscheduled = phase.session in HELD or phase.session in UNSCHEDULED_CALLS
    old_end = listing.slots[index].end if unscheduled and not one_symbol else phase.ends_at
    end = max(old_end, state.now) + command.seconds * SECOND
    if end <= state.now:
        raise RefusedError(
            Code.BAD_SESSION_END,
            f"{listing.symbol}'s session ends at {clock_text(old_end)}, "
            "so it has not that long left.",
        )
    if one_symbol and unscheduled:
        return listing.slots, end
    slots = _shifted(listing, index, end)
    if phase.session in HELD:
        return slots, slots[-1].start
    return slots, phase.ends_at if unscheduled else end


def _plan_close(state: State, listing: Listing, command: MoveSessionEnd) -> Plan:
    """Plans moving the end of the day's last continuous trading session."""
    slots = listing.slots
    phase = listing.phase
    continuous = [index for index, slot in enumerate(slots) if slot.session is Session.CONTINUOUS]
    last = max(continuous, default=0)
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
    in_moved_session = phase.slot == last and phase.session is Session.CONTINUOUS
    return slots, end if in_moved_session else phase.ends_at


def _shifted(listing: Listing, index: int, end: Instant) -> tuple[Slot, ...]:
    """Returns the timetable with a new end for one slot. Refuses if a session would vanish.

    Later sessions move with it and keep their lengths, up to the first that absorbs the shift.
    """
    slots = list(listing.slots)
    shift = end - slots[index].end
    slots[index] = replace(slots[index], end=end)
    for later, slot in enumerate(slots[index + 1 :], index + 1):
        if slot.session in _ABSORBS_SHIFT:
            slots[later] = Slot(slot.session, slot.start + shift, slot.end)
            break
        slots[later] = Slot(slot.session, slot.start + shift, slot.end + shift)
    midnight = slots[0].start + DAY
    for slot in slots:
        slot_end = min(slot.end, midnight)
        if slot.start >= slot_end:
            raise RefusedError(
                Code.BAD_SESSION_END,
                f"That would leave no time for {listing.symbol}'s session that ends at "
                f"{clock_text(slot_end, 'minutes')}.",
            )
    return tuple(slots)
