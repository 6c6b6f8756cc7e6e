"""Changing a segment's breaker tolerances and call length while the market runs."""

from engine.model.actions import SetTolerances
from engine.model.events import TolerancesChanged
from engine.model.listing import Listing
from engine.model.operations.tolerances import (
    MAX_CALL_SECONDS,
    TOLERANCE_RANGE,
    ToleranceOverride,
    is_tolerance,
)
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import Scope, Session
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import in_scope
from engine.state.state import State


@rule_for(SetTolerances)
def set_tolerances(state: State, command: SetTolerances) -> None:
    """The new bands apply to the next trade. A call that is under way keeps its end."""
    listings = in_scope(state, Scope.SEGMENT, command.segment)
    asked = command.override
    nothing = ToleranceOverride()
    kept = nothing if command.reset else listings[0].override or nothing
    override = ToleranceOverride(
        kept.static if asked.static is None else asked.static,
        kept.dynamic if asked.dynamic is None else asked.dynamic,
        kept.call_seconds if asked.call_seconds is None else asked.call_seconds,
    )
    if asked == nothing and not command.reset:
        raise RefusedError(Code.NO_CHANGE, "Give a tolerance or a call length to change.")
    if problem := _problem(listings[0], override):
        raise RefusedError(Code.BAD_TOLERANCE, problem)
    changed = None if override == nothing else override
    for listing in listings:
        state.record(TolerancesChanged(state.now, listing.symbol, changed))
        # Hidden orders that the old bands held back may now trade.
        state.touched[listing.symbol] = None


def _problem(listing: Listing, override: ToleranceOverride) -> str | None:
    percents = {"static": override.static, "dynamic": override.dynamic}
    for kind, percent in percents.items():
        if percent is not None and not is_tolerance(percent):
            return f"The {kind} tolerance must be {TOLERANCE_RANGE}."
    if override.call_seconds is not None and not 0 < override.call_seconds <= MAX_CALL_SECONDS:
        return f"A call lasts from 1 to {MAX_CALL_SECONDS:,} seconds."
    only_one = (override.static is None) != (override.dynamic is None)
    if only_one and Session.CONTINUOUS not in listing.segment.tolerances:
        return f"{listing.instrument.segment} has no circuit breakers, so give both tolerances."
    return None
