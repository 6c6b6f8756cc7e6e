"""What an order, amendment or cancellation must satisfy. Each check raises `RefusedError`."""

from engine.book.orders import Order, OrderType
from engine.commands import AmendOrder, Change, NewOrder, Request
from engine.listing import Listing
from engine.prices import CENT, readable
from engine.refusals import Code, RefusedError
from engine.sessions.permissions import PERMITS, Field
from engine.sessions.session import Session
from engine.state import State


def check_request(state: State, request: Request) -> Listing:
    """The checks that every request shares. Returns the instrument that it is about."""
    owner, key = request.owner, (request.owner.login, request.client_id)
    if request.client_id and (key in state.client_ids_today or key in state.by_client_id):
        raise RefusedError(Code.DUPLICATE_CLIENT_ID, "That client order ID has been used already.")
    if request.fault:
        raise RefusedError(request.fault.code, request.fault.text)
    longest = state.profile.limits.client_id_length
    if len(request.client_id) > longest or len(request.secondary_id) > longest:
        raise RefusedError(
            Code.CLIENT_ID_TOO_LONG, f"A client order ID has at most {longest} characters."
        )
    if (owner.firm, owner.group, owner.trader) not in state.members:
        raise RefusedError(
            Code.UNKNOWN_USER, f"{owner.firm} has no such trader in such a trader group."
        )
    if request.symbol not in state.listings:
        raise RefusedError(Code.UNKNOWN_INSTRUMENT, "No such instrument is listed.")
    return state.listings[request.symbol]


def check_new(state: State, request: NewOrder, order: Order) -> Listing:
    listing = check_request(state, request)
    if order.tif not in PERMITS[listing.session].tifs:
        raise _not_now(listing)
    _check_terms(state, listing, order)
    if listing.session is Session.CLOSING_PRICE_CROSS:
        _check_reaches_close(listing, order)
    most = state.profile.limits.open_orders_per_firm
    if state.open_orders[order.owner.firm] >= most:
        raise RefusedError(Code.TOO_MANY_ORDERS, f"A firm may have {most:,} open orders at most.")
    return listing


def find_order(state: State, request: Change) -> Order:
    """The live order that a request names, if it is the firm's to change."""
    by_client = state.by_client_id.get((request.owner.login, request.original_client_id), 0)
    order = state.orders.get(by_client if request.order_id is None else request.order_id)
    if order is None or order.symbol != request.symbol:
        raise RefusedError(
            Code.ORDER_NOT_FOUND,
            "There is no such open order. It may have been filled, cancelled or expired.",
        )
    if order.owner.firm != request.owner.firm:
        raise RefusedError(Code.NOT_OWNER, "That order belongs to another firm.")
    if request.side not in (None, order.side):
        raise RefusedError(Code.SIDE_CHANGED, f"The side must be the order's own: {order.side}.")
    return order


def check_cancel(listing: Listing) -> None:
    if not PERMITS[listing.session].cancel:
        raise _not_now(listing)


def check_amend(state: State, request: AmendOrder, old: Order, new: Order) -> None:
    listing = state.listings[old.symbol]
    if not PERMITS[listing.session].amend:
        raise _not_now(listing)
    if request.type not in (None, old.type) or (old.price is None) != (new.price is None):
        raise RefusedError(Code.TYPE_CHANGED, "An amendment cannot change the order's type.")
    if request.tif not in (None, old.tif):
        raise RefusedError(Code.TIF_CHANGED, "An amendment cannot change the time in force.")
    _check_terms(state, listing, new)
    if new.size <= old.filled:
        raise RefusedError(
            Code.BELOW_FILLED, f"The new size must be above the {old.filled:,} already filled."
        )
    fields: tuple[Field, ...] = ("price", "size", "account")
    for field in fields:
        changed = getattr(new, field) != getattr(old, field)
        if changed and field not in PERMITS[listing.session].amend:
            raise RefusedError(
                Code.FIELD_FIXED_IN_SESSION, f"The {field} cannot be amended in this session."
            )


def check_positive(size: int) -> None:
    if size <= 0:
        raise RefusedError(Code.SIZE_NOT_POSITIVE, "The size must be above zero.")


def _check_terms(state: State, listing: Listing, order: Order) -> None:
    limits, lot = state.profile.limits, listing.instrument.lot
    check_positive(order.size)
    if order.size > limits.order_size:
        raise RefusedError(Code.SIZE_TOO_LARGE, f"The size may be {limits.order_size:,} at most.")
    if order.size % lot:
        raise RefusedError(Code.SIZE_NOT_LOTS, f"The size must be a multiple of the lot, {lot:,}.")
    if order.type is OrderType.LIMIT:
        _check_price(state, listing, order)
    if order.size * (order.price or listing.references.dynamic) > limits.order_value_cents * CENT:
        raise RefusedError(
            Code.VALUE_TOO_LARGE,
            f"An order may be worth {limits.order_value_cents:,} cents at most.",
        )
    if not (len(order.account) == 8 and order.account.isascii() and order.account.isdigit()):
        raise RefusedError(Code.BAD_ACCOUNT, "The client account must be eight digits.")


def _check_price(state: State, listing: Listing, order: Order) -> None:
    highest, tick = state.profile.limits.price_cents, listing.instrument.tick
    if order.price is None or not 0 < order.price <= highest * CENT:
        raise RefusedError(
            Code.PRICE_OUT_OF_RANGE,
            f"A limit order needs a price above zero and no higher than {highest:,} cents.",
        )
    if order.price % tick:
        raise RefusedError(
            Code.OFF_TICK,
            f"Prices are in cents, and must be a multiple of the tick, {readable(tick)}.",
        )


def _check_reaches_close(listing: Listing, order: Order) -> None:
    close = listing.statistics.mark
    if not order.accepts(close):
        raise RefusedError(
            Code.NOT_CLOSING_PRICE,
            f"Trades are now at the close, {readable(close)}, and this limit does not reach it.",
        )


def _not_now(listing: Listing) -> RefusedError:
    refusal = PERMITS[listing.session].otherwise
    return RefusedError(refusal.code, refusal.text)
