"""The rules for announcements, instruments' markers, and faults injected into the feed."""

from engine.model.actions import Announce, ClearMarker, SetFeedFaults, SetMarker
from engine.model.events import Announced, FeedFaultsSet, MarkersChanged
from engine.model.operations.markers import MARKERS
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import Scope
from engine.model.wording import listed
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import in_scope
from engine.state.state import State


@rule_for(Announce)
def announce(state: State, command: Announce) -> None:
    news = command.news
    limits = state.profile.limits
    check_text("headline", news.headline, limits.headline_bytes)
    check_text("text", news.text, limits.news_bytes)
    if len(news.symbols) > limits.news_instruments:
        raise RefusedError(
            Code.BAD_ANNOUNCEMENT,
            f"An announcement may name {limits.news_instruments} instruments at most.",
        )
    for symbol in news.symbols:
        if symbol not in state.listings:
            raise RefusedError(Code.UNKNOWN_INSTRUMENT, f"{symbol!r} is not listed.")
    firms = {member.firm for member in state.members.values()}
    if news.firm is not None and news.firm not in firms:
        raise RefusedError(Code.UNKNOWN_USER, f"There is no firm {news.firm!r}.")
    state.record(Announced(state.now, news))


@rule_for(SetMarker)
def set_marker(state: State, command: SetMarker) -> None:
    """Sets a marker, replacing any with the same code. The marker lapses after its last day."""
    [listing] = in_scope(state, Scope.SYMBOL, command.symbol)
    marker = command.marker
    if marker.code not in MARKERS:
        raise RefusedError(Code.BAD_MARKER, f"The code must be one of {', '.join(MARKERS)}.")
    if marker.last < max(marker.first, state.day):
        raise RefusedError(Code.BAD_MARKER, "The last day cannot be before the first, or past.")
    others = (other for other in listing.markers if other.code != marker.code)
    state.record(MarkersChanged(state.now, listing.symbol, (*others, marker)))


@rule_for(ClearMarker)
def clear_marker(state: State, command: ClearMarker) -> None:
    [listing] = in_scope(state, Scope.SYMBOL, command.symbol)
    others = tuple(marker for marker in listing.markers if marker.code != command.code)
    if others == listing.markers:
        raise RefusedError(Code.NO_CHANGE, f"{listing.symbol} has no such marker.")
    state.record(MarkersChanged(state.now, listing.symbol, others))


@rule_for(SetFeedFaults)
def set_feed_faults(state: State, command: SetFeedFaults) -> None:
    """Records a feed's new faults. The FAST gateway owns the feeds, and acts on the event."""
    markets = state.profile.markets
    if command.market not in (None, *markets):
        raise RefusedError(Code.UNKNOWN_SCOPE, f"The markets are {listed(sorted(markets))}.")
    state.record(FeedFaultsSet(state.now, command.faults, command.feeds, command.market))


def check_text(name: str, text: str, max_bytes: int) -> None:
    if not text.strip():
        raise RefusedError(Code.BAD_ANNOUNCEMENT, f"An announcement needs its {name}.")
    size = len(text.encode())
    if size > max_bytes:
        raise RefusedError(
            Code.BAD_ANNOUNCEMENT,
            f"The {name} may have {max_bytes:,} plain letters (bytes), and has {size:,}.",
        )
