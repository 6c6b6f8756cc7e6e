"""Placing, amending and withdrawing advertisements."""

from collections.abc import Callable

from engine.model.events import Advertised
from engine.model.listing import Listing
from engine.model.orders import TimeInForce
from engine.model.refusals import Code, RefusedError
from engine.model.requests import Advertise, WithdrawAdvert
from engine.model.trades.advert import Advert, AdvertStatus
from engine.rules.orders.checks import check_request
from engine.rules.reporting.checks import check_trade_price
from engine.rules.sessions.lifetimes import end_advert, live_adverts
from engine.rules.sessions.reporting_hours import check_open
from engine.state.state import State


def advertise(state: State, request: Advertise) -> None:
    """Place a new advertisement, or amend the one that the request names."""
    listing = _check_request(state, request)
    check_open(state, listing)
    _check_terms(state, listing, request)
    if request.advert_id is None:
        _check_room(state, request.owner.firm)
        number, status = len(state.today.adverts) + 1, AdvertStatus.OPEN
    else:
        old = _find(state, request)
        if old.side is not request.side:
            raise RefusedError(Code.SIDE_CHANGED, f"The side must be its own: {old.side}.")
        number, status = old.id, AdvertStatus.AMENDED
    advert = Advert(
        id=number,
        symbol=request.symbol,
        side=request.side,
        size=request.size,
        price=request.price,
        tif=request.tif,
        owner=request.owner,
        at=state.now,
        status=status,
    )
    state.record(Advertised(state.now, advert))


def withdraw(state: State, request: WithdrawAdvert) -> None:
    _check_request(state, request)
    end_advert(state, _find(state, request), AdvertStatus.WITHDRAWN)


def withdraw_where(state: State, unwanted: Callable[[Advert], bool]) -> None:
    for advert in filter(unwanted, live_adverts(state)):
        end_advert(state, advert, AdvertStatus.WITHDRAWN)


def _check_request(state: State, request: Advertise | WithdrawAdvert) -> Listing:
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
    if sum(advert.owner.firm == firm for advert in state.today.adverts.values()) >= most:
        raise RefusedError(Code.BAD_ADVERT, f"A firm may place {most:,} advertisements a day.")


def _find(state: State, request: Advertise | WithdrawAdvert) -> Advert:
    advert = state.today.adverts.get(request.advert_id or 0)
    wanted = request.symbol, request.owner.firm
    if advert is None or not advert.live or (advert.symbol, advert.owner.firm) != wanted:
        raise RefusedError(Code.ORDER_NOT_FOUND, "Your firm has no such open advertisement.")
    return advert
