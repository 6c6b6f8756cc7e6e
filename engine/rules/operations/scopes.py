"""Finds the instruments that an action names by its scope: a symbol, a segment or a market.

Halts and suspensions stack. An instrument can be halted by its symbol, its segment and its market
at once, and each of those halts must be lifted at its own scope.
"""

from collections.abc import Callable

from engine.model.actions import ScopedAction
from engine.model.listing import Listing
from engine.model.refusals import Code, RefusedError
from engine.model.scopes import Halts, halt_at, name_at
from engine.model.sessions import Scope, Session
from engine.state.state import State


def in_scope(state: State, scope: Scope, name: str) -> list[Listing]:
    """Returns the instruments of a symbol, segment or market. Refuses an unknown name."""
    listings = [listing for listing in state.listings.values() if name_at(listing, scope) == name]
    if not listings:
        raise RefusedError(
            Code.UNKNOWN_SCOPE, f"Nothing is listed under the {scope} {name[:20]!r}."
        )
    return listings


def open_in_scope(state: State, command: ScopedAction) -> list[Listing]:
    """Returns the instruments in the action's scope that are not closed. Refuses if all are."""
    listings = in_scope(state, command.scope, command.name)
    still_open = [listing for listing in listings if listing.session is not Session.CLOSED]
    if not still_open:
        raise RefusedError(Code.CLOSED, f"{command.name} is closed.")
    return still_open


def halted_at_scope(
    state: State, command: ScopedAction, halts_of: Callable[[Listing], Halts], noun: str
) -> list[Listing]:
    """Returns the instruments that have a halt at exactly the action's scope.

    `halts_of` selects trading halts, reporting halts or suspensions, and `noun` names that kind.
    If no instrument has such a halt, the refusal names any other scope that does have one.
    """
    listings = in_scope(state, command.scope, command.name)
    if halted := [listing for listing in listings if halt_at(halts_of(listing), command.scope)]:
        return halted
    others = ", ".join(sorted({halt.name for listing in listings for halt in halts_of(listing)}))
    if others:
        text = f"{command.name} has no {noun} of its own. Lift that of {others} instead."
        raise RefusedError(Code.NOT_HALTED, text)
    raise RefusedError(Code.NOT_HALTED, f"{command.name} has no {noun} to lift.")
