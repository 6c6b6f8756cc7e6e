"""Whether a halt or a resumption applies to some instruments.

The engine refuses an action with these checks, and the Operations desk greys its button with them.
Each takes all the instruments of the action's scope, and raises `RefusedError`.
"""

from collections.abc import Callable

from engine.model.actions import HaltTrading, ResumeTrading, ScopedAction
from engine.model.listing import Listing
from engine.model.operations.halt_reasons import check_reason
from engine.model.refusals import Code, RefusedError
from engine.model.scopes import Halts, halt_at
from engine.model.sessions import Session


def listings_to_halt(command: HaltTrading, listings: list[Listing]) -> list[Listing]:
    """Returns the instruments that a halt or a pause would stop."""
    listings = open_listings(command, listings)
    check_reason(command.reason)
    _check_not_closed_for_today(command.name, listings)
    old_halts = (halt_at(listing.phase.halts, command.scope) for listing in listings)
    if any(
        old and not (old.fall or old.resumes_at) and old.session is command.session
        for old in old_halts
    ):
        state_now = "paused" if command.session is Session.PAUSE else "halted"
        raise RefusedError(Code.ALREADY_HALTED, f"{command.name} is {state_now} already.")
    return listings


def listings_to_resume(command: ResumeTrading, listings: list[Listing]) -> list[Listing]:
    """Returns the instruments that have a halt or a pause for a resumption to lift."""
    _check_not_closed_for_today(command.name, listings)
    return halted_listings(command, listings, lambda listing: listing.phase.halts, "halt or pause")


def open_listings(command: ScopedAction, listings: list[Listing]) -> list[Listing]:
    """Returns the instruments that are not closed. Refuses if all are."""
    still_open = [listing for listing in listings if listing.session is not Session.CLOSED]
    if not still_open:
        raise RefusedError(Code.CLOSED, f"{command.name} is closed.")
    return still_open


def halted_listings(
    command: ScopedAction, listings: list[Listing], halts_of: Callable[[Listing], Halts], noun: str
) -> list[Listing]:
    """Returns the instruments that have a halt at exactly the action's scope.

    `halts_of` selects trading halts, reporting halts or suspensions, and `noun` names that kind.
    If no instrument has such a halt, the refusal names any other scope that does have one.
    """
    if halted := [listing for listing in listings if halt_at(halts_of(listing), command.scope)]:
        return halted
    others = ", ".join(sorted({halt.name for listing in listings for halt in halts_of(listing)}))
    if others:
        text = f"{command.name} has no {noun} of its own. Lift that of {others} instead."
        raise RefusedError(Code.NOT_HALTED, text)
    raise RefusedError(Code.NOT_HALTED, f"{command.name} has no {noun} to lift.")


def _check_not_closed_for_today(name: str, listings: list[Listing]) -> None:
    """Refuses the action if every open instrument in its scope has been halted and closed.

    A segment or market that has other instruments can still be halted and resumed.
    """
    sessions = {listing.session for listing in listings} - {Session.CLOSED}
    if sessions == {Session.HALT_AND_CLOSE}:
        raise RefusedError(Code.CLOSED_FOR_TODAY, f"{name} has been halted and closed for today.")
