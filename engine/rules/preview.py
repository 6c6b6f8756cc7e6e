"""Previewing what an order would do, from level 1 alone, so that no depth or hidden order leaks.

The one exception is a pegged order's own price, which leaves out any EHL order that level 1 shows.
"""

from engine.model.breakers import Breach, breach_of
from engine.model.listing import Listing
from engine.model.orders import Order, Place, Side, TimeInForce
from engine.model.parents import Parent
from engine.model.preview import Outcome, Preview, Previewable
from engine.model.refusals import RefusedError
from engine.model.requests import ChangeParent, CrossOrder, NewParent, ReportTrade
from engine.model.sessions import Session
from engine.rules.orders.checks import check_new, check_request
from engine.rules.orders.crosses import check_cross
from engine.rules.orders.entry import draft_order
from engine.rules.orders.matching import MATCHING, fill_price, may_rest
from engine.rules.orders.pegs import peg_price, touch_of
from engine.rules.orders.stops import is_triggered
from engine.rules.parents import changed_parent, new_parent
from engine.rules.reporting import reports
from engine.rules.reporting.checks import check_report
from engine.rules.sessions.reporting_hours import check_open
from engine.state.state import State


def preview(state: State, request: Previewable) -> Preview:
    """Run a request's checks and predict its outcome, without changing the state."""
    try:
        if isinstance(request, NewParent):
            return _preview_parent(new_parent(state, request))
        if isinstance(request, ChangeParent):
            return _preview_parent(changed_parent(state, request))
        if isinstance(request, ReportTrade):
            listing = check_request(state, request)
            check_open(state, listing)
            check_report(state, listing, reports.draft_report(state, listing, request))
            return Preview(Outcome.REPORTS, request.size * request.price)
        if isinstance(request, CrossOrder):
            check_cross(state, request)
            return Preview(
                Outcome.CROSSES, request.size * request.price, request.size, request.price
            )
        listing = check_request(state, request)
        order = draft_order(state, request)
        check_new(state, listing, order)
    except RefusedError as error:
        return Preview(Outcome.REFUSED, refusal=error.refusal)
    value = order.size * (order.price or order.stop_price or listing.references.dynamic)
    return _preview_unseen(state, listing, order, value) or _preview_visible(listing, order, value)


def _preview_parent(parent: Parent) -> Preview:
    return Preview(Outcome.WORKS, parent.size * parent.arrival, price=parent.arrival)


def _preview_unseen(state: State, listing: Listing, order: Order, value: int) -> Preview | None:
    """Preview an order that would wait out of the market's sight. Return None for any other."""
    match order.place:
        case Place.PARKED:
            return Preview(Outcome.PARKS, value)
        case Place.EOD_CONTAINER:
            return Preview(Outcome.JOINS_EOD_AUCTION, value)
        case Place.HIDDEN:
            touch = touch_of(state.books[order.symbol])
            return Preview(Outcome.HIDES, value, price=peg_price(order, touch, listing))
        case Place.UNELECTED if listing.session is Session.CLOSING_AUCTION:
            return Preview(Outcome.TOO_LATE_TO_ELECT, value)
        case Place.UNELECTED if listing.session not in MATCHING or not is_triggered(order, listing):
            return Preview(Outcome.AWAITS_ELECTION, value)
    return None


def _preview_visible(listing: Listing, order: Order, value: int) -> Preview:
    """Preview an order that would enter the book, against the other side's best price."""
    if listing.session is Session.PAUSE:
        return Preview(Outcome.WAITS_IN_PAUSE, value)
    if listing.session not in MATCHING:
        return Preview(Outcome.JOINS_CALL, value)
    best = listing.quote.best(order.side.opposite)
    price = fill_price(listing, order, best.price) if best else None
    if best is None or price is None:
        return Preview(Outcome.RESTS if may_rest(order) else Outcome.EXPIRES, value)
    if breach := breach_of(listing.bands(), price):
        outcome = Outcome.EXPIRES if order.tif is TimeInForce.FOK else Outcome.TRIPS
        return Preview(outcome, value, breach=breach)
    if order.size <= best.size:
        return Preview(Outcome.FILLS, order.size * price, order.size, price)
    if listing.session is Session.CLOSING_PRICE_CROSS and best.price != price:
        return Preview(Outcome.SWEEPS_AT_CLOSE, value, best.size, price)
    if order.price != price and listing.session is Session.CONTINUOUS:
        return Preview(Outcome.SWEEPS, value, best.size, price, _breach_in_reach(listing, order))
    if order.tif is TimeInForce.FOK:
        return Preview(Outcome.EXPIRES, value)
    outcome = Outcome.FILLS_THEN_RESTS if may_rest(order) else Outcome.FILLS_THEN_EXPIRES
    return Preview(outcome, value, best.size, price)


def _breach_in_reach(listing: Listing, order: Order) -> Breach | None:
    """Return the first breaker edge that a sweeping order could reach within its limit, if any."""
    if order.tif is TimeInForce.FOK:
        return None
    edges = []
    for band in listing.bands():
        below, above = band.edges(listing.ticks)
        edges.append(Breach(band, above if order.side is Side.BUY else below))
    nearest = min(edges, key=lambda edge: edge.price * order.side.sign, default=None)
    return nearest if nearest and order.accepts(nearest.price) else None
