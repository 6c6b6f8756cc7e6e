"""Moving an instrument from one session to the next."""

from engine.model.breakers import Breach, References
from engine.model.events import (
    DayStarted,
    MarkersChanged,
    ReferencesChanged,
    Scheduled,
    SessionChanged,
    StatisticsChanged,
    TolerancesChanged,
)
from engine.model.listing import Listing
from engine.model.reference.calendar import slots_of
from engine.model.sessions import (
    AFTER_THE_CLOSE,
    CALLS,
    HELD,
    UNSCHEDULED_CALLS,
    Cause,
    Phase,
    Session,
)
from engine.model.times import SECOND, Instant, date_of
from engine.model.trades.statistics import Statistics
from engine.rules.auction.at_close import cross_at_close, uncross_at_close
from engine.rules.auction.extensions import extended, random_end
from engine.rules.auction.uncrossing import uncross
from engine.rules.sessions import lifetimes, parking, reporting_hours
from engine.rules.sessions.lifetimes import expire_adverts
from engine.rules.trades.carrying import carry_positions
from engine.rules.trades.closing import publish_close
from engine.state.state import State


def start_day(state: State, seed: int) -> None:
    """Start a day: new timetables and statistics, with the last close as both reference prices."""
    now, day = state.now, date_of(state.now)
    carry_positions(state)
    state.record(DayStarted(now, day, seed))
    for symbol, listing in state.listings.items():
        close = listing.statistics.close or listing.statistics.previous_close
        state.record(Scheduled(now, symbol, slots_of(state.profile, listing.instrument, day)))
        state.record(StatisticsChanged(now, symbol, Statistics(close)))
        state.record(ReferencesChanged(now, symbol, References(close, close)))
        if listing.override:
            state.record(TolerancesChanged(now, symbol, listing.override))
        enter_slot(state, listing, listing.slot_at(now), Cause.SCHEDULE)
        lifetimes.start_day(state, listing)
        markers = tuple(marker for marker in listing.markers if marker.last >= day)
        if markers != listing.markers:
            state.record(MarkersChanged(now, symbol, markers))


def next_alarm(state: State, listing: Listing) -> Instant:
    """Return the time at which `on_alarm` must next be called for an instrument."""
    phase = listing.phase
    if phase.session not in CALLS:
        return (phase.halts and phase.halted_until) or phase.ends_at
    due = phase.ends_at if state.now < phase.ends_at else random_end(state, listing)
    return min(due, _overtaken_at(listing))


def on_alarm(state: State, listing: Listing) -> None:
    """End or extend an instrument's session, now that the time from `next_alarm` has come."""
    if listing.session in HELD:
        # The halt or pause has lasted to the end of the day.
        enter_slot(state, listing, len(listing.slots) - 1, Cause.SCHEDULE)
    elif listing.session not in CALLS:
        _end_session(state, listing)
    elif state.now >= _overtaken_at(listing):
        _overtake(state, listing)
    # Orders go on arriving in the random period, so extensions are tested at both its ends.
    elif longer := extended(state, listing):
        change_phase(state, listing, longer, Cause.EXTENSION)
    elif state.now >= random_end(state, listing):
        _end_call(state, listing)


def start_call(state: State, listing: Listing, breach: Breach | None) -> None:
    """Start a volatility auction for a breach, or else a re-opening call."""
    now = state.now
    if breach:
        session, cause = Session.VOLATILITY_AUCTION, Cause.BREAKER
    else:
        session, cause = Session.REOPENING_AUCTION, Cause.RESUME
    seconds = listing.call_seconds(session, state.profile.auctions)
    phase = Phase(session, now, now + seconds * SECOND, listing.slot_at(now), breach=breach)
    change_phase(state, listing, phase, cause)


def enter_slot(state: State, listing: Listing, index: int, cause: Cause) -> None:
    """Start the session that is at an index of the timetable, and work out when it ends."""
    slot = listing.slots[index]
    now = state.now
    ends_at = slot.end
    if slot.session in AFTER_THE_CLOSE and cause is not Cause.RESUME:
        ends_at = min(now + slot.end - slot.start, listing.slots[-1].start)
    elif slot.session is Session.CLOSING_AUCTION and slot.end <= now:
        # A halt or pause has lasted past the call's time.
        length = listing.call_seconds(Session.REOPENING_AUCTION, state.profile.auctions) * SECOND
        ends_at = min(now + length, listing.slots[-1].start)
    if slot.session is Session.CLOSED and index > 0:
        publish_close(state, listing)
        lifetimes.end_day(state, listing)
        reporting_hours.close(state, listing)
    change_phase(state, listing, Phase(slot.session, now, ends_at, index), cause)


def change_phase(state: State, listing: Listing, phase: Phase, cause: Cause) -> None:
    """Publish a new phase. If it begins a session, move the orders as that session requires."""
    before, session = listing.session, phase.session
    state.record(SessionChanged(state.now, listing.symbol, phase, cause))
    if session is before and cause is not Cause.UNCROSSING:
        return
    parking.withdraw_orders(state, listing, session)
    expire_adverts(state, listing)
    if session in AFTER_THE_CLOSE or session is Session.POST_CLOSE:
        publish_close(state, listing)
    parking.inject(state, listing)
    if session is Session.CLOSING_PRICE_CROSS:
        cross_at_close(state, listing)


def _slot_after(state: State, listing: Listing) -> int:
    """Return the index of the slot that follows the current one.

    A slot whose time has passed is skipped, so continuous trading absorbs a call's delay. The
    sessions after the close are not skipped until the day ends.
    """
    last = len(listing.slots) - 1
    if state.now >= listing.slots[last].start:
        return last
    index = listing.phase.slot + 1
    if listing.slots[index].session in AFTER_THE_CLOSE:
        return index
    return max(index, listing.slot_at(state.now))


def _end_session(state: State, listing: Listing) -> None:
    """End a scheduled session that is not a price-finding call, and start the next one."""
    if listing.session is Session.EOD_VOLUME_AUCTION:
        uncross_at_close(state, listing)
    following = _slot_after(state, listing)
    # A halt or pause that is lifted in the break can leave the book crossed.
    crossed = state.books[listing.symbol].crossed
    if crossed and listing.slots[following].session is Session.CONTINUOUS:
        start_call(state, listing, None)
    else:
        enter_slot(state, listing, following, Cause.SCHEDULE)


def _end_call(state: State, listing: Listing) -> None:
    """Uncross a call, clear out the orders that were only for it, and start the next session."""
    phase = listing.phase
    uncross(state, listing)
    parking.withdraw_orders(state, listing, None)
    if phase.session is Session.CLOSING_AUCTION:
        publish_close(state, listing)
    unscheduled = phase.session in UNSCHEDULED_CALLS
    index = listing.slot_at(state.now) if unscheduled else _slot_after(state, listing)
    enter_slot(state, listing, index, Cause.UNCROSSING)


def _overtaken_at(listing: Listing) -> Instant:
    """Return the time at which the timetable cuts short a call that is still running.

    An unscheduled call is overtaken when its slot ends, and a scheduled one when post close ends.
    """
    slots = listing.slots
    if listing.session in UNSCHEDULED_CALLS:
        return slots[listing.phase.slot].end
    return slots[-2].end if slots[-2].session is Session.POST_CLOSE else slots[-1].end


def _overtake(state: State, listing: Listing) -> None:
    """Merge an overtaken call into the scheduled call that is starting, or else uncross it now."""
    index = listing.slot_at(state.now)
    if listing.slots[index].session in CALLS:
        enter_slot(state, listing, index, Cause.OVERTAKEN)
    else:
        _end_call(state, listing)
