"""Checks of a request's sender, instrument, session and credit. Each raises `RefusedError`."""

from functools import partial

from engine.model.firms import Owner
from engine.model.listing import Listing
from engine.model.orders import Order, TimeInForce
from engine.model.permissions import OrderKind, refusal_of
from engine.model.prices import readable
from engine.model.reference.money import money_text
from engine.model.refusals import Code, Refusal, RefusedError
from engine.model.requests import Change, CrossOrder, Request
from engine.model.sessions import AFTER_THE_CLOSE, Session
from engine.rules.children import check_child
from engine.rules.orders.caps import check_order_caps
from engine.rules.orders.terms import check_terms
from engine.state.credit import cost_of
from engine.state.reducers import cross_namespace
from engine.state.state import State

NO_SUCH_ORDER = Refusal(
    Code.ORDER_NOT_FOUND,
    "There is no such open order. It may have been filled, cancelled or expired.",
)


def refuse(refusal: Refusal | None) -> None:
    """Raise `RefusedError` for a refusal. Do nothing for None."""
    if refusal is not None:
        raise RefusedError(refusal.code, refusal.text)


def check_sender(state: State, request: Request) -> None:
    """Check the request's client IDs, any fault that its gateway found, and its trader."""
    if request.client_id:
        login = request.owner.login
        space = cross_namespace(login) if login and isinstance(request, CrossOrder) else login
        check_client_id(state, space, request.client_id)
    if request.fault:
        refuse(request.fault)
    if request.secondary_id:
        check_length(state, request.secondary_id)
    check_owner(state, request.owner)


def check_owner(state: State, owner: Owner) -> None:
    if (owner.firm, owner.group, owner.trader) not in state.members:
        raise RefusedError(
            Code.UNKNOWN_USER, f"{owner.firm} has no such trader in such a trader group."
        )
    if state.suspended and (who := state.suspension_of(owner)):
        raise RefusedError(Code.USER_SUSPENDED, f"The {who.title} is suspended.")


def check_client_id(state: State, login: str, client_id: str) -> None:
    """Refuse a client ID that is too long, or that the login has used today or on a live order.

    A request from a desk has no login, so its ID need not be unique.
    """
    key = login, client_id
    if login and (key in state.client_ids_today or key in state.by_client_id):
        raise RefusedError(Code.DUPLICATE_CLIENT_ID, "That client order ID has been used already.")
    check_length(state, client_id)


def check_request(state: State, request: Request) -> Listing:
    """Check the request's sender and symbol, and return the instrument's listing."""
    check_sender(state, request)
    if request.symbol not in state.listings:
        raise RefusedError(Code.UNKNOWN_INSTRUMENT, "No such instrument is listed.")
    return state.listings[request.symbol]


def check_new(state: State, listing: Listing, order: Order) -> None:
    """Check a new order against its session, its own terms and its firm's limits."""
    kind = OrderKind(order.type, order.tif, order.exclude_hidden)
    refuse(refusal_of(listing, kind, state.now))
    check_terms(state, listing, order)
    if listing.phase.session in AFTER_THE_CLOSE:
        _check_at_close(listing, order)
    limit = state.profile.limits.open_orders_per_firm
    if len(state.by_firm[order.owner.firm]) >= limit:
        raise RefusedError(Code.TOO_MANY_ORDERS, f"A firm may have {limit:,} open orders at most.")
    check_exposure(state, listing, order, None)


def check_exposure(state: State, listing: Listing, new: Order, old: Order | None) -> None:
    """Check a new or amended order against its parent, and its firm's trading limit and caps."""
    firm = new.owner.firm
    if new.parent:
        check_child(state, new, old)
    # Most firms have no limit or caps. Without these two guards and the one in `check_owner`,
    # `benchmarks.engine` is 26% slower. `test_simulation` checks that the events are the same.
    if state.credit.limits[firm] is not None:
        check_credit(state, firm, cost_of(new, listing) - (cost_of(old, listing) if old else 0))
    if firm in state.caps:
        check_order_caps(state, listing, new, old)


def _check_at_close(listing: Listing, order: Order) -> None:
    """Refuse an order whose limit does not suit a session that trades only at the closing price."""
    close = listing.statistics.mark
    if listing.session is Session.CLOSING_PRICE_CROSS and not order.accepts(close):
        raise RefusedError(
            Code.NOT_CLOSING_PRICE,
            f"Trades are now at the close, {readable(close)}, and this limit does not reach it.",
        )
    in_own_session = order.tif is TimeInForce.GDX and listing.session is Session.EOD_VOLUME_AUCTION
    if in_own_session and order.price not in (None, close):
        raise RefusedError(
            Code.NOT_CLOSING_PRICE, f"This auction takes orders at the close, {readable(close)}."
        )


def check_credit(state: State, firm: str, more: int) -> None:
    """Refuse to raise a firm's planned position by `more` if that would pass its trading limit.

    A change that does not raise the position is accepted, even if the firm is over its limit.
    """
    limit = state.credit.limits.get(firm)
    if limit is None or more <= 0:
        return
    planned = state.credit.limit_of(firm).planned + more
    if planned > limit:
        money = partial(money_text, profile=state.profile)
        raise RefusedError(
            Code.OVER_TRADING_LIMIT,
            f"It would take {firm}'s planned position to {money(planned)}, "
            f"past its trading limit of {money(limit)}.",
        )


def find_order(state: State, request: Change) -> Order:
    """Return the live order that a request names.

    Another firm's order is refused exactly as a missing order is, so that no firm can probe IDs.
    """
    number = request.order_id
    if number is None:
        number = state.by_client_id.get((request.owner.login, request.original_client_id), 0)
    order = state.orders.get(number)
    if order is None or order.symbol != request.symbol or order.owner.firm != request.owner.firm:
        raise RefusedError(NO_SUCH_ORDER.code, NO_SUCH_ORDER.text)
    if request.side is not None and request.side is not order.side:
        raise RefusedError(Code.SIDE_CHANGED, f"The side must be the order's own: {order.side}.")
    return order


def check_length(state: State, client_id: str) -> None:
    longest = state.profile.limits.client_id_length
    if len(client_id) > longest:
        raise RefusedError(
            Code.CLIENT_ID_TOO_LONG, f"A client order ID has at most {longest} characters."
        )
