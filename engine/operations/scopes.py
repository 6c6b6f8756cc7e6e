"""Which instruments an action is for. Halts and suspensions stack: each scope holds its own."""

from collections.abc import Callable

from engine.commands import Scoped
from engine.listing import Listing
from engine.refusals import Code, RefusedError
from engine.sessions.session import Halt, Scope, Session
from engine.state import State

Holds = tuple[Halt, ...]


def name_at(listing: Listing, scope: Scope) -> str:
    """The instrument's own symbol, or its segment's or market's name."""
    if scope is Scope.SYMBOL:
        return listing.symbol
    return listing.instrument.segment if scope is Scope.SEGMENT else listing.segment.market


def in_scope(state: State, scope: Scope, name: str) -> list[Listing]:
    if found := [each for each in state.listings.values() if name_at(each, scope) == name]:
        return found
    raise RefusedError(Code.UNKNOWN_SCOPE, f"Nothing is listed under the {scope} {name[:20]!r}.")


def trading_in(state: State, command: Scoped) -> list[Listing]:
    listings = in_scope(state, command.scope, command.name)
    if found := [each for each in listings if each.session is not Session.CLOSED]:
        return found
    raise RefusedError(Code.CLOSED, f"{command.name} is closed.")


def own(holds: Holds, scope: Scope) -> Halt | None:
    return next((held for held in holds if held.scope is scope), None)


def without(holds: Holds, scope: Scope) -> Holds:
    return tuple(held for held in holds if held.scope is not scope)


def held_in(
    state: State, command: Scoped, holds_of: Callable[[Listing], Holds], what: str
) -> list[Listing]:
    """Those that this scope holds. If there are none, the refusal says which scope does."""
    listings = in_scope(state, command.scope, command.name)
    if found := [each for each in listings if own(holds_of(each), command.scope)]:
        return found
    others = ", ".join(sorted({held.name for each in listings for held in holds_of(each)}))
    if others:
        text = f"{command.name} has no {what} of its own. Lift that of {others} instead."
        raise RefusedError(Code.NOT_HALTED, text)
    raise RefusedError(Code.NOT_HALTED, f"{command.name} has no {what} to lift.")
