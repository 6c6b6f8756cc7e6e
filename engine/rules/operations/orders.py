"""Market Operations' cancellations of members' orders. No session forbids them."""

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


def remove(state: State, orders: list[Order]) -> None:
    for order in orders:
        ended, login = replace(order, status=Status.CANCELLED), order.owner.login
        state.record(
            OrderCancelled(state.now, state.next_execution, ended, order.client_id, login, True)
        )


@rule_for(RemoveOrders)
def remove_orders(state: State, command: RemoveOrders) -> None:
    """The market runs on while a controller decides, so those that have gone are passed over."""
    if not (found := [state.orders[n] for n in dict.fromkeys(command.ids) if n in state.orders]):
        named = f" {order_id(command.ids[0])}" if len(command.ids) == 1 and command.ids[0] else ""
        raise RefusedError(Code.ORDER_NOT_FOUND, f"There is no open order{named}.")
    remove(state, found)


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
    orders = (order for symbol in symbols for order in state.books[symbol])
    if not (found := [o for o in orders if command.who is None or command.who.covers(o.owner)]):
        raise RefusedError(Code.ORDER_NOT_FOUND, "There are no such open orders.")
    remove(state, found)


def check_known(state: State, who: Participant) -> None:
    if (who.trader and not who.group) or not any(
        who.covers(m.owner()) for m in state.members.values()
    ):
        raise RefusedError(Code.UNKNOWN_USER, f"There is no {who.title[:80]}.")
