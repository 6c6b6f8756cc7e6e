"""Expiring orders and advertisements at a time, at the end of a day, or on a date."""

from datetime import date, timedelta

from msgspec.structs import replace

from engine.model.events import Advertised, OrderCarried
from engine.model.listing import Listing
from engine.model.orders import OVERNIGHT, Expiry, Order, TimeInForce
from engine.model.sessions import Session
from engine.model.times import SECOND, Instant, date_of
from engine.model.trades.advert import Advert, AdvertStatus
from engine.rules.trades.execution import expire
from engine.state.state import State

_SESSION_ENDS = frozenset({Session.BREAK, Session.CLOSING_PRICE_PUBLICATION, Session.POST_CLOSE})


def last_day(state: State, order: Order) -> date:
    """Return the last date on which an order may be open, whatever its time in force."""
    return date_of(order.entered_at) + timedelta(days=state.profile.durations.longest_days)


def latest_ehl_expiry(state: State) -> Instant:
    """Return the latest expiry time that an EHL order entered now may have.

    Expiry times are whole seconds, so note D's limit of two seconds gives between two and three.
    """
    return -(-state.now // SECOND) * SECOND + state.profile.durations.ehl_seconds * SECOND


def session_is_over(listing: Listing, since: Instant) -> bool:
    """Whether the instrument has reached or passed the break or the close since a given time."""
    reached = listing.slots[: listing.phase.slot + 1]
    passed = (slot.session for slot in reached if since < slot.start)
    return not _SESSION_ENDS.isdisjoint((listing.session, *passed))


def expire_due(state: State, listing: Listing) -> None:
    """Expire the orders whose expiry time has come."""
    expiries = state.books[listing.symbol].expiries
    while expiries and expiries[0][0] <= state.now:
        order = state.orders[expiries[0][1]]
        expire(state, order, Expiry.EHL_TIME if order.exclude_hidden else Expiry.TIME)


def end_day(state: State, listing: Listing) -> None:
    """Expire the orders that do not last until the next trading day.

    A GTD order whose date is not a trading day ends on the last trading day before it.
    """
    next_day = date_of(listing.slots[-1].end)
    for order in list(state.books[listing.symbol]):
        if order.tif not in OVERNIGHT:
            expire(state, order, Expiry.END_OF_DAY)
        elif order.expires_on is not None and order.expires_on < next_day:
            expire(state, order, Expiry.DATE)


def start_day(state: State, listing: Listing) -> None:
    """Carry each open order into the new day, unless it is too old or outside the price limits."""
    limits = listing.price_limits
    for order in list(state.books[listing.symbol]):
        if state.day > last_day(state, order):
            expire(state, order, Expiry.DURATION)
        elif limits and order.price and not limits.allow(order.price):
            expire(state, order, Expiry.OUTSIDE_LIMITS)
        else:
            state.record(OrderCarried(state.now, state.next_execution, order))


def expire_adverts(state: State, listing: Listing) -> None:
    """Expire the instrument's advertisements whose session or day has just ended."""
    for advert in live_adverts(state):
        if advert.symbol != listing.symbol:
            continue
        session_over = advert.tif is TimeInForce.SESSION and session_is_over(listing, advert.at)
        if session_over or listing.session is Session.CLOSED:
            end_advert(state, advert, AdvertStatus.EXPIRED)


def live_adverts(state: State) -> list[Advert]:
    return [advert for advert in state.today.adverts.values() if advert.live]


def end_advert(state: State, advert: Advert, status: AdvertStatus) -> None:
    state.record(Advertised(state.now, replace(advert, status=status, at=state.now)))
