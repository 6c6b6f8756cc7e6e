"""Keeps the controllers of one round out of each other's way, and out of the traders'.

Each controller answers for instruments of its own. An action that would reach another's gets a
`fault`, so the engine refuses it and the audit trail records the attempt. The attempt is marked
against its sender, and changes nothing for any other seat.
"""

from collections.abc import Collection, Mapping, Sequence

from msgspec.structs import replace

from engine.model import actions
from engine.model.actions import MAX_AUTHOR, Action
from engine.model.refusals import Code, Refusal
from engine.model.scopes import name_at
from engine.model.sessions import Scope, Session
from engine.state.state import State
from gateways.api.alerts import Alert


def confined(
    action: Action,
    seat: str,
    own: Sequence[str],
    others: Collection[str],
    state: State,
    alerts: Mapping[int, Alert],
    *,
    has_traders: bool,
) -> Action:
    """Returns a controller's action as the round carries it out, signed with the seat's name.

    `own` has the seat's symbols, and `others` has those of the other controllers.
    """
    action = replace(action, author=author_of(seat))
    foreign = set(others) - set(own)
    if foreign and own and isinstance(action, actions.RemoveAll) and action.scope is None:
        action = replace(action, scope=Scope.SYMBOL, name=own[0])
    if reached := sorted(foreign & symbols_reached(action, state, alerts)):
        text = f"That would reach {reached[0]}, which is another controller's."
        yours = f" You answer for {own[0]}." if own else ""
        return replace(action, fault=Refusal(Code.UNKNOWN_SCOPE, text + yours))
    if has_traders and is_drastic(action):
        text = "Traders have orders to finish in this round. Halt or pause instead."
        return replace(action, fault=Refusal(Code.BAD_SESSION_END, text))
    firm = firm_stopped_by(action)
    if firm and (foreign or firm not in state.simulated):
        text = f"Other seats' tasks depend on {firm[:20]}. Record a finding on its alert instead."
        return replace(action, fault=Refusal(Code.BAD_MEMBER, text))
    return action


def author_of(seat: str) -> str:
    """Returns the name under which the audit trail has a seat's actions."""
    return seat[:MAX_AUTHOR]


def is_drastic(action: Action) -> bool:
    """Whether an action would delete every member's orders, or end an instrument's day."""
    closes = isinstance(action, actions.HaltTrading) and action.session is Session.HALT_AND_CLOSE
    return closes or isinstance(action, actions.Suspend)


def firm_stopped_by(action: Action) -> str:
    """Returns the firm that an action would stop in every instrument, or "" if there is none."""
    match action:
        case actions.SuspendMember(who=who):
            return who.firm
        case actions.SetTradingLimit(firm=firm):
            return firm
    return ""


def symbols_reached(action: Action, state: State, alerts: Mapping[int, Alert]) -> set[str]:
    """Returns the instruments that an action names, directly or by its orders, trades or alerts."""
    trades = state.today.trades
    match action:
        case (
            actions.ScopedAction(scope=scope, name=name)
            | actions.RemoveAll(scope=Scope() as scope, name=name)
        ):
            return {symbol for symbol, x in state.listings.items() if name_at(x, scope) == name}
        case actions.RemoveAll():
            return set(state.listings)
        case actions.CancelTrades(ids=ids):
            return {trades[number].symbol for number in ids if number in trades}
        case actions.CorrectTrade(trade_id=number) if number in trades:
            return {trades[number].symbol}
        case actions.RemoveOrders(ids=ids):
            return {state.orders[number].symbol for number in ids if number in state.orders}
        case actions.ReviewAlerts(ids=ids):
            return {alerts[number].symbol for number in ids if number in alerts} - {""}
        case actions.Announce(news=news):
            return set(news.symbols)
        case actions.OnBehalf(request=request):
            return {request.symbol}
        case actions.AmendStatistic() | actions.SetMarker() | actions.ClearMarker():
            return {action.symbol}
    return set()
