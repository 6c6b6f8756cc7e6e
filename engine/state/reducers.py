"""How each kind of event changes the state. Nothing here decides anything."""

from collections.abc import Callable
from types import UnionType
from typing import TYPE_CHECKING, Any

from engine.model import events
from engine.model.orders import LIVE, Order
from engine.state.day_record import DayRecord

if TYPE_CHECKING:
    from engine.state.state import State

Follow = Callable[["State", Any], None]

FOLLOW: dict[type, Follow] = dict.fromkeys(events.EVERY_EVENT, lambda state, event: None)


def cross_namespace(login: str) -> str:
    """A cross's own ID may equal a client order ID."""
    return f"{login} cross"


def _follows(family: type | UnionType) -> Callable[[Follow], Follow]:
    """A later one takes the place of an earlier, for the kinds that both name."""

    def register(follow: Follow) -> Follow:
        FOLLOW.update(dict.fromkeys(events.event_types(family), follow))
        return follow

    return register


@_follows(events.OrderEvent)
def _order_changed(state: "State", event: events.OrderEvent) -> None:
    order, state.next_execution = event.order, event.execution + 1
    state.put(order)
    if order.client_id:
        _use_ids(state, order)
    if order.filled:
        _keep_if_spent(state, order)


@_follows(events.OrderAccepted)
def _order_accepted(state: "State", event: events.OrderAccepted) -> None:
    order, state.next_execution = event.order, event.execution + 1
    state.last_order = order.id
    state.add(order)
    if order.client_id or order.cross_id:
        _use_ids(state, order)


@_follows(events.OrderRejected)
def _order_rejected(state: "State", event: events.OrderRejected) -> None:
    state.last_order, state.next_execution = event.order.id, event.execution + 1


@_follows(events.OrderFilled)
def _order_filled(state: "State", event: events.OrderFilled) -> None:
    order, state.next_execution = event.order, event.execution + 1
    state.positions[order.owner.firm, order.symbol] = event.position
    state.remove(state.orders[order.id], live := order.status in LIVE)
    if live:
        state.add(order)
    else:
        _keep_if_spent(state, order)


def _use_ids(state: "State", order: Order) -> None:
    if order.client_id:
        state.client_ids_today[order.owner.login, order.client_id] = None
    if order.cross_id:
        state.client_ids_today[cross_namespace(order.owner.login), order.cross_id] = None


def _keep_if_spent(state: "State", order: Order) -> None:
    if order.status not in LIVE and order.owner.firm not in state.simulated:
        state.today.ended_orders[order.id] = order


@_follows(events.MassCancelled)
def _mass_cancelled(state: "State", event: events.MassCancelled) -> None:
    if event.client_id:
        state.client_ids_today[event.owner.login, event.client_id] = None


@_follows(events.MarketData)
def _market_data(state: "State", event: events.MarketData) -> None:
    state.listings[event.symbol].apply(event)
    state.touched[event.symbol] = None


@_follows(events.Scheduled | events.SessionChanged | events.SuspensionsChanged)
def _permits_changed(state: "State", event: events.MarketData) -> None:
    _market_data(state, event)
    state.kinds_taken[event.symbol].clear()


@_follows(events.Printed)
def _printed(state: "State", event: events.Printed) -> None:
    state.touched[event.symbol] = None
    if event.print.id > state.last_trade:
        state.last_trade = event.print.id


@_follows(events.TradeEvent)
def _trade_changed(state: "State", event: events.TradeEvent) -> None:
    state.put_trade(trade := event.trade)
    if trade.id > state.last_trade:
        state.last_trade = trade.id
    for party in () if trade.on_book else (trade.buyer, trade.seller):
        if party.client_id:
            state.client_ids_today[party.owner.login, party.client_id] = None


@_follows(events.PositionChanged)
def _position_changed(state: "State", event: events.PositionChanged) -> None:
    state.positions[event.firm, event.symbol] = event.position


@_follows(events.Advertised)
def _advertised(state: "State", event: events.Advertised) -> None:
    state.today.adverts[event.advert.id] = event.advert


@_follows(events.DayStarted)
def _day_started(state: "State", event: events.DayStarted) -> None:
    state.day, state.seed = event.day, event.seed
    state.client_ids_today.clear()
    state.today = DayRecord(dict(state.positions))
    state.credit.start_day()


@_follows(events.Admitted)
def _admitted(state: "State", event: events.Admitted) -> None:
    state.admit(event.member)


@_follows(events.ParticipantSuspensionChanged)
def _standing_changed(state: "State", event: events.ParticipantSuspensionChanged) -> None:
    (state.suspended.add if event.suspended else state.suspended.remove)(event.who)


@_follows(events.TradingLimitSet)
def _limit_set(state: "State", event: events.TradingLimitSet) -> None:
    state.credit.set(event.firm, event.limit, event.opening)


@_follows(events.CapsSet)
def _caps_set(state: "State", event: events.CapsSet) -> None:
    state.caps[event.firm] = event.caps


@_follows(events.Tripped)
def _tripped(state: "State", event: events.Tripped) -> None:
    state.breakers_tripped[event.firm] += 1


@_follows(events.InstructorSettingsChanged)
def _instructor_settings_changed(state: "State", event: events.InstructorSettingsChanged) -> None:
    state.instructor_settings = event.instructor_settings


@_follows(events.Branched)
def _branched(state: "State", event: events.Branched) -> None:
    state.last_order, state.last_trade = event.last_order, event.last_trade
    state.next_execution = event.last_execution + 1
