"""Cross orders: one firm trades between two of its accounts, and no other order takes part."""

from msgspec.structs import replace

from engine.model.breakers import breach_of
from engine.model.events import OrderAccepted
from engine.model.listing import Listing
from engine.model.orders import Order, OrderType, Place, Side
from engine.model.permissions import OrderKind, refusal_of
from engine.model.prices import Price, readable
from engine.model.refusals import Code, RefusedError
from engine.model.requests import CrossOrder, Leg, NewOrder
from engine.model.trades.trade import TradeType
from engine.rules.orders.caps import check_value_cap
from engine.rules.orders.checks import (
    check_client_id,
    check_length,
    check_owner,
    check_request,
    refuse,
)
from engine.rules.orders.entry import draft_order, reject
from engine.rules.orders.terms import check_terms
from engine.rules.trades.execution import execute, print_trade, update_statistics
from engine.state.state import State


def cross(state: State, request: CrossOrder) -> None:
    """Accept both sides of a cross and trade them with each other, or reject both."""
    try:
        listing = check_cross(state, request)
    except RefusedError as error:
        for side, leg in _legs(request):
            reject(state, _draft_leg(state, request, side, leg), error.refusal)
        return
    buy = _accept_leg(state, request, Side.BUY, request.buy)
    sell = _accept_leg(state, request, Side.SELL, request.sell)
    trade = execute(state, buy, sell, request.price, TradeType.CROSS)
    print_trade(state, trade)
    update_statistics(state, listing, [trade])


def check_cross(state: State, request: CrossOrder) -> Listing:
    listing = check_request(state, request)
    refuse(refusal_of(listing, OrderKind(OrderType.LIMIT, cross=True)))
    for side, leg in _legs(request):
        check_client_id(state, request.owner.login, leg.client_id)
        check_length(state, leg.secondary_id)
        check_owner(state, leg.owner(request.owner))
        check_terms(state, listing, _draft_leg(state, request, side, leg))
    if request.buy.client_id and request.buy.client_id == request.sell.client_id:
        raise RefusedError(Code.DUPLICATE_CLIENT_ID, "Each side needs its own client order ID.")
    _check_price(state, listing, request.price)
    check_value_cap(state, request.owner.firm, request.size * request.price)
    return listing


def _check_price(state: State, listing: Listing, price: Price) -> None:
    """Require a price inside the spread and, if a side is empty, inside the dynamic band."""
    book = state.books[listing.symbol]
    bid, offer = book.bids.best, book.offers.best
    if (bid and price <= bid) or (offer and price >= offer):
        bounds = [f"above the bid, {readable(bid)}"] if bid else []
        bounds += [f"below the offer, {readable(offer)}"] if offer else []
        raise RefusedError(Code.CROSS_OUTSIDE_SPREAD, f"A cross must be {', and '.join(bounds)}.")
    dynamic = tuple(band for band in listing.bands() if band.kind == "dynamic")
    if not (bid and offer) and (breach := breach_of(dynamic, price)):
        within = f"{breach.band.percent}% of {readable(breach.band.reference)}"
        raise RefusedError(
            Code.BREAKER_BREACHED,
            f"With a side of the book empty, a cross must be within {within}.",
        )


def _legs(request: CrossOrder) -> tuple[tuple[Side, Leg], ...]:
    return (Side.BUY, request.buy), (Side.SELL, request.sell)


def _accept_leg(state: State, request: CrossOrder, side: Side, leg: Leg) -> Order:
    order = _draft_leg(state, request, side, leg)
    state.record(OrderAccepted(state.now, state.next_execution, order))
    return order


def _draft_leg(state: State, request: CrossOrder, side: Side, leg: Leg) -> Order:
    single = NewOrder(
        owner=leg.owner(request.owner),
        symbol=request.symbol,
        client_id=leg.client_id,
        secondary_id=leg.secondary_id,
        side=side,
        size=request.size,
        price=request.price,
        account=leg.account,
        capacity=leg.capacity,
        by_operations=request.by_operations,
    )
    return replace(draft_order(state, single), place=Place.CROSS, cross_id=request.client_id)
