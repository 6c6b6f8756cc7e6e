"""Putting an instrument under halts or pauses, and taking it out of them."""

from msgspec.structs import replace

from engine.model.listing import Listing
from engine.model.orders import Expiry
from engine.model.scopes import Halts
from engine.model.sessions import HELD, Cause, Phase, Session
from engine.rules.sessions.transitions import change_phase, enter_slot, start_call
from engine.rules.trades.closing import publish_close
from engine.rules.trades.execution import expire
from engine.state.state import State


def set_halts(state: State, listing: Listing, halts: Halts, cause: Cause) -> None:
    """Give an instrument these halts, and put it in the session of the most severe one."""
    session = max((held.session for held in halts), key=HELD.index)
    phase = listing.phase
    if phase.session is not session:
        phase = Phase(session, state.now, listing.slots[-1].start, phase.slot)
    change_phase(state, listing, replace(phase, halts=halts), cause)
    for order in state.books[listing.symbol].market_orders():
        expire(state, order, Expiry.HALT)
    if session is Session.HALT_AND_CLOSE:
        publish_close(state, listing)


def lift(state: State, listing: Listing, remaining: Halts, skip_call: bool = False) -> None:
    """Lift every halt but the `remaining`. With none left, the instrument rejoins its timetable.

    In continuous trading hours, a re-opening call comes first.
    """
    if remaining:
        set_halts(state, listing, remaining, Cause.RESUME)
    elif skip_call:
        enter_slot(state, listing, listing.slot_at(state.now), Cause.RESUME)
    elif listing.scheduled_at(state.now) is Session.CONTINUOUS:
        start_call(state, listing, None)
    else:
        enter_slot(state, listing, listing.slot_on_resuming(state.now), Cause.RESUME)


def has_run_its_time(state: State, listing: Listing) -> bool:
    """Whether the market-wide breaker's halt is over, or a scheduled resumption is due."""
    until = listing.phase.halted_until
    return until is not None and until <= state.now


def lift_those_due(state: State, listing: Listing) -> None:
    halts = listing.phase.halts
    lift(state, listing, tuple(halt for halt in halts if not halt.until or halt.until > state.now))
