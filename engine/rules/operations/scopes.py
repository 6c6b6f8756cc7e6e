"""Finds the instruments that an action names by its scope: a symbol, a segment or a market.

Halts and suspensions stack. An instrument can be halted by its symbol, its segment and its market
at once, and each of those halts must be lifted at its own scope.
"""

from collections.abc import Callable

from engine.model.actions import ScopedAction
from engine.model.listing import Listing
from engine.model.refusals import Code, RefusedError
from engine.model.scopes import Halts, name_at
from engine.model.sessions import Scope
from engine.model.stoppage_checks import halted_listings, open_listings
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
    return open_listings(command, in_scope(state, command.scope, command.name))


def halted_at_scope(
    state: State, command: ScopedAction, halts_of: Callable[[Listing], Halts], noun: str
) -> list[Listing]:
    """Returns the instruments that have a halt at exactly the action's scope, or refuses."""
    return halted_listings(command, in_scope(state, command.scope, command.name), halts_of, noun)
