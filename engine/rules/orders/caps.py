"""Holding a firm to its caps."""

from functools import partial

from engine.model.listing import Listing
from engine.model.orders import Order, Side
from engine.model.reference.money import money_text
from engine.model.refusals import Code, RefusedError
from engine.model.trades.caps import Caps
from engine.model.trades.positions import Position
from engine.state.state import State


def check_order_caps(state: State, listing: Listing, new: Order, old: Order | None) -> None:
    """An amendment that adds nothing passes, even if the order is over a cap."""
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
    if size := shares_over_cap(state, listing, firm, side, more):
        money = partial(money_text, profile=state.profile)
        way = "long" if side is Side.BUY else "short"
        raise RefusedError(
            Code.OVER_CAP,
            f"With open orders it could make you {way} {money(size * listing.statistics.mark)} "
            f"of {listing.symbol}, and the cap is {money(state.caps[firm].position or 0)}.",
        )


def shares_over_cap(state: State, listing: Listing, firm: str, side: Side, more: int) -> int:
    """The position that so many more could come to, if that is over the cap, or else 0."""
    cap = state.caps.get(firm, Caps()).position
    if cap is None or more <= 0:
        return 0
    held = state.positions.get((firm, listing.symbol), Position()).size * side.sign
    size = held + more + state.open_shares(firm)[listing.symbol, side]
    return size if size * listing.statistics.mark > cap else 0


def _worth(listing: Listing, order: Order) -> int:
    """A sale may fetch more than its limit."""
    mark = listing.statistics.mark
    price = order.price or order.stop_price or mark
    return order.size * (price if order.side is Side.BUY else max(price, mark))
