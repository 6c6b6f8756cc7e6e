"""Suspending and reinstating instruments.

Unlike a halt, a suspension cancels every order and lasts from day to day until it is lifted. The
instrument still moves through its scheduled sessions, but accepts no orders.
"""

from msgspec.structs import replace

from engine.model.actions import Reinstate, Suspend
from engine.model.events import StatisticsChanged, SuspensionsChanged
from engine.model.listing import Listing
from engine.model.operations.halt_reasons import check_reason
from engine.model.refusals import Code, RefusedError
from engine.model.scopes import halt_at, without_halt_at
from engine.model.sessions import AFTER_THE_CLOSE, Halt, Scope, Session
from engine.rules.operations.orders import cancel_for_operations
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import halted_at_scope, in_scope
from engine.rules.reporting import adverts
from engine.rules.sessions.transitions import start_call
from engine.rules.trades.closing import publish_close
from engine.state.state import State

_CLOSED_OR_CLOSING = AFTER_THE_CLOSE | {Session.POST_CLOSE, Session.CLOSED}
_OUTSIDE_TRADING = _CLOSED_OR_CLOSING | {
    Session.START_OF_TRADING,
    Session.OPENING_AUCTION,
    Session.CLOSING_AUCTION,
}


@rule_for(Suspend)
def suspend(state: State, command: Suspend) -> None:
    listings = in_scope(state, command.scope, command.name)
    check_reason(command.reason)
    if any(halt_at(listing.suspensions, command.scope) for listing in listings):
        raise RefusedError(Code.ALREADY_HALTED, f"{command.name} is suspended already.")
    new = Halt(command.scope, command.name, command.reason)
    for listing in listings:
        state.record(SuspensionsChanged(state.now, listing.symbol, (*listing.suspensions, new)))
        # Suspending a segment or market publishes its closing prices at once. Suspending one
        # instrument does so only between its opening and closing calls.
        no_close_in = _OUTSIDE_TRADING if command.scope is Scope.SYMBOL else {Session.CLOSED}
        if _scheduled_session(listing) not in no_close_in:
            publish_close(state, listing)
        cancel_for_operations(state, list(state.books[listing.symbol]))
    adverts.withdraw_where(state, lambda advert: bool(state.listings[advert.symbol].suspensions))


@rule_for(Reinstate)
def reinstate(state: State, command: Reinstate) -> None:
    for listing in halted_at_scope(
        state, command, lambda listing: listing.suspensions, "suspension"
    ):
        remaining = without_halt_at(listing.suspensions, command.scope)
        if not (remaining or listing.session is Session.HALT_AND_CLOSE):
            _reopen(state, listing, command.skip_call)
        state.record(SuspensionsChanged(state.now, listing.symbol, remaining))


def _reopen(state: State, listing: Listing, skip_call: bool) -> None:
    """Prepares an instrument to trade again, as its last suspension is lifted.

    If trading is not over for the day, the closing price that the suspension set is withdrawn.
    """
    if listing.statistics.close and _scheduled_session(listing) not in _CLOSED_OR_CLOSING:
        reopened = replace(
            listing.statistics, close=None, close_method=None, close_bid=None, close_offer=None
        )
        state.record(StatisticsChanged(state.now, listing.symbol, reopened))
    if listing.session is Session.CONTINUOUS and not skip_call:
        start_call(state, listing, None)


def _scheduled_session(listing: Listing) -> Session:
    return listing.slots[listing.phase.slot].session
