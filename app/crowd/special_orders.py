"""The crowd's less usual orders, so that an ordinary day exercises every rule of the book."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from app.crowd.context import SIDES, TradingContext
from app.crowd.off_book import advertise, report_trade
from engine.model.orders import Capacity, OrderType, Peg, Place, Side, TimeInForce
from engine.model.permissions import SESSIONS_OF_TIF, OrderKind, refusal_of
from engine.model.prices import Price
from engine.model.reference.sizes import reserve_size
from engine.model.requests import CrossOrder, Leg
from engine.model.sessions import Session
from engine.model.times import MINUTE

_BLOCKS_PPM = 300_000
"""A hidden block of this share of a day's volume is sent at one chance in a hundred.

A smaller block is sent more often, so that blocks are a like part of any instrument's volume.
"""


def any_special_order(context: TradingContext) -> None:
    """Send one of the less usual orders, reports or advertisements, chosen at random."""
    choices = list(_SPECIAL_ORDERS)
    if context.state.profile.reporting.advertisements:
        choices += [advertise] * 2
    context.rng.pick(choices)(context)


def order_for_this_call(context: TradingContext) -> None:
    """Send an order that expires with this call, or a DAY order if the segment has no such kind."""
    session = context.listing.session
    offered = context.listing.segment.times_in_force
    fitting = (tif for tif, own in SESSIONS_OF_TIF.items() if session in own and tif in offered)
    _session_order(context, next(fitting, TimeInForce.DAY))


def eod_bidder(context: TradingContext) -> None:
    """Send an order for the end-of-day volume auction, against the newest one that waits there."""
    close = context.listing.statistics.mark
    waiting = context.state.books[context.listing.symbol].orders_in(Place.EOD_CONTAINER)
    side = waiting[-1].side.opposite if waiting else context.rng.pick(SIDES)
    context.enter_waiting(
        context.config.value_traders, side, context.clip(6), close, TimeInForce.GDX
    )


def _stop_order(context: TradingContext) -> None:
    """Send a stop a little way from the price. Stops cluster there, so one can elect the next."""
    rng = context.rng
    half = context.half_spread()
    side = rng.pick(SIDES)
    limited = rng.chance(50)
    kind = OrderType.STOP_LIMIT if limited else OrderType.STOP
    stop = context.on_tick(context.middle() + side.sign * rng.between(3 * half, 12 * half))
    if _is_permitted(context, OrderKind(kind)):
        limit = stop + side.sign * 4 * half if limited else None
        role = context.config.trend_followers
        context.enter_waiting(
            role, side, context.clip(), limit, TimeInForce.DAY, type=kind, stop_price=stop
        )


def _order_for_any_session(context: TradingContext) -> None:
    """Send an order for a particular session, which is parked if that session is still to come."""
    permitted = [
        tif
        for tif in (*SESSIONS_OF_TIF, TimeInForce.SESSION)
        if _is_permitted(context, OrderKind(OrderType.LIMIT, tif))
    ]
    if permitted:
        _session_order(context, context.rng.pick(permitted))


def _session_order(context: TradingContext, tif: TimeInForce) -> None:
    rng = context.rng
    side = rng.pick(SIDES)
    limit = context.memory.fair_price + side.sign * rng.skewed(4 * context.half_spread())
    context.enter_waiting(context.config.value_traders, side, context.clip(3), limit, tif)


def _order_away_from_the_market(context: TradingContext) -> None:
    """Send a passive GTT, GTD, GTC or DAY order, well behind the best price."""
    rng, state = context.rng, context.state
    side = rng.pick(SIDES)
    tif = rng.pick((TimeInForce.GTT, TimeInForce.GTD, TimeInForce.GTC, TimeInForce.DAY))
    if tif not in context.listing.segment.times_in_force:
        tif = TimeInForce.DAY
    eod = TimeInForce.GDX in context.listing.segment.times_in_force
    terms: dict[str, Any] = {"eod_opt_in": eod and tif is TimeInForce.DAY}
    if tif is TimeInForce.GTT:
        soon = (context.now // MINUTE + rng.between(2, 30)) * MINUTE
        terms["expires_at"] = min(soon, context.listing.phase.ends_at - 1)
    elif tif is TimeInForce.GTD:
        days = rng.between(0, min(10, state.profile.durations.longest_days))
        terms["expires_on"] = state.day + timedelta(days)
    limit = context.middle() - side.sign * rng.skewed(20 * context.half_spread())
    if terms.get("expires_at", context.listing.phase.ends_at) > context.now + MINUTE:
        context.enter_waiting(
            context.config.small_traders, side, context.clip(2), limit, tif, **terms
        )


def _fill_or_kill(context: TradingContext) -> None:
    side = context.rng.pick(SIDES)
    if _is_permitted(context, OrderKind(OrderType.LIMIT, TimeInForce.FOK)):
        limit = context.marketable(side)
        context.enter(context.config.value_traders, side, context.clip(2), limit, TimeInForce.FOK)


def _pegged_block(context: TradingContext) -> None:
    """Sometimes send a hidden pegged order, of at least the minimum reserve size.

    Such an order is a large part of a day's volume, so it is rare unless one is waiting to meet it.
    """
    rng = context.rng
    waiting = context.state.books[context.listing.symbol].orders_in(Place.HIDDEN)
    side = waiting[0].side.opposite if waiting else rng.pick(SIDES)
    mrs = reserve_size(context.listing.instrument, context.listing.segment)
    if mrs is None or not _is_permitted(context, OrderKind(OrderType.PEGGED)):
        return
    if not rng.chance(60 if waiting else min(context.plan.liquidity.shares(_BLOCKS_PPM) / mrs, 30)):
        return
    terms: dict[str, Any] = {
        "type": OrderType.PEGGED,
        "peg": rng.pick((Peg.MID, Peg.MID, Peg.PRIMARY)),
    }
    if rng.chance(50):
        limit = context.on_tick(context.memory.fair_price + side.sign * 10 * context.half_spread())
        terms |= {"type": OrderType.PEGGED_LIMIT, "stop_price": limit, "eod_opt_in": True}
    size = context.in_lots(rng.between(mrs, mrs * 5 // 4))
    role = context.config.value_traders
    context.enter_waiting(
        role, side, size, None, TimeInForce.DAY, min_size=context.in_lots(mrs), **terms
    )


def _cross(context: TradingContext) -> None:
    """Sometimes send a cross order at the mid, between a firm's client and its own account."""
    price, size = _mid_price(context), _size_of_own_trade(context)
    if not (price and size and _is_permitted(context, OrderKind(OrderType.LIMIT, cross=True))):
        return
    member = context.members[context.rng.pick(context.config.small_traders)]
    context.send(
        CrossOrder(
            owner=member.owner(),
            symbol=context.listing.symbol,
            size=size,
            price=price,
            buy=Leg(member.account, Capacity.AGENCY),
            sell=Leg(member.account),
        )
    )


def _book_over(context: TradingContext) -> None:
    """Sometimes send one firm's buy and sell at the mid, as EHL orders that trade together."""
    kind = OrderKind(OrderType.LIMIT, TimeInForce.GTT, exclude_hidden=True)
    price, size = _mid_price(context), _size_of_own_trade(context)
    if price and size and _is_permitted(context, kind):
        firm = context.rng.pick(context.config.small_traders)
        expires_at = context.now + MINUTE
        for side in Side:
            context.enter_as(
                firm, side, size, price, kind.tif, exclude_hidden=True, expires_at=expires_at
            )


def _size_of_own_trade(context: TradingContext) -> int:
    """The size of a trade in which a firm means to be on both sides. Mostly 0, so few are made."""
    return context.clip(4) if context.rng.chance(25) else 0


def _mid_price(context: TradingContext) -> Price | None:
    """The mid on a tick, or None unless trading is continuous and calm, with room in the spread."""
    bid, offer = context.listing.quote.bid, context.listing.quote.offer
    if (
        not (bid and bid.price and offer and offer.price)
        or context.listing.session is not Session.CONTINUOUS
    ):
        return None
    mid = context.on_tick((bid.price + offer.price) // 2)
    calm = offer.price - bid.price <= 8 * context.half_spread()
    return mid if calm and bid.price < mid < offer.price else None


def _is_permitted(context: TradingContext, kind: OrderKind) -> bool:
    return refusal_of(context.listing, kind) is None


_SPECIAL_ORDERS: tuple[Callable[[TradingContext], None], ...] = (
    *[_stop_order] * 3,
    *[_order_for_any_session] * 2,
    *[_order_away_from_the_market] * 2,
    _fill_or_kill,
    _pegged_block,
    _cross,
    report_trade,
    _book_over,
)
"""The choices of `any_special_order`. One that is listed twice is twice as likely."""
