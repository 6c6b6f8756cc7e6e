"""Halting and resuming. Halts stack: an instrument trades again when its last one is lifted."""

from msgspec.structs import replace

from engine.book.orders import Expiry
from engine.commands import HaltTrading, ResumeTrading
from engine.listing import Listing
from engine.refusals import Code, RefusedError
from engine.sessions.session import Cause, Halt, Phase, Scope, Session
from engine.sessions.transitions import change, enter_slot, start_call
from engine.state import State
from engine.trades.execution import expire

HALT_REASONS = {
    1: "System issues",
    2: "Announcement expected",
    3: "Company requested halt",
    4: "Company requested suspension",
    5: "Exchange initiated",
    9998: "Matching partition suspended",
    9999: "System suspended",
}


def halt(state: State, command: HaltTrading) -> None:
    listings = [each for each in _in_scope(state, command) if each.session is not Session.CLOSED]
    if command.reason not in HALT_REASONS:
        known = ", ".join(map(str, HALT_REASONS))
        raise RefusedError(Code.BAD_HALT_REASON, f"The halt reason must be one of {known}.")
    if not listings:
        raise RefusedError(Code.CLOSED, f"{command.name} is closed, so there is nothing to halt.")
    if any(_holds(listing, command.scope) for listing in listings):
        raise RefusedError(Code.ALREADY_HALTED, f"{command.name} is halted already.")
    for listing in listings:
        _halt(state, listing, Halt(command.scope, command.name, command.reason))


def resume(state: State, command: ResumeTrading) -> None:
    in_scope = _in_scope(state, command)
    listings = [listing for listing in in_scope if _holds(listing, command.scope)]
    if not listings:
        raise RefusedError(Code.NOT_HALTED, _why_not_resumed(command, in_scope))
    for listing in listings:
        _lift(state, listing, command.scope)


def _halt(state: State, listing: Listing, new: Halt) -> None:
    phase = listing.phase
    if phase.session is not Session.HALT:
        phase = Phase(Session.HALT, state.now, listing.slots[-1].start, phase.slot)
    change(state, listing, replace(phase, halts=(*phase.halts, new)), Cause.HALT)
    for order in state.books[listing.symbol].market_orders():
        expire(state, order, Expiry.HALT)


def _lift(state: State, listing: Listing, scope: Scope) -> None:
    remaining = tuple(held for held in listing.phase.halts if held.scope is not scope)
    index = listing.slot_at(state.now)
    if remaining:
        change(state, listing, replace(listing.phase, halts=remaining), Cause.RESUME)
    elif listing.slots[index].session is Session.CONTINUOUS:
        start_call(state, listing, None)
    else:
        enter_slot(state, listing, index, Cause.RESUME)


def _holds(listing: Listing, scope: Scope) -> bool:
    return any(held.scope is scope for held in listing.phase.halts)


def name_at(listing: Listing, scope: Scope) -> str:
    """The instrument's own symbol, or its segment's or market's name."""
    if scope is Scope.SYMBOL:
        return listing.symbol
    return listing.instrument.segment if scope is Scope.SEGMENT else listing.segment.market


def _in_scope(state: State, command: HaltTrading | ResumeTrading) -> list[Listing]:
    found = [x for x in state.listings.values() if name_at(x, command.scope) == command.name]
    if not found:
        raise RefusedError(
            Code.UNKNOWN_SCOPE, f"Nothing is listed under the {command.scope} {command.name!r}."
        )
    return found


def _why_not_resumed(command: ResumeTrading, listings: list[Listing]) -> str:
    others = sorted({held.name for listing in listings for held in listing.phase.halts})
    if others:
        return f"{command.name} has no halt of its own. Resume {', '.join(others)} instead."
    return f"{command.name} is not halted."
