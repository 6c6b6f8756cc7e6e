"""The crowd's less usual orders, so that every rule of the book is met in an ordinary day."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from app.crowd.move import SIDES, Move
from engine.model.commands import (
    Advertise,
    CrossOrder,
    Leg,
    MassCancel,
    ReportTrade,
    WithdrawAdvert,
)
from engine.model.orders import Capacity, OrderType, Peg, Place, Side, TimeInForce
from engine.model.permissions import SESSIONS_OF_TIF, OrderKind, refusal_of
from engine.model.prices import Price
from engine.model.reference.sizes import reserve_size
from engine.model.sessions import Reporting, Session
from engine.model.times import MINUTE
from engine.model.trades.trade import TradeType


def specialist(move: Move) -> None:
    advertised = [_advertise] * 2 * move.state.profile.reporting.advertisements
    move.dice.pick([*_HABITS, *advertised])(move)


def makers_pull_out(move: Move) -> None:
    """When a breaker trips, one market maker withdraws all its quotes at a stroke."""
    owner = move.members[move.habits.makers[-1]].owner()
    move.send(MassCancel(owner=owner, symbol=move.listing.symbol))


def for_this_call(move: Move) -> None:
    """An order that will not outlast the uncrossing."""
    session = move.listing.session
    offered = move.listing.segment.times_in_force
    fitting = (tif for tif, own in SESSIONS_OF_TIF.items() if session in own and tif in offered)
    _for_a_session(move, next(fitting, TimeInForce.DAY))


def eod_bidder(move: Move) -> None:
    firm, close = move.dice.pick(move.habits.value_traders), move.listing.statistics.mark
    waiting = move.state.books[move.listing.symbol].waiting(Place.EOD_CONTAINER)
    side = waiting[-1].side.opposite if waiting else move.dice.pick(SIDES)
    move.leave(firm, side, move.clip(6), close, TimeInForce.GDX)


def _protect_with_a_stop(move: Move) -> None:
    """Stops cluster a little way from the price, where one can set off the next."""
    dice, half = move.dice, move.half_spread()
    side, limited = dice.pick(SIDES), dice.chance(50)
    kind = OrderType.STOP_LIMIT if limited else OrderType.STOP
    stop = move.on_tick(move.mood.fast + side.sign * dice.between(3 * half, 12 * half))
    if _taken(move, OrderKind(kind)):
        limit = stop + side.sign * 4 * half if limited else None
        firm = dice.pick(move.habits.trend_followers)
        move.leave(firm, side, move.clip(), limit, TimeInForce.DAY, type=kind, stop_price=stop)


def _wait_for_a_session(move: Move) -> None:
    if tifs := [
        tif
        for tif in (*SESSIONS_OF_TIF, TimeInForce.SESSION)
        if _taken(move, OrderKind(OrderType.LIMIT, tif))
    ]:
        _for_a_session(move, move.dice.pick(tifs))


def _for_a_session(move: Move, tif: TimeInForce) -> None:
    dice, side = move.dice, move.dice.pick(SIDES)
    limit = move.mood.fair + side.sign * dice.about(4 * move.half_spread())
    move.leave(dice.pick(move.habits.value_traders), side, move.clip(3), limit, tif)


def _wait_for_a_price(move: Move) -> None:
    dice, side, state = move.dice, move.dice.pick(SIDES), move.state
    tif = dice.pick((TimeInForce.GTT, TimeInForce.GTD, TimeInForce.GTC, TimeInForce.DAY))
    if tif not in move.listing.segment.times_in_force:
        tif = TimeInForce.DAY
    eod = TimeInForce.GDX in move.listing.segment.times_in_force
    terms: dict[str, Any] = {"eod_opt_in": eod and tif is TimeInForce.DAY}
    if tif is TimeInForce.GTT:
        soon = (move.now // MINUTE + dice.between(2, 30)) * MINUTE
        terms["expires_at"] = min(soon, move.listing.phase.ends_at - 1)
    elif tif is TimeInForce.GTD:
        days = dice.between(0, min(10, state.profile.durations.longest_days))
        terms["expires_on"] = state.day + timedelta(days)
    limit = move.mood.fast - side.sign * dice.about(20 * move.half_spread())
    if terms.get("expires_at", move.listing.phase.ends_at) > move.now + MINUTE:
        move.leave(dice.pick(move.habits.small_traders), side, move.clip(2), limit, tif, **terms)


def _take_all_or_nothing(move: Move) -> None:
    side = move.dice.pick(SIDES)
    if _taken(move, OrderKind(OrderType.LIMIT, TimeInForce.FOK)):
        limit = move.mood.fast + side.sign * 2 * move.half_spread()
        move.enter(
            move.dice.pick(move.habits.value_traders), side, move.clip(2), limit, TimeInForce.FOK
        )


def _hide_a_block(move: Move) -> None:
    """A block is a large part of a day's volume, so few come unless one is there to meet."""
    dice, waiting = move.dice, move.state.books[move.listing.symbol].waiting(Place.HIDDEN)
    side = waiting[0].side.opposite if waiting else dice.pick(SIDES)
    mrs = reserve_size(move.listing.instrument, move.listing.segment)
    if (
        mrs is None
        or not dice.chance(60 if waiting else 8)
        or not _taken(move, OrderKind(OrderType.PEGGED))
    ):
        return
    terms: dict[str, Any] = {
        "type": OrderType.PEGGED,
        "peg": dice.pick((Peg.MID, Peg.MID, Peg.PRIMARY)),
    }
    if dice.chance(50):
        limit = move.on_tick(move.mood.fair + side.sign * 10 * move.half_spread())
        terms |= {"type": OrderType.PEGGED_LIMIT, "stop_price": limit, "eod_opt_in": True}
    size, firm = move.in_lots(dice.between(mrs, mrs * 5 // 4)), dice.pick(move.habits.value_traders)
    move.leave(firm, side, size, None, TimeInForce.DAY, min_size=move.in_lots(mrs), **terms)


def _cross(move: Move) -> None:
    if (price := _inside_the_spread(move)) and _taken(move, OrderKind(OrderType.LIMIT, cross=True)):
        member = move.members[move.dice.pick(move.habits.small_traders)]
        client, own = Leg(member.account, Capacity.AGENCY), Leg(member.account)
        symbol, size = move.listing.symbol, move.clip(4)
        move.send(
            CrossOrder(
                owner=member.owner(), symbol=symbol, size=size, price=price, buy=client, sell=own
            )
        )


def _report_a_trade(move: Move) -> None:
    """Between two of the crowd's firms, or one firm's own book and a client."""
    dice, listing = move.dice, move.listing
    firm, other = dice.pick(move.habits.value_traders), dice.pick(move.habits.makers)
    kind, counterparty = dice.pick(((TradeType.PRINCIPAL, firm), (TradeType.PORTFOLIO, other)))
    types = move.state.profile.reporting.types
    if TradeType.NEGOTIATED in types:
        kind, counterparty = TradeType.NEGOTIATED, other
    taken = kind in types and not move.state.suspended
    if taken and listing.reporting == Reporting(open=True) and dice.chance(25):
        member = move.members[firm]
        move.send(
            ReportTrade(
                owner=member.owner(),
                symbol=listing.symbol,
                type=kind,
                side=dice.pick(SIDES),
                size=move.clip(10),
                price=move.on_tick(move.mood.fast),
                own=Leg(member.account),
                counterparty=counterparty,
            )
        )


def _advertise(move: Move) -> None:
    """A block a little away from the market, in place of the firm's last in this instrument."""
    dice, state, symbol = move.dice, move.state, move.listing.symbol
    owner = move.members[dice.pick(move.habits.value_traders)].owner()
    if move.listing.reporting != Reporting(open=True):
        return
    adverts = state.today.adverts.values()
    old = next((x for x in adverts if x.live and (x.owner, x.symbol) == (owner, symbol)), None)
    side = old.side if old else dice.pick(SIDES)
    if old and dice.chance(30):
        move.send(WithdrawAdvert(owner=owner, symbol=symbol, advert_id=old.id))
        return
    price = move.on_tick(move.mood.fast - side.sign * dice.about(2 * move.half_spread()))
    move.send(
        Advertise(
            owner=owner,
            symbol=symbol,
            side=side,
            size=move.clip(20),
            price=price,
            advert_id=old.id if old else None,
        )
    )


def _book_over(move: Move) -> None:
    kind = OrderKind(OrderType.LIMIT, TimeInForce.GTT, exclude_hidden=True)
    if (price := _inside_the_spread(move)) and _taken(move, kind):
        firm, size = move.dice.pick(move.habits.small_traders), move.clip(4)
        expires_at = move.now + MINUTE
        for side in Side:
            move.enter(
                firm, side, size, price, kind.tif, exclude_hidden=True, expires_at=expires_at
            )


def _inside_the_spread(move: Move) -> Price | None:
    bid, offer = move.listing.quote.bid, move.listing.quote.offer
    if (
        not (bid and bid.price and offer and offer.price)
        or move.listing.session is not Session.CONTINUOUS
    ):
        return None
    mid = move.on_tick((bid.price + offer.price) // 2)
    calm = offer.price - bid.price <= 8 * move.half_spread()
    return mid if calm and bid.price < mid < offer.price else None


def _taken(move: Move, kind: OrderKind) -> bool:
    return refusal_of(move.listing, kind) is None


_HABITS: tuple[Callable[[Move], None], ...] = (
    *[_protect_with_a_stop] * 3,
    *[_wait_for_a_session] * 2,
    *[_wait_for_a_price] * 2,
    _take_all_or_nothing,
    _hide_a_block,
    _cross,
    _report_a_trade,
    _book_over,
)
