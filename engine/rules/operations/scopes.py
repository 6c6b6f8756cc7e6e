"""Which instruments an action is for. Halts and suspensions stack: each scope holds its own."""

from collections.abc import Callable

from engine.model.actions import ScopedAction
from engine.model.listing import Listing
from engine.model.refusals import Code, RefusedError
from engine.model.scopes import Halts, halt_at, name_at
from engine.model.sessions import Scope, Session
from engine.state.state import State


def in_scope(state: State, scope: Scope, name: str) -> list[Listing]:
    if found := [each for each in state.listings.values() if name_at(each, scope) == name]:
        return found
    raise RefusedError(Code.UNKNOWN_SCOPE, f"Nothing is listed under the {scope} {name[:20]!r}.")


def trading_in(state: State, command: ScopedAction) -> list[Listing]:
    listings = in_scope(state, command.scope, command.name)
    if found := [each for each in listings if each.session is not Session.CLOSED]:
        return found
    raise RefusedError(Code.CLOSED, f"{command.name} is closed.")


def held_in(
    state: State, command: ScopedAction, holds_of: Callable[[Listing], Halts], what: str
) -> list[Listing]:
    """Those that this scope holds. If there are none, the refusal says which scope does."""
    listings = in_scope(state, command.scope, command.name)
    if found := [each for each in listings if halt_at(holds_of(each), command.scope)]:
        return found
    others = ", ".join(sorted({held.name for each in listings for held in holds_of(each)}))
    if others:
        text = f"{command.name} has no {what} of its own. Lift that of {others} instead."
        raise RefusedError(Code.NOT_HALTED, text)
    raise RefusedError(Code.NOT_HALTED, f"{command.name} has no {what} to lift.")
