"""Holding each child order to its parent's terms, and keeping the parent's totals."""

from msgspec.structs import replace

from engine.model.events import ParentChanged, ParentFilled
from engine.model.orders import OVERNIGHT, Order
from engine.model.parents import Algo, Parent, ParentStatus
from engine.model.prices import readable
from engine.model.refusals import Code, RefusedError
from engine.model.trades.trade import Trade
from engine.state.state import State


def find_parent(state: State, number: int, firm: str) -> Parent:
    """Return one of a firm's live parents. Another firm's is refused exactly as a missing one."""
    parent = state.parents.get(number)
    if parent is None or parent.owner.firm != firm:
        raise RefusedError(Code.UNKNOWN_PARENT, "There is no such client order today.")
    if not parent.live:
        raise RefusedError(Code.UNKNOWN_PARENT, f"The client order has ended: {parent.status}.")
    return parent


def in_parents_account(state: State, order: Order) -> Order:
    """Return a new child with the account and capacity of its parent, if its firm has that one."""
    parent = state.parents.get(order.parent)
    if parent is None or parent.owner.firm != order.owner.firm:
        return order
    return replace(order, account=parent.account, capacity=parent.capacity)


def check_child(state: State, new: Order, old: Order | None) -> None:
    """Refuse a new or amended child that could overfill its parent, or break the parent's terms."""
    parent = find_parent(state, new.parent, new.owner.firm)
    if (new.symbol, new.side) != (parent.symbol, parent.side):
        text = f"The client order is to {parent.side} {parent.symbol}."
    elif new.account != parent.account:
        text = f"The client order is for account {parent.account}."
    elif new.tif in OVERNIGHT:
        text = f"A client order ends today, so its orders cannot be {new.tif}."
    elif not parent.allows(new.limit):
        text = f"The client's limit is {readable(parent.limit or 0)}, and this order could pass it."
    elif new.leaves > (room := parent.room + (old.leaves if old else 0)):
        text = (
            f"That could overfill the client order, which has room for {room:,} shares: "
            f"{parent.filled:,} of {parent.size:,} are done, and {parent.left - room:,} are in "
            "other orders."
        )
    else:
        return
    raise RefusedError(Code.OUTSIDE_PARENT, text)


def count_fill(state: State, child: Order, trade: Trade) -> None:
    """Add a child's fill to its parent, which ends if that completes it."""
    parent = _with_more(state, child, trade.size, trade.size * trade.price)
    if not parent.left:
        parent = ended(state, parent, ParentStatus.FILLED)
    quote = state.listings[child.symbol].quote
    state.record(
        ParentFilled(state.now, parent, child.id, trade.id, trade.price, trade.size, quote)
    )


def count_revision(state: State, child: Order, size: int, turnover: int) -> None:
    """Change a parent's totals by what a cancellation or correction did to a child's fill.

    A filled parent that has lost shares is live again. Its algorithm waits for the trader.
    """
    parent = _with_more(state, child, size, turnover)
    if parent.status is ParentStatus.FILLED and parent.left:
        if state.now >= parent.until:
            parent = replace(parent, status=ParentStatus.EXPIRED)
        else:
            by_hand = parent.tactic.algo is Algo.MANUAL
            status = ParentStatus.WORKING if by_hand else ParentStatus.PAUSED
            activity = "A fill was cancelled or reduced, so shares are left to do."
            parent = replace(
                parent, status=status, activity=activity, ended_at=None, last_trade=None
            )
    state.record(ParentChanged(state.now, parent))


def count_open_shares(state: State) -> None:
    """Record the open shares of each parent whose children have changed."""
    for number in state.touched_parents:
        parent = state.parents[number]
        if (counted := with_open_shares(state, parent)) != parent:
            state.record(ParentChanged(state.now, counted))
    state.touched_parents.clear()


def with_open_shares(state: State, parent: Parent) -> Parent:
    return replace(parent, open=sum(child.leaves for child in state.children_of(parent.id)))


def ended(state: State, parent: Parent, status: ParentStatus) -> Parent:
    return replace(
        parent, status=status, activity="", ended_at=state.now, last_trade=state.last_trade
    )


def _with_more(state: State, child: Order, size: int, turnover: int) -> Parent:
    parent = with_open_shares(state, state.parents[child.parent])
    return replace(parent, filled=parent.filled + size, turnover=parent.turnover + turnover)
