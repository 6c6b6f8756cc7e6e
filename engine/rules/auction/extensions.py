"""The extensions and the random end that delay an auction call's uncrossing."""

import hashlib

from msgspec.structs import replace

from engine.model.breakers import breach_of
from engine.model.listing import Listing
from engine.model.sessions import Extension, Phase
from engine.model.times import SECOND, Instant
from engine.rules.auction.pricing import uncrossing_of
from engine.state.state import State


def extended(state: State, listing: Listing) -> Phase | None:
    """Return the call's phase with one more extension, or None if it needs none or has none left.

    Unmatched market orders are tested first, and then a price beyond the call's tolerances.
    """
    rules = state.profile.auctions
    phase = listing.phase
    book = state.books[listing.symbol]
    uncrossing = uncrossing_of(book, listing.auction_reference)

    matched = uncrossing.size if uncrossing else 0
    unfilled = max(book.bids.market.size, book.offers.market.size) - matched
    if (
        unfilled > 0
        and phase.extensions.count(Extension.MARKET_ORDER) < rules.market_order_extensions
    ):
        ends_at = state.now + rules.market_order_extension_seconds * SECOND
        return _with_extension(replace(phase, unfilled=unfilled), Extension.MARKET_ORDER, ends_at)

    breach = breach_of(listing.bands(), uncrossing.price) if uncrossing else None
    allowed = rules.price_monitoring_extensions.get(phase.session, 0)
    if breach and phase.extensions.count(Extension.PRICE_MONITORING) < allowed:
        ends_at = state.now + rules.price_monitoring_seconds * SECOND
        return _with_extension(replace(phase, breach=breach), Extension.PRICE_MONITORING, ends_at)
    return None


def random_end(state: State, listing: Listing) -> Instant:
    """Return the time at which the call uncrosses, which the seed decides and nobody is told."""
    ends_at = listing.phase.ends_at
    draw = hashlib.sha256(f"{state.seed} {listing.symbol} {ends_at}".encode()).digest()
    return ends_at + int.from_bytes(draw) % (state.profile.auctions.random_end_seconds * SECOND + 1)


def _with_extension(phase: Phase, extension: Extension, ends_at: Instant) -> Phase:
    return replace(phase, extensions=(*phase.extensions, extension), ends_at=ends_at)
