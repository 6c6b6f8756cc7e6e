"""Checks of a new or amended order's own fields. Each raises `RefusedError`."""

from engine.model.listing import Listing
from engine.model.orders import PEGS, PRICED, STOPS, Order, OrderType, TimeInForce
from engine.model.prices import CENT, Price, readable
from engine.model.reference.sizes import reserve_size
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import Session
from engine.model.times import clock_text
from engine.rules.sessions.lifetimes import last_day
from engine.state.state import State

_WITH_STOP_PRICE = STOPS | {OrderType.PEGGED_LIMIT}
_WITH_EXPIRY = frozenset({TimeInForce.GTT, TimeInForce.GTD})


def check_terms(state: State, listing: Listing, order: Order) -> None:
    """Check an order's size, prices, value, account, peg, expiry and EOD opt-in, in that order."""
    # The guards that skip a check of the price limits, tick ladder, account, peg or expiry spare
    # a plain order those calls. The first two gain about 4% in `benchmarks.engine`.
    limits = state.profile.limits
    size = order.size
    check_size(state, listing, size)
    if order.type in PRICED:
        check_price(state, listing, order.price, "price")
        if listing.segment.price_limits:
            check_price_limits(listing, order.price or 0)
    if order.type in _WITH_STOP_PRICE:
        name = "stop price" if order.type in STOPS else "hard limit"
        check_price(state, listing, order.stop_price, name)
    elif order.stop_price is not None:
        raise RefusedError(Code.BAD_STOP_PRICE, "Only a stop or a pegged limit has a stop price.")
    if size * (order.price or listing.references.dynamic) > limits.order_value_cents * CENT:
        most = f"{limits.order_value_cents:,} {state.profile.units.name}"
        raise RefusedError(Code.VALUE_TOO_LARGE, f"An order may be worth {most} at most.")
    if order.owner.firm not in state.accounts.get(order.account, ()):
        check_own_account(state, order.owner.firm, order.account)
    if order.type in PEGS or order.peg or order.min_size is not None:
        _check_peg(listing, order)
    if order.tif in _WITH_EXPIRY or order.expires_at is not None or order.expires_on:
        _check_expiry(state, listing, order)
    if order.eod_opt_in and (
        order.tif not in (TimeInForce.DAY, TimeInForce.GDX) or order.type in STOPS
    ):
        raise RefusedError(
            Code.UNSUPPORTED_VALUE, "Only a DAY order that is no stop can join the EOD auction."
        )


def check_account(account: str) -> None:
    if not (len(account) == 8 and account.isascii() and account.isdigit()):
        raise RefusedError(Code.BAD_ACCOUNT, "The client account must be eight digits.")


def check_own_account(state: State, firm: str, account: str) -> None:
    """Refuse an account that is malformed, or that only other firms have registered."""
    check_account(account)
    if firm not in state.accounts.get(account, (firm,)):
        raise RefusedError(Code.BAD_ACCOUNT, f"That account is not one of {firm}'s.")


def check_size(state: State, listing: Listing, size: int) -> None:
    largest = state.profile.limits.order_size
    lot = listing.instrument.lot
    if not 0 < size <= largest:
        check_positive(size)
        raise RefusedError(Code.SIZE_TOO_LARGE, f"The size may be {largest:,} at most.")
    if size % lot:
        raise RefusedError(Code.SIZE_NOT_LOTS, f"The size must be a multiple of the lot, {lot:,}.")


def check_positive(size: int) -> None:
    if size <= 0:
        raise RefusedError(Code.SIZE_NOT_POSITIVE, "The size must be above zero.")


def check_price(state: State, listing: Listing, price: Price | None, name: str) -> None:
    highest = state.profile.limits.price_cents
    is_limit = name in ("price", "limit")
    if price is None or not 0 < price <= highest * CENT:
        raise RefusedError(
            Code.PRICE_OUT_OF_RANGE if is_limit else Code.BAD_STOP_PRICE,
            f"This order needs a {name} above zero and no higher than "
            f"{highest:,} {state.profile.units.name}.",
        )
    tick = listing.ticks.at(price) if listing.segment.ticks else listing.instrument.tick
    if price % tick:
        raise RefusedError(
            Code.OFF_TICK if is_limit else Code.BAD_STOP_PRICE,
            f"The {name} is in {state.profile.units.name}, "
            f"and must be a multiple of the tick, {readable(tick)}.",
        )


def check_price_limits(listing: Listing, price: Price) -> None:
    """Refuse a price outside the day's price limits, if the segment has them."""
    if (limits := listing.price_limits) and not limits.allow(price):
        close = listing.statistics.previous_close
        widened = max(limits.high - close, close - limits.low) * 100 > close * limits.percent
        reach = "a tick" if widened else f"{limits.percent}%"
        raise RefusedError(
            Code.OUTSIDE_PRICE_LIMITS,
            f"Today's prices run from {readable(limits.low)} to {readable(limits.high)}: within "
            f"{reach} of the previous close, {readable(close)}.",
        )


def _check_peg(listing: Listing, order: Order) -> None:
    if order.type not in PEGS:
        raise RefusedError(
            Code.UNSUPPORTED_VALUE, "Only a pegged order has a peg or a minimum execution size."
        )
    mrs = reserve_size(listing.instrument, listing.segment) or 0
    lot = listing.instrument.lot
    if order.peg is None:
        raise RefusedError(Code.BAD_TYPE, "A pegged order must follow the mid or its own side.")
    if order.leaves < mrs:
        raise RefusedError(
            Code.BELOW_MRS, f"A hidden order must be at least the minimum reserve size, {mrs:,}."
        )
    if order.min_size is None or order.min_size < mrs:
        raise RefusedError(
            Code.BELOW_MRS, f"A hidden order needs a minimum execution size of at least {mrs:,}."
        )
    if order.min_size % lot:
        raise RefusedError(
            Code.SIZE_NOT_LOTS, f"The minimum execution size must be a multiple of {lot:,}."
        )
    if order.min_size > order.leaves:
        raise RefusedError(
            Code.BAD_MIN_SIZE, "The minimum execution size cannot be above the size left to trade."
        )


def _check_expiry(state: State, listing: Listing, order: Order) -> None:
    if (order.expires_at is not None) != (order.tif is TimeInForce.GTT):
        raise RefusedError(
            Code.BAD_EXPIRY, "A GTT order needs an expiry time, and no other has one."
        )
    if (order.expires_on is not None) != (order.tif is TimeInForce.GTD):
        raise RefusedError(
            Code.BAD_EXPIRY, "A GTD order needs an expiry date, and no other has one."
        )
    if order.expires_at is not None:
        after_trading = Session.POST_CLOSE, Session.CLOSED
        ends = (slot.start for slot in listing.slots[1:] if slot.session in after_trading)
        if order.expires_at <= state.now:
            raise RefusedError(Code.EXPIRY_ELAPSED, "The expiry time has passed.")
        end = next(ends)
        if order.expires_at >= end:
            raise RefusedError(
                Code.BAD_EXPIRY,
                f"The expiry time must be today, before {clock_text(end, 'minutes')}.",
            )
    if order.expires_on is not None:
        if order.expires_on < state.day:
            raise RefusedError(Code.EXPIRY_ELAPSED, "The expiry date has passed.")
        last = last_day(state, order)
        if order.expires_on > last:
            raise RefusedError(Code.BAD_EXPIRY, f"The order may last until {last} at the latest.")
