"""Checking orders and trades against the caps that an instructor has set for a firm."""

from functools import partial

from engine.model.listing import Listing
from engine.model.orders import Order, Side
from engine.model.reference.money import money_text
from engine.model.refusals import Code, RefusedError
from engine.model.trades.caps import Caps
from engine.model.trades.positions import Position
from engine.state.state import State


def check_order_caps(state: State, listing: Listing, new: Order, old: Order | None) -> None:
    """Refuse a new or amended order that would pass one of its firm's caps.

    An amendment that adds no value and no shares is accepted, even if the order is over a cap.
    """
    firm = new.owner.firm
    worth = _worth(listing, new)
    if old is None or worth > _worth(listing, old):
        check_value_cap(state, firm, worth)
    check_position_cap(state, listing, firm, new.side, new.leaves - (old.leaves if old else 0))


def check_value_cap(state: State, firm: str, worth: int) -> None:
    cap = state.caps.get(firm, Caps()).order_value
    if cap is not None and worth > cap:
        money = partial(money_text, profile=state.profile)
        raise RefusedError(
            Code.OVER_CAP, f"It is worth {money(worth)}, and the cap on an order is {money(cap)}."
        )


def check_position_cap(state: State, listing: Listing, firm: str, side: Side, more: int) -> None:
    """Refuse `more` shares on a side if they could take the firm's position past its cap."""
    if size := shares_over_cap(state, listing, firm, side, more):
        money = partial(money_text, profile=state.profile)
        way = "long" if side is Side.BUY else "short"
        raise RefusedError(
            Code.OVER_CAP,
            f"With open orders it could make you {way} {money(size * listing.statistics.mark)} "
            f"of {listing.symbol}, and the cap is {money(state.caps[firm].position or 0)}.",
        )


def shares_over_cap(state: State, listing: Listing, firm: str, side: Side, more: int) -> int:
    """Return the position in shares that `more` could lead to, if that is over the cap, or else 0.

    The firm's open orders on that side count as filled.
    """
    cap = state.caps.get(firm, Caps()).position
    if cap is None or more <= 0:
        return 0
    held = state.positions.get((firm, listing.symbol), Position()).size * side.sign
    size = held + more + state.open_shares(firm)[listing.symbol, side]
    return size if size * listing.statistics.mark > cap else 0


def _worth(listing: Listing, order: Order) -> int:
    """Return an order's value. A sale counts at `Statistics.mark` or more, as it may fetch that."""
    mark = listing.statistics.mark
    price = order.price or order.stop_price or mark
    return order.size * (price if order.side is Side.BUY else max(price, mark))
