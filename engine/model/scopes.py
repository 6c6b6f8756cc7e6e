"""Which instruments and orders a scope covers: one symbol, a segment or a market."""

from engine.model.commands import MassCancel
from engine.model.listing import Listing
from engine.model.orders import Order
from engine.model.sessions import Halt, Scope

Holds = tuple[Halt, ...]


def name_at(listing: Listing, scope: Scope) -> str:
    """The instrument's own symbol, or its segment's or market's name."""
    if scope is Scope.SYMBOL:
        return listing.symbol
    return listing.instrument.segment if scope is Scope.SEGMENT else listing.segment.market


def own(holds: Holds, scope: Scope) -> Halt | None:
    return next((held for held in holds if held.scope is scope), None)


def without(holds: Holds, scope: Scope) -> Holds:
    return tuple(held for held in holds if held.scope is not scope)


def covers(request: MassCancel, order: Order, listing: Listing) -> bool:
    """Whether one of the firm's orders is among those asked for."""
    trader = order.owner.group, order.owner.trader
    return reaches(request, listing) and request.trader in (None, trader)


def reaches(request: MassCancel, listing: Listing) -> bool:
    segment = listing.instrument.segment
    return request.symbol in ("", listing.symbol) and request.segment in ("", segment)
