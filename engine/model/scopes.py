"""Which instruments and orders a scope covers: one symbol, a segment or a market."""

from engine.model.listing import Listing
from engine.model.orders import Order
from engine.model.requests import MassCancel
from engine.model.sessions import Halt, Scope

Halts = tuple[Halt, ...]


def name_at(listing: Listing, scope: Scope) -> str:
    """Return the instrument's symbol, segment name or market name, according to the scope."""
    if scope is Scope.SYMBOL:
        return listing.symbol
    return listing.instrument.segment if scope is Scope.SEGMENT else listing.segment.market


def halt_at(halts: Halts, scope: Scope) -> Halt | None:
    """Return the halt at a scope, if any. Market Operations' own comes before the breaker's."""
    at_scope = (halt for halt in halts if halt.scope is scope)
    return min(at_scope, key=lambda halt: halt.fall is not None, default=None)


def without_halt_at(halts: Halts, scope: Scope) -> Halts:
    lifted = halt_at(halts, scope)
    return tuple(halt for halt in halts if halt is not lifted)


def covers_order(request: MassCancel, order: Order, listing: Listing) -> bool:
    """Whether a mass cancel applies to an order, which must belong to the sender's firm."""
    trader = order.owner.group, order.owner.trader
    return covers_listing(request, listing) and request.trader in (None, trader)


def covers_listing(request: MassCancel, listing: Listing) -> bool:
    """Whether a mass cancel applies to an instrument."""
    segment = listing.instrument.segment
    return request.symbol in ("", listing.symbol) and request.segment in ("", segment)
