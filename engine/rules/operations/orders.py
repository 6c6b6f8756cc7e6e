"""Market Operations' cancellation of members' orders, which is allowed in every session."""

from msgspec.structs import replace

from engine.model.actions import RemoveAll, RemoveOrders
from engine.model.events import OrderCancelled
from engine.model.firms import Participant
from engine.model.ids import order_id
from engine.model.orders import Order, Status
from engine.model.refusals import Code, RefusedError
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import in_scope
from engine.state.state import State


def cancel_for_operations(state: State, orders: list[Order]) -> None:
    for order in orders:
        state.record(
            OrderCancelled(
                state.now,
                state.next_execution,
                replace(order, status=Status.CANCELLED),
                original_client_id=order.client_id,
                former_login=order.owner.login,
                by_operations=True,
            )
        )


@rule_for(RemoveOrders)
def remove_orders(state: State, command: RemoveOrders) -> None:
    """Cancels the named orders that are still open, and refuses only if none is.

    Trading goes on while a controller chooses the orders, so some may have ended meanwhile.
    """
    ids = dict.fromkeys(command.ids)
    orders = [state.orders[number] for number in ids if number in state.orders]
    if not orders:
        named = f" {order_id(command.ids[0])}" if len(command.ids) == 1 and command.ids[0] else ""
        raise RefusedError(Code.ORDER_NOT_FOUND, f"There is no open order{named}.")
    cancel_for_operations(state, orders)


@rule_for(RemoveAll)
def remove_all(state: State, command: RemoveAll) -> None:
    listings = in_scope(state, command.scope, command.name) if command.scope else None
    if listings is None and command.who is None:
        raise RefusedError(
            Code.UNKNOWN_SCOPE, "Name a member, or an instrument, segment or market."
        )
    if command.who:
        check_known(state, command.who)
    symbols = state.books if listings is None else [listing.symbol for listing in listings]
    orders = [order for symbol in symbols for order in state.books[symbol]]
    if command.who:
        orders = [order for order in orders if command.who.covers(order.owner)]
    if not orders:
        raise RefusedError(Code.ORDER_NOT_FOUND, "There are no such open orders.")
    cancel_for_operations(state, orders)


def check_known(state: State, who: Participant) -> None:
    """Refuses a participant that matches no member, or a trader named without its group."""
    known = any(who.covers(member.owner()) for member in state.members.values())
    if not known or (who.trader and not who.group):
        raise RefusedError(Code.UNKNOWN_USER, f"There is no {who.title[:80]}.")
