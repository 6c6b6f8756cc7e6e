"""Placing, amending and withdrawing advertisements."""

from collections.abc import Callable

from msgspec.structs import replace

from engine.book.checks import check_request
from engine.book.lifetimes import session_is_over
from engine.book.orders import TimeInForce
from engine.commands import Advertise, WithdrawAdvert
from engine.events import Advertised
from engine.listing import Listing
from engine.refusals import Code, RefusedError
from engine.reporting.checks import check_trade_price
from engine.reporting.hours import check_open
from engine.sessions.session import Session
from engine.state import State
from engine.trades.advert import Advert, AdvertStatus


def advertise(state: State, request: Advertise) -> None:
    listing = _checked(state, request)
    check_open(state, listing)
    _check_terms(state, listing, request)
    adverts = state.register.adverts
    number, status = len(adverts) + 1, AdvertStatus.OPEN
    if request.advert_id is None:
        _check_room(state, request.owner.firm)
    elif (old := _find(state, request)).side is not request.side:
        raise RefusedError(Code.SIDE_CHANGED, f"The side must be its own: {old.side}.")
    else:
        number, status = old.id, AdvertStatus.AMENDED
    terms = request.symbol, request.side, request.size, request.price, request.tif
    state.record(Advertised(state.now, Advert(number, *terms, request.owner, state.now, status)))


def withdraw(state: State, request: WithdrawAdvert) -> None:
    _checked(state, request)
    _end(state, _find(state, request), AdvertStatus.WITHDRAWN)


def withdraw_where(state: State, unwanted: Callable[[Advert], bool]) -> None:
    for advert in filter(unwanted, _live(state)):
        _end(state, advert, AdvertStatus.WITHDRAWN)


def expire(state: State, listing: Listing) -> None:
    """Those that do not outlast the session that has just ended."""
    for advert in (each for each in _live(state) if each.symbol == listing.symbol):
        brief = advert.tif is TimeInForce.SESSION and session_is_over(listing, advert.at)
        if brief or listing.session is Session.CLOSED:
            _end(state, advert, AdvertStatus.EXPIRED)


def _checked(state: State, request: Advertise | WithdrawAdvert) -> Listing:
    listing = check_request(state, request)
    if not state.profile.reporting.advertisements:
        raise RefusedError(Code.BAD_ADVERT, "This market takes no advertisements.")
    return listing


def _check_terms(state: State, listing: Listing, request: Advertise) -> None:
    if listing.suspensions:
        raise RefusedError(Code.SUSPENDED, "The instrument is suspended.")
    check_trade_price(state, request.price)
    most = state.profile.limits.order_size
    if not 0 < request.size <= most:
        raise RefusedError(Code.BAD_TRADE_SIZE, f"The size must be from 1 to {most:,} shares.")
    if request.tif not in (TimeInForce.DAY, TimeInForce.SESSION):
        raise RefusedError(Code.BAD_TIF, "An advertisement lasts for the day or the session.")


def _check_room(state: State, firm: str) -> None:
    most = state.profile.limits.adverts_per_firm
    if sum(advert.owner.firm == firm for advert in state.register.adverts.values()) >= most:
        raise RefusedError(Code.BAD_ADVERT, f"A firm may place {most:,} advertisements a day.")


def _find(state: State, request: Advertise | WithdrawAdvert) -> Advert:
    advert = state.register.adverts.get(request.advert_id or 0)
    wanted = request.symbol, request.owner.firm
    if advert is None or not advert.live or (advert.symbol, advert.owner.firm) != wanted:
        raise RefusedError(Code.ORDER_NOT_FOUND, "Your firm has no such open advertisement.")
    return advert


def _live(state: State) -> list[Advert]:
    return [advert for advert in state.register.adverts.values() if advert.live]


def _end(state: State, advert: Advert, status: AdvertStatus) -> None:
    state.record(Advertised(state.now, replace(advert, status=status, at=state.now)))
