"""Halting, pausing and resuming. An instrument trades again when its last halt is lifted."""

from msgspec.structs import replace

from engine.model.actions import HaltReporting, HaltTrading, ResumeReporting, ResumeTrading
from engine.model.events import ReportingChanged
from engine.model.listing import Listing
from engine.model.operations.halt_reasons import check_reason
from engine.model.refusals import Code, RefusedError
from engine.model.scopes import Halts, halt_at, without_halt_at
from engine.model.sessions import Cause, Halt, Session
from engine.model.stoppage_checks import listings_to_halt, listings_to_resume
from engine.model.times import clock_text
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import halted_at_scope, in_scope, open_in_scope
from engine.rules.sessions.stoppages import lift, set_halts
from engine.state.state import State


@rule_for(HaltTrading)
def halt(state: State, command: HaltTrading) -> None:
    """Halts or pauses a scope. The new halt replaces one of another kind at the same scope.

    It does not replace the market-wide breaker's, so it can be used to outlast that. Halting again
    calls off a scheduled resumption.
    """
    scope = command.scope
    listings = listings_to_halt(command, in_scope(state, scope, command.name))
    new = Halt(scope, command.name, command.reason, command.session)
    for listing in listings:
        kept = (old for old in listing.phase.halts if old.fall or old.scope is not scope)
        set_halts(state, listing, (*kept, new), Cause.HALT)


@rule_for(ResumeTrading)
def resume(state: State, command: ResumeTrading) -> None:
    """Lifts one scope's halt. In continuous trading hours, a re-opening call comes first."""
    listings = listings_to_resume(command, in_scope(state, command.scope, command.name))
    if command.when not in (None, state.now):
        _schedule_resumption(state, command, listings)
        return
    if command.skip_call:
        for listing in listings:
            _check_call_can_be_skipped(state, listing)
    for listing in listings:
        lift(state, listing, without_halt_at(listing.phase.halts, command.scope), command.skip_call)


def _schedule_resumption(state: State, command: ResumeTrading, listings: list[Listing]) -> None:
    when = command.when or 0
    day_ends = min(listing.phase.ends_at for listing in listings)
    if not state.now < when < day_ends:
        text = f"A resumption must be later today, and before {clock_text(day_ends, 'minutes')}."
        raise RefusedError(Code.BAD_RESUMPTION, text)
    if command.skip_call:
        text = "A scheduled resumption cannot skip the call, since the book may be crossed by then."
        raise RefusedError(Code.BAD_RESUMPTION, text)
    for listing in listings:
        lifted = halt_at(listing.phase.halts, command.scope)
        halts = (replace(x, resumes_at=when) if x is lifted else x for x in listing.phase.halts)
        set_halts(state, listing, tuple(halts), Cause.RESUMPTION_SET)


@rule_for(HaltReporting)
def halt_reporting(state: State, command: HaltReporting) -> None:
    listings = open_in_scope(state, command)
    check_reason(command.reason)
    if any(halt_at(listing.reporting.halts, command.scope) for listing in listings):
        raise RefusedError(Code.ALREADY_HALTED, f"Reporting in {command.name} is halted already.")
    new = Halt(command.scope, command.name, command.reason)
    for listing in listings:
        _set_reporting_halts(state, listing, (*listing.reporting.halts, new))


@rule_for(ResumeReporting)
def resume_reporting(state: State, command: ResumeReporting) -> None:
    listings = halted_at_scope(
        state, command, lambda listing: listing.reporting.halts, "reporting halt"
    )
    for listing in listings:
        _set_reporting_halts(
            state, listing, without_halt_at(listing.reporting.halts, command.scope)
        )


def _set_reporting_halts(state: State, listing: Listing, halts: Halts) -> None:
    reporting = replace(listing.reporting, halts=halts)
    state.record(ReportingChanged(state.now, listing.symbol, reporting))


def _check_call_can_be_skipped(state: State, listing: Listing) -> None:
    """Refuses to lift an instrument's last halt without the call that would uncross its book."""
    call = _call_on_resuming(state, listing)
    if call and len(listing.phase.halts) == 1 and state.books[listing.symbol].crossed:
        raise RefusedError(
            Code.BOOK_CROSSED, f"{listing.symbol}'s book is crossed, so it needs {call}."
        )


def _call_on_resuming(state: State, listing: Listing) -> str | None:
    """Names the auction call that would run before the scheduled session, or returns None."""
    if listing.slot_on_resuming(state.now) != listing.slot_at(state.now):
        return "its closing call"
    return "a re-opening call" if listing.scheduled_at(state.now) is Session.CONTINUOUS else None
