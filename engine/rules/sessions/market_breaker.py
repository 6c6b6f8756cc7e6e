"""The market-wide circuit breaker, which halts every instrument when the main index falls.

The exchange calls `trip_if_due` once a command has finished trading, and once every instrument that
is due at one moment has changed session. So no order and no round of uncrossings is cut in two.
"""

from engine.model.breakers import IndexFall
from engine.model.descriptions.halts import fall_news
from engine.model.events import Announced, MarketBreakerTripped
from engine.model.indices import breaker_threshold
from engine.model.listing import Listing
from engine.model.operations.halt_reasons import DEFAULT_HALT_REASON
from engine.model.reference.profile import BreakerLevel
from engine.model.scopes import Halts
from engine.model.sessions import AFTER_THE_CLOSE, Cause, Halt, Scope, Session
from engine.model.times import SECOND
from engine.rules.sessions.stoppages import set_halts
from engine.state.state import State

_TOO_LATE = AFTER_THE_CLOSE | {
    Session.CLOSING_AUCTION,
    Session.POST_CLOSE,
    Session.CLOSED,
    Session.HALT_AND_CLOSE,
}
"""The sessions in which the breaker leaves an instrument alone, since its day is ending."""


def trip_if_due(state: State, levels: list[BreakerLevel]) -> None:
    """Halt the market if the main index is beyond a level that has not acted today."""
    level = _level_passed(state, levels)
    if level is None:
        return
    listings = [listing for listing in state.listings.values() if _can_halt(state, listing)]
    if not listings:
        return
    index, now = state.indices.main, state.now
    until = now + level.halt_seconds * SECOND if level.halt_seconds else None
    fall = IndexFall(index.name, index.value, index.previous_close, level.fall_percent, now, until)
    state.record(MarketBreakerTripped(now, fall))
    state.record(Announced(now, fall_news(fall).cut_to(state.profile.limits)))
    for listing in listings:
        halt = Halt(Scope.MARKET, listing.segment.market, DEFAULT_HALT_REASON, fall=fall)
        set_halts(state, listing, (*_other_halts(listing), halt), Cause.HALT)


def _level_passed(state: State, levels: list[BreakerLevel]) -> BreakerLevel | None:
    """Return the deepest level that the index is beyond, unless it or a deeper one has acted."""
    index = state.indices.main
    value, close = index.value, index.previous_close
    falls = state.today.index_falls
    passed = None
    for level in levels:
        if value > breaker_threshold(level, close):
            break
        passed = level
    return None if passed and falls and passed.fall_percent <= falls[-1].percent else passed


def _can_halt(state: State, listing: Listing) -> bool:
    return listing.session not in _TOO_LATE and listing.scheduled_at(state.now) not in _TOO_LATE


def _other_halts(listing: Listing) -> Halts:
    return tuple(halt for halt in listing.phase.halts if halt.fall is None)
